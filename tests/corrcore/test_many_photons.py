"""Higher orders, and a detection time for each sensor."""

from itertools import permutations

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import Sensor, Solver
from tests.corrcore.dense import Dense
from tests.corrcore.emitters import BLUE, RED, assert_parts, atom, dimer

SIX = [Sensor(*pair) for pair in [(10, 2), (-10, 1), (0, 3), (5, 2), (-4, 6), (1, 1.5)]]


@pytest.mark.parametrize("order", [3, 4, 5, 6])
def test_orders_up_to_six(order):
    solver, sensors = Solver(atom()), SIX[:order]
    dense = Dense(solver.emitter, *sensors)
    assert_allclose(solver.correlation(*sensors), dense.correlation(), rtol=1e-7)
    assert_parts(solver.delayed(*sensors, tau=0.4), dense.parts(0.4))
    scan = Sensor([3, sensors[0].frequency], sensors[0].linewidth)
    assert_allclose(solver.correlation(scan, *sensors[1:])[1], dense.correlation(), rtol=1e-7)


@pytest.mark.parametrize("drive", [10, 0.25, 1e-2])
@pytest.mark.parametrize(
    "times", [(0, 0.3, 0.9), (2, -1, -1), (0, 1, 1), (5, 5, 5), (0, 0.1, 1.4, 0.6)]
)
def test_at_times(drive, times):
    solver, sensors = Solver(atom(drive)), SIX[: len(times)]
    expected = Dense(solver.emitter, *sensors).at_times(times)
    assert_allclose(solver.at_times(*sensors, times=times), expected, rtol=1e-7)


def test_at_times_ignores_the_order_of_its_arguments():
    solver, times = Solver(atom()), np.array([0, 0.3, 0.9])
    values = [
        solver.at_times(*(SIX[m] for m in order), times=times[list(order)])
        for order in permutations(range(3))
    ]
    assert_allclose(values, values[0], rtol=1e-12)


def test_a_long_wait_splits_the_photons_into_groups():
    solver = Solver(atom())
    triples = solver.correlation(*SIX[:2]) * solver.at_times(*SIX[2:5], times=[0, 0.5, 0.7])
    value = solver.at_times(*SIX[:5], times=[0, 0, 100, 100.5, 100.7])
    assert_allclose(value, triples, rtol=1e-7)


def test_at_times_on_the_dimer_is_in_picoseconds():
    solver = Solver(dimer())
    expected = solver.delayed(BLUE, RED, RED, tau=3).total
    assert_allclose(solver.at_times(BLUE, RED, RED, times=[1, 1, 4]), expected, rtol=1e-7)
    # A wait too short to matter still goes through an evolution of its own.
    assert_allclose(solver.at_times(BLUE, RED, RED, times=[0, 1e-9, 3]), expected, rtol=1e-7)
