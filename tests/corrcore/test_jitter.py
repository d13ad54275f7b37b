"""Detector jitter against a direct convolution."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import Sensor, Solver
from tests.corrcore.emitters import BLUE, RED, assert_parts, atom, dimer, parts_of

NODES, WEIGHTS = np.polynomial.legendre.leggauss(16)


def convolved(solver, sensors, tau, sigma, panels):
    """Gauss's rule, on panels that meet at the trace's kink."""
    edges = np.linspace(tau - 9 * sigma, tau + 9 * sigma, panels + 1)
    edges = np.union1d(edges, np.clip(0, edges[0], edges[-1]))
    half = np.diff(edges)[:, None] / 2
    times = (edges[:-1, None] + half * (NODES + 1)).ravel()
    kernel = np.exp(-(((times - tau) / sigma) ** 2) / 2) / (sigma * np.sqrt(2 * np.pi))
    return ((half * WEIGHTS).ravel() * kernel) @ parts_of(solver.delayed(*sensors, tau=times))


@pytest.mark.parametrize(
    ("emitter", "sensors", "sigma", "panels"),
    [
        (atom(), [Sensor(10, 2), Sensor(-10, 1)], 0.01, 10),
        (atom(), [Sensor(10, 2), Sensor(-10, 1)], 0.3, 20),
        (atom(), [Sensor(10, 2), Sensor(0, 40)], 20, 2000),
        (atom(0.25), [Sensor(0.5, 1), Sensor(-0.25, 1)], 0.4, 10),
        (atom(0.25), [Sensor(0, 0.75), Sensor(0, 1.5)], 2, 20),
        (atom(0, pump=0.5), [Sensor(0, 1.5), Sensor(0, 1.5)], 0.4, 10),
        (atom(1e-4), [Sensor(0, 1), Sensor(0.5, 1)], 0.4, 10),
        (dimer(), [BLUE, RED], 0.02, 100),
        (dimer(), [Sensor(18515, 300), Sensor(17455, 300)], 0.5, 1000),
    ],
    ids=[
        "slight",
        "even",
        "heavy",
        "exceptional",
        "coinciding",
        "Γ = γ + P",
        "faint",
        "dimer",
        "broad",
    ],
)
def test_against_direct_convolution(emitter, sensors, sigma, panels):
    solver, tau = Solver(emitter), sigma * np.array([-12, -1.5, 0, 0.4, 3])
    expected = np.array([convolved(solver, sensors, t, sigma, panels) for t in tau])
    assert_parts(solver.delayed(*sensors, tau=tau, jitter=sigma), expected)


def test_a_vanishing_jitter_changes_nothing():
    solver, tau = Solver(dimer()), np.linspace(-20, 20, 41)
    sharp = solver.delayed(BLUE, RED, tau=tau)
    assert_parts(solver.delayed(BLUE, RED, tau=tau, jitter=1e-9), parts_of(sharp))


def test_a_slow_detector_sees_no_correlation():
    assert_allclose(Solver(dimer()).delayed(BLUE, RED, tau=0, jitter=1e9).total, 1, rtol=1e-6)
