"""A generator in Lindblad form, which is assembled only as far as it is needed."""

import numpy as np
from scipy import sparse

from corrcore._cache import cached
from corrcore._limits import require_within
from corrcore._linear.arithmetic import maps
from corrcore._linear.arithmetic.extended import Extended, as_numbers
from corrcore._linear.arithmetic.maps import Map, OperatorProducts, compact, with_entries
from corrcore._linear.arithmetic.rounding import with_last_bit_changed
from corrcore._linear.generators.base import Generator
from corrcore._linear.generators.graphs import components
from corrcore._types import Array, Numbers

_MOST_PAIRED = 2500  # positions that the jumps use; a table of all their pairs then takes 100 MB


class Lindblad(Generator):
    """Lρ = Kρ + ρK† + Σ cρc†, with the drift K = −iH − Σ c†c/2."""

    can_grow = False

    def __init__(self, hamiltonian: Array, jumps: Array) -> None:
        self.dimension = d = len(hamiltonian)
        self._hamiltonian, self._jumps = hamiltonian, jumps
        self._jump_rows = jumps[jumps.any(axis=2)]
        self._flat = jumps.reshape(len(jumps), d * d)
        self._used = np.flatnonzero(self._flat.any(axis=0))

    @property
    @cached()
    def matrix(self) -> sparse.csr_array:
        require_within("the number of entries in L", self._entries(), 4 * maps.MOST_STORED)
        d, jumps = self.dimension, sparse.csr_array(self._flat)
        pairs = (jumps.T @ jumps.conj()).tocoo()
        (i, k), (j, m) = divmod(pairs.row, d), divmod(pairs.col, d)
        drift = self._drift(False)
        to, origin = np.nonzero(drift)
        values, idle = np.tile(drift[to, origin], d), np.arange(d)[:, None]
        rows = np.concatenate([i * d + j, to * d + idle, idle * d + to], axis=None)
        columns = np.concatenate([k * d + m, origin * d + idle, idle * d + origin], axis=None)
        entries = np.concatenate([pairs.data, values, values.conj()])
        matrix = sparse.csr_array((entries, (rows, columns)), (d * d, d * d))
        matrix.eliminate_zeros()
        return matrix

    def labels(self) -> Array:
        # The drift links states into groups, and the jumps link pairs of groups.
        pattern = (self._jump_rows != 0).astype(np.float32)
        linked = (self._hamiltonian != 0) | (pattern.T @ pattern > 0)
        group = components(*np.divmod(np.flatnonzero(linked), self.dimension), self.dimension)
        count, (jump, to, origin) = int(group.max()) + 1, np.nonzero(self._jumps)
        moves = np.ones(len(jump)), (jump, group[to] * count + group[origin])
        by_jump = sparse.csr_array(moves, (len(self._jumps), count**2))
        on_ket, on_bra = (by_jump.T @ by_jump).nonzero()
        (i, k), (j, m) = divmod(on_ket, count), divmod(on_bra, count)
        labels = components(i * count + j, k * count + m, count**2).reshape(count, count)
        return np.ravel(labels[np.ix_(group, group)])

    def frequencies(self) -> Array:
        own, diagonals = self._drift(False).diagonal().imag, self._jumps.diagonal(axis1=1, axis2=2)
        return np.ravel(own[:, None] - own + (diagonals.T @ diagonals.conj()).imag)

    def drift(self) -> tuple[Array, Array]:
        return self._drift(False), np.zeros(1)

    def jump_rates(self) -> Array:
        return np.asarray((abs(self._jumps) ** 2).sum(axis=0))

    @cached()
    def with_inputs_perturbed(self) -> Generator:
        jumps = [with_entries(jump, with_last_bit_changed) for jump in self._jumps]
        hamiltonian = with_entries(self._hamiltonian, with_last_bit_changed)
        return Lindblad(hamiltonian, np.reshape(jumps, self._jumps.shape))

    def ket_operators(self) -> list[Array]:
        return [self._drift(False), *self._jumps]

    def secular_rates(self, states: Array) -> Array:
        means = np.array([np.vecdot(states, states @ x.T) for x in self.ket_operators()])
        return np.asarray(means[0][:, None] + means[0].conj() + means[1:].T @ means[1:].conj())

    def submatrix(self, indices: Array, carrier: float, is_extended: bool) -> Map:
        has_pair_table = len(self._used) <= _MOST_PAIRED
        if has_pair_table and len(indices) <= maps.LARGEST_DENSE:
            return self._elements(indices, indices[:, None], carrier, is_extended)
        if self._entries() > maps.MOST_STORED or (is_extended and not has_pair_table):
            return self._matrix_free(indices, carrier, is_extended)
        block = super().submatrix(indices, carrier, False)
        if not is_extended:
            return block
        # Assembled anew: a slow rate that was added to a fast one has lost digits.
        pattern = block.indices, block.indptr
        targets = np.repeat(indices, np.diff(block.indptr))
        exact = self._elements(targets, indices[block.indices], carrier, True)
        high, low = (sparse.csc_array((x, *pattern), block.shape) for x in (exact.high, exact.low))
        return Extended(high, low)

    @cached()
    def _drift(self, is_extended: bool) -> Numbers:
        """Return K = −iH − Σ c†c/2, in doubles or in extended precision."""
        loss = as_numbers(self._jump_rows.conj().T, is_extended) @ self._jump_rows
        return loss * -0.5 - 1j * self._hamiltonian

    @cached()
    def _entries(self) -> int:
        """Return an upper bound on the nonzero entries of L."""
        pairs = min(int(np.sum(np.count_nonzero(self._flat, axis=1) ** 2)), len(self._used) ** 2)
        return int(2 * self.dimension * np.count_nonzero(self._drift(False)) + pairs)

    def _elements(self, targets: Array, origins: Array, carrier: float, is_extended: bool) -> Map:
        """Return the entries of L − i·carrier that lead from the origins to the targets."""
        d, drift = self.dimension, self._drift(is_extended).reshape(-1)
        # The last column is zero, and stands for every position that no jump uses.
        jumps, unused = np.pad(self._flat[:, self._used], ((0, 0), (0, 1))), len(self._used)
        column = np.full(d * d, unused)
        column[self._used] = np.arange(unused)
        pairs = as_numbers(jumps.T, is_extended) @ jumps.conj()
        (i, j), (k, m) = divmod(targets, d), divmod(origins, d)
        # Flat indices, which NumPy follows three times faster than pairs of them.
        on_ket, on_bra = i * d + k, j * d + m
        elements = drift[on_ket] * (j == m) + drift.conj()[on_bra] * (i == k)
        elements = elements + pairs.reshape(-1)[column[on_ket] * (unused + 1) + column[on_bra]]
        return elements - 1j * carrier * (targets == origins) if carrier else elements

    def _matrix_free(self, indices: Array, carrier: float, is_extended: bool) -> OperatorProducts:
        """Return L − i·carrier among some elements, as products of operators with no matrix."""
        drift = self._drift(is_extended).T
        terms = [(compact(drift), None), (None, compact(drift.conj()))]
        for jump in self._jumps:
            left, right = (as_numbers(compact(x.T), is_extended) for x in (jump, jump.conj()))
            terms.append((left, right))
        return OperatorProducts(terms, indices, indices, self.stack, -1j * carrier)
