"""Results known in closed form, or published from another method."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import Sensor, Solver
from tests.corrcore.emitters import atom, thermal_mode

WIDTHS = pytest.mark.parametrize("width", [1e-4, 0.1, 1, 1.5, 30, 1e4])


@WIDTHS
def test_pumped_atom(width):
    sensor, total_rate = Sensor(3, width), 1.5
    value = Solver(atom(0, detuning=3, pump=0.5)).correlation(sensor, sensor)
    assert_allclose(value, 2 * total_rate / (total_rate + 3 * width), rtol=1e-7)


@WIDTHS
def test_weakly_driven_atom(width):
    solver, sensor = Solver(atom(1e-6)), Sensor(0, width)
    pair = 1 / (1 + width) ** 2
    assert_allclose(solver.correlation(sensor, sensor), pair, rtol=1e-7)
    assert_allclose(solver.correlation(*[sensor] * 3), pair / (1 + 2 * width) ** 2, rtol=1e-7)


@WIDTHS
def test_thermal_mode(width):
    solver, net_loss = Solver(thermal_mode(16, decay=1, pump=0.1)), 0.9
    gap = np.linspace(-4, 4, 9)
    broad = (net_loss + width) ** 2
    expected = 1 + width**2 * (broad + gap**2) / (broad * (width**2 + gap**2))
    # The closed form is for filters on either side of the line.
    values = [solver.correlation(Sensor(d / 2, width), Sensor(-d / 2, width)) for d in gap]
    assert_allclose(values, expected, rtol=1e-7)
    cut = solver.correlation(Sensor(gap + 0.3, width), Sensor(0.3, width))
    assert_allclose(cut, expected, rtol=1e-7)


def test_six_thermal_photons_bunch_by_six_factorial():
    solver = Solver(thermal_mode(13, decay=1, pump=0.005))
    assert_allclose(solver.correlation(*[Sensor(0.2, 1)] * 6), math.factorial(6), rtol=1e-7)


@pytest.mark.parametrize(
    ("first", "second", "width", "tau", "expected"),
    [
        (5 * np.pi, 5 * np.pi, 2, 0, 0.246755238590555),
        (0, 0, 2, 0, 1.277644394815920),
        (5 * np.pi, 0, 5.5, 0.2, 0.427966149071194),
    ],
)
def test_cascaded_systems(first, second, width, tau, expected):
    """Figures by Jacob Ngaha, from the data of github.com/jnga773/multi-mode-filter."""
    trace = Solver(atom(5 * np.pi)).delayed(Sensor(first, width), Sensor(second, width), tau=tau)
    assert_allclose(trace.total, expected, rtol=1e-7)
