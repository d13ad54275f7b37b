"""The Liouvillian L, handed out one block at a time.

A state is a stack of d × d matrices. The first is ρ, and only a bath with memory needs more.
Element [i, j] of layer n has the index (n·d + i)·d + j.
"""

from abc import ABC, abstractmethod

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from corrcore._linear.maps import LARGEST_DENSE, Map, lifted
from corrcore._types import Array, Lift


class Generator(ABC):
    dimension: int
    mirror_layers: Array = np.zeros(1, int)  # where each layer goes under ρ → ρ†
    can_grow = True  # unless its form rules that out

    @property
    def stack(self) -> tuple[int, int, int]:
        return len(self.mirror_layers), self.dimension, self.dimension

    @property
    @abstractmethod
    def matrix(self) -> sparse.csr_array:
        """All of L, for column vectors."""

    @abstractmethod
    def labels(self) -> Array:
        """A number for each element. L couples no two whose numbers differ."""

    @abstractmethod
    def frequencies(self) -> Array:
        """The imaginary part of L's diagonal."""

    @abstractmethod
    def drift(self) -> tuple[Array, Array]:
        """K, and a rate r for each layer, such that L X is roughly KX + XK† + rX."""

    def secular_rates(self, states: Array) -> Array:
        """How each |u⟩⟨l| of some states would evolve if L coupled it to no other."""
        d, first = self.dimension, self.matrix[: self.dimension**2, : self.dimension**2].tocoo()
        (i, j), (k, m) = divmod(first.row, d), divmod(first.col, d)
        used, places = np.unique(np.r_[i * d + k, j * d + m], return_inverse=True)
        pairs = sparse.csr_array((first.data, tuple(places.reshape(2, -1))), (len(used),) * 2)
        products = states[:, used // d].conj() * states[:, used % d]
        return np.asarray(products @ pairs @ products.conj().T)

    def block(self, indices: Array, carrier: float, lift: Lift) -> Map:
        """L − i·carrier among these elements, for row vectors."""
        whole = len(indices) == self.matrix.shape[0]
        block = (self.matrix if whole else self.matrix[indices][:, indices]).T
        if carrier:
            block = block - 1j * carrier * sparse.eye_array(len(indices), format="csc")
        return lifted(block.toarray() if len(indices) <= LARGEST_DENSE else block, lift)

    def transposed(self, indices: Array) -> Array:
        """Where each element goes under ρ → ρ†."""
        layer, ket, bra = np.unravel_index(indices, self.stack)
        return np.asarray(np.ravel_multi_index((self.mirror_layers[layer], bra, ket), self.stack))


class Tabulated(Generator):
    """L as a matrix, whatever made it."""

    def __init__(self, matrix: sparse.csr_array, dimension: int, mirror_layers: Array) -> None:
        self._matrix, self.dimension, self.mirror_layers = matrix, dimension, mirror_layers

    @property
    def matrix(self) -> sparse.csr_array:
        return self._matrix

    def labels(self) -> Array:
        # Rounding must not hide that blocks come in mirror pairs.
        size, (rows, columns) = self.matrix.shape[0], self.matrix.nonzero()
        swap = self.transposed(np.arange(size))
        return components(np.r_[rows, swap[rows]], np.r_[columns, swap[columns]], size)

    def frequencies(self) -> Array:
        return np.asarray(self.matrix.diagonal().imag)

    def drift(self) -> tuple[Array, Array]:
        d = self.dimension
        first = self.matrix[: d * d, : d * d].tocoo()
        (ket, bra), (from_ket, from_bra) = divmod(first.row, d), divmod(first.col, d)
        on_ket = bra == from_bra
        entries = first.data[on_ket] / d, (ket[on_ket], from_ket[on_ket])
        drift = sparse.coo_array(entries, (d, d)).toarray()
        drift -= np.eye(d) * drift.trace().real / (2 * d)
        means = self.matrix.diagonal().reshape(-1, d * d).mean(axis=1)
        return drift, means - means[0]


def components(rows: Array, columns: Array, size: int) -> Array:
    """A label for each of `size` things, shared by those that some pairs link."""
    graph = sparse.csr_array((np.ones(len(rows)), (rows, columns)), (size, size))
    return np.asarray(connected_components(graph, directed=False)[1])
