"""The sparse matrices that act on the whole state of a pulsed emitter."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import sparse

from corrcore._cache import cached
from corrcore._linear.generators.base import Generator
from corrcore._types import Array, Sparse


class Superoperators:
    """L, the drives and the emission of one emitter. Pulses break its symmetry sectors.

    Attributes:
        drives: The map ρ → −i[H, ρ] for each of the `hamiltonians`.
        adjoint: Where each element goes under ρ → ρ†.
        rate: The fastest decay rate, which stands in for the width of a plain counter.
    """

    def __init__(
        self, generator: Generator, channels: Mapping[str, Array], hamiltonians: Sequence[Array]
    ) -> None:
        self.generator, self.channels = generator, channels
        self.liouvillian = generator.matrix.tocoo()
        self.size, d = self.liouvillian.shape[0], generator.dimension
        self.identity = sparse.eye_array(self.size, format="coo")
        self.trace = sparse.coo_array(np.pad(np.eye(d).ravel(), (0, self.size - d * d))[None])
        self.adjoint = generator.adjoint_indices(np.arange(self.size))
        self.rate = float(abs(generator.matrix.diagonal().real).max()) or 1.0
        self.drives = [
            (self._product(-1j * x, np.eye(d)) + self._product(np.eye(d), 1j * x)).tocoo()
            for x in hamiltonians
        ]

    def dipole(self, channel: str) -> float:
        """Return the largest element of a channel's operator, by which `emission` divides it."""
        return float(abs(self.channels[channel]).max()) or 1.0

    @cached()
    def emission(self, channel: str) -> tuple[Sparse, Sparse, Sparse]:
        """Return the maps from ρ to aρ, to ρa† and to aρa†."""
        a, one = self.channels[channel] / self.dipole(channel), np.eye(self.generator.dimension)
        return self._product(a, one), self._product(one, a.conj().T), self._product(a, a.conj().T)

    def intensity(self, channel: str) -> Sparse:
        """Return the map from ρ to ⟨a†a⟩, as a matrix of one row."""
        return sparse.coo_array(self.trace.toarray() @ self.emission(channel)[2])

    def _product(self, left: Array, right: Array) -> Sparse:
        """Return the map from X to left·X·right, on every layer of the stack."""
        layers, d, _ = self.generator.stack
        (i, k), (m, j) = np.nonzero(left), np.nonzero(right)
        offsets = d * d * np.arange(layers)[:, None, None]
        rows, columns = offsets + i[:, None] * d + j, offsets + k[:, None] * d + m
        entries = np.tile(np.outer(left[i, k], right[m, j]).ravel(), layers)
        return sparse.coo_array((entries, (rows.ravel(), columns.ravel())), (self.size, self.size))
