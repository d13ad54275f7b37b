"""The symmetry blocks of an emitter, found from the pattern of its Liouvillian."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from cachetools import LRUCache
from scipy.sparse.csgraph import connected_components

from corrcore._core.generator import Generator, Lift, require_small_block, transposed
from corrcore._core.memo import once
from corrcore._core.modes import Modes, complex_modes, hermitian_modes
from corrcore._core.steady import Factors, not_unique, steady_state
from corrcore._limits import MAX_BLOCK, require_within
from corrcore._types import Array, Numbers


@dataclass(frozen=True, eq=False)
class Sector:
    """Some whole blocks: the elements of ρ that one node of the hierarchy can occupy."""

    blocks: frozenset[int]
    indices: Array
    carrier: float  # their common oscillation, kept apart so that it costs no digits

    @property
    def size(self) -> int:
        return len(self.indices)


# Stands in where only Tr ρ is wanted: one coordinate, which L leaves unchanged.
TRACE = Sector(frozenset(), np.array([-1]), 0.0)


class Symmetry:
    """Blocks, the sectors made of them, and their factorisations. Each is computed once."""

    def __init__(self, generator: Generator, channels: Mapping[str, Array]) -> None:
        self.lock = threading.RLock()
        self.memo: dict[Any, Any] = {}
        self._layouts = LRUCache[tuple[str, ...], tuple[Sector, ...]](32)
        self.generator, self.channels = generator, channels
        self.dimension = d = generator.dimension
        pattern = abs(generator.matrix).tocoo()
        # Rounding in a given superoperator must not hide that blocks come in mirror pairs.
        swap = transposed(np.arange(d * d), d)
        links = np.r_[pattern.row, swap[pattern.row]], np.r_[pattern.col, swap[pattern.col]]
        graph = type(pattern)((np.ones(len(links[0]), bool), links), pattern.shape)
        self._label = connected_components(graph, directed=False)[1]
        self._mirror_label = self._label[swap]
        self._frequencies = generator.matrix.diagonal().imag
        require_small_block(int(np.bincount(self._label).max()))
        self.home = self.sector(frozenset(self._label[:: d + 1].tolist()))
        self._require_one_steady_state()

    @once
    def sector(self, blocks: frozenset[int]) -> Sector:
        indices = np.flatnonzero(np.isin(self._label, list(blocks)))
        require_within("the size of a sector of the emitter", len(indices), MAX_BLOCK)
        frequencies = self._frequencies[indices] if blocks else np.zeros(1)
        mirrored = frozenset(self._mirror_label[indices].tolist())
        carrier = 0.0 if mirrored == blocks else (frequencies.min() + frequencies.max()) / 2
        return Sector(blocks, indices, float(carrier))

    @once
    def mirror(self, sector: Sector) -> Sector:
        """Where ρ† lies."""
        if sector is TRACE:
            return TRACE
        return self.sector(frozenset(self._mirror_label[sector.indices].tolist()))

    @once
    def swap(self, sector: Sector) -> Array:
        """The order of a sector's elements that, conjugated, gives ρ† in its mirror."""
        if sector is TRACE:
            return np.zeros(1, int)
        wanted = transposed(self.mirror(sector).indices, self.dimension)
        return np.searchsorted(sector.indices, wanted)

    @once
    def reach(self, sector: Sector, channel: str, on_bra: bool) -> frozenset[int]:
        """The blocks that aρ, or ρa†, can occupy."""
        occupied = np.zeros((self.dimension, self.dimension))
        occupied.flat[sector.indices] = 1
        pattern = self.channels[channel] != 0
        image = occupied @ pattern.T if on_bra else pattern @ occupied
        return frozenset(self._label[image.ravel() > 0].tolist())

    def layout(self, channels: tuple[str, ...]) -> tuple[Sector, ...]:
        """The sector of each node of the hierarchy, for probes on these channels."""
        with self.lock:
            if channels not in self._layouts:
                sectors = [self.home]
                for node in range(1, 4 ** len(channels) - 1):
                    reached = (
                        self.reach(sectors[node ^ 1 << leg], channels[leg // 2], leg % 2 == 1)
                        for leg in range(node.bit_length())
                        if node >> leg & 1
                    )
                    sectors.append(self.sector(frozenset().union(*reached)))
                self._layouts[channels] = (*sectors, TRACE)
            return self._layouts[channels]

    @once
    def leg(self, source: Sector, target: Sector, channel: str, on_bra: bool) -> Array:
        """The matrix that takes a row vector ρ to −i aρ, or to +i ρa†."""
        active, idle = divmod(source.indices, self.dimension)[:: -1 if on_bra else 1]
        operator = -1j * self.channels[channel]
        operator = operator.conj() if on_bra else operator
        if target is TRACE:
            return np.asarray(operator[idle, active][:, None])
        to, kept = divmod(target.indices, self.dimension)[:: -1 if on_bra else 1]
        return np.asarray(operator.T[np.ix_(active, to)] * (idle[:, None] == kept))

    @once
    def matrix(self, sector: Sector, lift: Lift) -> Numbers:
        """L on a sector, less its carrier."""
        if not sector.blocks:
            return lift(np.zeros((sector.size, sector.size), complex))
        block = self.generator.block(sector.indices, lift)
        return block - 1j * sector.carrier * np.eye(sector.size) if sector.carrier else block

    @once
    def steady(self, lift: Lift) -> Numbers:
        populations = self.home.indices % (self.dimension + 1) == 0
        state = steady_state(self.matrix(self.home, lift), populations, lift)
        return (state + state.conj()[self.swap(self.home)]) * 0.5

    @once
    def modes(self, sector: Sector) -> Modes:
        """A sector's modes. Those of each block take the positions of its elements."""
        if len(sector.blocks) != 1:
            return self._joined_modes(sector)
        mirror = self.mirror(sector)
        if mirror is not sector and min(mirror.blocks) < min(sector.blocks):
            known, order = self.modes(mirror), self.swap(mirror)
            right, left = known.right[order].conj(), known.left[:, order].conj()
            return Modes(known.rates.conj(), right, left, known.partner)
        matrix = self.matrix(sector, np.asarray)
        if mirror is sector:
            steady = self.steady(np.asarray) if sector is self.home else None
            modes = hermitian_modes(matrix, self.swap(sector), steady)
        else:
            modes = complex_modes(matrix)
        if (growth := modes.rates.real.max()) > 1e-7 * abs(matrix).max():
            raise ValueError(
                f"the emitter must have no negative rate, but a mode grows at {growth:.3g}"
            )
        return modes

    def _joined_modes(self, sector: Sector) -> Modes:
        rates, partner = np.zeros(sector.size, complex), np.arange(sector.size)
        right, left = np.eye(sector.size, dtype=complex), np.eye(sector.size, dtype=complex)
        for block in sector.blocks:
            part = self.sector(frozenset([block]))
            modes, slots = self.modes(part), np.searchsorted(sector.indices, part.indices)
            rates[slots] = modes.rates + 1j * (part.carrier - sector.carrier)
            right[np.ix_(slots, slots)], left[np.ix_(slots, slots)] = modes.right, modes.left
            mirror_slots = np.searchsorted(self.mirror(sector).indices, self.mirror(part).indices)
            partner[mirror_slots] = slots[modes.partner]
        return Modes(rates, right, left, partner)

    def _require_one_steady_state(self) -> None:
        if len(self.home.blocks) > 1:  # each of them conserves its own share of the trace
            raise not_unique()
        self.steady(np.asarray)
        # A coherence can be stationary too, unless the diagonal dominates its block.
        matrix = self.generator.matrix
        doubtful = 2 * abs(matrix.diagonal()) <= abs(matrix).sum(axis=0) * (1 + 1e-12)
        doubtful &= self._label <= self._mirror_label
        for block in set(self._label[doubtful].tolist()) - self.home.blocks:
            Factors(self.generator.block(np.flatnonzero(self._label == block), np.asarray))
