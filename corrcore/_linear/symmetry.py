"""The symmetry blocks of an emitter, found from the pattern of its Liouvillian."""

import math
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from corrcore._limits import MAX_BLOCK, require_within
from corrcore._linear.generator import Generator
from corrcore._linear.maps import (
    LARGEST_DENSE,
    MOST_STORED,
    Map,
    Products,
    compact,
    lifted,
    norm_of,
)
from corrcore._linear.memo import once
from corrcore._types import Array, Lift


@dataclass(frozen=True, eq=False)
class Sector:
    """Some whole blocks: the elements that one state can occupy."""

    blocks: frozenset[int]
    indices: Array
    carrier: float  # their common oscillation, kept apart so that it costs no digits

    @property
    def size(self) -> int:
        return len(self.indices)


# Stands in where only Tr ρ is wanted: one coordinate, which L leaves unchanged.
TRACE = Sector(frozenset(), np.array([-1]), 0.0)


class Symmetry:
    """Blocks, the sectors made of them, and the maps between those. Each is computed once."""

    def __init__(
        self, generator: Generator, channels: Mapping[str, Array], is_broken: bool = False
    ) -> None:
        """Where a drive or an initial state has broken it, all is one block."""
        self.lock = threading.RLock()
        self.memo: dict[Any, Any] = {}
        self.generator, self.channels = generator, channels
        self.dimension = d = generator.dimension
        self.labels = np.zeros(math.prod(generator.stack), int) if is_broken else generator.labels()
        self.largest = int(np.bincount(self.labels).max())
        require_within("the size of the emitter's largest symmetry block", self.largest, MAX_BLOCK)
        self._frequencies = generator.frequencies()
        self.home = self.sector(frozenset(self.labels[: d * d : d + 1].tolist()))

    @once
    def sector(self, blocks: frozenset[int]) -> Sector:
        chosen = np.zeros(self.labels.max() + 1, bool)
        chosen[list(blocks)] = True
        indices = np.flatnonzero(chosen[self.labels])
        require_within("the size of a sector of the emitter", len(indices), MAX_BLOCK)
        if self._mirrored(indices) == blocks:
            return Sector(blocks, indices, 0.0)
        frequencies = self._frequencies[indices]
        return Sector(blocks, indices, float(frequencies.min() + frequencies.max()) / 2)

    @once
    def mirror(self, sector: Sector) -> Sector:
        """Where ρ† lies."""
        return TRACE if sector is TRACE else self.sector(self._mirrored(sector.indices))

    @once
    def swap(self, sector: Sector) -> Array:
        """The order of a sector's elements that, conjugated, gives ρ† in its mirror."""
        if sector is TRACE:
            return np.zeros(1, int)
        wanted = self.generator.transposed(self.mirror(sector).indices)
        return np.searchsorted(sector.indices, wanted)

    @once
    def trace(self, sector: Sector) -> Array:
        """Tr ρ is the dot product with this."""
        d, indices = self.dimension, sector.indices
        return np.asarray((indices % (d + 1) == 0) & (indices < d * d), float)

    @once
    def reach(self, sector: Sector, channel: str, on_bra: bool) -> frozenset[int]:
        """The blocks that aρ, or ρa†, can occupy."""
        occupied = np.zeros(self.generator.stack, np.float32)
        occupied.reshape(-1)[sector.indices] = 1
        pattern = (self.channels[channel] != 0).astype(np.float32)
        image = occupied @ pattern.T if on_bra else pattern @ occupied
        return frozenset(np.unique(self.labels[image.ravel() > 0]).tolist())

    @once
    def leg(self, source: Sector, target: Sector, channel: str, on_bra: bool, lift: Lift) -> Map:
        """Takes ρ to −i aρ, or to +i ρa†."""
        operator = -1j * self.channels[channel]
        return lifted(
            self.product(source, target, operator.conj() if on_bra else operator, on_bra), lift
        )

    def product(self, source: Sector, target: Sector, operator: Array, on_bra: bool) -> Map:
        """Takes ρ to Aρ, or to ρAᵀ."""
        d, stack = self.dimension, self.generator.stack
        stride = 1 if on_bra else d
        active = source.indices // stride % d
        rest = source.indices - active * stride
        if target is TRACE:
            idle = rest // (d // stride) % d
            return np.asarray(operator[idle, active] * (source.indices < d * d))[:, None]
        if max(source.size, target.size) <= LARGEST_DENSE:
            to = target.indices // stride % d
            return operator.T[np.ix_(active, to)] * (rest[:, None] == target.indices - to * stride)
        if np.count_nonzero(operator, axis=0)[active].sum() > MOST_STORED // 4:
            term = (None, compact(operator.T)) if on_bra else (compact(operator.T), None)
            return Products([term], source.indices, target.indices, stack)
        moves = sparse.csr_array(operator.T)[active]
        ends = np.repeat(rest, np.diff(moves.indptr)) + moves.indices * stride
        entries = moves.data, np.searchsorted(target.indices, ends), moves.indptr
        return sparse.csr_array(entries, (source.size, target.size))

    @once
    def matrix(self, sector: Sector, lift: Lift) -> Map:
        """L on a sector, less its carrier."""
        if not sector.blocks:
            return lift(np.zeros((sector.size, sector.size), complex))
        return self.generator.block(sector.indices, sector.carrier, lift)

    @once
    def norm(self, sector: Sector) -> float:
        return norm_of(self.matrix(sector, np.asarray))

    def _mirrored(self, indices: Array) -> frozenset[int]:
        return frozenset(np.unique(self.labels[self.generator.transposed(indices)]).tolist())
