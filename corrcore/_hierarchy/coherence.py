"""g¹(τ) = ⟨a†(t + τ) a(t)⟩ / ⟨a†a⟩, for the field behind one sensor."""

import numpy as np

from corrcore._hierarchy.blocks import CoupledSensor, Hierarchy, workload
from corrcore._linear.accuracy.curves import VerifiedCurve
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.accuracy.tolerance import Tolerance
from corrcore._linear.routes.interface import Route
from corrcore._linear.routes.systems import Signals
from corrcore._types import Array

_KET, _EXCITED = 0b01, 0b11


def coherence(routes: Routes, sensor: CoupledSensor, times: Array) -> Array:
    """Return g¹ at times ≥ 0.

    The field acts on the ket alone, which leaves the blocks ρ[1, 0] and ρ[1, 1] to evolve.
    """
    carrier = routes.symmetry.emitted(sensor.channel).carrier

    def signals_on(route: Route) -> Signals:
        hierarchy, observer = Hierarchy(route, [sensor]), route.numbers(np.ones(1, complex))
        labels, scale = [_KET, _EXCITED], 1 / hierarchy.population(0)
        if sensor.is_plain:
            labels, observer = [_KET], route.couple(observer, hierarchy.coupling(_KET, 1).T)
        # Signals are real, so the real and the imaginary part each have their own starts.
        starts = [(x, hierarchy.block(x) * (part * scale)) for part in (1, -1j) for x in labels]
        return Signals(hierarchy.system(labels, _KET, -1j * carrier), starts, observer)

    work, tolerance = workload(routes.symmetry, [sensor]), Tolerance(routes.rtol, floor=1)
    parts = VerifiedCurve(routes, signals_on, work, tolerance)(times)
    real, imaginary = parts.reshape(len(times), 2, -1).sum(axis=2).T
    return np.asarray((real + 1j * imaginary) * np.exp(1j * carrier * times))
