"""The hierarchy of some sensors under pulses, as one sparse linear system.

The equation is that of `_hierarchy/blocks.py`, and `_hierarchy/labels.py` numbers its blocks. The
couplings are the filters' own, so that the trace of a top block is the flux behind its filter. A
stage with no lag has no block: it is read from those that feed it.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from scipy import sparse

from corrcore._cache import cached
from corrcore._channels import MOST_KEPT, Field
from corrcore._hierarchy.labels import EMPTY, Index, labels_of
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._limits import MAX_PULSED_ENTRIES, require_within
from corrcore._linear.arithmetic.maps import Map
from corrcore._linear.generators.base import Generator
from corrcore._pulsed.driven_system import DrivenSystem, Problem
from corrcore._pulsed.matrices import assembled
from corrcore._types import Array, Sparse

# Blocks, those that they are computed from, a factor for each, and the matrix to apply.
_Term = tuple[Array, Array, complex | Array, Sparse]

Stages = tuple[int, int]  # one sensor's j and j'

_FIRST_SENSOR = Index(0, on_bra=False), Index(0, on_bra=True)


class Superoperators:
    """L, the drives and the emission of one emitter. Pulses break its symmetry sectors.

    Attributes:
        drives: The map ρ → −i[H, ρ] for each of the `hamiltonians`.
        adjoint: Where each element goes under ρ → ρ†.
        rate: The fastest decay rate, which stands in for the width of a plain counter.
    """

    def __init__(
        self, generator: Generator, channels: Mapping[Field, Array], hamiltonians: Sequence[Array]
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

    def dipole(self, channel: Field) -> float:
        """Return the largest element of a channel's operator, by which `emission` divides it."""
        return float(abs(self.channels[channel]).max()) or 1.0

    @cached(keep=MOST_KEPT // 8)
    def emission(self, channel: Field) -> tuple[Sparse, Sparse, Sparse]:
        """Return the maps from ρ to aρ, to ρa† and to aρa†."""
        a, one = self.channels[channel] / self.dipole(channel), np.eye(self.generator.dimension)
        return self._product(a, one), self._product(one, a.conj().T), self._product(a, a.conj().T)

    def intensity(self, channel: Field) -> Sparse:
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
        is_counting: Give each sensor, in place of its blocks with both indices above 0, one
            undamped block that gathers all the clicks to come from them. The top block then ends
            as the integral of G⁽ᴹ⁾ over all its times, times each sensor's `counting_rate`.
        traced: The labels of the blocks whose trace alone is wanted, by default those with no
            index at 0. L conserves the trace, so they do without L.

    Attributes:
        labels: The `Labels` of the blocks.
        kept: Those labels that have a block.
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
        traced: Sequence[int] | None = None,
    ) -> None:
        self._emitter, self._sensors, self.labels = emitter, sensors, labels_of(sensors)
        self.kept = _kept_labels(sensors, is_counting)
        self._blocks, points, labels = _distinct_blocks(sensors, self.kept)
        self.size, entries = len(labels) * emitter.size, len(labels) * emitter.liouvillian.nnz
        require_within("the number of entries in the equations", entries, MAX_PULSED_ENTRIES)

        blocks = evolving = np.arange(len(labels))
        if traced is not None:
            evolving = blocks[~np.isin(labels, traced)]
        elif sensors:
            evolving = blocks[np.take(self.labels.patterns, labels) != self.labels.patterns[-1]]
        self.feeds = self._matrix([*self._feeding_terms(points, labels, is_counting)])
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

    def counted(self, indices: Sequence[Index], labels: Array, is_traced: bool = False) -> Map:
        """Return the matrix that gives some blocks once a counted field has acted at some indices.

        Args:
            indices: A ket or a bra, or both of one sensor. They are at 0 in the `labels`.
            labels: Those of the blocks.
            is_traced: Whether to give only each block's trace.
        """
        emitter, matrices = self._emitter, []
        for outputs in product(*(self._sensors[x.sensor].filter.output.items() for x in indices)):
            chosen, matrix, factor = labels, emitter.identity, 1 + 0j
            for (m, on_bra), (stage, gain) in zip(indices, outputs, strict=True):
                chosen = chosen + self.labels.label(m, *((0, stage) if on_bra else (stage, 0)))
                factor *= gain if stage else gain * (1j if on_bra else -1j)
            at_once = [x for x, (stage, _) in zip(indices, outputs, strict=True) if not stage]
            if at_once:  # the light itself, which gives aρ, ρa† or aρa†
                side = 2 if len(at_once) == 2 else at_once[0].on_bra
                matrix = emitter.emission(self._sensors[at_once[0].sensor].channel)[side]
            matrix = sparse.coo_array(emitter.trace.toarray() @ matrix) if is_traced else matrix
            matrices.append(self.blocks(chosen, matrix) * factor)
        return sum(matrices[1:], matrices[0])

    def clicked(self, labels: Array) -> Map:
        """Return the matrix that gives some blocks of the other sensors, as the first clicks."""
        return self.counted(_FIRST_SENSOR, self.labels.with_first(EMPTY, labels))

    def flux(self) -> Map:
        """Return the matrix that gives the first sensor's flux, with a row for each point."""
        return self.counted(_FIRST_SENSOR, np.array([EMPTY]), is_traced=True)

    def _feeding_terms(self, points: Array, labels: Array, is_counting: bool) -> Iterator[_Term]:
        """Yield the terms, such as −iε aρ and iε ρa†, that feed the blocks of these labels."""
        for m, sensor in enumerate(self._sensors):
            own = self.labels.label(m, *self.labels.ket_and_bra(labels, m))
            for target, origin, factor, matrix in _feeds(self._emitter, sensor, is_counting):
                after, before = (self.labels.label(m, *stages) for stages in (target, origin))
                fed = np.flatnonzero(own == after)
                yield fed, self._blocks[points[fed], labels[fed] - after + before], factor, matrix

    def _shifts(self, points: Array, labels: Array, is_counting: bool) -> Array:
        """Return the sum of p + iω over the kets' stages, and its conjugate over the bras'.

        If it `is_counting`, a sensor with both indices above 0 adds nothing.
        """
        shifts = np.zeros(len(labels), complex)
        for m, sensor in enumerate(self._sensors):
            ket, bra = self.labels.ket_and_bra(labels, m)
            if is_counting:
                ket, bra = np.where(bra, 0, ket), np.where(ket, 0, bra)
            poles = np.array([0, *sensor.filter.poles], complex)
            shifts += poles[ket] + poles[bra].conj()
            shifts += 1j * (np.sign(ket) - np.sign(bra)) * sensor.frequency[points]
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


def counting_rate(emitter: Superoperators, sensor: HierarchySensor) -> float:
    """Return the factor on the clicks that a sensor gathers, so that its blocks stay near 1."""
    return emitter.rate if sensor.is_plain else sensor.linewidth


def own_blocks(sensor: HierarchySensor, is_counting: bool) -> list[Stages]:
    """Return the (j, j') of one sensor that have a block."""
    stages, last = sensor.filter.lagging, sensor.filter.last
    pairs = [(ket, bra) for ket in stages for bra in stages]
    return [x for x in pairs if 0 in x] + [(last, last)] if is_counting else pairs


def _feeds(
    emitter: Superoperators, sensor: HierarchySensor, is_counting: bool
) -> Iterator[tuple[Stages, Stages, complex, Sparse]]:
    """Yield each of one sensor's blocks with one that feeds it, a factor, and the matrix."""
    chain, (on_ket, on_bra, jump) = sensor.filter, emitter.emission(sensor.channel)
    for ket, bra in own_blocks(sensor, is_counting):
        if is_counting and ket and bra:
            rate = counting_rate(emitter, sensor)
            for stage, weight in chain.yields.items():
                yield (ket, bra), (stage, 0), 1j * rate * weight, on_bra
                yield (ket, bra), (0, stage), -1j * rate * weight.conjugate(), on_ket
            if chain.is_instant:
                yield (ket, bra), (0, 0), rate * chain.output[0] ** 2, jump
            continue
        if ket:
            factor, matrix = (1, emitter.identity) if ket > 1 else (-1j, on_ket)
            yield (ket, bra), (ket - 1, bra), factor * chain.gains[ket - 1, ket], matrix
        if bra:
            factor, matrix = (1, emitter.identity) if bra > 1 else (1j, on_bra)
            yield (ket, bra), (ket, bra - 1), factor * chain.gains[bra - 1, bra], matrix


def _kept_labels(sensors: Sequence[HierarchySensor], is_counting: bool) -> Array:
    """Return the labels, ascending, in which every sensor is at one of its `own_blocks`."""
    labels = labels_of(sensors)
    own = ([labels.label(m, *x) for x in own_blocks(s, is_counting)] for m, s in enumerate(sensors))
    return np.sort([sum(parts) for parts in product(*own)])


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
