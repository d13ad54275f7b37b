"""Data that don't lie level far from zero delay: on a start–stop slope, or outside a window."""

import math

import numpy as np

from corrcore._types import Array
from corrcore.measured._fitting.bins import Bins
from corrcore.measured._fitting.formula import ZERO, Formula
from corrcore.measured._fitting.minimise import Minimum, minimise
from corrcore.measured._fitting.search import is_poor, search

_STRETCHES = 16
_CLEAR_GAIN = 20  # in deviance, for one more parameter


def with_slope(formula: Formula, bins: Bins, level: Minimum) -> tuple[Minimum, float]:
    """Return the fit on a plateau exp(−rate·τ) and that rate, or else the `level` fit and 0.

    A card that stops at the first click after each start loses the pairs of later clicks.
    """
    _, significance = _tilt(bins, formula.means(level.point, bins))
    is_bad = is_poor(formula, bins, level.point)
    if not bins.is_even or not (is_bad or significance**2 > _CLEAR_GAIN / 2):
        return level, 0.0
    rate, redundant = _typical_rate(bins), formula.redundant
    if not rate:
        return level, 0.0
    best = search(formula, bins.sloping(rate, float(bins.centres.mean())))
    for _ in range(8):
        tilted = bins.sloping(rate, formula.value(best.point, ZERO))
        best = minimise(formula, tilted, best.point, formula.moving, tolerance=1e-4)
        change, significance = _tilt(tilted, formula.means(best.point, tilted))
        if abs(significance) < 0.05:
            break
        rate += change
    # A slope that mends only a part of a misfit is more likely the flank of a shoulder.
    gain, excess = level.deviance - best.deviance, level.deviance - np.count_nonzero(bins.sizes)
    if gain > _CLEAR_GAIN and (gain > 0.8 * excess or not is_poor(formula, tilted, best.point)):
        return best, rate
    formula.redundant = redundant
    return level, 0.0


def slope_caution(rate: float, span: float) -> str:
    """Return the caution for a plateau exp(−rate·τ), in data that are `span` ns long."""
    way = "falls" if rate > 0 else "rises"
    return (
        f"The plateau has a slope: it {way} by a factor of {math.exp(abs(rate) * span):.3g} across "
        "the data, as in a start–stop measurement at a high count rate. That was fitted as an "
        f"exponential of {abs(1 / rate):.3g} ns, and the plateau is that at zero delay. Slow "
        "bunching can look the same: to be sure, lower the rate or correlate time tags."
    )


def disagreement_outside(
    whole: Bins, used: slice, means: Array, zero: float, dip: Array, looseness: float
) -> list[str]:
    """Return a caution if the bins outside the `used` ones miss their `means`, or else nothing.

    Args:
        whole, used, means: All the bins, those that were fitted, and the fitted counts of all.
        zero, dip: The fitted zero delay, and the fit's g²(0) as measured with its error.
        looseness: The relative error of the fitted plateau.
    """
    is_outside = whole.sizes > 0
    is_outside[used] = False
    outside = np.flatnonzero(is_outside)
    outside = outside[np.argsort(abs(whole.centres[outside] - zero))]
    if len(outside) < _STRETCHES:
        return []
    # The window may have been chosen to avoid an artefact, which a median ignores.
    stretches = np.array_split(outside, 5)
    seen, expected = (np.array([x[n].sum() for n in stretches]) for x in (whole.counts, means))
    ratios = seen / np.maximum(expected, 1e-12)
    noise = math.hypot(math.sqrt(1.5 / max(expected.sum(), 1e-12)), looseness)
    if not abs(np.median(ratios) - 1) > max(3.5 * noise, 0.01) or not ratios[-2:].any():
        return []
    far = float(ratios[-2:].mean())
    return [
        f"The data outside the window disagree with the fit: far out they are {far:.3g} times its "
        "curve, so what it took for the plateau may be a shoulder. Against the far level, g²(0) "
        f"would be {dip[0] / far:.2f} ± {dip[1] / far:.2f}. Widen the window, and use a model "
        "with bunching."
    ]


def _tilt(bins: Bins, means: Array) -> tuple[float, float]:
    """Return the rate at which counts fall relative to their means, and its significance."""
    means = np.maximum(means, 1e-12)
    offsets = bins.centres - np.average(bins.centres, weights=means)
    score, information = float((means - bins.counts) @ offsets), float(means @ offsets**2)
    return score / information, score / math.sqrt(information)


def _typical_rate(bins: Bins) -> float:
    """Return the median rate of fall between stretches of the data, or 0 if it is only noise."""
    parts = np.array_split(np.flatnonzero(bins.sizes), _STRETCHES)
    counts, sizes = (np.array([x[n].sum() for n in parts]) for x in (bins.counts, bins.sizes))
    if not counts.all():
        return 0.0
    places, levels = np.array([bins.centres[n].mean() for n in parts]), np.log(counts / sizes)
    first, second = np.triu_indices(_STRETCHES, 1)
    rate = float(np.median((levels[first] - levels[second]) / (places[second] - places[first])))
    return rate if abs(rate) * bins.span > 3 * math.sqrt(12 / counts.sum()) else 0.0
