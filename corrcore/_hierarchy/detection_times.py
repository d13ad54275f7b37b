"""g⁽ᴹ⁾(t₁, …, t_M), with a detection time for each sensor.

A detection keeps the blocks in which its sensor is excited, and strikes that sensor from the
hierarchy. The blocks then evolve until the next detection.
"""

from collections.abc import Sequence

import numpy as np

from corrcore._hierarchy.blocks import Hierarchy, tolerance_for, workload
from corrcore._hierarchy.labels import Index, Labels
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.arithmetic.extended import rounded
from corrcore._linear.routes.interface import Route, State
from corrcore._types import Array


class DetectionTimes:
    """g⁽ᴹ⁾ at one set of detection times, as a `Request` of one point for `solve_verified`."""

    def __init__(self, routes: Routes, sensors: Sequence[HierarchySensor], times: Array) -> None:
        order = np.argsort(times, kind="stable")
        self._sensors, self._waits = [sensors[m] for m in order], np.diff(times[order])
        self.workload = workload(routes.symmetry, self._sensors, 1, self._waits.sum())
        self.tolerance = tolerance_for(sensors, routes.rtol)

    def everywhere(self, route: Route) -> tuple[Array, Array]:
        return self.at(route, np.zeros(1)), np.zeros(1)

    def at(self, route: Route, points: Array) -> Array:
        """Return g⁽ᴹ⁾ on a route, as an array of one value."""
        hierarchy = Hierarchy(route, self._sensors)
        labels = hierarchy.labels
        # A plain counter has no blocks of its own until it clicks.
        state: State = {
            label: hierarchy.block(label)
            for label in labels.all
            if _can_click(labels, label, 0)
            and not any(m > 0 for m in hierarchy.plain_in(label))
            and hierarchy.sectors[label].size
        }
        for m, wait in enumerate(self._waits, start=1):
            if wait and state:
                clicked = labels.indices_of(range(m))
                state = route.evolve(hierarchy.system(state, without=clicked), state, wait)
            if self._sensors[m].is_plain:
                state = _with_photon_removed(hierarchy, state, m)
            state = {label: x for label, x in state.items() if _can_click(labels, label, m)}
        if not state:
            return np.zeros(1)
        return np.asarray(rounded(state[hierarchy.top]).real / hierarchy.normalisation())


def _can_click(labels: Labels, label: int, m: int) -> bool:
    """Return whether sensor m is excited in a block, in both ket and bra."""
    return min(labels.values[label][m]) == labels.stages[m]


def _with_photon_removed(hierarchy: Hierarchy, state: State, m: int) -> State:
    """Return aρa† for every block, under the label in which the plain counter m is excited."""
    route, labels = hierarchy.route, hierarchy.labels
    for index in Index(m, on_bra=False), Index(m, on_bra=True):
        state = {
            labels.raised(label, index): route.couple(x, hierarchy.coupling(label, index))
            for label, x in state.items()
        }
    return {label: x for label, x in state.items() if hierarchy.sectors[label].size}
