"""The hierarchy: the triangular system for the blocks ρ[j, j'] of the emitter with its sensors.

    d/dt ρ[j, j'] = (L − Σ_m [(j_m + j'_m) Γ_m/2 + i (j_m − j'_m) ω_m]) ρ[j, j']
                    − i Σ_{m: j_m = 1} a_m ρ[j − e_m, j'] + i Σ_{m: j'_m = 1} ρ[j, j' − e_m] a_m†

That is for filters of one stage, where each j_m and j'_m is 0 or 1. A block is known by its
`label`, which `labels.py` explains.
"""

from collections.abc import Iterable, Sequence, Set
from functools import reduce

import numpy as np

from corrcore._cache import cached
from corrcore._hierarchy.labels import EMPTY, Index, Labels, Neighbour, labels_of
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._limits import MAX_HIERARCHY, require_within
from corrcore._linear.accuracy.selection import Workload
from corrcore._linear.accuracy.tolerance import Tolerance
from corrcore._linear.arithmetic.extended import rounded
from corrcore._linear.generators.symmetry import TRACE, Sector, Symmetry
from corrcore._linear.routes.interface import Route, total
from corrcore._linear.routes.systems import Coupling, Equation, System
from corrcore._types import Array, Numbers

# With no filter a correlation can be exactly zero, which no relative tolerance can confirm.
_UNFILTERED_ZERO = 1e-20

# A curve that rises from such a zero passes through every size, down to what 29 digits leave.
_UNFILTERED_CURVE_ERROR = 1e-26


def tolerance_for(
    sensors: Sequence[HierarchySensor], rtol: float, is_curve: bool = False
) -> Tolerance:
    """Return what a correlation of these sensors must meet, at one delay or along a curve."""
    if len(sensors) == 1 or not any(x.is_plain for x in sensors):
        return Tolerance(rtol)
    return Tolerance(rtol, zero=_UNFILTERED_ZERO, last_resort=_UNFILTERED_CURVE_ERROR * is_curve)


def workload(
    symmetry: Symmetry, sensors: Sequence[HierarchySensor], points: int = 1, time: float = 0
) -> Workload:
    """Return the work of solving the hierarchy at some points, and evolving it for a time."""
    return Workload([x for x in sectors_of(symmetry, sensors)[1:-1] if x.size], points, time)


def sectors_of(symmetry: Symmetry, sensors: Sequence[HierarchySensor]) -> tuple[Sector, ...]:
    """Return the symmetry sector of each block, by its label. Of the top one only Tr ρ is kept."""
    return _sectors(symmetry, labels_of(sensors), tuple(sensor.channel for sensor in sensors))


@cached(keep=32)
def _sectors(symmetry: Symmetry, labels: Labels, channels: tuple[str, ...]) -> tuple[Sector, ...]:
    """Return `sectors_of` sensors on these channels. Every tile and check asks, so it is cached."""
    sectors = [symmetry.populations]
    for label in labels.all[1:-1]:
        sectors.append(reached_sector(symmetry, channels, sectors, labels.below[label]))
    elements = sum(sector.size for sector in sectors)
    require_within("the size of these sensors' blocks", elements, MAX_HIERARCHY)
    return (*sectors, TRACE)


def reached_sector(
    symmetry: Symmetry, channels: Sequence[str], sectors: Sequence[Sector], origins: list[Neighbour]
) -> Sector:
    """Return the sector of the block that the `origins` feed, from the `sectors` by label."""
    reached = (
        symmetry.reach(sectors[origin], channels[index.sensor], index.on_bra)
        for origin, index in origins
    )
    return symmetry.sector(frozenset().union(*reached))


class Hierarchy:
    """The steady blocks of some sensors on one route, each solved when it is first asked for.

    Attributes:
        labels: The `Labels` of the blocks.
        top: The label of the block in which every sensor is excited.
        plain: The numbers of the sensors that have no filter.
        sectors: By label, the symmetry sector of each block.
    """

    def __init__(self, route: Route, sensors: Sequence[HierarchySensor]) -> None:
        self.route, self.sensors, self.labels = route, sensors, labels_of(sensors)
        self.top = self.labels.top
        self.plain = [m for m, sensor in enumerate(sensors) if sensor.is_plain]
        self.sectors = sectors_of(route.symmetry, sensors)

    @cached()
    def block(self, label: int) -> Numbers:
        """Return the steady ρ[j, j'], by setting its derivative in the hierarchy to zero."""
        sector, adjoint = self.sectors[label], self.labels.adjoint[label]
        if label == EMPTY:
            return self.route.steady_state()
        if adjoint < label:
            return self.route.adjoint(self.sectors[adjoint], self.block(adjoint))
        # In a Hermitian block, the bras' terms are the adjoint of the kets'.
        among = self.labels.kets if adjoint == label else self.labels.indices
        terms = self.sources(label, among) if sector.size else []
        if not terms:
            return self.route.numbers(np.zeros(sector.size, complex))
        source = total(terms)
        if adjoint == label:
            source = source + self.route.adjoint(sector, source)
        return self.response(label, source)

    def sources(self, label: int, among: Set[Index]) -> list[Numbers]:
        """Return the terms −i aρ and i ρa† that feed a block through the indices `among`."""
        terms = []
        for origin, index in self.origins(label):
            if index not in among:
                continue
            if origin == EMPTY:
                terms.append(self.route.couple_steady_state(self.coupling(origin, index)))
            elif self.sectors[origin].size:
                terms.append(self.route.couple(self.block(origin), self.coupling(origin, index)))
        return terms

    def response(self, label: int, source: Numbers, transposed: bool = False) -> Numbers:
        """Return the steady response of a block to a source, which is (shift − L)⁻¹·source."""
        if self.plain_in(label):  # the shift is infinite, and cancels from the normalised result
            return source * (1 / len(self.origins(label)))
        return self.route.solve(self.sectors[label], self.shift(label), source, transposed)

    def shift(self, label: int, without: Set[Index] = frozenset()) -> Numbers:
        """Return the z of a block's (z − L)⁻¹: Σ (j + j')Γ/2 + i(j − j')ω, less i·carrier.

        The sum leaves out the indices `without`.
        """
        shift = self.route.numbers(np.array(-1j * self.sectors[label].carrier))
        for m, (ket, bra) in enumerate(self.labels.values[label]):
            if ket and Index(m, on_bra=False) in without:
                ket = 0
            if bra and Index(m, on_bra=True) in without:
                bra = 0
            if ket or bra:
                shift = shift + (ket + bra) * self.sensors[m].linewidth / 2
            if ket != bra:
                shift = shift + 1j * (ket - bra) * self.sensors[m].frequency
        return shift

    def coupling(self, label: int, index: Index) -> Coupling:
        """Return the coupling from a block to the one in which an index is higher by 1."""
        sensor, target = self.sensors[index.sensor], self.sectors[self.labels.raised(label, index)]
        return Coupling(self.sectors[label], target, sensor.channel, index.on_bra, sensor.coupling)

    def plain_in(self, label: int) -> list[int]:
        """Return the numbers of the plain counters that are not empty in a block."""
        return [m for m in self.plain if any(self.labels.values[label][m])]

    def origins(self, label: int) -> list[Neighbour]:
        """Return the blocks that feed a steady block.

        A plain counter is the limit Γ → ∞, where its own terms outweigh those of any filter. Of
        several plain counters only the last feeds the block, so they click in the order given.
        """
        below, plain = self.labels.below[label], self.plain_in(label)
        return [(x, index) for x, index in below if index.sensor == plain[-1]] if plain else below

    def system(self, labels: Iterable[int], without: Set[Index], offset: Numbers = 0) -> System:
        """Return the equations of motion of the blocks with these labels.

        The indices `without`, such as those of a sensor that has clicked, add no shift and no
        coupling. The `offset` is subtracted from every shift.
        """
        system: dict[int, Equation] = {}
        for label in (label for label in labels if self.sectors[label].size):
            inputs = {
                origin: self.coupling(origin, index)
                for origin, index in self.labels.below[label]
                if origin in system and index not in without
            }
            shift = self.shift(label, without) - offset
            system[label] = Equation(self.sectors[label], shift, inputs)
        return system

    def population(self, m: int) -> Array:
        """Return ⟨n_m⟩ = Tr ρ[e_m, e_m] = (2/Γ) Re Tr(i ρ[e_m, 0] a†), for sensor m alone."""
        sensor, ket = self.sensors[m], self.labels.label(m, 1, 0)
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
