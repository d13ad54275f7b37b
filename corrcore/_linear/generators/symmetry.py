"""The symmetry sectors of an emitter, found from the pattern of zeros in its Liouvillian.

L often conserves something, such as the difference in excitations between ket and bra. The
elements of ρ then fall into groups that L never couples, and each is solved on its own.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from corrcore._cache import cached
from corrcore._channels import Field
from corrcore._limits import MAX_BLOCK, require_within
from corrcore._linear.generators.base import Generator
from corrcore._types import Array


@dataclass(frozen=True, eq=False)
class Sector:
    """The elements of ρ that one state can occupy: one or more whole groups.

    Attributes:
        groups: The labels of those groups.
        indices: The elements.
        carrier: The middle of their frequencies, such as an optical one. It is subtracted from L,
            so that it costs no digits.
    """

    groups: frozenset[int]
    indices: Array
    carrier: float

    @property
    def size(self) -> int:
        return len(self.indices)


# Stands in where only Tr ρ is wanted: one coordinate, which L leaves unchanged.
TRACE = Sector(frozenset(), np.array([-1]), 0.0)


class Symmetry:
    """The sectors of a generator, and where the emission operators lead from each.

    Attributes:
        populations: The sector of the populations, in which the steady state lies.
        largest: The number of elements in the largest group.
    """

    def __init__(self, generator: Generator, channels: Mapping[Field, Array]) -> None:
        self.generator, self.channels, self.labels = generator, channels, generator.labels()
        self.largest = int(np.bincount(self.labels).max())
        require_within("the size of the emitter's largest symmetry block", self.largest, MAX_BLOCK)
        self._frequencies, d = generator.frequencies(), generator.dimension
        self.populations = self.sector(frozenset(self.labels[: d * d : d + 1].tolist()))

    @cached()
    def sector(self, groups: frozenset[int]) -> Sector:
        """Return the sector made of these groups, the same object each time."""
        chosen = np.zeros(self.labels.max() + 1, bool)
        chosen[list(groups)] = True
        indices = np.flatnonzero(chosen[self.labels])
        require_within("the size of a sector of the emitter", len(indices), MAX_BLOCK)
        if self._adjoint_groups(indices) == groups:
            return Sector(groups, indices, 0.0)
        frequencies = self._frequencies[indices]
        return Sector(groups, indices, float(frequencies.min() + frequencies.max()) / 2)

    @cached()
    def adjoint(self, sector: Sector) -> Sector:
        """Return the sector in which ρ† lies, if ρ lies in this one."""
        return TRACE if sector is TRACE else self.sector(self._adjoint_groups(sector.indices))

    @cached()
    def adjoint_order(self, sector: Sector) -> Array:
        """Return the order of a sector's elements that, conjugated, gives ρ† in its own sector."""
        if sector is TRACE:
            return np.zeros(1, int)
        wanted = self.generator.adjoint_indices(self.adjoint(sector).indices)
        return np.searchsorted(sector.indices, wanted)

    @cached()
    def reach(self, sector: Sector, channel: Field, on_bra: bool) -> frozenset[int]:
        """Return the groups that aρ, or ρa†, can occupy if ρ lies in this sector."""
        occupied = np.zeros(self.generator.stack, np.float32)
        occupied.reshape(-1)[sector.indices] = 1
        pattern = (self.channels[channel] != 0).astype(np.float32)
        image = occupied @ pattern.T if on_bra else pattern @ occupied
        return frozenset(np.unique(self.labels[image.ravel() > 0]).tolist())

    def emitted(self, channel: Field) -> Sector:
        """Return the sector of aρ for the steady ρ, whose modes are the lines of the spectrum."""
        return self.sector(self.reach(self.populations, channel, False))

    def _adjoint_groups(self, indices: Array) -> frozenset[int]:
        return frozenset(np.unique(self.labels[self.generator.adjoint_indices(indices)]).tolist())
