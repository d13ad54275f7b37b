"""The emitter's state after some sensors click together: their top block, evolved by L."""

from collections.abc import Sequence

import numpy as np

from corrcore._cache import cached
from corrcore._hierarchy.blocks import (
    Hierarchy,
    reached_sector,
    sectors_of,
    workload,
)
from corrcore._hierarchy.labels import labels_of
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.accuracy.tolerance import Tolerance
from corrcore._linear.accuracy.verifier import solve_verified
from corrcore._linear.arithmetic.extended import rounded
from corrcore._linear.generators.liouvillian import Liouvillian
from corrcore._linear.generators.symmetry import TRACE, Sector
from corrcore._linear.resolvent.steady_state import steady_stack
from corrcore._linear.routes.interface import Route
from corrcore._linear.routes.systems import System
from corrcore._progress import track
from corrcore._types import Array, Numbers

_MAIN_SHARE = 1e-3


def states_after(routes: Routes, sensors: Sequence[HierarchySensor], times: Array) -> Array:
    """Return a density matrix for each time ≥ 0, without any auxiliary matrices of HEOM."""
    times, order = np.unique(times, return_inverse=True)
    request, d = _Evolution(routes, sensors, times), routes.liouvillian.generator.dimension
    elements = solve_verified(routes, request) * routes.liouvillian.element_scales(request.sector)
    is_own, states = request.sector.indices < d * d, np.zeros((len(times), d * d), complex)
    states[:, request.sector.indices[is_own]] = elements[:, is_own]
    states = states.reshape(-1, d, d)[order]
    return np.asarray((states + states.conj().mT) / 2)


def _main_populations(liouvillian: Liouvillian, sector: Sector) -> list[int]:
    """Return where a sector has the levels that hold much of the steady state or of its light."""
    populations = abs(steady_stack(liouvillian)[0].diagonal())
    yields = [(abs(x) ** 2).sum(axis=0) for x in liouvillian.symmetry.channels.values()]
    shares = populations * np.array([np.ones(len(populations)), *yields])
    [levels] = (shares > _MAIN_SHARE * shares.sum(axis=1, keepdims=True)).any(axis=0).nonzero()
    return list(np.flatnonzero(np.isin(sector.indices, levels * (len(populations) + 1))).tolist())


class _Evolution:
    """The state at ascending times, as a `Request` whose rows are its scaled elements.

    Those are near 1 however faint the light is, so a small population keeps its digits. A click
    can also empty a level that is usually full or bright, so those are checked one by one.
    """

    def __init__(self, routes: Routes, sensors: Sequence[HierarchySensor], times: Array) -> None:
        self._sensors, self._times = sensors, times
        sectors, labels = sectors_of(routes.symmetry, sensors), labels_of(sensors)
        channels, links = [x.channel for x in sensors], labels.below[labels.patterns[labels.top]]
        self.sector: Sector = reached_sector(routes.symmetry, channels, sectors, links)
        below = workload(routes.symmetry, sensors, len(times), times[-1])
        self.workload = below._replace(sectors=[*below.sectors, self.sector])
        self._main = _main_populations(routes.liouvillian, self.sector)
        self.tolerance = Tolerance(routes.rtol, floor=1, own_digits=tuple(self._main))

    def everywhere(self, route: Route) -> tuple[Array, Array]:
        """Return the elements at all times. Their risk grows as a main level gets emptier."""
        rows = self.at(route, np.arange(len(self._times)))
        return rows, 1 / abs(rows[:, self._main]).min(axis=1, initial=np.inf)

    def at(self, route: Route, points: Array) -> Array:
        """Return a row of elements for each of some times, each evolved from the one before."""
        system, start = self._start(route)
        (top,), state, now, rows = system, start, 0.0, []
        for time in track(self._times[points].tolist(), share=0.9):
            if route.longest_mean is not None:  # averages over time don't follow from each other
                state, now = start, 0.0
            if time > now:
                state, now = route.evolve(system, {top: state}, time - now)[top], time
            rows.append(rounded(state))
        return route.elements(self.sector, np.array(rows))

    @cached()
    def _start(self, route: Route) -> tuple[System, Numbers]:
        """Return the equation dρ/dt = Lρ, and the top block over its trace."""
        hierarchy = Hierarchy(route, self._sensors)
        # All of the top block is needed, and not only its trace.
        hierarchy.sectors = tuple(self.sector if x is TRACE else x for x in hierarchy.sectors)
        block = hierarchy.block(hierarchy.top)
        trace = route.elements(self.sector, rounded(block)) @ route.liouvillian.trace(self.sector)
        system = hierarchy.after_clicks([hierarchy.top], range(len(self._sensors)))
        return system, block * (1 / trace.real)
