"""One filtered g² of a pigment complex in HEOM, beside `splu` on the same matrix."""

import warnings
from functools import partial
from typing import Any

import numpy as np
from numpy.testing import assert_allclose

from benchmarks.integrated import steady_correlation
from benchmarks.solver import medians, recording
from corrcore import Emitter, Sensor, Solver

# The Fenna–Matthews–Olson complex in cm⁻¹, from 12210 cm⁻¹. These are the usual figures, after
# Adolphs and Renger, Biophys. J. 91, 2778 (2006).
_UPPER_TRIANGLE = [
    [200, -87.7, 5.5, -5.9, 6.7, -13.7, -9.9],
    [0, 320, 30.8, 8.2, 0.7, 11.8, 4.3],
    [0, 0, 0, -53.5, -2.2, -9.6, 6.0],
    [0, 0, 0, 110, -70.7, -17.0, -63.3],
    [0, 0, 0, 0, 270, 81.1, -1.3],
    [0, 0, 0, 0, 0, 420, 39.7],
    [0, 0, 0, 0, 0, 0, 230],
]
_SENSORS = Sensor(12200, 10), Sensor(12400, 10)


def complex_of(sites: int, depth: int, matsubara: int) -> tuple[Any, Any]:
    """Return a `HEOMSolver` for a ground state and the first sites, and their emission."""
    with warnings.catch_warnings(action="ignore"):
        import qutip
        from qutip.solver import heom

    upper = np.array(_UPPER_TRIANGLE)[:sites, :sites]
    energy = np.pad(upper + np.triu(upper, 1).T + 12210 * np.eye(sites), (1, 0))
    lowers = [qutip.projection(sites + 1, 0, n) for n in range(1, sites + 1)]
    jumps = [*(0.5 * x for x in lowers), 0.3 * lowers[0].dag()]
    baths = [heom.DrudeLorentzBath(x.dag() * x, 35, 106, 208, matsubara) for x in lowers]
    system = qutip.liouvillian(qutip.Qobj(energy).to("csr"), jumps)
    return heom.HEOMSolver(system, baths, depth), sum(lowers)


def ours(heom: Any, emission: Any) -> Any:
    with warnings.catch_warnings(action="ignore"):  # these depths are too shallow
        return Solver(Emitter.from_heom(heom, emission), progress=False).correlation(*_SENSORS)


def run(quick: bool = False) -> None:
    cases = [(2, 4, 1), (3, 4, 1), (7, 2, 0), (7, 2, 1), (7, 3, 0), (7, 3, 1)]
    for sites, depth, matsubara in cases[3:4] if quick else cases:
        heom, emission = complex_of(sites, depth, matsubara)
        values, emitter = list[float](), Emitter.from_heom(heom, emission)
        works = partial(ours, heom, emission), partial(steady_correlation, emitter, _SENSORS)
        recorded = {str(n): partial(recording, values, x) for n, x in enumerate(works)}
        own, peer = medians(recorded, 1 if heom.rhs.shape[0] > 7000 else 3).values()
        assert_allclose(values, values[0], rtol=1e-6)
        name = f"{sites} sites, depth {depth}, {heom.rhs.shape[0]} elements"
        print(f"{name:<36}{own:6.2f} s = {own / peer:.2f} of splu (target: at most 3)", flush=True)
