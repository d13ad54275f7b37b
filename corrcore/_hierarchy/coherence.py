"""The first-order coherence of the field behind one probe."""

import numpy as np

from corrcore._hierarchy.blocks import Hierarchy, Probe, layout, workload
from corrcore._linear.curves import CheckedCurve
from corrcore._linear.picker import Picker
from corrcore._linear.route import Route, Signals
from corrcore._types import Array

_KET, _FULL = 0b01, 0b11


def coherence(picker: Picker, probe: Probe, times: Array) -> Array:
    """g¹ at times ≥ 0. The field acts on the ket alone, which leaves the blocks with that leg."""
    carrier = layout(picker.symmetry, [probe])[_KET].carrier

    def pose(route: Route) -> Signals:
        hierarchy, observer = Hierarchy(route, [probe]), route.lift(np.ones(1, complex))
        nodes, scale = [_KET, _FULL], 1 / hierarchy.population(0)
        if probe.is_plain:
            nodes, observer = [_KET], route.pull(observer, hierarchy.leg(_KET, 1))
        starts = [(n, hierarchy.block(n) * (part * scale)) for part in (1, -1j) for n in nodes]
        return Signals(hierarchy.network(nodes, _KET, -1j * carrier), starts, observer)

    parts = CheckedCurve(picker, pose, workload(picker.symmetry, [probe]), floor=1)(times)
    real, imaginary = parts.reshape(len(times), 2, -1).sum(axis=2).T
    return np.asarray((real + 1j * imaginary) * np.exp(1j * carrier * times))
