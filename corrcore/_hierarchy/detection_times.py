"""g⁽ᴹ⁾(t₁, …, t_M), with a detection time for each sensor.

A detection keeps the blocks in which its sensor is excited, and strikes that sensor from the
hierarchy. The blocks then evolve until the next detection.
"""

from collections.abc import Sequence

import numpy as np

from corrcore._hierarchy.blocks import CoupledSensor, Hierarchy, excited, tolerance_for, workload
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.arithmetic.extended import rounded
from corrcore._linear.routes.interface import Route, State
from corrcore._types import Array


class DetectionTimes:
    """g⁽ᴹ⁾ at one set of detection times, as a `Request` of one point for `solve_verified`."""

    def __init__(self, routes: Routes, sensors: Sequence[CoupledSensor], times: Array) -> None:
        order = np.argsort(times, kind="stable")
        self._sensors, self._waits = [sensors[m] for m in order], np.diff(times[order])
        self.workload = workload(routes.symmetry, self._sensors, 1, self._waits.sum())
        self.tolerance = tolerance_for(sensors, routes.rtol)

    def everywhere(self, route: Route) -> tuple[Array, Array]:
        return self.at(route, np.zeros(1)), np.zeros(1)

    def at(self, route: Route, points: Array) -> Array:
        hierarchy = Hierarchy(route, self._sensors)
        # A plain counter has no blocks of its own until it clicks.
        state: State = {
            label: hierarchy.block(label)
            for label in range(hierarchy.top + 1)
            if label & (excited(0) | hierarchy.plain) == excited(0)
            and hierarchy.sectors[label].size
        }
        for m, wait in enumerate(self._waits, start=1):
            if wait and state:
                state = route.evolve(hierarchy.system(state, without=4**m - 1), state, wait)
            if self._sensors[m].is_plain:
                state = _with_photon_removed(hierarchy, state, m)
            state = {label: x for label, x in state.items() if label & excited(m) == excited(m)}
        if not state:
            return np.zeros(1)
        return np.asarray(rounded(state[hierarchy.top]).real / hierarchy.normalisation())


def _with_photon_removed(hierarchy: Hierarchy, state: State, m: int) -> State:
    """Return aρa† for every block, with the bits of the plain counter m set in its label."""
    for bit in 2 * m, 2 * m + 1:
        state = {
            label | 1 << bit: hierarchy.route.couple(x, hierarchy.coupling(label, bit))
            for label, x in state.items()
        }
    return {label: x for label, x in state.items() if hierarchy.sectors[label].size}
