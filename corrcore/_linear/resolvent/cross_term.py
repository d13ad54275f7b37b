"""The one term of a two-photon map that is not a matrix product.

It is Re Σ left · right / (shift − rate) over the modes, where the shift holds ω₁ ± ω₂. Left and
right are each the sum of a part that depends on the row and a part that depends on the column.
Behind filters of several stages there are several such blocks, which feed each other.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import daxpy

from corrcore._linear.resolvent.modes import responses
from corrcore._types import Array

_SLACK = 1e-10  # of the linewidth: shifts that differ by less count as equal


class Block(NamedTuple):
    """x = (Σ rights + Σ factor·x′) / (shift − rates), of which Re Σ lefts · x is wanted.

    Attributes:
        inputs: The factor on each earlier block x′, by its key.
    """

    lefts: Sequence[Array]
    rights: Sequence[Array]
    rates: Array
    inputs: Mapping[int, float]


def cross_term(blocks: Mapping[int, Block], shift: Array, symmetric: bool) -> Array:
    """Return the term on a table of shifts, or if that is `symmetric` on its upper triangle."""
    shifts, places = _distinct_shifts(shift, symmetric)
    distinct = {x.rates.tobytes(): x.rates for x in blocks.values()}  # equal stages share a table
    tables = {key: _table_of_responses(shifts, x, shift.shape[1]) for key, x in distinct.items()}
    rows = {key: _Rows(x, shift, tables[x.rates.tobytes()]) for key, x in blocks.items()}
    is_slice, result = (np.diff(places) == 1)[places[:, :-1] >= 0].all(), np.zeros(shift.shape)
    for row in range(len(shift)):
        some, solved = slice(row if symmetric else 0, None), dict[int, Array]()
        own = slice(places[row, some.start], places[row, -1] + 1) if is_slice else places[row, some]
        for key, block in rows.items():
            solved[key] = block.solve(row, some, own, solved)
            result[row, some] += block.read(row, some, solved[key])
    return result


class _Rows:
    """One block on the map, a row at a time, which then stays within the processor's cache.

    Its vectors hold real and imaginary parts side by side, which NumPy adds twice as fast.
    """

    def __init__(self, block: Block, shift: Array, table: Array | None) -> None:
        self._block, self._shift, self._table = block, shift, table
        shapes = [(length, len(block.rates)) for length in shift.shape]
        # Re(x·y) is a dot product of real numbers, once x is conjugated.
        self._lefts = [x.conj().view(float) for x in _by_axis(block.lefts, shapes)]
        self._rights = [x.view(float) for x in _by_axis(block.rights, shapes)]
        self._is_fed = [bool(x.any()) for x in self._rights]
        self._buffer = np.empty_like(self._rights[1])

    def solve(
        self, row: int, some: slice, places: Array | slice, solved: dict[int, Array]
    ) -> Array:
        """Return x at some pixels of a row, whose responses are at these `places` of the table."""
        (down, across), parts = self._rights, self._buffer[some]
        parts[:] = down[row] if self._is_fed[0] else across[some]
        if all(self._is_fed):
            parts += across[some]
        for origin, factor in self._block.inputs.items():
            daxpy(solved[origin].reshape(-1), parts.reshape(-1), a=factor)  # in place
        state = parts.view(complex)
        if self._table is None:
            state *= responses(self._shift[row, some], self._block.rates)
        else:
            state *= self._table[places]
        return parts

    def read(self, row: int, some: slice, parts: Array) -> Array:
        """Return Re Σ lefts · x at those pixels."""
        down, across = self._lefts
        return np.asarray(parts @ down[row] + np.vecdot(across[some], parts))


def _distinct_shifts(shift: Array, symmetric: bool) -> tuple[Array | None, Array]:
    """Return the distinct shifts, and each pixel's place among them, or else −1.

    On an even grid each shift recurs along a diagonal. If few do, the first is None.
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
    return shifts, places


def _table_of_responses(shifts: Array | None, rates: Array, rows: int) -> Array | None:
    """Return the `responses` at some shifts, if any, computed so many `rows` at a time."""
    if shifts is None:
        return None
    table = np.empty((len(shifts), len(rates)), complex)
    for first in range(0, len(shifts), rows):  # in parts, whose temporaries stay in the cache
        table[first : first + rows] = responses(shifts[first : first + rows], rates)
    return table


def _by_axis(terms: Sequence[Array], shapes: list[tuple[int, int]]) -> list[Array]:
    """Return the sum of the terms that depend on the row, and the sum of all the others."""
    sums = [np.zeros(shape, complex) for shape in shapes]
    for term in terms:
        sums[0 if term.ndim == 3 and len(term) > 1 else 1] += term.reshape(-1, term.shape[-1])
    return sums
