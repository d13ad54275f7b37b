"""The hierarchy of some sensors under pulses, as one sparse linear system.

The equation and the labels of its blocks are those of `_hierarchy/blocks.py`. The coupling is
ε = Γ/2, so that Tr ρ[1, 1] is the flux behind a filter. A plain counter has only the blocks
ρ[0, 0] and ρ[1, 1], the second of which gathers aρa†.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from corrcore._hierarchy.blocks import KETS, adjoint_label, excited
from corrcore._limits import MAX_PULSED_ENTRIES, require_within
from corrcore._pulsed.driven_system import DrivenSystem
from corrcore._pulsed.superoperators import Superoperators
from corrcore._types import Array, Sparse


class Detector(NamedTuple):
    """A sensor with its channel named, and one frequency for each point of a request."""

    frequencies: tuple[float, ...]
    linewidth: float
    channel: str

    @property
    def is_plain(self) -> bool:
        return self.linewidth == np.inf


class Equations:
    """The distinct blocks of some detectors at all their points, laid end to end.

    Blocks whose excited detectors are equal are the same block, so a map shares its lower tiers,
    and equal detectors need few blocks.

    Args:
        is_counting: Leave each excited sensor undamped. It then gathers all that it catches, and
            the top block ends as the integral of G⁽ᴹ⁾ over all its times.
        traced: The label of the block whose trace alone is wanted, by default the top one. L
            conserves the trace, so that block does without L.

    Attributes:
        system: The equations for the complex elements.
        feeds: The part of its G that couples each block to those below it.
    """

    def __init__(
        self,
        emitter: Superoperators,
        detectors: Sequence[Detector],
        is_counting: bool = False,
        traced: int | None = None,
    ) -> None:
        self._emitter, self._detectors, self.top = emitter, detectors, 4 ** len(detectors) - 1
        every = np.arange(self.top + 1)
        plain = sum(excited(m) for m, detector in enumerate(detectors) if detector.is_plain)
        self.labels = every[(every ^ adjoint_label(every)) & plain == 0]
        self._blocks, points, labels = _distinct_blocks(detectors, self.labels)
        self.size = len(labels) * emitter.size
        entries = len(labels) * emitter.liouvillian.nnz
        require_within(
            "the number of entries in these sensors' equations", entries, MAX_PULSED_ENTRIES
        )

        blocks, shifts, feeds = np.arange(len(labels)), np.zeros(len(labels), complex), []
        self._jumps = []
        for m, detector in enumerate(detectors):
            ket, bra = labels >> 2 * m & 1, labels >> 2 * m + 1 & 1
            on_ket, on_bra, jump = emitter.emission(detector.channel)
            if detector.is_plain:
                couplings = [(ket, excited(m), emitter.rate, jump)]
            else:
                half = detector.linewidth / 2
                shifts += half * (ket ^ bra if is_counting else ket + bra)
                shifts += 1j * (ket - bra) * np.array(detector.frequencies)[points]
                couplings = [
                    (ket, 1 << 2 * m, -1j * half, on_ket),
                    (bra, 2 << 2 * m, 1j * half, on_bra),
                ]
            for is_fed, bits, factor, matrix in couplings:
                fed = np.flatnonzero(is_fed)
                feeds.append((fed, self._blocks[points[fed], labels[fed] ^ bits], factor, matrix))
                if detector.is_plain:
                    self._jumps.append((*feeds[-1][:2], 1, jump))

        evolving = (
            blocks[labels != (self.top if traced is None else traced)] if detectors else blocks
        )
        own = [
            (evolving, evolving, 1, emitter.liouvillian),
            (blocks, blocks, -shifts, emitter.identity),
        ]
        self.feeds = self._matrix(feeds)
        drives = [self._matrix([(evolving, evolving, 1, drive)]) for drive in emitter.drives]
        tiers = np.repeat(np.bitwise_count(labels & KETS | labels >> 1 & KETS), emitter.size)
        self.system = DrivenSystem(self._matrix(own + feeds), drives, tiers)
        adjoints = (
            self._blocks[points, adjoint_label(labels), None] * emitter.size + emitter.adjoint
        )
        self.to_real, self.to_complex = _real_coordinates(adjoints.ravel())

    def real(self, matrix: Sparse) -> Sparse:
        """Return the real part of a matrix that acts on the complex elements, for real variables."""
        result = (matrix @ self.to_complex).real.tocsr(copy=True)
        result.eliminate_zeros()
        return result

    def real_system(self) -> DrivenSystem:
        """Return the equations for real variables. The state is Hermitian, so they are half as many."""
        return self.system.transformed(lambda x: self.real(self.to_real @ x), self.system.tiers)

    def real_start(self, state: Array) -> Array:
        """Return the real variables for a state of the emitter, with all the sensors empty."""
        return np.asarray((self.to_real @ np.pad(state, (0, self.size - len(state)))).real)

    def blocks(self, labels: Sequence[int] | Array) -> Sparse:
        """Return the matrix that picks out some blocks of the first point, in this order."""
        chosen = self._blocks[0, labels]
        return self._matrix(
            [(np.arange(len(chosen)), chosen, 1, self._emitter.identity)], len(chosen)
        )

    def traces(self, label: int) -> Sparse:
        """Return the matrix that gives the trace of one block, with a row for each point."""
        chosen = self._blocks[:, label]
        return self._matrix([(np.arange(len(chosen)), chosen, 1, self._emitter.trace)], len(chosen))

    def detected(self, m: int, blocks: Sparse) -> Sparse:
        """Return what a click of detector m leaves, from a matrix on blocks in which it is excited.

        For a filter that is those blocks themselves, and for a plain counter what feeds them.
        """
        return blocks @ self._matrix(self._jumps) if self._detectors[m].is_plain else blocks

    def _matrix(
        self,
        terms: Sequence[tuple[Array, Array, complex | Array, Sparse]],
        height: int | None = None,
    ) -> Sparse:
        """Add up terms, each of which puts factor · matrix at some (target, origin) pairs of blocks."""
        none, size = np.empty(0, int), self._emitter.size
        rows, columns, entries = [none], [none], [np.empty(0, complex)]
        for targets, origins, factors, matrix in terms:
            rows.append(targets[:, None] * matrix.shape[0] + matrix.row)
            columns.append(origins[:, None] * size + matrix.col)
            entries.append(np.outer(np.broadcast_to(factors, len(targets)), matrix.data))
        shape = self.size if height is None else height * terms[0][3].shape[0], self.size
        entry, row, column = (np.concatenate(x, axis=None) for x in (entries, rows, columns))
        whole = sparse.csr_array((entry, (row, column)), shape)
        whole.eliminate_zeros()
        return whole


def _distinct_blocks(detectors: Sequence[Detector], labels: Array) -> tuple[Array, Array, Array]:
    """Return the block at each (point, label), and a point and a label for each block."""
    count = len(detectors[0].frequencies) if detectors else 1
    kinds: dict[tuple[float, float, str], int] = {}
    codes = np.zeros((len(detectors) + 1, count, len(labels)), int)
    for m, (frequencies, width, channel) in enumerate(detectors):
        kind = [kinds.setdefault((x, width, channel), len(kinds)) for x in frequencies]
        state = labels >> 2 * m & 3
        codes[m] = np.where(state, 4 * np.array(kind)[:, None] + state, 0)
    keys = np.ravel_multi_index(np.sort(codes, axis=0), (1, *[4 * len(kinds)] * len(detectors)))
    _, firsts, found = np.unique(keys.ravel(), return_index=True, return_inverse=True)
    blocks = np.zeros((count, labels.max() + 1), int)
    blocks[:, labels] = found.reshape(keys.shape)
    return blocks, firsts // len(labels), labels[firsts % len(labels)]


def _real_coordinates(adjoints: Array) -> tuple[Sparse, Sparse]:
    """Return the matrices A and B, such that u = Re(Ax) and x = Bu for a Hermitian state x.

    Of two conjugate elements, the variable of the first is its real part, and the other variable is
    its imaginary part.
    """
    own, size = np.arange(len(adjoints)), len(adjoints)
    first, second = np.minimum(own, adjoints), np.maximum(own, adjoints)
    to_real = sparse.csr_array(
        (np.where(own == first, 1, -1j), first, np.arange(size + 1)), (size, size)
    )
    entries = np.c_[np.ones(size), 1j * np.sign(adjoints - own)].ravel()
    pattern = np.c_[first, second].ravel(), 2 * np.arange(size + 1)
    return to_real, sparse.csr_array((entries, *pattern), (size, size))
