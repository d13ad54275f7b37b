"""Which of a model's parameters change its curve only in ways that the others can too."""

import numpy as np

from corrcore._types import Array
from corrcore.measured._fitting.formula import UNIT, Formula
from corrcore.measured._fitting.piecewise import nodes

_DEPENDENT = 1e-3  # of a derivative's length, the most that may lie outside the others' span


def redundant_parameters(formula: Formula) -> list[int]:
    """Return the indices of some of the model's parameters that a search need not move.

    They must be redundant as given, and again at unrelated values, since a parameter can have no
    effect at one value alone, as a detuning has at 0.
    """
    own = list(range(UNIT + 1, len(formula.given)))
    try:
        spare = _dependent(formula, formula.given, own)
        if not spare:
            return []
        needed = [n for n in own if n not in spare]
        return _dependent(formula, _elsewhere(formula), spare, needed)
    except ValueError:  # the model can't be solved there, so nothing is known
        return []


def _elsewhere(formula: Formula) -> Array:
    """Return the given point with each of the model's parameters changed by its own factor."""
    point = formula.given
    for count, name in enumerate(formula.vary, start=1):
        low, high = formula.model.parameters[name].span
        value = formula.value(point, UNIT + count) or (high - low) / 20
        point = formula.moved(point, UNIT + count, value * (1 + 1 / (0.3 + count)) ** (-1) ** count)
    return point


def _dependent(
    formula: Formula, point: Array, indices: list[int], others: list[int] | None = None
) -> list[int]:
    """Return those of some parameters whose derivatives at a point lie in the span of the rest.

    The rest includes the `others`, and the unit of time if that varies. The most distinct
    parameters are kept first.
    """
    table = formula.table(point)
    times = nodes(table.edges)
    rows = {
        n: formula.change_of_table(point, n).values.ravel() for n in (*indices, *(others or ()))
    }
    if UNIT in formula.free:
        rows[UNIT] = np.ravel(times * table(times, 1))
    rows = {n: row / (np.linalg.norm(row) or 1) for n, row in rows.items()}
    while rows:
        # Those that are kept anyway are taken out first.
        kept = max(rows, key=lambda n: (n not in indices, np.linalg.norm(rows[n])))
        length = np.linalg.norm(rows[kept])
        if length < _DEPENDENT and kept in indices:
            break
        direction = rows.pop(kept) / max(length, _DEPENDENT)
        rows = {n: row - (row @ direction) * direction for n, row in rows.items()}
    return list(rows)
