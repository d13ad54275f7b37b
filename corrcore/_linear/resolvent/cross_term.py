"""The one term of a two-photon map that is not a matrix product.

It is Re Σ left · right / (shift − rate) over the modes, where the shift holds ω₁ ± ω₂. Left and
right are each the sum of a part that depends on the row and a part that depends on the column.
"""

import numpy as np

from corrcore._linear.resolvent.modes import responses
from corrcore._types import Array

_SLACK = 1e-10  # of the linewidth: shifts that differ by less count as equal


def cross_term(
    lefts: list[Array], rights: list[Array], shift: Array, rates: Array, symmetric: bool
) -> Array:
    """Return the term on a table of shifts, or if that is `symmetric` on its upper triangle."""
    shapes = [(length, len(rates)) for length in shift.shape]
    # Re(x·y) is a dot product of real numbers, once x is conjugated.
    left_down, left_across = (x.conj().view(float) for x in _by_axis(lefts, shapes))
    right_down, right_across = (x.view(float) for x in _by_axis(rights, shapes))
    table, places = _table_of_responses(shift, rates, symmetric)
    is_slice, result = (np.diff(places) == 1)[places[:, :-1] >= 0].all(), np.zeros(shift.shape)
    buffer = np.empty_like(right_across)  # for one row at a time, within the processor's cache
    for row in range(len(shift)):
        some = slice(row if symmetric else 0, None)
        own = slice(places[row, some.start], places[row, -1] + 1) if is_slice else places[row, some]
        parts = buffer[: len(right_across[some])]
        parts[:] = right_down[row]
        parts += right_across[some]  # NumPy adds real numbers twice as fast
        state = parts.view(complex)
        state *= responses(shift[row, some], rates) if table is None else table[own]
        result[row, some] = parts @ left_down[row] + np.vecdot(left_across[some], parts)
    return result


def _table_of_responses(shift: Array, rates: Array, symmetric: bool) -> tuple[Array | None, Array]:
    """Return the `responses` at the distinct shifts, and each pixel's row there, or else −1.

    On an even grid each shift recurs along a diagonal. If few do, the table is None.
    """
    is_wanted = np.tri(len(shift), dtype=bool).T if symmetric else np.ones(shift.shape, bool)
    rising = shift.imag[is_wanted] * (np.sign(shift.imag[0, -1] - shift.imag[0, 0]) or 1)
    ordered, places = np.sort(rising), np.full(shift.shape, -1)
    distinct = ordered[np.diff(ordered, prepend=-np.inf) > _SLACK * shift.real[0, 0]]
    if len(distinct) > min(len(rising) / 2, 16 * sum(shift.shape)):
        return None, places
    places[is_wanted] = np.searchsorted(distinct, rising, "right") - 1
    shifts = np.empty(len(distinct), complex)
    shifts[places[is_wanted]] = shift[is_wanted]
    table, rows = np.empty((len(shifts), len(rates)), complex), shift.shape[1]
    for first in range(0, len(shifts), rows):  # in parts, whose temporaries stay in the cache
        table[first : first + rows] = responses(shifts[first : first + rows], rates)
    return table, places


def _by_axis(terms: list[Array], shapes: list[tuple[int, int]]) -> list[Array]:
    """Return the sum of the terms that depend on the row, and the sum of all the others."""
    sums = [np.zeros(shape, complex) for shape in shapes]
    for term in terms:
        sums[0 if term.ndim == 3 and len(term) > 1 else 1] += term.reshape(-1, term.shape[-1])
    return sums
