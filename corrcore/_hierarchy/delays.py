"""The correlation against the delay of the last sensor's click: I0, I1 and I2.

After the earlier clicks, call the last sensor's blocks A = ρ[0, 0], B = ρ[1, 0] and C = ρ[1, 1]:

    dA/dt = LA,    dB/dt = (L − Γ/2 − iω)B − i aA,    d Tr C/dt = −Γ Tr C + 2 Re i Tr(a†B).

I0, I1 and I2 are the parts of Tr C(τ) that start in C, in B and in A.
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
from corrcore._types import Array, Numbers


class LastSensor(NamedTuple):
    """The equations for A, B and Tr C, or with no filter only for A.

    Attributes:
        observer: The vector whose dot product with the last of those blocks is the click rate.
        multiplicities: By the label of each block from C to A, the factor on its real part. The
            path through B† is the conjugate of that through B, which doubles it.
    """

    system: System
    observer: Numbers
    multiplicities: dict[int, int]

    @classmethod
    def of(cls, hierarchy: Hierarchy, last: int = -1) -> "LastSensor":
        """Return the equations for the case that the sensor of this index clicks last."""
        route, labels, last = hierarchy.route, hierarchy.labels, last % len(hierarchy.sensors)
        ket, bra = Index(last, on_bra=False), Index(last, on_bra=True)
        clicked = labels.indices - {ket, bra}
        a, c = labels.top - labels.excited(last), labels.top
        b, observer = labels.raised(a, ket), route.numbers(np.ones(1, complex))
        if not hierarchy.sensors[last].is_plain:
            return cls(hierarchy.system((a, b, c), without=clicked), observer, {c: 1, b: 2, a: 2})
        for label, index in (b, bra), (a, ket):
            observer = route.couple(observer, hierarchy.coupling(label, index).T)
        return cls(hierarchy.system([a], without=clicked), observer, {a: 1})

    def observers(self, route: Route, time: float) -> State:
        """Return what each element of each block adds to a click that comes a time later."""
        backwards = transposed(self.system)
        return route.evolve(backwards, {next(iter(backwards)): self.observer}, time)


def delay_curves(routes: Routes, sensors: Sequence[HierarchySensor]) -> list[VerifiedCurve]:
    """Return the parts of g⁽ᴹ⁾(τ) for τ ≥ 0, with each sensor in turn as the last to click.

    A delay is in units of 1/frequency, so that ωτ is in radians.
    Nothing is solved until a curve is used.
    """
    work, shared = workload(routes.symmetry, sensors), _SteadyBlocks(sensors)
    tolerance, every = tolerance_for(sensors, routes.rtol, is_curve=True), range(len(sensors))
    return [VerifiedCurve(routes, partial(shared.signals, m), work, tolerance) for m in every]


def three_parts(parts: Array) -> Array:
    """Return the columns I0, I1 and I2. With no filter, a delay curve has I2 alone."""
    if parts.shape[-1] == 3:
        return parts
    return np.concatenate([np.zeros((*parts.shape[:-1], 2)), parts], axis=-1)


def signals_of(hierarchy: Hierarchy, last: int) -> Signals:
    """Return the parts of g⁽ᴹ⁾(τ), for the case that the sensor of this index clicks last."""
    system, observer, multiplicities = LastSensor.of(hierarchy, last)
    scale = 1 / hierarchy.normalisation()[..., None]
    starts = [(x, hierarchy.block(x) * (times * scale)) for x, times in multiplicities.items()]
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
