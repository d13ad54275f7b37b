"""The hierarchy of some sensors under pulses, as one sparse linear system.

The equation is that of `_hierarchy/blocks.py`, and `_hierarchy/labels.py` numbers its blocks. The
coupling is ε = Γ/2, so that Tr ρ[1, 1] is the flux behind a filter. A plain counter has only the
blocks ρ[0, 0] and ρ[1, 1], the second of which gathers aρa†.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from corrcore._cache import cached
from corrcore._hierarchy.labels import EMPTY, labels_of
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._limits import MAX_PULSED_ENTRIES, require_within
from corrcore._linear.arithmetic.maps import Map
from corrcore._linear.generators.base import Generator
from corrcore._pulsed.driven_system import DrivenSystem, Problem
from corrcore._pulsed.matrices import assembled
from corrcore._types import Array, Sparse

# Blocks, those that they are computed from, a factor for each, and the matrix to apply.
_Term = tuple[Array, Array, complex | Array, Sparse]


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


class Equations:
    """The distinct blocks of some sensors at all their points, laid end to end.

    Blocks whose excited sensors are equal are the same block, so a map shares its lower tiers,
    and equal sensors need few blocks.

    Args:
        is_counting: Leave each excited sensor undamped. It then gathers all that it catches, and
            the top block ends as the integral of G⁽ᴹ⁾ over all its times.
        traced: The label of the block whose trace alone is wanted, by default the top one. L
            conserves the trace, so that block does without L.

    Attributes:
        labels: The `Labels` of the blocks.
        kept: Those labels in which each plain counter has j = j'. The others have no block.
        system: The equations for the complex elements.
        feeds: The part of its G that couples each block to those below it.
        to_real: The state x is Hermitian, and so is given by the real variables Re(to_real @ x).
        to_complex: Takes those variables back to x.
    """

    def __init__(
        self,
        emitter: Superoperators,
        sensors: Sequence[HierarchySensor],
        is_counting: bool = False,
        traced: int | None = None,
    ) -> None:
        self._emitter, self._sensors, self.labels = emitter, sensors, labels_of(sensors)
        self.kept = _kept_labels(sensors)
        self._blocks, points, labels = _distinct_blocks(sensors, self.kept)
        self.size, entries = len(labels) * emitter.size, len(labels) * emitter.liouvillian.nnz
        require_within("the number of entries in the equations", entries, MAX_PULSED_ENTRIES)

        blocks = evolving = np.arange(len(labels))
        if sensors:
            evolving = blocks[labels != (self.labels.top if traced is None else traced)]
        self.feeds = self._matrix([*self._feeding_terms(points, labels)])
        damping = blocks, blocks, -self._shifts(points, labels, is_counting), emitter.identity
        own = self._matrix([(evolving, evolving, 1, emitter.liouvillian), damping])
        drives = [self._matrix([(evolving, evolving, 1, drive)]) for drive in emitter.drives]
        tiers = np.repeat(self._tiers(labels), emitter.size)
        self.system = DrivenSystem(own + self.feeds, drives, tiers)
        adjoints = self._blocks[points, np.take(self.labels.adjoint, labels), None] * emitter.size
        self.to_real, self.to_complex = _real_coordinates((adjoints + emitter.adjoint).ravel())

    def problem(self, initial: Array, observers: Map) -> Problem:
        """Return the problem in real variables, which halve the work.

        Args:
            initial: The emitter's state. All the sensors start empty.
            observers: They act on the complex elements, and their real parts are read.
        """
        matrices = (self.to_real @ x for x in (self.system.constant, *self.system.drives))
        constant, *drives, observers = (self.real(x) for x in (*matrices, observers))
        start = (self.to_real @ np.pad(initial, (0, self.size - len(initial)))).real
        return Problem(DrivenSystem(constant, drives, self.system.tiers), start, observers)

    def real(self, matrix: Map) -> Map:
        """Return the matrix that gives Re(matrix @ x) from the real variables."""
        part = (matrix @ self.to_complex).real
        return part * (part != 0)  # a sparse matrix then stores no zeros

    def blocks(self, labels: Sequence[int] | Array, matrix: Sparse = None) -> Map:
        """Return the matrix that picks out some blocks, and applies a `matrix` to each.

        They come in the order of the labels, and within a label in that of the points.
        """
        chosen = self._blocks[:, labels].T.ravel()
        matrix = self._emitter.identity if matrix is None else matrix
        term = np.arange(len(chosen)), chosen, 1, matrix
        return self._matrix([term], len(chosen) * matrix.shape[0])

    def clicked(self, labels: Array) -> Map:
        """Return the matrix that gives some blocks of the other sensors, as the first clicks."""
        if self._sensors[0].is_plain:
            _, _, jump = self._emitter.emission(self._sensors[0].channel)
            return self.blocks(self.labels.with_first(EMPTY, labels), jump)
        return self.blocks(self.labels.with_first(self.labels.excited(0), labels))

    def flux(self) -> Map:
        """Return the matrix that gives the first sensor's flux, with a row for each point."""
        if self._sensors[0].is_plain:
            return self.blocks([EMPTY], self._emitter.intensity(self._sensors[0].channel))
        return self.blocks([self.labels.excited(0)], self._emitter.trace)

    def _feeding_terms(self, points: Array, labels: Array) -> Iterator[_Term]:
        """Yield the terms −iε aρ and iε ρa† that feed the blocks of these points and labels."""

        def term(is_fed: Array, lowered_by: int, factor: complex, matrix: Sparse) -> _Term:
            fed = np.flatnonzero(is_fed)
            return fed, self._blocks[points[fed], labels[fed] - lowered_by], factor, matrix

        for m, sensor in enumerate(self._sensors):
            on_ket, on_bra, jump = self._emitter.emission(sensor.channel)
            ket, bra = self.labels.ket_and_bra(labels, m)
            if sensor.is_plain:
                yield term(ket, self.labels.excited(m), self._emitter.rate, jump)
            else:
                yield term(ket, self.labels.label(m, 1, 0), -1j * sensor.coupling, on_ket)
                yield term(bra, self.labels.label(m, 0, 1), 1j * sensor.coupling, on_bra)

    def _shifts(self, points: Array, labels: Array, is_counting: bool) -> Array:
        """Return Σ (j + j')Γ/2 + i(j − j')ω over the filters, for each point and label.

        If it `is_counting`, a sensor with j = j' adds nothing.
        """
        shifts = np.zeros(len(labels), complex)
        for m, sensor in enumerate(self._sensors):
            if not sensor.is_plain:
                ket, bra = self.labels.ket_and_bra(labels, m)
                shifts += sensor.linewidth / 2 * (abs(ket - bra) if is_counting else ket + bra)
                shifts += 1j * (ket - bra) * sensor.frequency[points]
        return shifts

    def _tiers(self, labels: Array) -> Array:
        """Return, for each label, the number of sensors that are not empty in it."""
        tiers = np.zeros(len(labels), int)
        for m in range(len(self._sensors)):
            ket, bra = self.labels.ket_and_bra(labels, m)
            tiers += ket + bra > 0
        return tiers

    def _matrix(self, terms: Sequence[_Term], height: int | None = None) -> Map:
        """Return the sum of some terms, as a matrix that is square unless it has a `height`."""
        rows, columns, entries = ([np.empty(0, int)] for _ in range(3))
        for targets, origins, factors, matrix in terms:
            rows.append(targets[:, None] * matrix.shape[0] + matrix.row)
            columns.append(origins[:, None] * matrix.shape[1] + matrix.col)
            entries.append(np.outer(factors * np.ones(len(targets)), matrix.data))
        entry, row, column = (np.concatenate(x, axis=None) for x in (entries, rows, columns))
        is_set = entry != 0
        shape = height or self.size, self.size
        return assembled(entry[is_set], row[is_set], column[is_set], shape)


def _kept_labels(sensors: Sequence[HierarchySensor]) -> Array:
    """Return the labels of some sensors' blocks in which each plain counter has j = j'."""
    labels = labels_of(sensors)
    kept = np.arange(len(labels.all))
    for m, sensor in enumerate(sensors):
        if sensor.is_plain:
            ket, bra = labels.ket_and_bra(kept, m)
            kept = kept[ket == bra]
    return kept


def _distinct_blocks(sensors: Sequence[HierarchySensor], labels: Array) -> tuple[Array, Array, Any]:
    """Return the block at each (point, label), and a point and a label for each block."""
    count, numbering = len(sensors[0].frequency) if sensors else 1, labels_of(sensors)
    base = 1 + max(numbering.stages, default=0)
    # A code tells a sensor's kind, frequency, j and j', and is 0 if the sensor is empty. Blocks are
    # the same if they have the same codes, in any order.
    tunings: dict[tuple[object, ...], int] = {}
    codes = np.zeros((len(sensors) + 1, count, len(labels)), int)
    for m, sensor in enumerate(sensors):
        kind = sensor.kind
        own = [tunings.setdefault((x, kind), len(tunings)) for x in sensor.frequency.tolist()]
        ket, bra = numbering.ket_and_bra(labels, m)
        codes[m] = np.where(ket + bra, (np.array(own)[:, None] * base + bra) * base + ket, 0)
    sizes = 1, *[base**2 * len(tunings)] * len(sensors)
    keys = np.ravel_multi_index(np.sort(codes, axis=0), sizes)
    _, firsts, found = np.unique(keys.ravel(), return_index=True, return_inverse=True)
    blocks = np.zeros((count, labels.max() + 1), int)
    blocks[:, labels] = found.reshape(keys.shape)
    return blocks, firsts // len(labels), labels[firsts % len(labels)]


def _real_coordinates(adjoints: Array) -> tuple[Map, Map]:
    """Return the matrices A and B, such that u = Re(Ax) and x = Bu for a Hermitian state x.

    Of two conjugate elements, the variable of the first is its real part, and the other variable is
    its imaginary part.
    """
    own, shape = np.arange(len(adjoints)), (len(adjoints), len(adjoints))
    first, second = np.minimum(own, adjoints), np.maximum(own, adjoints)
    to_real = assembled(np.where(own == first, 1, -1j), own, first, shape)
    entries = np.concatenate([np.ones(len(own)), 1j * np.sign(adjoints - own)])
    return to_real, assembled(entries, np.tile(own, 2), np.concatenate([first, second]), shape)
