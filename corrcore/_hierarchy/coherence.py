"""g¹(τ) = ⟨a†(t + τ) a(t)⟩ / ⟨a†a⟩, for the field behind one sensor."""

import numpy as np

from corrcore._hierarchy.blocks import Hierarchy, workload
from corrcore._hierarchy.labels import Index
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._linear.accuracy.curves import VerifiedCurve
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.accuracy.tolerance import Tolerance
from corrcore._linear.routes.interface import Route
from corrcore._linear.routes.systems import Signals
from corrcore._types import Array


def coherence(routes: Routes, sensor: HierarchySensor, times: Array) -> Array:
    """Return g¹ at times ≥ 0.

    The field acts on the ket alone, which leaves the blocks ρ[1, 0] and ρ[1, 1] to evolve.
    """
    carrier = routes.symmetry.emitted(sensor.channel).carrier

    def signals_on(route: Route) -> Signals:
        hierarchy, observer = Hierarchy(route, [sensor]), route.numbers(np.ones(1, complex))
        ket = hierarchy.labels.label(0, ket=1, bra=0)
        labels, scale = [ket, hierarchy.top], 1 / hierarchy.population(0)
        if sensor.is_plain:
            to_top = hierarchy.coupling(ket, Index(0, on_bra=True))
            labels, observer = [ket], route.couple(observer, to_top.T)
        # Signals are real, so the real and the imaginary part each have their own starts.
        starts = [(x, hierarchy.block(x) * (part * scale)) for part in (1, -1j) for x in labels]
        system = hierarchy.system(labels, without=hierarchy.labels.kets, offset=-1j * carrier)
        return Signals(system, starts, observer)

    work, tolerance = workload(routes.symmetry, [sensor]), Tolerance(routes.rtol, floor=1)
    parts = VerifiedCurve(routes, signals_on, work, tolerance)(times)
    real, imaginary = parts.reshape(len(times), 2, -1).sum(axis=2).T
    return np.asarray((real + 1j * imaginary) * np.exp(1j * carrier * times))
