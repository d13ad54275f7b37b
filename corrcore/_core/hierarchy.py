"""The triangular system for the blocks ρ[j, j'] of the joint emitter-and-sensors state.

A node is one block, as a bit mask: bit 2m is j of sensor m, and bit 2m + 1 is its j'.
Each bit is a leg, which links a node to the one without it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import add

import numpy as np

from corrcore._core.extended import rounded
from corrcore._core.routes import Route, times
from corrcore._core.symmetry import TRACE, Sector
from corrcore._types import Array, Numbers

KETS = 0x5555


@dataclass(frozen=True)
class Probe:
    """A sensor, with its channel resolved."""

    frequency: Array
    linewidth: float
    channel: str
    gain: float  # multiplies each leg, so that blocks stay near 1 in any unit

    def tuned(self, frequency: Array) -> "Probe":
        return replace(self, frequency=frequency)


def mirrored(node: int) -> int:
    """The node that holds ρ[j', j] = ρ[j, j']†."""
    return (node & KETS) << 1 | (node >> 1) & KETS


def legs_of(node: int) -> Iterator[int]:
    return (leg for leg in range(node.bit_length()) if node >> leg & 1)


def both_legs(sensor: int) -> int:
    return 0b11 << 2 * sensor


def total(terms: Sequence[Numbers]) -> Numbers:
    return reduce(add, terms)


class Hierarchy:
    """The steady blocks for some probes on one route, solved as they are asked for."""

    def __init__(self, route: Route, probes: Sequence[Probe]) -> None:
        self.route, self.probes = route, probes
        self.top = 4 ** len(probes) - 1
        self.sectors = route.symmetry.layout(tuple(probe.channel for probe in probes))
        self._blocks = {0: route.steady()}

    def reversed(self) -> "Hierarchy":
        """The same for two probes in the other order, with the blocks that are solved so far."""
        other = Hierarchy(self.route, self.probes[::-1])
        other._blocks = {(n & 3) << 2 | n >> 2: block for n, block in self._blocks.copy().items()}
        return other

    def sector(self, node: int) -> Sector:
        return self.sectors[node]

    def shift(self, node: int, detected: int = 0) -> Numbers:
        """Σ (j + j')Γ/2 + i(j − j')ω over the undetected sensors, less the sector's carrier."""
        shift = self.route.lift(np.array(-1j * self.sector(node).carrier))
        for m, probe in enumerate(self.probes):
            if legs := (node & ~detected) >> 2 * m & 0b11:
                shift = shift + probe.linewidth * (1 if legs == 0b11 else 0.5)
                if legs != 0b11:
                    shift = shift + (1j if legs == 0b01 else -1j) * probe.frequency
        return shift

    def leg(self, node: int, leg: int) -> tuple[Numbers, float]:
        """The matrix from `node` to the one with this leg added, and its factor."""
        source, target = self.sector(node), self.sector(node | 1 << leg)
        return self.route.leg(source, target, *self._action(leg)), self.probes[leg // 2].gain

    def push(self, state: Numbers, node: int, leg: int) -> Numbers:
        matrix, gain = self.leg(node, leg)
        return times(state, matrix, gain)

    def sources(self, node: int, among: int = -1) -> list[Numbers]:
        """What feeds a node, one term for each leg that is also in `among`."""
        feeds = ((node ^ 1 << leg, leg) for leg in legs_of(node & among))
        return [
            self.push(self.block(origin), origin, leg)
            for origin, leg in feeds
            if self.sector(origin).size
        ]

    def block(self, node: int) -> Numbers:
        if node not in self._blocks:
            self._blocks[node] = self._solve(node)
        return self._blocks[node]

    def population(self, sensor: int) -> Array:
        """Tr ρ[1, 1] of one sensor alone."""
        probe, node = self.probes[sensor], 1 << 2 * sensor
        trace = self.route.leg(self.sector(node), TRACE, probe.channel, True)
        flux = times(self.block(node), trace, probe.gain)
        return np.asarray(rounded(flux)[..., 0].real * (2 / probe.linewidth))

    def chance(self) -> Array:
        """The coincidences that independent photons would give."""
        return np.asarray(reduce(np.multiply, map(self.population, range(len(self.probes)))))

    def coincidences(self) -> Array:
        return np.asarray(rounded(self.block(self.top))[..., 0].real)

    def _solve(self, node: int) -> Numbers:
        sector, mirror = self.sector(node), mirrored(node)
        if mirror < node:
            return self.route.adjoint(self.sector(mirror), self.block(mirror))
        terms = self.sources(node, KETS if mirror == node else -1) if sector.size else []
        if not terms:
            return self.route.lift(np.zeros(sector.size, complex))
        source = total(terms)
        if mirror == node:
            source = source + self.route.adjoint(sector, source)
        return self.route.solve(sector, self.shift(node), source)

    def _action(self, leg: int) -> tuple[str, bool]:
        return self.probes[leg // 2].channel, leg % 2 == 1
