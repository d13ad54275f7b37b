"""The one term of a two-photon map that is not a matrix product.

It is Re Σ left · right / (shift − rate) over the modes, where left and right are each a sum of a
part that follows the row and a part that follows the column, and the shift holds ω1 ± ω2.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from corrcore._linear.resolvent.modes import responses
from corrcore._types import Array

_CACHE_LINE = 64  # bytes

# Of the linewidth: how far a frequency may be rounded onto an even grid, at the most.
_SLACK = 1e-10


@dataclass(frozen=True)
class _Side:
    """The parts of the two factors that follow one axis. `left` is conjugated."""

    left: Array
    right: Array


def cross_term(
    lefts: Sequence[Array],
    rights: Sequence[Array],
    shift: Array,
    rates: Array,
    symmetric: bool,
) -> Array:
    """Return the term on a table of shifts. A `symmetric` one is right above its diagonal only."""
    lefts = [left.conj() for left in lefts]
    down, across = (
        _Side(_along(axis, lefts, (length, len(rates))), _along(axis, rights, (length, len(rates))))
        for axis, length in enumerate(shift.shape)
    )
    result = np.zeros(shift.shape)
    slack = _SLACK * shift.real[0, 0]
    even_rows, even_columns, starts, distinct = _diagonals(shift, slack)
    if symmetric:
        even_rows &= even_columns
    table = _aligned((len(distinct), len(rates)))
    table[:] = responses(distinct, rates)

    def tabulated(row: int) -> Array:
        return table[starts[row] + row * symmetric : starts[row] + shift.shape[1]]

    odd_rows, odd_columns = np.flatnonzero(~even_rows), np.flatnonzero(~even_columns)
    _fill(result, down, across, np.flatnonzero(even_rows), tabulated)
    _fill(result, down, across, odd_rows, lambda row: responses(shift[row], rates))
    if symmetric:
        result[:, odd_rows] = result[odd_rows].T
    elif even_rows.any():
        _fill(
            result.T, across, down, odd_columns, lambda column: responses(shift[:, column], rates)
        )
    return result


def _fill(
    out: Array, first: _Side, second: _Side, rows: Array, row_of: Callable[[int], Array]
) -> None:
    """Fill some rows of `out`, one at a time so that the work stays in the processor's cache.

    `row_of` gives a row's responses, which may cover only its last columns.
    """
    scratch = _aligned(second.right.shape)
    # Re(x·y) is a dot product of real numbers, once y is conjugated.
    own_left, other_left = first.left.view(float), second.left.view(float)
    for row in rows.tolist():
        response = row_of(row)
        count = len(response)
        block = scratch[:count]
        block[:] = first.right[row]  # faster than a broadcast sum
        flat = block.view(float)
        flat += second.right[-count:].view(float)
        block *= response
        out[row, -count:] = flat @ own_left[row] + np.vecdot(other_left[-count:], flat)


def _diagonals(shift: Array, slack: float) -> tuple[Array, Array, Array, Array]:
    """Find the distinct shifts, which are constant along diagonals if both axes share a step.

    Returns which rows and columns keep to that, and `starts` and `distinct` such that
    shift[i, j] = distinct[starts[i] + j] on them.
    """
    rows, columns = shift.shape
    detuning = shift.imag
    step, row_step = np.median(np.diff(detuning[0])), np.median(np.diff(detuning[:, 0]))
    starts = np.arange(rows)[:: 1 if step * row_step > 0 else -1]

    def keeps_step(values: Array, places: Array) -> Array:
        offsets = values - step * places
        return np.asarray(abs(offsets - np.median(offsets)) <= slack * len(places))

    even_rows = keeps_step(detuning[:, 0], starts)
    even_columns = keeps_step(detuning[0], np.arange(columns))
    diagonal = starts[:, None] + np.arange(columns)
    even = even_rows[:, None] & even_columns
    distinct = np.full(rows + columns - 1, shift[0, 0])
    distinct[diagonal[even]] = shift[even]
    even_rows &= ~(even & (abs(distinct.imag[diagonal] - detuning) > slack)).any(axis=1)
    if 2 * even_columns.sum() < columns:  # the table would save nothing
        even_rows[:] = False
    return even_rows, even_columns, starts, distinct


def _along(axis: int, terms: Sequence[Array], shape: tuple[int, int]) -> Array:
    """Return the sum of the terms that follow an axis. Constant ones go with the columns."""
    result = _aligned(shape)
    for term in terms:
        if (term.ndim == 3 and len(term) > 1) == (axis == 0):
            result += term.reshape(-1, shape[1])
    return result


def _aligned(shape: tuple[int, ...]) -> Array:
    """Return complex zeros that start on a cache line, which makes `_fill` a quarter faster."""
    size, spare = shape[0] * shape[1], _CACHE_LINE // 16
    memory = np.zeros(2 * (size + spare))
    start = -memory.ctypes.data % _CACHE_LINE // memory.itemsize
    return memory[start : start + 2 * size].view(complex).reshape(shape)
