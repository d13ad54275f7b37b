"""Large requests work in bounded memory, and those past a limit are refused at once."""

import tracemalloc
from contextlib import contextmanager

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from corrcore import Emitter, FiniteCoupling, Sensor, Solver
from corrcore.models import VibronicDimer
from tests.corrcore.emitters import BLUE, RED, WIDTH, atom, dimer

ONE, LONG = Sensor(0, 1), Sensor(np.arange(6000), 1)
ENDLESS = np.broadcast_to(0.0, 10**9)
SOLVER, FINITE = Solver(atom()), FiniteCoupling(atom())


@contextmanager
def memory_below(megabytes):
    tracemalloc.start()
    try:
        yield
        assert tracemalloc.get_traced_memory()[1] < megabytes * 1e6
    finally:
        tracemalloc.stop()


def ladder(size):
    """Driven, so that all of ρ is one block."""
    lower = np.eye(size, k=1)
    return Emitter(lower + lower.T, [lower], lower)


WIDE = ladder(550)
TOO_LARGE = [
    ("dimension of hamiltonian", lambda: Emitter(sparse.coo_array((10**6, 10**6)), [], None)),
    ("dimension of hamiltonian", lambda: Emitter(np.broadcast_to(0, (10**5, 10**5)), [], None)),
    ("superoperator", lambda: Emitter.from_liouvillian(sparse.coo_array((10**8, 10**8)), None)),
    ("elements in jumps", lambda: Emitter(np.eye(100), [np.eye(100)] * 10**4, np.eye(100))),
    ("largest symmetry block", lambda: Solver(WIDE)),
    ("max_phonons", lambda: VibronicDimer(max_phonons=1000)),
    ("number of sensors.", lambda: SOLVER.correlation(*[ONE] * 7)),
    ("grid points", lambda: SOLVER.correlation(LONG, LONG)),
    ("points in frequency", lambda: Sensor(ENDLESS, 1)),
    ("points in tau", lambda: SOLVER.delayed(ONE, ONE, tau=ENDLESS)),
    ("points", lambda: SOLVER.frequency_grid(0, 1, 1, points=10**9)),
    ("joint density matrix", lambda: FiniteCoupling(ladder(6)).correlation(*[ONE] * 6)),
    ("finite-coupling solves", lambda: FINITE.correlation(LONG, Sensor(np.arange(100), 1))),
]


@pytest.mark.parametrize(("what", "attempt"), TOO_LARGE, ids=[what for what, _ in TOO_LARGE])
def test_a_limit_refuses_before_allocating(what, attempt):
    with memory_below(10), pytest.raises(ValueError, match=f"{what} must be at most"):
        attempt()


def test_a_dense_emitter_is_refused_before_its_liouvillian_is_built():
    full = np.ones((600, 600))
    with memory_below(100), pytest.raises(ValueError, match="must be at most"):
        Solver(Emitter(full, [np.eye(600, k=1)], full))


def test_a_map_of_four_million_pixels_stays_under_a_gigabyte():
    solver, axis = Solver(dimer()), np.linspace(15000, 20000, 2000)
    with memory_below(1000):
        values = solver.correlation(Sensor(axis, WIDTH), Sensor(axis, WIDTH))
    for i, j in (0, 1999), (975, 1393), (1500, 20), (1999, 1999):
        expected = solver.correlation(Sensor(axis[i], WIDTH), Sensor(axis[j], WIDTH))
        assert_allclose(values[i, j], expected, rtol=1e-7)


@pytest.mark.thorough
def test_the_dimer_with_twenty_phonons():
    large, small = (
        Solver(VibronicDimer(max_phonons=n, radiative="dipole").build()) for n in (20, 8)
    )
    assert_allclose(large.correlation(BLUE, RED), small.correlation(BLUE, RED), rtol=1e-6)
    traces = [solver.delayed(BLUE, RED, tau=[-3, 3]).total for solver in (large, small)]
    assert_allclose(*traces, rtol=1e-6)
