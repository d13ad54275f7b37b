"""The correlation against the delay of the last sensor's click: I0, I1 and I2.

After the earlier clicks, call the last sensor's blocks A = ρ[0, 0], B = ρ[1, 0] and C = ρ[1, 1]:

    dA/dt = LA,    dB/dt = (L − Γ/2 − iω)B − i aA,    d Tr C/dt = −Γ Tr C + 2 Re i Tr(a†B).

I0, I1 and I2 are the parts of Tr C(τ) that start in C, in B and in A. Behind a filter of several
stages, B stands for every block ρ[j, 0], and C for every ρ[j, j′], with j and j′ above 0.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from corrcore._cache import cached
from corrcore._hierarchy.blocks import Hierarchy, tolerance_for, workload
from corrcore._hierarchy.labels import Index
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._linear.accuracy.curves import VerifiedCurve
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.routes.interface import Route, State
from corrcore._linear.routes.systems import Signals, System, transposed


class LastSensor(NamedTuple):
    """The equations for A, B and Tr C. A plain counter has only A.

    Attributes:
        observer: The vectors whose dot products with the blocks add up to the click rate.
        parts: The labels of the blocks in C, in B and in A. Each has the factor on its real part:
            the path through B† is the conjugate of that through B, which doubles it.
    """

    system: System
    observer: State
    parts: tuple[dict[int, int], dict[int, int], dict[int, int]]

    @classmethod
    def of(cls, hierarchy: Hierarchy, last: int = -1) -> "LastSensor":
        """Return the equations for the case that the sensor of this index clicks last."""
        labels, count = hierarchy.labels, len(hierarchy.sensors)
        last, stages = last % count, hierarchy.sensors[last].filter.lagging[1:]
        a = labels.top - labels.excited(last)
        b = [a + labels.label(last, ket, 0) for ket in stages]
        c = [a + labels.label(last, ket, bra) for bra in stages for ket in stages]
        system = hierarchy.after_clicks([a, *b, *c], (m for m in range(count) if m != last))
        observer: State = {labels.top: hierarchy.route.numbers(np.ones(1, complex))}
        for on_bra in True, False:
            observer = hierarchy.counting(observer, Index(last, on_bra))
        # What a stage with no lag reads from A directly has no second path.
        observer = {x: v * 0.5 if x == a else v for x, v in observer.items() if x in system}
        in_c, in_b, in_a = (
            {x: times for x in part if x in system} for part, times in [(c, 1), (b, 2), ([a], 2)]
        )
        return cls(system, observer, (in_c, in_b, in_a))

    def observers(self, route: Route, time: float) -> State:
        """Return what each element of each block adds to a click that comes a time later."""
        return route.evolve(transposed(self.system), self.observer, time)


def delay_curves(routes: Routes, sensors: Sequence[HierarchySensor]) -> list[VerifiedCurve]:
    """Return the parts of g⁽ᴹ⁾(τ) for τ ≥ 0, with each sensor in turn as the last to click.

    A delay is in units of 1/frequency, so that ωτ is in radians.
    Nothing is solved until a curve is used.
    """
    work, shared = workload(routes.symmetry, sensors), _SteadyBlocks(sensors)
    tolerance, every = tolerance_for(sensors, routes.rtol, is_curve=True), range(len(sensors))
    return [VerifiedCurve(routes, partial(shared.signals, m), work, tolerance) for m in every]


def signals_of(hierarchy: Hierarchy, last: int) -> Signals:
    """Return the parts of g⁽ᴹ⁾(τ), for the case that the sensor of this index clicks last."""
    system, observer, parts = LastSensor.of(hierarchy, last)
    scale = 1 / hierarchy.normalisation()[..., None]
    starts = [{x: hierarchy.block(x) * (n * scale) for x, n in part.items()} for part in parts]
    return Signals(system, starts, observer)


class _SteadyBlocks:
    """The hierarchy on each route, from which both signs of the delay start."""

    def __init__(self, sensors: Sequence[HierarchySensor]) -> None:
        self._sensors = sensors

    def signals(self, last: int, route: Route) -> Signals:
        return signals_of(self._hierarchy(route), last)

    @cached()
    def _hierarchy(self, route: Route) -> Hierarchy:
        return Hierarchy(route, self._sensors)
