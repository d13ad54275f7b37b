"""The least deviance overall: trial starts on merged bins, and then one descent on all bins."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from corrcore._types import Array
from corrcore.measured._fitting.bins import Bins, deviances
from corrcore.measured._fitting.candidates import likely_zeros, matches
from corrcore.measured._fitting.formula import (
    JITTER,
    PLATEAU,
    SIGNAL,
    UNIT,
    ZERO,
    Formula,
    bin_means,
)
from corrcore.measured._fitting.minimise import Minimum, deviance_at, minimise
from corrcore.measured._fitting.piecewise import nodes
from corrcore.measured._fitting.redundancy import redundant_parameters

_BINS_PER_E_FOLD = 32
_FACTORS = (1 / 30, 1 / 5, 5, 30)  # by which each of the model's parameters is tried
_MOST_DESCENTS = 3  # from those trials, in each round
_TIE = 0.3  # a gain in deviance for which it is not worth leaving the model that was given


def search(formula: Formula, bins: Bins) -> Minimum:
    """Return the best fit that can be found, whatever the zero delay and the scale of time.

    This sets the formula's `redundant`, unless the fit turns out to need those parameters.
    """
    formula.table(formula.given)  # so that a model that can't be solved gives its own refusal
    formula.redundant = redundant_parameters(formula)
    best = _search_of_moving(formula, bins)
    # The others may have met a bound, or reach only some of the curves that all of them can.
    if formula.redundant and _gains_by_redundant(formula, bins, best):
        formula.redundant = []
        best = min(best, _search_of_moving(formula, bins), key=lambda x: x.deviance)
    return _with_given_signs(formula, bins, best)


def _gains_by_redundant(formula: Formula, bins: Bins, best: Minimum) -> bool:
    """Return whether a fit may be clearly better if its redundant parameters move too."""
    if is_poor(formula, bins, best.point) and max(formula.moving, default=0) > UNIT:
        return True
    found = minimise(formula, bins, best.point, formula.free, tolerance=0.03, most_steps=3)
    return found.deviance < best.deviance - 0.03


def _search_of_moving(formula: Formula, bins: Bins) -> Minimum:
    """Return the best fit that can be found by the coordinates that are not redundant."""
    zeros = likely_zeros(bins) if ZERO in formula.free else [formula.value(formula.given, ZERO)]
    starts = [_start(formula, bins, formula.moved(formula.given, ZERO, zero)) for zero in zeros]
    ranked = sorted(starts, key=lambda start: start.deviance)
    best = _best_descent(formula, bins, ranked[:2], None)
    if is_poor(formula, bins, best.point):
        best = _best_descent(formula, bins, ranked[2:], best)
    if max(formula.moving, default=0) > UNIT:
        best = _best_of_other_models(formula, bins, best, notch=starts[0].point)
    if ZERO in formula.free and bins.is_even:
        best = _best_descent(formula, bins, _other_zeros(formula, bins, best.point), best)
    if JITTER in formula.free:
        best = _best_descent(formula, bins, _other_jitters(formula, bins, best.point), best)
    return minimise(formula, bins, best.point, formula.moving, tolerance=1e-4)


def template(formula: Formula, bins: Bins, point: Array) -> Array:
    """Return the blurred g² − 1 on bins that reach as far as the data's whole span either way."""
    steps = np.arange(-len(bins.counts), len(bins.counts)) + 0.5
    return formula.shape(point, formula.value(point, ZERO) + steps * bins.width)


def rival_zeros(formula: Formula, bins: Bins, point: Array) -> list[Minimum]:
    """Return the minima that descents reach from other zero delays, nearby and far off."""
    zero = formula.value(point, ZERO)
    is_away = abs(bins.centres - zero) > 5 * bins.width
    elsewhere = bins._replace(counts=bins.counts * is_away, sizes=bins.sizes * is_away)
    zeros = [*likely_zeros(elsewhere)[:3], *(zero + bins.width * np.array([-2.5, -1, 1, 2.5]))]
    starts = [_start(formula, bins, formula.moved(point, ZERO, x)) for x in zeros]
    return [_best_descent(formula, bins, [start], None) for start in starts]


def _best_descent(
    formula: Formula, bins: Bins, starts: list[Minimum], best: Minimum | None
) -> Minimum:
    """Return the lowest minimum that any start descends to, or `best` if none clearly beats it."""
    for start in starts:
        merged = bins.merged(formula.value(start.point, ZERO), _BINS_PER_E_FOLD)
        to_beat = math.inf
        if best and not is_poor(formula, bins, best.point):
            to_beat = deviance_at(formula, merged, best.point) - _TIE
        point = minimise(formula, merged, start.point, formula.moving, 0.03, 25, to_beat).point
        deviance = deviance_at(formula, bins, point)
        if best is None or deviance < best.deviance - _TIE:
            best = Minimum(point, deviance)
    assert best is not None
    return best


def _best_of_other_models(formula: Formula, bins: Bins, best: Minimum, notch: Array) -> Minimum:
    """Return the best fit after up to three rounds of starts from other values of the model.

    `notch` is the point that starts at the clearest narrow dip of the data.
    """
    for turn in range(3):
        before, points = best, [*_other_models(formula, best.point)]
        # A poor model may have settled on a wide shoulder, and passed over the narrow dip.
        is_off_notch = abs(best.point[ZERO] - notch[ZERO]) > 3
        if not turn and is_off_notch and is_poor(formula, bins, best.point):
            points += _other_models(formula, notch)
        trials = sorted((_start(formula, bins, x) for x in points), key=lambda x: x.deviance)
        best = _best_descent(formula, bins, trials[:_MOST_DESCENTS], best)
        if best.deviance > before.deviance - 4:
            break
    return best


def is_poor(formula: Formula, bins: Bins, point: Array) -> bool:
    """Return whether a fit is plainly bad, so that other starts deserve a full descent."""
    merged = bins.merged(formula.value(point, ZERO), _BINS_PER_E_FOLD)
    count = int(np.count_nonzero(merged.sizes))
    return deviance_at(formula, merged, point) > count + 5 * math.sqrt(2 * count)


def _other_models(formula: Formula, best: Array) -> Iterator[Array]:
    """Yield the given model at the best zero delay, and each of its parameters changed in turn."""
    point = np.append(best[: UNIT + 1], formula.given[UNIT + 1 :])
    for index, name in enumerate(formula.vary, UNIT + 1):
        if index in formula.redundant:
            continue
        low, high = formula.model.parameters[name].span
        given, found = formula.value(point, index), formula.value(best, index)
        values = [given * x for x in _FACTORS] if given else low + (high - low) * np.r_[0.1, 0.55]
        yield from (formula.moved(point, index, value) for value in values)
        if len(formula.vary) > 1:
            yield from (formula.moved(best, index, found * x) for x in _FACTORS[1:-1])


def _other_zeros(formula: Formula, bins: Bins, point: Array) -> list[Minimum]:
    """Return the point moved to where its curve matches best, such as to another of its beats."""
    place = int(np.argmax(matches(bins.excess, template(formula, bins, point))))
    zero = bins.edges[place] + bins.width / 2
    is_new = abs(zero - formula.value(point, ZERO)) > 1.5 * bins.width
    return [Minimum(formula.moved(point, ZERO, zero), math.inf)] * int(is_new)


def _other_jitters(formula: Formula, bins: Bins, point: Array) -> list[Minimum]:
    """Return the point with more jitter, if it has so little that the bins don't feel a change."""
    if formula.value(point, JITTER) > bins.width / 4:
        return []
    half = _duration(formula, point) * formula.value(point, UNIT) / 2
    jitters = [bins.width / 2, half] if half > bins.width else [bins.width / 2]
    return [Minimum(formula.moved(point, JITTER, jitter), math.inf) for jitter in jitters]


def _start(formula: Formula, bins: Bins, point: Array) -> Minimum:
    """Return a start with this model and zero delay, and the best scale of time and jitter.

    Its deviance counts from that of a flat line, so that starts on different bins compare.
    """
    merged = bins.merged(formula.value(point, ZERO), _BINS_PER_E_FOLD)
    options, starts = [point], [Minimum(point, math.inf)]
    with suppress(ValueError):
        options = _stretched(formula, merged, point)
    jitters = [formula.value(point, JITTER)]
    for option in options:
        with suppress(ValueError):
            if JITTER in formula.free:
                # A unit that is free has taken up the feature's width already.
                widest = bins.span / 8
                if UNIT in formula.free:
                    widest = min(widest, _duration(formula, option) * formula.value(option, UNIT))
                jitters = [*_ladder(bins.width / 2, widest, 4)]
            points = [formula.moved(option, JITTER, jitter) for jitter in jitters]
            shapes = np.array([formula.shape(x, merged.edges) for x in points])
            row, start = _best_shape(formula, merged, shapes, option)
            start.point[JITTER] = points[row][JITTER]
            starts.append(start)
    return min(starts, key=lambda start: start.deviance)


def _stretched(formula: Formula, bins: Bins, point: Array) -> list[Array]:
    """Return points whose curve is stretched in time to match the data.

    If the unit is held, the model's rates and frequencies that vary are scaled in its place. That
    is exact only if all of them vary, so the point is then also returned as it was.
    """
    declared = formula.model.parameters
    rates = [n for n, x in enumerate(formula.vary, UNIT + 1) if declared[x].unit is None]
    if UNIT not in formula.free and not rates:
        return [point]
    table = formula.table(point)
    signs = np.sign(table.values[abs(table.values) > 0.05 * abs(table.values).max()])
    # The more beats there are, the more closely their period must be met.
    ratio = 1 + max(2 / max(int(np.count_nonzero(np.diff(signs))), 4), 0.01)
    units = _ladder(bins.width / 4, bins.span, ratio) / _duration(formula, point)
    shapes = bin_means(table, bins.edges - formula.value(point, ZERO), units[:, None])
    unit = units[_best_shape(formula, bins, shapes, point)[0]]
    if UNIT in formula.free:
        return [formula.moved(point, UNIT, unit)]
    scaled, factor = point, formula.value(point, UNIT) / unit
    for index in rates:
        scaled = formula.moved(scaled, index, formula.value(point, index) * factor)
    return [point, scaled]


def _duration(formula: Formula, point: Array) -> float:
    """Return the mean |τ| under (g² − 1)², in the model's unit of time."""
    table = formula.table(point)
    weights = table.values**2 * np.diff(table.edges)[:, None]
    return float(np.average(abs(nodes(table.edges)), weights=weights + 1e-300))


def _ladder(low: float, high: float, ratio: float) -> Array:
    return np.asarray(low * ratio ** np.arange(max(1, math.log(high / low, ratio) + 1)))


def _best_shape(formula: Formula, bins: Bins, shapes: Array, point: Array) -> tuple[int, Minimum]:
    """Return which row of g² − 1 fits best, and the point with its plateau and signal."""
    sizes, total = bins.sizes, bins.counts.sum()
    level, averages = total / sizes.sum(), shapes @ sizes / sizes.sum()
    centred = shapes - averages[:, None]
    slopes = centred @ bins.counts / (centred**2 @ sizes + 1e-300)
    contrasts = slopes / np.maximum(level - slopes * averages, 1e-9 * level)
    # With no contrast the other parameters could not move, and with all of it no bin may be 0.
    contrasts = np.clip(contrasts.clip(1e-6, 0.98), formula.lower[SIGNAL], formula.upper[SIGNAL])
    means = sizes * (1 + contrasts[:, None] * shapes)
    plateaus = total / np.maximum(means.sum(axis=1), 1e-12)
    plateaus = np.clip(plateaus, *formula.coordinates[PLATEAU].bounds)
    scores = deviances(bins.counts, plateaus[:, None] * means).sum(axis=1)
    row = int(np.argmin(scores))
    point = formula.moved(point, PLATEAU, plateaus[row])
    point[SIGNAL] = contrasts[row]
    return row, Minimum(point, scores[row] - bins.deviance(level * sizes))


def _with_given_signs(formula: Formula, bins: Bins, best: Minimum) -> Minimum:
    """Return the fit with each parameter's first sign, if that fits as well, as for a drive."""
    for index in range(UNIT + 1, len(best.point)):
        value = formula.value(best.point, index)
        if (value < 0) != (formula.given[index] < 0):
            mirrored = formula.moved(best.point, index, -value)
            if deviance_at(formula, bins, mirrored) < best.deviance + 1e-3:
                best = best._replace(point=mirrored)
    return best
