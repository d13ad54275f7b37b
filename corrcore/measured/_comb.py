"""Finds g²[0] in the comb of peaks that pulsed light gives."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from corrcore._checks import frozen, real_number
from corrcore._copies import ReadOnlyCopies
from corrcore._types import Array
from corrcore.measured._fitting import arguments
from corrcore.measured._fitting.bins import Bins, signed_roots
from corrcore.measured._fitting.comb import comb_period, folded_peak
from corrcore.measured._fitting.goodness import goodness
from corrcore.measured._fitting.peaks import Peaks, Shape
from corrcore.measured._fitting.recording import recording_of
from corrcore.measured._histogram import Histogram

_CLEAR = 4  # standard deviations, by which one area differs from others beyond doubt


@dataclass(frozen=True, eq=False, repr=False)
class CombFit(ReadOnlyCopies):
    """The result of `fit_comb`. It is immutable, and can be pickled.

    Args:
        values: `ratio`, which is g²[0]: the central peak's area over the far peaks' mean, with the
            background and the neighbours' tails taken off. `raw_ratio` is the same with nothing
            taken off. `period`, `zero` and `lifetime` are in ns, and `background` is a bin's.
        errors: One standard deviation of each value.
        curve: The mean count in every bin of the data, if all peaks have one shape.
        residuals: Each bin's distance from that, in standard deviations, or NaN if left out.
        far_peaks: The delays, in ns, of the peaks that the central one was compared with.
        cautions: Sentences that say why the result may not mean what it seems to.
        notes: Sentences that say what was assumed of the data.

    Example:
        >>> import numpy as np
        >>> from corrcore.measured import Histogram, fit_comb
        >>> tau = np.arange(-45, 45.1, 0.25)
        >>> peaks = [np.exp(-abs(tau - 10 * n)) for n in range(-6, 7) if n]
        >>> fit_comb(Histogram(tau, np.rint(900 * sum(peaks)))).far_peaks.round().tolist()
        [-40.0, -30.0, -20.0, 20.0, 30.0, 40.0]
    """

    values: Mapping[str, float]
    errors: Mapping[str, float]
    curve: Array
    residuals: Array
    far_peaks: Array
    cautions: tuple[str, ...]
    notes: tuple[str, ...]

    def __post_init__(self) -> None:
        for name in ("values", "errors"):
            vars(self)[name] = MappingProxyType(dict(getattr(self, name)))
        for name in ("curve", "residuals", "far_peaks"):
            vars(self)[name] = frozen(np.array(getattr(self, name), float))

    def __repr__(self) -> str:
        values = ", ".join(f"{k} = {v:.5g} ± {self.errors[k]:.2g}" for k, v in self.values.items())
        return f"<CombFit: {values}{f'; cautions: {len(self.cautions)}' if self.cautions else ''}>"


def fit_comb(
    data: Histogram, window: tuple[float, float] | None = None, *, zero: float | None = None
) -> CombFit:
    """Return g²[0] of pulsed light, from the areas of a histogram's peaks.

    The period is found from the data. So is zero delay, as the peak that differs from its
    neighbours, whether it is missing or the tallest.

    Args:
        data: The coincidences, in equal bins and with at least three whole periods.
        window: The lowest and highest delay to use, in ns on the data's own axis.
        zero: A delay, in ns, that lies within half a period of the central peak. It is needed only
            where that peak is like the others.

    Returns:
        A `CombFit`. Read its `cautions` before its values.

    Raises:
        ValueError: If the data are no comb, or `zero` is not among their whole periods.

    Example:
        >>> import numpy as np
        >>> from corrcore.measured import Histogram, fit_comb
        >>> tau = np.arange(0, 200, 0.1)
        >>> areas = {n: 1 if n else 0.12 for n in range(-9, 12)}
        >>> peaks = sum(x * np.exp(-abs(tau - 87 - 13.16 * n) / 1.5) for n, x in areas.items())
        >>> found = fit_comb(Histogram(tau, np.random.default_rng(1).poisson(20 + 5000 * peaks)))
        >>> [round(found.values[name], 2) for name in ("period", "zero", "ratio", "raw_ratio")]
        [13.16, 87.0, 0.12, 0.15]
    """
    arguments.require_histogram(data)
    zero = None if zero is None else real_number("zero", zero)
    wanted = arguments.bins_in_window(data.tau, window)
    recording = recording_of(data, wanted, np.zeros(len(data.tau), bool), seeks_pattern=True)
    bins = recording.bins._replace(counts=recording.for_finding_a_comb)
    if not bins.is_even or not (period := comb_period(bins.counts)):
        raise ValueError(
            "the data must be a comb of at least three evenly spaced peaks in equal bins, as "
            "pulsed light gives, but none was found: for steady light, use fit"
        )
    start, cautions = _at_central_peak(bins, _first_shape(bins, period), zero)
    peaks = Peaks(bins, _whole_orders(bins, start))
    shape, covariance, counts, means = peaks.fitted(start)
    tested = goodness(counts, means, 0, smallest_group=8 if recording.scale.is_estimated else 1)
    if is_misfit := tested.chance < 1e-3:
        covariance = covariance * tested.dispersion
    values, errors = _values(peaks, shape, covariance)
    cautions += _on_areas(peaks, shape, values, errors, is_misfit)
    cautions += [recording.scale.note] if recording.scale.is_doubtful else []
    for numbers in values, errors:
        numbers["background"] *= bins.width * recording.scale.quantum
    curve = peaks.means(shape, data.edges[:-1], data.edges[1:])
    if not np.array_equal(bins.counts, recording.bins.counts):  # a pattern was taken out
        curve *= recording.pattern
    residuals = np.full(len(curve), np.nan)
    residuals[recording.used] = signed_roots(recording.bins.counts, curve[recording.used])
    far = shape.zero + shape.period * peaks.orders[peaks.is_far]
    curve *= recording.scale.quantum
    return CombFit(values, errors, curve, residuals, far, tuple(cautions), recording.notes)


def _first_shape(bins: Bins, period: float) -> Shape:
    """Return a shape to start from, with any one peak as zero delay. `period` is in bins."""
    period, place, width, floor = folded_peak(bins.counts, period)
    lifetime = min(width / 1.6, period / 3) * bins.width
    zero, background = bins.edges[0] + place * bins.width, 0.7 * floor / bins.width
    least = 1e-3 * bins.counts.sum() / bins.span
    return Shape(zero, period * bins.width, lifetime, (lifetime / 4) ** 2, max(background, least))


def _whole_orders(bins: Bins, shape: Shape) -> Array:
    """Return the orders of the peaks whose whole period is in the bins, or refuse too few."""
    low, high = (bins.edges[[0, -1]] - shape.zero) / shape.period
    orders = np.arange(math.ceil(low + 0.495), math.floor(high - 0.495) + 1)
    if len(orders) < 3:
        raise ValueError(
            f"the data must hold at least 3 whole periods of {shape.period:.4g} ns around their "
            f"peaks, but hold {len(orders)}"
        )
    return orders


def _at_central_peak(bins: Bins, shape: Shape, zero: float | None) -> tuple[Shape, list[str]]:
    """Return the shape with its zero at the central peak, and a caution if that is in doubt."""
    orders = _whole_orders(bins, shape)
    centres = shape.zero + shape.period * orders
    if zero is not None:
        if abs(centres - zero).min() > shape.period / 2:
            raise ValueError(
                f"zero must be at a peak whose whole period is in the data, from {centres[0]:.5g} "
                f"to {centres[-1]:.5g} ns, but is {zero:g}"
            )
        return shape._replace(zero=centres[abs(centres - zero).argmin()]), []
    areas = Peaks(bins, orders).raw_areas(shape)
    # Each is compared with the median of its neighbourhood, since blinking bends the whole row.
    near = np.lib.stride_tricks.sliding_window_view(areas, min(len(areas), 5))
    usual = np.median(near, axis=1)[(np.arange(len(areas)) - 2).clip(0, len(near) - 1)]
    scores = abs(signed_roots(areas, usual))
    best, second = np.argsort(-scores)[:2]
    if scores[best] > math.sqrt(_CLEAR**2 + 2 * math.log(len(areas) / 3)):
        has_rival = scores[second] > 0.7 * scores[best] and abs(second - best) > 1
        doubt = (
            f"The peak at {centres[second]:.5g} ns stands out nearly as much as that at "
            f"{centres[best]:.5g} ns, which was taken as zero delay. If that is wrong, give zero."
        )
        return shape._replace(zero=centres[best]), [doubt] if has_rival else []
    guess = centres[abs(centres).argmin() if bins.edges[0] < -shape.period / 2 else best]
    doubt = (
        "No peak stands out from the others, so the data don't show where zero delay is. The peak "
        f"at {guess:.5g} ns was taken. If zero delay lies among them, g²[0] is near 1, as a "
        "laser's is; if you know where, give zero."
    )
    return shape._replace(zero=guess), [doubt]


def _values(
    peaks: Peaks, shape: Shape, covariance: Array
) -> tuple[dict[str, float], dict[str, float]]:
    """Return the values and their errors, with the background in counts per ns."""
    is_central, far = peaks.orders == 0, peaks.is_far / peaks.is_far.sum()
    raw, areas = peaks.raw_areas(shape), peaks.areas(shape)

    def ratio_of(areas: Array) -> float:
        return float(areas[is_central][0] / (areas @ far))

    # The far peaks may scatter by more than counting noise, and then so may the central one.
    scatter = np.var(np.diff(raw[peaks.is_far])) / (2 * raw @ far) if far.max() < 1 / 8 else 0
    variances = np.maximum(raw, 1) * (scatter if scatter > 3 else 1)
    ratio, raw_ratio, sigmas = ratio_of(areas), ratio_of(raw), np.sqrt(covariance.diagonal())
    by_counts = peaks.unmixed(shape, is_central - ratio * far) / (areas @ far)
    moved = [Shape(*(shape + 1e-3 * step)) for step in np.diag(sigmas)]
    by_shape = np.array([ratio_of(peaks.areas(x)) - ratio for x in moved]) / (1e-3 * sigmas)
    fitted = ("period", "zero", "lifetime", "background")
    errors = {
        "ratio": math.sqrt(by_counts**2 @ variances + by_shape @ covariance @ by_shape),
        "raw_ratio": math.sqrt((is_central - raw_ratio * far) ** 2 @ variances) / float(raw @ far),
    }
    errors |= {name: float(getattr(Shape(*sigmas), name)) for name in fitted}
    values = {"ratio": ratio, "raw_ratio": raw_ratio}
    return values | {name: float(getattr(shape, name)) for name in fitted}, errors


def _on_areas(
    peaks: Peaks,
    shape: Shape,
    values: Mapping[str, float],
    errors: Mapping[str, float],
    is_misfit: bool,
) -> Iterator[str]:
    """Yield the cautions on the side peaks' heights, and on what was taken off the areas."""
    raw, areas, distances = peaks.raw_areas(shape), peaks.areas(shape), abs(peaks.orders)
    # The central peak's tail in its neighbour is known only if it has the others' shape.
    spill = abs(values["ratio"]) * float(shape.share_before(np.array([-shape.period / 2]))[0])
    for reach in 1, distances.max() // 4:
        is_near = (distances > 0) & (distances <= reach) & ~peaks.is_far
        if not is_near.any():
            continue
        near, far = areas[is_near].mean(), areas[peaks.is_far].mean()
        by_counts = peaks.unmixed(shape, is_near / is_near.sum() - peaks.is_far / sum(peaks.is_far))
        if abs(near - far) > max(3.3 * math.sqrt(by_counts**2 @ raw), (0.01 + spill) * far):
            cause = "the emitter blinks" if near > far else "the emitter or a counter recovers"
            yield (
                f"The peaks {'rise' if near > far else 'fall'} towards zero delay, to "
                f"{near / far:.3g} times the far ones, as when {cause} between pulses"
                f"{' (blinking), or on a start–stop slope' * bool(near > far)}. The ratio is to "
                f"the far peaks. To the near ones it would be {values['ratio'] * far / near:.3g}."
            )
            break
    if is_misfit and abs(values["raw_ratio"] - values["ratio"]) > errors["ratio"]:
        yield (
            "The side peaks are not quite two-sided exponentials, so the lifetime is only rough, "
            "and the background and tails that were taken off may be wrong by more than the "
            "ratio's error. The raw ratio does not depend on them."
        )
    elif is_misfit:
        yield "The side peaks are not quite two-sided exponentials, so the lifetime is only rough."
    if values["ratio"] < -2 * errors["ratio"]:
        yield "The ratio is negative, so too much was taken off. Quote the raw ratio as a limit."
