"""A correlation with its own detection time for each probe."""

from collections.abc import Sequence

import numpy as np

from corrcore import _progress
from corrcore._hierarchy.blocks import Hierarchy, Probe, both_legs, floor_of, workload
from corrcore._linear.extended import rounded
from corrcore._linear.route import Route, State
from corrcore._linear.symmetry import Symmetry
from corrcore._types import Array


class Clicks:
    """The question, which has one point."""

    def __init__(self, symmetry: Symmetry, probes: Sequence[Probe], times: Array) -> None:
        order = np.argsort(times, kind="stable")
        self._probes, self._waits = [probes[m] for m in order], np.diff(times[order])
        self.workload = workload(symmetry, self._probes, 1, self._waits.sum())
        self.floor = floor_of(probes)

    def everywhere(self, route: Route) -> tuple[Array, Array]:
        return self.at(route, np.zeros(1)), np.zeros(1)

    def at(self, route: Route, points: Array) -> Array:
        """Detections and evolution alternate."""
        hierarchy = Hierarchy(route, self._probes)
        with _progress.share(0.5, len(self.workload.sectors) // 2):
            state: State = {node: hierarchy.block(node) for node in _survivors(hierarchy, 0b11)}
        for m, wait in enumerate(self._waits, start=1):
            if wait:
                state = route.evolve(hierarchy.network(state, 4**m - 1), state, wait)
            if self._probes[m].is_plain:
                state = _counted(hierarchy, state, m)
            state = {
                node: block for node, block in state.items() if node & both_legs(m) == both_legs(m)
            }
        value = rounded(state[hierarchy.top]).real / hierarchy.chance()
        return np.asarray(np.maximum(value, 0) if self.floor else value)


def _survivors(hierarchy: Hierarchy[Route], detected: int) -> list[int]:
    """The nodes that some detections leave. A plain counter has none of its own until it clicks."""
    nodes = range(hierarchy.top + 1)
    return [
        node
        for node in nodes
        if node & (detected | hierarchy.plain) == detected and hierarchy.sectors[node].size
    ]


def _counted(hierarchy: Hierarchy[Route], state: State, sensor: int) -> State:
    """ρ → aρa† on every block."""
    for leg in 2 * sensor, 2 * sensor + 1:
        push = hierarchy.route.push
        state = {node | 1 << leg: push(x, hierarchy.leg(node, leg)) for node, x in state.items()}
    return {node: block for node, block in state.items() if hierarchy.sectors[node].size}
