"""Where zero delay may lie, judged from the counts alone or by sliding a curve along them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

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


class Feature(NamedTuple):
    """The run of bins that differs most from the rest in one way.

    Attributes:
        score: Its deviance from being like the rest.
        place, size: Its middle and its length, in bins.
    """

    score: float
    place: float
    size: int


def features(bins: Bins) -> dict[str, Feature]:
    """Return the clearest "peak", "dip", "notch" and "step", of those that the counts have.

    A notch is a dip below its own surroundings, such as that between bunching shoulders.
    Boxes of 1, 2, 4, … bins are each tried at a few places per width, so the cost is linear.
    """
    best = dict[str, Feature]()
    for kind, size, scores, places in _scores(bins):
        if len(scores) and scores.max() > (best[kind].score if kind in best else 0):
            best[kind] = Feature(float(scores.max()), float(places[scores.argmax()]), size)
    return best


def likely_zeros(bins: Bins) -> list[float]:
    """Return the delays of the clearest notch, and then of a dip, peak, step and symmetry."""
    found = features(bins)
    places = [found[kind].place for kind in sorted(found, key=lambda kind: kind != "notch")]
    places.append((1 + int(convolution(bins.excess, bins.excess).argmax())) / 2)
    return [delay_at(bins, place) for place in dict.fromkeys(places)]


def delay_at(bins: Bins, place: float) -> float:
    """Return the delay that lies so many bins from the start."""
    return float(np.interp(place, np.arange(len(bins.edges)), bins.edges))


def lone_feature(bins: Bins) -> tuple[str, Feature] | None:
    """Return the kind of the data's one clear dip or peak, and itself, unless it has rivals."""
    found = features(bins)
    kind = max(("peak", "dip"), key=lambda x: found[x].score if x in found else 0)
    if kind not in found or found[kind].score < 25 + 2 * math.log(len(bins.counts)):
        return None
    score, place, size = found[kind]
    is_away = abs(np.arange(len(bins.counts)) + 0.5 - place) > 4 * size
    rest = features(bins._replace(counts=bins.counts * is_away, sizes=bins.sizes * is_away))
    rival = max((rest[x].score for x in ("peak", "dip") if x in rest), default=0)
    if rival > max(0.15 * score, 12 + 2 * math.log(len(bins.counts))):
        return None
    notch = found.get("notch", Feature(0, 0, 0))
    if kind == "peak" and notch.score > 30 and abs(notch.place - place) < size + notch.size:
        before, inside, after = (level_in(bins, notch, shift) for shift in (-1.5, 0, 1.5))
        if inside < min(before, after) - 0.4 * (max(before, after) - inside):
            return "notch", notch
    return kind, found[kind]


def level_in(bins: Bins, feature: Feature, shift: float = 0) -> float:
    """Return the mean count in a feature's bins, or in those that lie `shift` of its sizes on."""
    start = max(int(feature.place + (shift - 0.5) * feature.size), 0)
    return bins.part(slice(start, start + feature.size)).level


def _scores(bins: Bins) -> Iterator[tuple[str, int, Array, Array]]:
    """Yield a kind of feature, a size of box, and the scores of such boxes with their places."""
    total = len(bins.counts)
    sums = np.pad(np.cumsum([bins.counts, bins.sizes], axis=1), ((0, 0), (1, 0)))
    for size in (2**n for n in range(int(np.log2(total)))):
        starts = np.arange(0, total - size + 1, max(1, size // 4))
        inside, centres = sums[:, starts + size] - sums[:, starts], starts + size / 2
        overall = _contrast(inside, sums[:, -1:])
        yield "peak", size, overall, centres
        yield "dip", size, -overall, centres
        low, high = np.maximum(starts - 2 * size, 0), np.minimum(starts + 3 * size, total)
        yield "notch", size, -_contrast(inside, sums[:, high] - sums[:, low]), centres
        both = sums[:, starts + size] - sums[:, np.maximum(starts - size, 0)]
        yield "step", size, abs(_contrast(inside, both)), starts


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


def _contrast(part: Array, whole: Array) -> Array:
    """Return the deviance of a part from an even share of a whole, with the sign of its excess.

    Each has a row of counts and a row of sizes.
    """
    share = whole[0] * part[1] / np.maximum(whole[1], 1e-300)
    both = deviances(part[0], share) + deviances(
        np.maximum(whole[0] - part[0], 0), whole[0] - share
    )
    return np.asarray(np.sign(part[0] - share) * both)
