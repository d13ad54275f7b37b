"""The hierarchy: the triangular system for the blocks ρ[j, j'] of the emitter with its sensors.

    d/dt ρ[j, j'] = (L − Σ_m [(j_m + j'_m) Γ_m/2 + i (j_m − j'_m) ω_m]) ρ[j, j']
                    − i Σ_{m: j_m = 1} a_m ρ[j − e_m, j'] + i Σ_{m: j'_m = 1} ρ[j, j' − e_m] a_m†

That is for filters of one stage, where each j_m and j'_m is 0 or 1. In general an index names a
stage of `_filters.py`, whose pole stands for Γ/2, conjugated on the bra. The emission operator
takes an index from 0 to a stage, and a plain factor from there to the next. A block is known by its
`label`, which `labels.py` explains.
"""

from collections.abc import Callable, Iterable, Sequence, Set
from functools import partial, reduce

import numpy as np

from corrcore._cache import cached
from corrcore._channels import Field
from corrcore._hierarchy.labels import EMPTY, Index, Labels, Link, labels_of
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._limits import MAX_HIERARCHY, require_within
from corrcore._linear.accuracy.selection import Workload
from corrcore._linear.accuracy.tolerance import Tolerance
from corrcore._linear.arithmetic.extended import rounded
from corrcore._linear.generators.symmetry import TRACE, Sector, Symmetry
from corrcore._linear.routes.interface import Route, total
from corrcore._linear.routes.systems import Coupling, Equation, State, System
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
    sectors = sectors_of(symmetry, sensors)[1:]
    return Workload([x for x in sectors if x.size and x is not TRACE], points, time)


def sectors_of(symmetry: Symmetry, sensors: Sequence[HierarchySensor]) -> tuple[Sector, ...]:
    """Return the symmetry sector of each block, by its label.

    A block with no index at 0 meets no more operators, so only its trace is kept.
    """
    return _sectors(symmetry, labels_of(sensors), tuple(sensor.channel for sensor in sensors))


@cached(keep=32)
def _sectors(symmetry: Symmetry, labels: Labels, channels: tuple[Field, ...]) -> tuple[Sector, ...]:
    """Return `sectors_of` sensors on these channels. Every tile and check asks, so it is cached."""
    sectors = [symmetry.populations]
    for label, pattern in [*enumerate(labels.patterns)][1:]:
        if pattern == labels.patterns[labels.top]:
            sectors.append(TRACE)
        elif pattern < label:  # a plain factor keeps the sector
            sectors.append(sectors[pattern])
        else:
            sectors.append(reached_sector(symmetry, channels, sectors, labels.below[label]))
    elements = sum(sector.size for sector in sectors)
    require_within("the size of these sensors' blocks", elements, MAX_HIERARCHY)
    return tuple(sectors)


def reached_sector(
    symmetry: Symmetry, channels: Sequence[Field], sectors: Sequence[Sector], links: list[Link]
) -> Sector:
    """Return the sector that emission reaches along some `links`, from the `sectors` by label."""
    reached = (
        symmetry.reach(sectors[x.origin], channels[x.moved.sensor], x.moved.on_bra) for x in links
    )
    return symmetry.sector(frozenset().union(*reached))


class Hierarchy:
    """The steady blocks of some sensors on one route, each solved when it is first asked for.

    Attributes:
        labels: The `Labels` of the blocks.
        top: The label of the block in which every sensor is excited.
        instant: The numbers of the sensors whose last stage has no lag: plain counters and notches.
        sectors: By label, the symmetry sector of each block.
    """

    def __init__(self, route: Route, sensors: Sequence[HierarchySensor]) -> None:
        self.route, self.sensors, self.labels = route, sensors, labels_of(sensors)
        self.top = self.labels.top
        self.instant = [m for m, sensor in enumerate(sensors) if sensor.filter.is_instant]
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
        links = [x for x in self.origins(label) if not (adjoint == label and x.moved.on_bra)]
        terms = self.sources(links) if sector.size else []
        if not terms:
            return self.route.numbers(np.zeros(sector.size, complex))
        source = total(terms)
        if adjoint == label:
            source = source + self.route.adjoint(sector, source)
        return self.response(label, source)

    def sources(self, links: Iterable[Link]) -> list[Numbers]:
        """Return the term, such as −i aρ or i ρa†, that each of some links carries."""
        terms = []
        for link in links:
            if link.origin == EMPTY:
                terms.append(self.route.couple_steady_state(self.coupling(link)))
            elif self.sectors[link.origin].size:
                terms.append(self.route.couple(self.block(link.origin), self.coupling(link)))
        return terms

    def response(self, label: int, source: Numbers, transposed: bool = False) -> Numbers:
        """Return the steady response of a block to a source, which is (shift − L)⁻¹·source."""
        if self.instant_in(label):  # it equals its inputs, on the ket and on the bra alike
            return source * (1 / len({link.moved for link in self.origins(label)}))
        return self.route.solve(self.sectors[label], self.shift(label), source, transposed)

    def shift(self, label: int, without: Set[Index] = frozenset()) -> Numbers:
        """Return the z of a block's (z − L)⁻¹, leaving out the indices `without`."""
        return self.detuning(label, without) + self.damping(label, without)

    def detuning(self, label: int, without: Set[Index] = frozenset()) -> Numbers:
        """Return the sum of iω over a block's kets above 0, less that over its bras and i·carrier.

        It is summed apart from the poles, since optical frequencies would take their digits.
        """
        detuning = self.route.numbers(np.array(-1j * self.sectors[label].carrier))
        for m, (ket, bra) in enumerate(self._stages(label, without)):
            if bool(ket) != bool(bra):
                detuning = detuning + (1j if ket else -1j) * self.sensors[m].frequency
        return detuning

    def damping(self, label: int, without: Set[Index] = frozenset()) -> Numbers:
        """Return the sum of the poles of a block's stages, each conjugated if it is on a bra."""
        damping = self.route.numbers(np.zeros((), complex))
        for sensor, (ket, bra) in zip(self.sensors, self._stages(label, without), strict=True):
            if ket:
                damping = damping + sensor.filter.poles[ket - 1]
            if bra:
                damping = damping + sensor.filter.poles[bra - 1].conjugate()
        return damping

    def coupling(self, link: Link) -> Coupling:
        """Return the coupling along a link: an emission from stage 0, and a plain factor later."""
        sensor = self.sensors[link.moved.sensor]
        source, target = self.sectors[link.origin], self.sectors[link.target]
        channel = None if link.before else sensor.channel
        strength = sensor.strength(link.before, link.after)
        return Coupling(source, target, channel, link.moved.on_bra, strength)

    def instant_in(self, label: int) -> list[int]:
        """Return the numbers of the sensors that a block has at a stage with no lag."""
        return [m for m in self.instant if self.labels.stages[m] in self.labels.values[label][m]]

    def origins(self, label: int) -> list[Link]:
        """Return the links that feed a steady block.

        A stage with no lag is the limit Γ → ∞, where its own terms outweigh all others. Of several
        sensors at such a stage only the last feeds the block, so they click in the order given.
        """
        below, instant = self.labels.below[label], self.instant_in(label)
        if not instant:
            return below
        last = instant[-1], self.labels.stages[instant[-1]]
        return [link for link in below if (link.moved.sensor, link.after) == last]

    def counted(self, state: State, index: Index) -> State:
        """Return some blocks with the field that a sensor counts applied to their ket or bra.

        That index is then at its last stage. Blocks that don't lead there are left out.
        """
        chain, result = self.sensors[index.sensor].filter, dict[int, Numbers]()
        for label, block in state.items():
            link = self.labels.link(label, index, chain.last)
            if link.before in chain.output and self.sectors[link.target].size:
                image = self.route.couple(block, self.coupling(link)) if chain.is_instant else block
                known = result.get(link.target)
                result[link.target] = image if known is None else known + image
        return result

    def counting(self, observer: State, index: Index) -> State:
        """Return the transpose of `counted`, which takes an observer back to the lagging stages."""
        if not self.sensors[index.sensor].filter.is_instant:
            return observer
        return {
            link.origin: self.route.couple(x, self.coupling(link).T)
            for label, x in observer.items()
            for link in self.labels.below[label]
            if link.moved == index and self.sectors[link.origin].size
        }

    def system(self, labels: Iterable[int], shift: Callable[[int], Numbers]) -> System:
        """Return the equations of motion of some blocks, which only feed each other.

        The `labels` ascend, and `shift` gives each one's shift.
        """
        system: dict[int, Equation] = {}
        for label in (label for label in labels if self.sectors[label].size):
            below = self.labels.below[label]
            inputs = {x.origin: self.coupling(x) for x in below if x.origin in system}
            system[label] = Equation(self.sectors[label], shift(label), inputs)
        return system

    def after_clicks(self, labels: Iterable[int], clicked: Iterable[int]) -> System:
        """Return the `system` of some blocks once the sensors with these numbers have clicked."""
        return self.system(labels, partial(self.shift, without=self.labels.indices_of(clicked)))

    def population(self, m: int) -> Array:
        """Return ⟨n_m⟩, the trace of the top block of sensor m alone."""
        if len(self.sensors) == 1:
            return np.asarray(rounded(self.block(self.top))[..., 0].real)
        return _OneSensor(self, m).population(0)

    @cached()
    def normalisation(self) -> Array:
        """Return ⟨n₁⟩…⟨n_M⟩, the coincidences that independent photons would give."""
        return np.asarray(reduce(np.multiply, map(self.population, range(len(self.sensors)))))

    def correlation(self) -> Array:
        """Return g⁽ᴹ⁾(0) = Tr ρ[1…1, 1…1] / ⟨n₁⟩…⟨n_M⟩."""
        return np.asarray(rounded(self.block(self.top))[..., 0].real / self.normalisation())

    def _stages(self, label: int, without: Set[Index]) -> Sequence[tuple[int, int]]:
        """Return each sensor's (j, j') in a block, with the indices `without` at 0."""
        values = self.labels.values[label]
        if not without:
            return values
        return [
            (0 if (m, False) in without else ket, 0 if (m, True) in without else bra)
            for m, (ket, bra) in enumerate(values)
        ]


class _OneSensor(Hierarchy):
    """The hierarchy of sensor m of a `whole` one, which gives it the blocks that they share."""

    def __init__(self, whole: Hierarchy, m: int) -> None:
        super().__init__(whole.route, [whole.sensors[m]])
        self._whole, self._m = whole, m

    def block(self, label: int) -> Numbers:
        if self.sectors[label] is TRACE:
            return super().block(label)
        return self._whole.block(self._whole.labels.label(self._m, *self.labels.values[label][0]))
