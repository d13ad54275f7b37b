"""The generator L of an emitter's evolution, dρ/dt = Lρ, however it was given.

A state is a stack of d × d matrices. The first is ρ, and only a bath with memory needs more.
Element [i, j] of layer n has the index (n·d + i)·d + j.
"""

from abc import ABC, abstractmethod

import numpy as np
from scipy import sparse

from corrcore._linear.arithmetic.extended import as_numbers
from corrcore._linear.arithmetic.maps import LARGEST_DENSE, Map, with_entries
from corrcore._linear.arithmetic.rounding import noise, with_last_bit_changed
from corrcore._linear.generators.graphs import components
from corrcore._types import Array


class Generator(ABC):
    """What the solver needs to know of L. A large one is never built whole."""

    dimension: int
    adjoint_layers: Array = np.zeros(1, int)  # where each layer goes under ρ → ρ†
    can_grow = True  # whether a mode could have a negative decay rate

    @property
    def stack(self) -> tuple[int, int, int]:
        """The shape of a state."""
        return len(self.adjoint_layers), self.dimension, self.dimension

    @property
    @abstractmethod
    def matrix(self) -> sparse.csr_array:
        """All of L, for column vectors."""

    @abstractmethod
    def labels(self) -> Array:
        """Return a number for each element. L couples no two whose numbers differ."""

    @abstractmethod
    def frequencies(self) -> Array:
        """Return the imaginary part of L's diagonal."""

    @abstractmethod
    def drift(self) -> tuple[Array, Array]:
        """Return K, and a rate r for each layer, such that LX ≈ KX + XK† + rX between jumps."""

    @abstractmethod
    def jump_rates(self) -> Array:
        """Return the rate at which each level (column) fills each other (row) incoherently."""

    @abstractmethod
    def with_inputs_perturbed(self) -> "Generator":
        """Return the generator that results if the caller's numbers are rounded the other way."""

    def ket_operators(self) -> list[Array]:
        """Return operators that take ρ's kets wherever L can: a subspace that they keep, L keeps.

        L is a sum of terms AρB. These are a few random combinations of the A.
        """
        d, entries = self.dimension, self.matrix.tocoo()
        (layer, ket, bra), (from_layer, from_ket, from_bra) = (
            np.unravel_index(x, self.stack) for x in (entries.row, entries.col)
        )
        count = self.stack[0] * d
        operators = []
        for to, origin in noise(4, 2, count).real:
            weights = to[layer * d + bra] * origin[from_layer * d + from_bra]
            operators.append(sparse.coo_array((entries.data * weights, (ket, from_ket)), (d, d)))
        return [operator.toarray() for operator in operators]

    def secular_rates(self, states: Array) -> Array:
        """Return the complex rate of each |u⟩⟨l| of some states, if L coupled it to no other."""
        d, first = self.dimension, self.matrix[: self.dimension**2, : self.dimension**2].tocoo()
        (i, j), (k, m) = divmod(first.row, d), divmod(first.col, d)
        used, places = np.unique(np.r_[i * d + k, j * d + m], return_inverse=True)
        pairs = sparse.csr_array((first.data, tuple(places.reshape(2, -1))), (len(used),) * 2)
        products = states[:, used // d].conj() * states[:, used % d]
        return np.asarray(products @ pairs @ products.conj().T)

    def submatrix(self, indices: Array, carrier: float, is_extended: bool) -> Map:
        """Return L − i·carrier among some elements, for row vectors."""
        whole = len(indices) == self.matrix.shape[0]
        block = (self.matrix if whole else self.matrix[indices][:, indices]).T
        if carrier:
            block = block - 1j * carrier * sparse.eye_array(len(indices), format="csc")
        return as_numbers(block.toarray() if len(indices) <= LARGEST_DENSE else block, is_extended)

    def require_decay(self, rates: Array, norm: float) -> None:
        """Refuse a generator if one of these eigenvalues grows by more than rounding explains."""
        growth = rates.real.max() if self.can_grow else 0
        if growth > 1e-7 * norm:
            advice = ": is its hierarchy too shallow?" if self.stack[0] > 1 else ""
            raise ValueError(
                f"the emitter must have no negative rate, but a mode grows at {growth:.3g}{advice}"
            )

    def adjoint_indices(self, indices: Array) -> Array:
        """Return where each element goes under ρ → ρ†."""
        layer, ket, bra = np.unravel_index(indices, self.stack)
        return np.asarray(np.ravel_multi_index((self.adjoint_layers[layer], bra, ket), self.stack))


class MatrixGenerator(Generator):
    """L as a matrix, whatever made it."""

    def __init__(self, matrix: sparse.csr_array, dimension: int, adjoint_layers: Array) -> None:
        self._matrix, self.dimension, self.adjoint_layers = matrix, dimension, adjoint_layers

    @property
    def matrix(self) -> sparse.csr_array:
        return self._matrix

    def labels(self) -> Array:
        # Rounding must not hide that the groups come in adjoint pairs.
        size, (rows, columns) = self.matrix.shape[0], self.matrix.nonzero()
        swap = self.adjoint_indices(np.arange(size))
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

    def jump_rates(self) -> Array:
        populations = np.arange(self.dimension) * (self.dimension + 1)
        return np.asarray(abs(self.matrix[populations][:, populations].toarray()))

    def with_inputs_perturbed(self) -> Generator:
        matrix = with_entries(self.matrix, with_last_bit_changed)
        return MatrixGenerator(matrix, self.dimension, self.adjoint_layers)
