"""The numbers that a lab reports, which are read from the fitted curve and not from its rates."""

import math
from contextlib import suppress

import numpy as np
from scipy.optimize import brentq

from corrcore._types import Array
from corrcore.measured._fitting.errors import Uncertainty
from corrcore.measured._fitting.formula import SIGNAL, UNIT, Formula
from corrcore.measured._fitting.piecewise import Piecewise, nodes

_MATCH = 1e-4  # of the curve's height: the most by which exponentials may miss it
_MOST_SAMPLES = 400
_STEP = 1e-5  # of a coordinate, for a derivative


def summary_of(table: Piecewise, contrast: float, unit: float) -> dict[str, float]:
    """Return g²(0) as measured, and the emitter's own times in ns and bunching where they apply.

    `table` is g² − 1 with no jitter, `contrast` is signal², and `unit` is the table's, in ns.
    """
    edges = table.edges[table.edges >= 0]
    later = Piecewise(edges, table.values[1 - len(edges) :])
    start = float(later.values[0, 0])
    found = {"g2_zero": max(1 + contrast * start, 0.0)}
    times = np.unique(nodes(edges))
    times = times[np.unique(np.geomspace(1, len(times), _MOST_SAMPLES).astype(int) - 1)]
    height = abs(later.values).max()
    if height < 1e-6 or abs(table(-times[1:]) - later(times[1:])).max() > _MATCH * height:
        return found
    match _exponentials(later, times, 1) or _exponentials(later, times, 2):
        case [(time, amplitude)] if amplitude > 0:
            return found | {"bunching": amplitude, "bunching_time": time * unit}
        case [(short, dip), (long, shoulder)] if dip < 0 < shoulder:
            own = {"bunching": shoulder, "bunching_time": long * unit}
            return found | {"recovery_time": short * unit} | own
    if start < -0.01 and (recovery := _time_to_recover(later)):
        found["recovery_time"] = recovery * unit
    return found


def summary_at(formula: Formula, point: Array) -> dict[str, float]:
    """Return the summary of the curve at a point."""
    return summary_of(formula.table(point), point[SIGNAL], formula.value(point, UNIT))


def summary_errors(formula: Formula, point: Array, found: Uncertainty) -> dict[str, float]:
    """Return one standard deviation of each number of the summary at the best point."""
    best = summary_at(formula, point)
    gradients = np.array([_derivatives(formula, point, n, best) for n in formula.free]).T
    errors = {name: found.error_along(row) for name, row in zip(best, gradients, strict=True)}
    for other, sigmas in found.others:
        with suppress(ValueError):  # the model can't be solved there
            for name, value in summary_at(formula, other).items():
                if name in best:
                    errors[name] = max(errors[name], abs(value - best[name]) / sigmas)
    return errors


def _derivatives(formula: Formula, point: Array, index: int, best: dict[str, float]) -> list[float]:
    """Return the derivative of each number of the `best` summary by one coordinate."""
    table, contrast, unit = formula.table(point), point[SIGNAL], formula.value(point, UNIT)
    if index == SIGNAL:
        return [float(table(np.zeros(1))[0]) * (name == "g2_zero") for name in best]
    if index <= UNIT:
        return [x * (index == UNIT and name.endswith("_time")) for name, x in best.items()]
    change = formula.change_of_table(point, index, is_precise=True)
    moved = summary_of(Piecewise(table.edges, table.values + _STEP * change.values), contrast, unit)
    return [(moved.get(name, math.inf) - value) / _STEP for name, value in best.items()]


def _exponentials(curve: Piecewise, times: Array, count: int) -> list[tuple[float, float]]:
    """Return the time and amplitude of each of so many exponentials, if they make up a curve.

    Their sum obeys a linear differential equation, whose integrated form is linear in its
    coefficients. The rates are the roots of that equation's polynomial.
    """
    values, weights = curve(times), 1 / (1 + times / curve.edges[1]) ** (count - 1)
    columns = [curve.integral(times, order) for order in range(1, count + 1)]
    matrix = np.array([*columns, *(times**n for n in range(count))]).T * weights[:, None]
    norms = np.linalg.norm(matrix, axis=0)
    coefficients = np.linalg.lstsq(matrix / norms, -values * weights, rcond=None)[0] / norms
    rates = -np.roots([1, *coefficients[:count]])
    if np.iscomplexobj(rates) or (rates <= 0).any():
        return []
    terms = np.exp(-np.outer(times, rates))
    amplitudes = np.linalg.lstsq(terms, values, rcond=None)[0]
    if abs(terms @ amplitudes - values).max() > _MATCH * abs(values).max():
        return []
    return sorted(zip((1 / rates).tolist(), amplitudes.tolist(), strict=True))


def _time_to_recover(curve: Piecewise) -> float | None:
    """Return the first time at which a dip has 1/e of its depth left, if the table reaches it."""
    times, level = nodes(curve.edges).ravel(), curve.values[0, 0] / math.e
    after = int(np.argmax(curve(times) > level))
    if not after:
        return None
    ends = times[max(after - 2, 0)], times[after]
    return float(brentq(lambda t: curve(np.array([t]))[0] - level, *ends, xtol=1e-14 * ends[1]))
