"""The hierarchy: the triangular system for the blocks ρ[j, j'] of the emitter with its sensors.

    d/dt ρ[j, j'] = (L − Σ_m [(j_m + j'_m) Γ_m/2 + i (j_m − j'_m) ω_m]) ρ[j, j']
                    − i Σ_{m: j_m = 1} a_m ρ[j − e_m, j'] + i Σ_{m: j'_m = 1} ρ[j, j' − e_m] a_m†

A block's `label` is a bit mask: bit 2m is j_m, on the ket of sensor m, and bit 2m + 1 is j'_m, on
its bra. So each set bit couples a block to the one whose label lacks that bit.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from corrcore._cache import cached
from corrcore._limits import MAX_HIERARCHY, require_within
from corrcore._linear.accuracy.selection import Workload
from corrcore._linear.accuracy.tolerance import Tolerance
from corrcore._linear.arithmetic.extended import rounded
from corrcore._linear.generators.symmetry import TRACE, Sector, Symmetry
from corrcore._linear.routes.interface import Route, total
from corrcore._linear.routes.systems import Coupling, Equation, System
from corrcore._types import Array, Numbers

KETS = 0x5555  # the bits of all the sensors' kets

# With no filter a correlation can be exactly zero, which no relative tolerance can confirm. So a
# value below this that fails its check in extended precision is returned as 0.
_UNFILTERED_ZERO = 1e-20


@dataclass(frozen=True)
class CoupledSensor:
    """A sensor on a named channel.

    Its `coupling` ε cancels from every result. It is a power of two that keeps the blocks near 1,
    whatever the units and however faint the light.
    """

    frequency: Array
    linewidth: float
    channel: str
    coupling: float

    @classmethod
    def to_light(
        cls, light: float, channel: str, frequency: Array, linewidth: float
    ) -> "CoupledSensor":
        """Return a sensor that suits a channel whose ⟨a†a⟩ is `light`."""
        is_plain = linewidth == math.inf
        power = round(math.log2((1 if is_plain else linewidth) / math.sqrt(light or 1)))
        return cls(np.zeros(()) if is_plain else frequency, linewidth, channel, 2.0**power)

    @property
    def is_plain(self) -> bool:
        """Whether it is a plain counter, with no filter. Its blocks then follow with no lag."""
        return self.linewidth == math.inf

    def tuned(self, frequency: Array) -> "CoupledSensor":
        return replace(self, frequency=frequency)


def adjoint_label(label: int) -> int:
    """Return the label of ρ[j', j] = ρ[j, j']†."""
    return (label & KETS) << 1 | (label >> 1) & KETS


def bits_of(label: int) -> Iterator[int]:
    """Yield the positions of the set bits."""
    return (bit for bit in range(label.bit_length()) if label >> bit & 1)


def excited(sensor: int) -> int:
    """Return the label in which this one sensor is excited, in both ket and bra."""
    return 0b11 << 2 * sensor


def tolerance_for(sensors: Sequence[CoupledSensor], rtol: float) -> Tolerance:
    """Return what a correlation of these sensors must meet."""
    return Tolerance(rtol, zero=_UNFILTERED_ZERO if any(x.is_plain for x in sensors) else 0)


def workload(
    symmetry: Symmetry, sensors: Sequence[CoupledSensor], points: int = 1, time: float = 0
) -> Workload:
    """Return the work of solving the hierarchy at some points, and evolving it for a time."""
    return Workload([x for x in sectors_of(symmetry, sensors)[1:-1] if x.size], points, time)


def sectors_of(symmetry: Symmetry, sensors: Sequence[CoupledSensor]) -> tuple[Sector, ...]:
    """Return the symmetry sector of each block, by its label. Of the top one only Tr ρ is kept."""
    return _sectors(symmetry, tuple(sensor.channel for sensor in sensors))


@cached(keep=32)
def _sectors(symmetry: Symmetry, channels: tuple[str, ...]) -> tuple[Sector, ...]:
    """Find the sectors. They are cached, since every tile and every check asks for them again."""
    sectors = [symmetry.populations]
    for label in range(1, 4 ** len(channels) - 1):
        sectors.append(reached_sector(symmetry, channels, sectors, label))
    elements = sum(sector.size for sector in sectors)
    require_within("the size of these sensors' blocks", elements, MAX_HIERARCHY)
    return (*sectors, TRACE)


def reached_sector(
    symmetry: Symmetry, channels: Sequence[str], sectors: Sequence[Sector], label: int
) -> Sector:
    """Return the sector of one block, from the `sectors` of the blocks that feed it."""
    reached = (
        symmetry.reach(sectors[label ^ 1 << bit], channels[bit // 2], bit % 2 == 1)
        for bit in bits_of(label)
    )
    return symmetry.sector(frozenset().union(*reached))


class Hierarchy:
    """The steady blocks of some sensors on one route, each solved when it is first asked for.

    Attributes:
        top: The label of the block in which every sensor is excited.
        plain: The bits of the sensors that have no filter.
    """

    def __init__(self, route: Route, sensors: Sequence[CoupledSensor]) -> None:
        self.route, self.sensors = route, sensors
        self.top = 4 ** len(sensors) - 1
        self.plain = sum(excited(m) for m, sensor in enumerate(sensors) if sensor.is_plain)
        self.sectors = sectors_of(route.symmetry, sensors)

    @cached()
    def block(self, label: int) -> Numbers:
        """Return the steady ρ[j, j'], by setting its derivative in the hierarchy to zero."""
        sector, adjoint = self.sectors[label], adjoint_label(label)
        if not label:
            return self.route.steady_state()
        if adjoint < label:
            return self.route.adjoint(self.sectors[adjoint], self.block(adjoint))
        # In a Hermitian block, the bras' terms are the adjoint of the kets'.
        terms = self.sources(label, KETS if adjoint == label else self.top) if sector.size else []
        if not terms:
            return self.route.numbers(np.zeros(sector.size, complex))
        source = total(terms)
        if adjoint == label:
            source = source + self.route.adjoint(sector, source)
        return self.response(label, source)

    def sources(self, label: int, among: int) -> list[Numbers]:
        """Return the terms −i aρ and i ρa† that feed a block through the bits `among`."""
        terms = []
        for bit in bits_of(self.feeding_bits(label) & among):
            origin = label ^ 1 << bit
            if not origin:
                terms.append(self.route.couple_steady_state(self.coupling(origin, bit)))
            elif self.sectors[origin].size:
                terms.append(self.route.couple(self.block(origin), self.coupling(origin, bit)))
        return terms

    def response(self, label: int, source: Numbers, transposed: bool = False) -> Numbers:
        """Return the steady response of a block to a source, which is (shift − L)⁻¹·source."""
        if label & self.plain:  # the shift is infinite, and cancels from the normalised result
            return source * (1 / self.feeding_bits(label).bit_count())
        return self.route.solve(self.sectors[label], self.shift(label), source, transposed)

    def shift(self, label: int, without: int = 0) -> Numbers:
        """Return the z of a block's (z − L)⁻¹: Σ (j + j')Γ/2 + i(j − j')ω, less i·carrier.

        The sum leaves out the bits that are set in the mask `without`.
        """
        shift = self.route.numbers(np.array(-1j * self.sectors[label].carrier))
        for m, sensor in enumerate(self.sensors):
            ket, bra = ((label & ~without) >> bit & 1 for bit in (2 * m, 2 * m + 1))
            if ket or bra:
                shift = shift + (ket + bra) * sensor.linewidth / 2
            if ket != bra:
                shift = shift + 1j * (ket - bra) * sensor.frequency
        return shift

    def coupling(self, label: int, bit: int) -> Coupling:
        """Return the coupling from a block to the one that has this bit too."""
        sensor, target = self.sensors[bit // 2], self.sectors[label | 1 << bit]
        return Coupling(self.sectors[label], target, sensor.channel, bit % 2 == 1, sensor.coupling)

    def feeding_bits(self, label: int) -> int:
        """Return the bits through which a steady block is fed.

        A plain counter is the limit Γ → ∞, where its own terms outweigh those of any filter. Of
        several plain counters only the last feeds the block, so they click in the order given.
        """
        if plain := label & self.plain:
            return label & excited((plain.bit_length() - 1) // 2)
        return label

    def system(self, labels: Iterable[int], without: int, offset: Numbers = 0) -> System:
        """Return the equations of motion of the blocks with these labels.

        The bits in the mask `without`, such as those of a sensor that has clicked, add no shift
        and no coupling. The `offset` is subtracted from every shift.
        """
        system: dict[int, Equation] = {}
        for label in (label for label in labels if self.sectors[label].size):
            origins = ((label ^ 1 << bit, bit) for bit in bits_of(label & ~without))
            inputs = {x: self.coupling(x, bit) for x, bit in origins if x in system}
            shift = self.shift(label, without) - offset
            system[label] = Equation(self.sectors[label], shift, inputs)
        return system

    def population(self, m: int) -> Array:
        """Return ⟨n_m⟩ = Tr ρ[e_m, e_m] = (2/Γ) Re Tr(i ρ[e_m, 0] a†), for sensor m alone."""
        sensor, ket = self.sensors[m], 1 << 2 * m
        to_trace = Coupling(self.sectors[ket], TRACE, sensor.channel, True, sensor.coupling)
        flux = rounded(self.route.couple(self.block(ket), to_trace))[..., 0].real
        return np.asarray(flux if sensor.is_plain else flux * (2 / sensor.linewidth))

    @cached()
    def normalisation(self) -> Array:
        """Return ⟨n₁⟩…⟨n_M⟩, the coincidences that independent photons would give."""
        return np.asarray(reduce(np.multiply, map(self.population, range(len(self.sensors)))))

    def correlation(self) -> Array:
        """Return g⁽ᴹ⁾(0) = Tr ρ[1…1, 1…1] / ⟨n₁⟩…⟨n_M⟩."""
        return np.asarray(rounded(self.block(self.top))[..., 0].real / self.normalisation())
