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

    The field acts on the ket alone, which leaves the blocks ρ[last stage, j′] to evolve.
    """
    carrier = routes.symmetry.emitted(sensor.channel).carrier

    def signals_on(route: Route) -> Signals:
        hierarchy, chain = Hierarchy(route, [sensor]), sensor.filter
        labels = [hierarchy.labels.label(0, chain.last, bra) for bra in chain.lagging]
        kets, scale = hierarchy.labels.kets, 1 / hierarchy.population(0)
        system = hierarchy.system(labels, lambda x: hierarchy.shift(x, kets) + 1j * carrier)
        top = {hierarchy.top: route.numbers(np.ones(1, complex))}
        observer = hierarchy.counting(top, Index(0, on_bra=True))
        # Signals are real, so the real and the imaginary part each have their own start.
        starts = [{x: hierarchy.block(x) * (part * scale) for x in system} for part in (1, -1j)]
        return Signals(system, starts, observer)

    work, tolerance = workload(routes.symmetry, [sensor]), Tolerance(routes.rtol, floor=1)
    real, imaginary = VerifiedCurve(routes, signals_on, work, tolerance)(times).T
    return np.asarray((real + 1j * imaginary) * np.exp(1j * carrier * times))
