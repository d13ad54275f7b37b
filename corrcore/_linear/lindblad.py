"""A Liouvillian in Lindblad form, which is assembled only as far as that pays."""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from corrcore._limits import require_within
from corrcore._linear.extended import Extended
from corrcore._linear.generator import Generator, components
from corrcore._linear.maps import LARGEST_DENSE, MOST_STORED, Map, Products, compact, lifted
from corrcore._types import Array, Lift, Numbers

_MOST_PAIRED = 2500  # positions that the jumps use, for a table of all their pairs


class Lindblad(Generator):
    """L ρ = Kρ + ρK† + Σ cρc†, with the drift K = −iH − Σ c†c/2."""

    can_grow = False

    def __init__(self, hamiltonian: Array, jumps: Array) -> None:
        self.dimension = d = len(hamiltonian)
        self._hamiltonian, self._jumps = hamiltonian, jumps
        self._jump_rows = jumps[jumps.any(axis=2)]
        self._flat = jumps.reshape(len(jumps), d * d)
        self._used = np.flatnonzero(self._flat.any(axis=0))

    @cached_property
    def matrix(self) -> sparse.csr_array:
        require_within("the number of entries in the Liouvillian", self._entries, 4 * MOST_STORED)
        d, jumps = self.dimension, sparse.csr_array(self._flat)
        pairs = (jumps.T @ jumps.conj()).tocoo()
        (i, k), (j, m) = divmod(pairs.row, d), divmod(pairs.col, d)
        matrix = sparse.csr_array((pairs.data, (i * d + j, k * d + m)), (d * d, d * d))
        drift, identity = sparse.coo_array(self._drift), sparse.eye_array(d, format="coo")
        for on_ket, on_bra in (drift, identity), (identity, drift.conj()):
            matrix = matrix + sparse.kron(on_ket, on_bra, format="coo")
        return matrix

    def labels(self) -> Array:
        """The drift links states into groups, and the jumps link pairs of groups."""
        pattern = (self._jump_rows != 0).astype(np.float32)
        linked = (self._hamiltonian != 0) | (pattern.T @ pattern > 0)
        group = np.asarray(connected_components(sparse.csr_array(linked), directed=False)[1])
        count, (jump, to, origin) = int(group.max()) + 1, np.nonzero(self._jumps)
        moves = np.ones(len(jump)), (jump, group[to] * count + group[origin])
        by_jump = sparse.csr_array(moves, (len(self._jumps), count**2))
        on_ket, on_bra = (by_jump.T @ by_jump).nonzero()
        (i, k), (j, m) = divmod(on_ket, count), divmod(on_bra, count)
        labels = components(i * count + j, k * count + m, count**2).reshape(count, count)
        return np.ravel(labels[np.ix_(group, group)])

    def frequencies(self) -> Array:
        own, diagonals = self._drift.diagonal().imag, self._jumps.diagonal(axis1=1, axis2=2)
        return np.ravel(own[:, None] - own + (diagonals.T @ diagonals.conj()).imag)

    def drift(self) -> tuple[Array, Array]:
        return self._drift, np.zeros(1)

    def secular_rates(self, states: Array) -> Array:
        means = np.array([np.vecdot(states, states @ x.T) for x in (self._drift, *self._jumps)])
        return np.asarray(means[0][:, None] + means[0].conj() + means[1:].T @ means[1:].conj())

    def block(self, indices: Array, carrier: float, lift: Lift) -> Map:
        is_paired = len(self._used) <= _MOST_PAIRED
        if is_paired and len(indices) <= LARGEST_DENSE:
            return self._elements(indices, indices[:, None], carrier, lift)
        if self._entries > MOST_STORED or (lift is Extended and not is_paired):
            return self._products(indices, carrier, lift)
        block = super().block(indices, carrier, np.asarray)
        if lift is not Extended:
            return block
        # Assembled anew: a slow rate that was added to a fast one has lost digits.
        origins = block.indices, block.indptr
        targets = np.repeat(indices, np.diff(block.indptr))
        exact = self._elements(targets, indices[block.indices], carrier, lift)
        high, low = (sparse.csc_array((x, *origins), block.shape) for x in (exact.high, exact.low))
        return Extended(high, low)

    @cached_property
    def _drift(self) -> Array:
        return np.asarray(self._drift_in(np.asarray))

    @cached_property
    def _entries(self) -> int:
        """Of all of L, at the most."""
        pairs = min(np.sum(np.count_nonzero(self._flat, axis=1) ** 2), len(self._used) ** 2)
        return int(2 * self.dimension * np.count_nonzero(self._drift) + pairs)

    def _drift_in(self, lift: Lift) -> Numbers:
        loss = lift(self._jump_rows.conj().T) @ self._jump_rows
        return -1j * self._hamiltonian - loss * 0.5

    def _elements(self, targets: Array, origins: Array, carrier: float, lift: Lift) -> Numbers:
        d, drift = self.dimension, self._drift_in(lift)
        # The last column is zero, and stands for every position that no jump uses.
        jumps, unused = np.pad(self._flat[:, self._used], ((0, 0), (0, 1))), len(self._used)
        column = np.full(d * d, unused)
        column[self._used] = np.arange(unused)
        pairs = lift(jumps.T) @ jumps.conj()
        (i, j), (k, m) = divmod(targets, d), divmod(origins, d)
        # Flat indices, which NumPy follows three times faster than pairs of them.
        on_ket, on_bra, drift = i * d + k, j * d + m, drift.reshape(-1)
        elements = drift[on_ket] * (j == m) + drift.conj()[on_bra] * (i == k)
        elements = elements + pairs.reshape(-1)[column[on_ket] * (unused + 1) + column[on_bra]]
        return elements - 1j * carrier * (targets == origins) if carrier else elements

    def _products(self, indices: Array, carrier: float, lift: Lift) -> Products:
        drift = self._drift_in(lift).T
        terms = [(compact(drift), None), (None, compact(drift.conj()))]
        terms += [
            (lifted(compact(c.T), lift), lifted(compact(c.conj().T), lift)) for c in self._jumps
        ]
        return Products(terms, indices, indices, self.stack, -1j * carrier)
