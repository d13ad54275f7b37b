"""Judges a finished fit: what a reader must be told, and which errors can't be believed."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from corrcore._types import Array
from corrcore.measured._fitting.bins import Bins, deviances, positive
from corrcore.measured._fitting.candidates import delay_at, level_in, lone_feature, matches
from corrcore.measured._fitting.errors import Uncertainty, uncertainty
from corrcore.measured._fitting.formula import JITTER, PLATEAU, SIGNAL, UNIT, ZERO, Formula
from corrcore.measured._fitting.goodness import goodness
from corrcore.measured._fitting.minimise import Minimum
from corrcore.measured._fitting.search import template
from corrcore.measured._fitting.summary import summary_at, summary_errors

_FALSE_ALARMS = 0.003  # the share of good fits that are called bad, and of noise called a feature
_UNKNOWN = "So nothing but the plateau is determined."
_SHAPES = {
    "peak": ("a clear peak", "bunching, such as ThermalLamp or Cascade"),
    "dip": ("a clear dip", "antibunching, such as TwoLevelAtom"),
    "notch": ("a clear dip between shoulders", "a dark state, such as ShelvingEmitter"),
}


class Verdict(NamedTuple):
    """How far a fit can be trusted.

    Attributes:
        errors: Of each parameter that varies, by its index.
        correlations: The matrix of their correlation coefficients, in the same order.
    """

    errors: dict[int, float]
    correlations: Array
    summary_errors: dict[str, float]
    cautions: list[str]


def judged(formula: Formula, bins: Bins, best: Minimum, is_scale_estimated: bool) -> Verdict:
    """Return the errors and the cautions of the best fit to some bins."""
    point, counts = best.point, bins.counts
    means = positive(formula.means(point, bins))
    centre = int(np.searchsorted(bins.edges[1:-1], formula.value(point, ZERO)))
    tested = goodness(counts, means, centre, smallest_group=8 if is_scale_estimated else 1)
    is_misfit = tested.chance < _FALSE_ALARMS
    widening = math.sqrt(tested.dispersion) if is_misfit else 1
    cautions = [_misfit(widening)] if is_misfit else []
    if doubt := _doubt_of_feature(formula, bins, point, means, is_misfit):
        errors = dict.fromkeys(formula.free, math.inf)
        if PLATEAU in errors:
            noise = widening * math.sqrt(counts.sum()) / bins.sizes.sum()
            errors[PLATEAU] = math.hypot(noise, formula.value(point, PLATEAU) - bins.level)
        unknown = dict.fromkeys(summary_at(formula, point), math.inf)
        return Verdict(errors, np.eye(len(errors)), unknown, [doubt, *cautions])
    found = uncertainty(formula, bins, point, is_misfit)
    if not best.has_converged:
        cautions.append("The search stopped before it had settled, so a better fit may exist.")
    cautions += _on_range(formula, point, _levels(formula, bins, point))
    cautions += [*_on_determination(formula, found), *_on_bounds(formula, point, found)]
    sigmas = np.sqrt(found.covariance.diagonal()) + 1e-150
    return Verdict(
        {index: widening * error for index, error in found.errors.items()},
        found.covariance / np.outer(sigmas, sigmas),
        {name: widening * error for name, error in summary_errors(formula, point, found).items()},
        cautions,
    )


def _levels(formula: Formula, bins: Bins, point: Array) -> Array:
    """Return the fitted curve as it would be if every bin had the size 1."""
    return formula.means(point, bins._replace(sizes=np.ones(len(bins.sizes))))


def _misfit(widening: float) -> str:
    """Return the caution for a model that does not fit, whose errors were widened so much."""
    widened = f"The errors were widened {widening:.1f} times, and even so the values may be wrong."
    return (
        "The model does not fit the data: they stray from the curve by more than counting noise "
        "explains. Look at the residuals, and try another model or let more of it vary. "
        "Peaks from the apparatus can be left out with exclude. "
        + (widened if widening >= 1.05 else "The values may be wrong by more than their errors.")
    )


def _doubt_of_feature(
    formula: Formula, bins: Bins, point: Array, means: Array, is_misfit: bool
) -> str | None:
    """Return why the fitted dip or peak may not be one of the light, if there is a reason."""
    if formula.free == [PLATEAU]:
        return None
    gains = deviances(bins.counts, bins.level * bins.sizes) - deviances(bins.counts, means)
    is_noise, levels = _could_be_noise(formula, gains), _levels(formula, bins, point)
    has_rival = not is_noise and is_misfit and _has_rival(formula, bins, point, means)
    if (is_noise or has_rival) and (missed := _missed_feature(bins)):
        return missed
    if is_noise:
        return (
            "The data show no significant dip or peak of the kind that this model has: noise "
            f"alone often gives as much. {_UNKNOWN} Count for longer, or try another model."
        )
    if has_rival:
        return (
            "The fitted feature is not significant: the data have others nearly as strong, which "
            "this model lacks. They may be another model's, such as a driven atom's oscillations, "
            f"or the apparatus's, which exclude can leave out. {_UNKNOWN}"
        )
    if _keeps_oscillating(levels):
        return (
            "The fitted curve oscillates without dying away, as electronic interference does, "
            f"and any of its periods could be zero delay. {_UNKNOWN}"
        )
    if _is_spike(levels, gains):
        return (
            "The fitted peak lies in a single bin, so it can't be told from a spike of electronic "
            f"interference. {_UNKNOWN} Measure with narrower bins."
        )
    return None


def _missed_feature(bins: Bins) -> str | None:
    """Return the caution for data that have one clear feature, which the fit has not caught."""
    if not (found := lone_feature(bins)):
        return None
    kind, feature = found
    (shape, remedy), (_, place, size), is_recorded = _SHAPES[kind], feature, bins.sizes > 0
    usual = np.median(bins.counts[is_recorded] / bins.sizes[is_recorded]) or bins.level
    height = level_in(bins, feature) / usual
    spike = " If it is a spike from the apparatus, leave it out with exclude." if size <= 2 else ""
    return (
        f"The data have {shape} near {delay_at(bins, place):.5g} ns, at about {height:.2g} times "
        f"their usual level, which this model can't give. {_UNKNOWN} Try one with {remedy}."
        + spike
        * (kind == "peak")
    )


def _could_be_noise(formula: Formula, gains: Array) -> bool:
    """Return whether noise may beat a flat line by as much as the bins' `gains` in deviance."""
    # Noise has had one try at each zero delay, and more for each shape that the search could pick.
    tries = len(gains) if ZERO in formula.free else 1
    shapes = min(sum(index >= UNIT for index in formula.free), 2)
    return bool(tries * chdtrc(1 + shapes / 2, max(float(gains.sum()), 0)) > _FALSE_ALARMS)


def _has_rival(formula: Formula, bins: Bins, point: Array, means: Array) -> bool:
    """Return whether the residuals hold the fitted feature again, nearly as strongly."""
    if not bins.is_even:
        return False
    rival = abs(matches(bins.counts - means, template(formula, bins, point))).max()
    return bool(rival > 0.6 * np.linalg.norm(means - bins.sizes * means.sum() / bins.sizes.sum()))


def _keeps_oscillating(means: Array) -> bool:
    """Return whether a curve swings several times, and nearly as widely at both of its ends."""
    swings, height = means - means.mean(), np.ptp(means)
    crossings = np.count_nonzero(np.diff(np.sign(swings[abs(swings) > height / 4])))
    ends = (np.ptp(part) for part in np.array_split(means, min(len(means), 5))[::4])
    return bool(crossings > 4 and min(ends) > 0.8 * height)


def _is_spike(means: Array, gains: Array) -> bool:
    """Return whether a curve is a peak that owes nearly all its gain in deviance to one bin."""
    gain = float(gains.sum())
    is_peak = means.max() > 2 * means.mean() - means.min()
    return bool(is_peak and gain - gains.max() < min(0.1 * gain, 15))


def _on_determination(formula: Formula, found: Uncertainty) -> Iterator[str]:
    """Yield a caution for each way in which the data leave some parameters open."""
    tied = found.tied
    if len(tied) > 1:
        yield (
            f"The data can't tell {_listed(formula, tied)} apart: a change in one can be made up "
            "by the rest, so these values are only one choice among many. Hold one of them at a "
            "value that you know from another measurement, and more if this caution stays."
        )
    unknown = [n for n, error in found.errors.items() if error == math.inf]
    loose = [n for n in unknown if n not in tied or len(tied) == 1]
    if loose:
        yield f"The data can't determine {_listed(formula, loose)}: other values fit as well."
    if found.correlated:
        yield (
            f"The data can hardly tell {_listed(formula, found.correlated)} apart, which makes "
            "their errors large. If you know one of them, hold it at that value."
        )
    if found.second_zero is not None:
        yield (
            f"A second zero delay, at {found.second_zero:.5g} ns, fits nearly as well, and the "
            "errors were widened to cover it. If you know zero from another measurement, hold it."
        )
    if found.long_tailed:
        advice = "hold jitter at a measured value" if JITTER in formula.free else "let less vary"
        yield (
            f"The data fix {_listed(formula, found.long_tailed)} only loosely: values more than "
            "six times as far as one standard deviation still fit within three. Count for longer, "
            f"or {advice}."
        )


def _on_range(formula: Formula, point: Array, means: Array) -> Iterator[str]:
    """Yield a caution if the feature is too wide for the histogram, or too narrow for its bins."""
    distances = abs(means - formula.value(point, PLATEAU))
    ends = np.array_split(distances, min(len(means), 5))
    if PLATEAU in formula.free and min(ends[0].max(), ends[-1].max()) > 0.6 * distances.max():
        yield (
            "The fitted curve does not level off within the data, so its plateau is only "
            "inferred, and a slow drift or ripple would look the same. Include longer delays."
        )
    if max(formula.free) >= UNIT and np.count_nonzero(distances > 0.1 * distances.max()) <= 2:
        yield (
            "The fitted feature lies in only one or two bins, so quite different widths and "
            "depths may fit as well. Measure with narrower bins."
        )


def _on_bounds(formula: Formula, point: Array, found: Uncertainty) -> Iterator[str]:
    """Yield a caution for each parameter that has ended at one of its bounds."""
    for index in (n for n, error in found.errors.items() if error < math.inf):
        value, (low, high) = formula.value(point, index), formula.coordinates[index].bounds
        if min(point[index] - formula.lower[index], formula.upper[index] - point[index]) < 1e-13:
            bound, side = (low, "higher") if value - low < high - value else (high, "lower")
            meaning = ", which means no background" if index == SIGNAL and bound else ""
            yield (
                f"The value of {formula.names[index]} sits at its bound of {bound:g}{meaning}. "
                f"Its error says only how much {side} it could be."
            )


def _listed(formula: Formula, indices: Iterable[int]) -> str:
    """Return the names of some parameters, as in "a, b and c"."""
    *others, last = (formula.names[index] for index in indices)
    return f"{', '.join(others)} and {last}" if others else last
