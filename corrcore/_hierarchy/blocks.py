"""The triangular system for the blocks ρ[j, j'] of the joint emitter-and-sensors state.

A node is one block, as a bit mask: bit 2m is j of sensor m, and bit 2m + 1 is its j'.
Each bit is a leg, which links a node to the one without it.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Generic, TypeVar

import numpy as np
from cachetools import LRUCache

from corrcore._limits import MAX_HIERARCHY, require_within
from corrcore._linear.extended import rounded
from corrcore._linear.memo import once
from corrcore._linear.picker import Workload
from corrcore._linear.route import Leg, Network, Solving, Stage, total
from corrcore._linear.symmetry import TRACE, Sector, Symmetry
from corrcore._types import Array, Numbers

AnyRoute = TypeVar("AnyRoute", bound=Solving)

KETS = 0x5555

# With no filter a correlation can be exactly zero, so below this its error counts as absolute.
_UNFILTERED_FLOOR = 1e-5


@dataclass(frozen=True)
class Probe:
    """A sensor, with its channel resolved."""

    frequency: Array
    linewidth: float
    channel: str
    gain: float  # multiplies each leg, so that blocks stay near 1 in any unit

    @classmethod
    def on(cls, symmetry: Symmetry, channel: str, frequency: Array, linewidth: float) -> "Probe":
        is_plain, strength = linewidth == math.inf, _strength(symmetry, channel)
        power = round(math.log2((1 if is_plain else linewidth) / strength))  # which rounds nothing
        return cls(np.zeros(()) if is_plain else frequency, linewidth, channel, 2.0**power)

    @property
    def is_plain(self) -> bool:
        """It has no filter, so its blocks follow the others at once."""
        return self.linewidth == math.inf

    def tuned(self, frequency: Array) -> "Probe":
        return replace(self, frequency=frequency)


def mirrored(node: int) -> int:
    """The node that holds ρ[j', j] = ρ[j, j']†."""
    return (node & KETS) << 1 | (node >> 1) & KETS


def legs_of(node: int) -> Iterator[int]:
    return (leg for leg in range(node.bit_length()) if node >> leg & 1)


def both_legs(sensor: int) -> int:
    return 0b11 << 2 * sensor


def floor_of(probes: Sequence[Probe]) -> float:
    return _UNFILTERED_FLOOR if any(probe.is_plain for probe in probes) else 0.0


def workload(
    symmetry: Symmetry, probes: Sequence[Probe], points: int = 1, time: float = 0
) -> Workload:
    return Workload([x for x in layout(symmetry, probes)[1:-1] if x.size], points, time)


def layout(symmetry: Symmetry, probes: Sequence[Probe]) -> tuple[Sector, ...]:
    """The sector of each node."""
    channels, known = tuple(probe.channel for probe in probes), _layouts(symmetry)
    with symmetry.lock:
        if channels not in known:
            sectors = [symmetry.home]
            for node in range(1, 4 ** len(channels) - 1):
                reached = (
                    symmetry.reach(sectors[node ^ 1 << leg], channels[leg // 2], leg % 2 == 1)
                    for leg in legs_of(node)
                )
                sectors.append(symmetry.sector(frozenset().union(*reached)))
            elements = sum(sector.size for sector in sectors)
            require_within("the size of these sensors' blocks", elements, MAX_HIERARCHY)
            known[channels] = (*sectors, TRACE)
        return known[channels]


@once
def _layouts(_: Symmetry) -> LRUCache[tuple[str, ...], tuple[Sector, ...]]:
    return LRUCache(32)


@once
def _strength(symmetry: Symmetry, channel: str) -> float:
    return float(abs(symmetry.channels[channel]).max()) or 1.0


class Hierarchy(Generic[AnyRoute]):
    """The steady blocks for some probes on one route, solved as they are asked for."""

    def __init__(self, route: AnyRoute, probes: Sequence[Probe]) -> None:
        self.route, self.probes = route, probes
        self.top = 4 ** len(probes) - 1
        self.plain = sum(both_legs(m) for m, probe in enumerate(probes) if probe.is_plain)
        self.sectors = layout(route.symmetry, probes)
        self._blocks: dict[int, Numbers] = {}

    def reversed(self) -> "Hierarchy[AnyRoute]":
        """The same for two probes in the other order, with the blocks that are solved so far."""
        other = Hierarchy(self.route, self.probes[::-1])
        if self.plain != self.top:  # plain counters click in their order
            other._blocks = {(n & 3) << 2 | n >> 2: x for n, x in self._blocks.copy().items()}
        return other

    def shift(self, node: int, without: int = 0) -> Numbers:
        """Σ (j + j')Γ/2 + i(j − j')ω, `without` some legs, less the sector's carrier."""
        shift = self.route.lift(np.array(-1j * self.sectors[node].carrier))
        for m, probe in enumerate(self.probes):
            if legs := (node & ~without) >> 2 * m & 0b11:
                shift = shift + probe.linewidth * (1 if legs == 0b11 else 0.5)
                if legs != 0b11:
                    shift = shift + (1j if legs == 0b01 else -1j) * probe.frequency
        return shift

    def leg(self, node: int, leg: int) -> Leg:
        """From `node` to the one with this leg added."""
        probe, target = self.probes[leg // 2], self.sectors[node | 1 << leg]
        return Leg(self.sectors[node], target, probe.channel, leg % 2 == 1, probe.gain)

    def fed_by(self, node: int) -> int:
        """The legs that feed a steady block. The last plain counter's outrun all the others."""
        if plain := node & self.plain:
            return node & both_legs((plain.bit_length() - 1) // 2)
        return node

    def sources(self, node: int, among: int = -1) -> list[Numbers]:
        """What feeds a node, one term for each leg that is also in `among`."""
        feeds = ((node ^ 1 << leg, leg) for leg in legs_of(self.fed_by(node) & among))
        return [
            self.route.push(self.block(origin), self.leg(origin, leg))
            if origin
            else self.route.push_steady(self.leg(origin, leg))
            for origin, leg in feeds
            if self.sectors[origin].size
        ]

    def settled(self, node: int, source: Numbers, transposed: bool = False) -> Numbers:
        """The steady response of a node."""
        if node & self.plain:
            return source * (1 / self.fed_by(node).bit_count())
        return self.route.solve(self.sectors[node], self.shift(node), source, transposed)

    def block(self, node: int) -> Numbers:
        if node not in self._blocks:
            self._blocks[node] = self._solve(node)
        return self._blocks[node]

    def network(self, nodes: Iterable[int], without: int, offset: Numbers = 0) -> Network:
        """How these nodes evolve `without` some legs, such as those of a sensor that clicked."""
        stages: dict[int, Stage] = {}
        for node in (node for node in nodes if self.sectors[node].size):
            origins = ((node ^ 1 << leg, leg) for leg in legs_of(node & ~without))
            feeds = {origin: self.leg(origin, leg) for origin, leg in origins if origin in stages}
            stages[node] = Stage(self.sectors[node], self.shift(node, without) - offset, feeds)
        return stages

    def population(self, sensor: int) -> Array:
        """Tr ρ[1, 1] of one sensor alone."""
        probe, node = self.probes[sensor], 1 << 2 * sensor
        closing = Leg(self.sectors[node], TRACE, probe.channel, True, probe.gain)
        flux = rounded(self.route.push(self.block(node), closing))[..., 0].real
        return np.asarray(flux if probe.is_plain else flux * (2 / probe.linewidth))

    def chance(self) -> Array:
        """The coincidences that independent photons would give."""
        return np.asarray(reduce(np.multiply, map(self.population, range(len(self.probes)))))

    def coincidences(self) -> Array:
        return np.asarray(rounded(self.block(self.top))[..., 0].real)

    def _solve(self, node: int) -> Numbers:
        sector, mirror = self.sectors[node], mirrored(node)
        if not node:
            return self.route.steady()
        if mirror < node:
            return self.route.adjoint(self.sectors[mirror], self.block(mirror))
        terms = self.sources(node, KETS if mirror == node else -1) if sector.size else []
        if not terms:
            return self.route.nothing(sector)
        source = total(terms)
        if mirror == node:
            source = source + self.route.adjoint(sector, source)
        return self.settled(node, source)
