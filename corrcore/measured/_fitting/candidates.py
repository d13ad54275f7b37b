"""Where zero delay may lie, judged from the counts alone or by sliding a curve along them."""

import numpy as np
from scipy import fft

from corrcore._types import Array
from corrcore.measured._fitting.bins import Bins, deviances


def convolution(first: Array, second: Array) -> Array:
    """Return the full convolution of two arrays, by FFT."""
    length = len(first) + len(second) - 1
    padded = fft.next_fast_len(length, real=True)
    return np.asarray(
        fft.irfft(fft.rfft(first, padded) * fft.rfft(second, padded), padded)[:length]
    )


def likely_zeros(bins: Bins) -> list[float]:
    """Return the delays of the clearest notch, and then of a dip, peak, step and symmetry.

    A notch is a dip below its own surroundings, such as that between bunching shoulders.
    Boxes of 1, 2, 4, … bins are each tried at a few places per width, so the cost is linear.
    """
    total, sums = len(bins.counts), np.append(0, np.cumsum(bins.counts))
    best = dict[str, tuple[float, float]]()

    def keep(kind: str, scores: Array, places: Array) -> None:
        if len(scores) and scores.max() > best.get(kind, (0, 0))[0]:
            best[kind] = scores.max(), places[scores.argmax()]

    for size in (2**n for n in range(int(np.log2(total)))):
        starts = np.arange(0, total - size + 1, max(1, size // 4))
        inside, centres = sums[starts + size] - sums[starts], starts + size / 2
        overall = _contrast(inside, size, sums[-1], total)
        keep("peak", overall, centres)
        keep("dip", -overall, centres)
        low, high = np.maximum(starts - 2 * size, 0), np.minimum(starts + 3 * size, total)
        keep("notch", -_contrast(inside, size, sums[high] - sums[low], high - low), centres)
        low = np.maximum(starts - size, 0)
        both = sums[starts + size] - sums[low]
        keep("step", abs(_contrast(inside, size, both, starts + size - low)), starts)
    excess = bins.counts - bins.counts.mean()
    keep("symmetry", convolution(excess, excess), np.arange(1, 2 * total) / 2)
    kinds = sorted(best, key=lambda kind: kind != "notch")
    places = dict.fromkeys(best[kind][1] for kind in kinds) or {total / 2: None}
    return [float(bins.edges[0] + place * bins.width) for place in places]


def matches(excess: Array, template: Array) -> Array:
    """Return how well a template fits at each bin, in standard deviations of unit noise.

    The template has 2n − 1 values for n bins, with zero delay at the middle one. A constant is
    fitted along with it.
    """
    total = len(excess)
    overlaps = convolution(excess - excess.mean(), template[::-1])[total - 1 : 2 * total - 1]
    sums, squares = (np.append(0, np.cumsum(x[::-1])) for x in (template, template**2))
    norms = squares[total:] - squares[:total] - (sums[total:] - sums[:total]) ** 2 / total
    return np.asarray(overlaps / np.sqrt(np.maximum(norms, 1e-6 * squares[-1] + 1e-300)))


def _contrast(part: Array, size: int, whole: Array, whole_size: int | Array) -> Array:
    """Return the deviance of a part from an even share of a whole, with the sign of its excess."""
    share = whole * size / whole_size
    both = deviances(part, share) + deviances(np.maximum(whole - part, 0), whole - share)
    return np.asarray(np.sign(part - share) * both)
