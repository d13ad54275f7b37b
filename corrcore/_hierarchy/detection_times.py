"""g⁽ᴹ⁾(t₁, …, t_M), with a detection time for each sensor.

A detection keeps the blocks in which its sensor is excited, and strikes that sensor from the
hierarchy. The blocks then evolve until the next detection.
"""

from collections.abc import Sequence

import numpy as np

from corrcore._hierarchy.blocks import Hierarchy, tolerance_for, workload
from corrcore._hierarchy.labels import Index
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
        # A stage with no lag has no blocks of its own until its sensor clicks.
        state: State = {
            label: hierarchy.block(label)
            for label in labels.all
            if labels.values[label][0] == labels.values[labels.top][0]
            and not any(m > 0 for m in hierarchy.instant_in(label))
            and hierarchy.sectors[label].size
        }
        for m, wait in enumerate(self._waits, start=1):
            if wait and state:
                state = route.evolve(hierarchy.after_clicks(sorted(state), range(m)), state, wait)
            for on_bra in False, True:
                state = hierarchy.counted(state, Index(m, on_bra))
        if not state:
            return np.zeros(1)
        return np.asarray(rounded(state[hierarchy.top]).real / hierarchy.normalisation())
