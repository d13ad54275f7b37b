"""A correlation with its own detection time for each probe."""

from collections.abc import Callable, Sequence

import numpy as np

from corrcore._core.evolution import Evolution, State
from corrcore._core.extended import rounded
from corrcore._core.hierarchy import Hierarchy, Probe
from corrcore._core.routes import DirectRoute, Route, Routes
from corrcore._core.verify import MARGIN, carefully
from corrcore._types import Array

Advance = Callable[[Evolution, State, float], State]


def clicks(routes: Routes, probes: Sequence[Probe], times: Array, rtol: float) -> float:
    order = np.argsort(times, kind="stable")
    probes, waits = [probes[m] for m in order], np.diff(times[order])

    def run(route: Route, advance: Advance) -> float:
        """Alternate detections and evolution."""
        hierarchy = Hierarchy(route, probes)
        state: State = {node: hierarchy.block(node) for node in Evolution(hierarchy, 0b11).nodes}
        for done, wait in enumerate(waits, start=1):
            if wait:
                evolution = Evolution(hierarchy, 4**done - 1)
                state = advance(evolution, {node: state[node] for node in evolution.nodes}, wait)
        return float(rounded(state[hierarchy.top])[0].real / hierarchy.chance())

    def averaged_by_modes(evolution: Evolution, state: State, wait: float) -> State:
        mean = evolution.mean_for(np.array(wait))
        return evolution.by_modes(state, lambda z: 1 / (1 - z * mean))

    value = run(routes.modal, lambda e, s, t: e.by_modes(s, lambda z: np.exp(z * t)))
    average = run(routes.modal, averaged_by_modes)
    check = run(routes.refined, lambda e, s, t: e.averaged(s, e.mean_for(np.array(t))))
    # One comparison stands for a whole sample here, so it gets the margin twice.
    if abs(average - check) <= MARGIN**2 * rtol * value:
        return value

    def evaluate(route: DirectRoute, _: Array) -> Array:
        return np.array([run(route, Evolution.by_steps)])

    return float(carefully(evaluate, np.zeros(1), [routes.inverted], routes, rtol)[0])
