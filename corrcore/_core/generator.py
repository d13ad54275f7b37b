"""The Liouvillian L, handed out one block at a time.

Element ρ[i, j] of a d-level emitter has the index i·d + j throughout `_core`.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from corrcore._limits import MAX_BLOCK, require_within
from corrcore._types import Array, Numbers

Lift = Callable[[Any], Numbers]


class Generator(Protocol):
    dimension: int

    @property
    def matrix(self) -> sparse.csr_array:
        """All of L."""

    def block(self, indices: Array, lift: Lift) -> Numbers:
        """L among these elements, dense, in the precision that `lift` converts to."""


class GivenGenerator:
    def __init__(self, matrix: sparse.csr_array, dimension: int) -> None:
        self.matrix, self.dimension = matrix, dimension

    def block(self, indices: Array, lift: Lift) -> Numbers:
        return lift(self.matrix[indices][:, indices].toarray())


class LindbladGenerator:
    """L ρ = Kρ + ρK† + Σ cρc†, with the drift K = −iH − Σ c†c/2."""

    def __init__(self, hamiltonian: Array, jumps: Array) -> None:
        self.dimension = len(hamiltonian)
        self._hamiltonian = hamiltonian
        self._jump_rows = jumps[jumps.any(axis=2)]
        flat = jumps.reshape(len(jumps), self.dimension**2)
        self._used = np.flatnonzero(flat.any(axis=0))
        require_within("the number of elements that the jumps use", len(self._used), MAX_BLOCK)
        # The last column is zero, and stands for every unused element.
        self._jumps = np.pad(flat[:, self._used], ((0, 0), (0, 1)))

    @cached_property
    def matrix(self) -> sparse.csr_array:
        d = self.dimension
        drift, pairs = self._terms(np.asarray)
        if d * d > MAX_BLOCK:  # all pairs of the states that the drift links share a block
            linked = np.bincount(connected_components(drift != 0, directed=False)[1])
            require_small_block(int(linked.max()) ** 2)
        first, second = np.nonzero(pairs)
        (i, k), (j, m) = divmod(self._used[first], d), divmod(self._used[second], d)
        to, origin = np.nonzero(drift)
        other = np.arange(d)[:, None]
        rows = i * d + j, to * d + other, other * d + to
        columns = k * d + m, origin * d + other, other * d + origin
        on_ket = np.tile(drift[to, origin], d)
        values = pairs[first, second], on_ket, on_ket.conj()
        data, row, column = (np.concatenate(x, axis=None) for x in (values, rows, columns))
        matrix = sparse.csr_array((data, (row, column)), shape=(d * d, d * d))
        matrix.eliminate_zeros()
        return matrix

    def block(self, indices: Array, lift: Lift) -> Numbers:
        if lift is np.asarray:
            return self.matrix[indices][:, indices].toarray()
        # Assembled anew: a slow rate added to a fast one has lost digits in `matrix`.
        d = self.dimension
        drift, pairs = self._terms(lift)
        column = np.full(d * d, -1)
        column[self._used] = np.arange(len(self._used))
        ket, bra = divmod(indices, d)
        on_ket, on_bra = np.ix_(ket, ket), np.ix_(bra, bra)
        return (
            drift[on_ket] * (bra[:, None] == bra)
            + drift.conj()[on_bra] * (ket[:, None] == ket)
            + pairs[column.reshape(d, d)[on_ket], column.reshape(d, d)[on_bra]]
        )

    def _terms(self, lift: Lift) -> tuple[Numbers, Numbers]:
        """The drift, and Σ c[p] c[q]* for each pair of used elements."""
        loss = lift(self._jump_rows.conj().T) @ self._jump_rows
        return -1j * self._hamiltonian - loss * 0.5, lift(self._jumps.T) @ self._jumps.conj()


def require_small_block(size: int) -> None:
    require_within("the size of the emitter's largest symmetry block", size, MAX_BLOCK)


def transposed(indices: Array, dimension: int) -> Array:
    """The index of ρ[j, i] for each ρ[i, j]."""
    ket, bra = divmod(indices, dimension)
    return np.asarray(bra * dimension + ket)


def from_columns(superoperator: Any) -> GivenGenerator:
    """Check a column-stacked superoperator, and reorder it."""
    size = superoperator.shape[0]
    d = round(size**0.5)
    if d * d != size:
        raise ValueError(f"superoperator must have shape (d², d²), but has {superoperator.shape}")
    columns = sparse.csr_array(superoperator)
    swap = transposed(np.arange(size), d)
    matrix = columns[swap][:, swap]
    matrix.eliminate_zeros()
    magnitude = abs(matrix)
    floor = 1e-14 * magnitude.max()
    populations = np.arange(d) * (d + 1)
    leak = abs(matrix[populations].sum(axis=0))
    if (leak > 1e-10 * magnitude[populations].sum(axis=0) + floor).any():
        raise ValueError(
            f"superoperator must preserve the trace, but changes it at a rate of {leak.max():.3g}; "
            "is it column-stacked?"
        )
    if (skew := abs(matrix - columns.conj()).max()) > 100 * floor:
        raise ValueError(f"superoperator must keep ρ Hermitian, but is off by {skew:.3g}")
    return GivenGenerator(matrix, d)
