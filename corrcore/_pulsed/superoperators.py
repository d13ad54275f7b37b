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
        self.generator, self.channels, self.hamiltonians = generator, channels, hamiltonians
        self.liouvillian = generator.matrix.tocoo()
        self.size, d = self.liouvillian.shape[0], generator.dimension
        self.identity = sparse.eye_array(self.size, format="coo")
        self.trace = sparse.coo_array(np.pad(np.eye(d).ravel(), (0, self.size - d * d))[None])
        self.adjoint = generator.adjoint_indices(np.arange(self.size))
        self.rate = float(abs(generator.matrix.diagonal().real).max()) or 1.0
        one = np.eye(d)
        self.drives = [self._product([(-1j * x, one), (one, 1j * x)]) for x in hamiltonians]

    def dipole(self, channel: str) -> float:
        """Return the largest element of a channel's operator, by which `emission` divides it."""
        return float(abs(self.channels[channel]).max()) or 1.0

    @cached()
    def emission(self, channel: str) -> tuple[Sparse, Sparse, Sparse]:
        """Return the maps from ρ to aρ, to ρa† and to aρa†."""
        a, one = self.channels[channel] / self.dipole(channel), np.eye(self.generator.dimension)
        pairs = (a, one), (one, a.conj().T), (a, a.conj().T)
        on_ket, on_bra, jump = (self._product([pair]) for pair in pairs)
        return on_ket, on_bra, jump

    def _product(self, terms: Sequence[tuple[Array, Array]]) -> Sparse:
        """Return the map from X to Σ A X B, on every layer of the stack."""
        layers, d, _ = self.generator.stack
        offsets, rows, columns, entries = d * d * np.arange(layers)[:, None], [], [], []
        for left, right in terms:
            (i, k), (m, j) = np.nonzero(left), np.nonzero(right)
            rows.append(offsets + (i[:, None] * d + j).ravel())
            columns.append(offsets + (k[:, None] * d + m).ravel())
            entries.append(np.tile(np.outer(left[i, k], right[m, j]).ravel(), layers))
        entry, row, column = (np.concatenate(x, axis=None) for x in (entries, rows, columns))
        return sparse.coo_array((entry, (row, column)), (self.size, self.size), dtype=complex)
