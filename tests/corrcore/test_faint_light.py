"""A result keeps its relative accuracy, however small the populations are."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import Sensor
from tests.corrcore.invariants.families import cavity_and_atom, coupled_modes, kerr_cavity
from tests.corrcore.invariants.lighting import driven, flashed, pumped
from tests.corrcore.invariants.references import kerr_correlation, kerr_moment, shot_counts
from tests.corrcore.invariants.systems import Flash

PLAIN = Sensor(0, math.inf, "a")
RTOL = 2e-7
JAYNES_CUMMINGS = cavity_and_atom(6, delta=0, atom_delta=0, coupling=2, decay=1)


def steady_cavity(levels, delta, kerr, drive):
    return driven(kerr_cavity(levels, delta, kerr), drive).solver()


def under_a_pulse(system, area):
    return flashed(system, Flash("gaussian", area, width=0.3))


@pytest.mark.parametrize(
    ("delta", "kerr", "drive", "order", "expected"),
    [
        (10, 10, 1e-3, 4, 1.7473135913e-3),
        (10, 10, 1e-6, 3, 0.027891655469),
        (5, 1, 1e-2, 5, 0.043615155795),
    ],
)
def test_photon_blockade(delta, kerr, drive, order, expected):
    assert_allclose(kerr_correlation(delta, kerr, drive, order), expected, rtol=1e-10)
    solver = steady_cavity(15, delta, kerr, drive)
    assert_allclose(solver.correlation(*[PLAIN] * order), expected, rtol=RTOL)


@pytest.mark.parametrize(
    ("levels", "delta", "kerr", "drive"),
    [
        (8, -11, -0.02, 1e-4),
        (9, 0, 0.5, 1e-8),
        (12, 0, 30, 1e-2),
        (16, -3, 1, 1e-5),  # on the four-photon resonance
        (17, -14, -0.8, 1e-2),
        (25, 2, 0.1, 1e-7),
    ],
)
def test_a_kerr_cavity_has_its_closed_form_at_every_order(levels, delta, kerr, drive):
    solver, orders = steady_cavity(levels, delta, kerr, drive), range(2, 7)
    assert_allclose(solver.flux(PLAIN), float(kerr_moment(delta, kerr, drive, 1)), rtol=RTOL)
    assert_allclose(
        [solver.correlation(*[PLAIN] * order) for order in orders],
        [kerr_correlation(delta, kerr, drive, order) for order in orders],
        rtol=RTOL,
    )


@pytest.mark.parametrize(
    ("levels", "drive", "sensors"),
    [
        (12, 1e-5, [Sensor(3, 1)] * 4),
        (8, 1e-8, [Sensor(-1, 2), Sensor(0.5, 0.5), Sensor(1, 10)]),
        (17, 1e-4, [Sensor(2, 1), PLAIN, Sensor(0, 0.1), PLAIN, PLAIN]),
        (8, 1e-6, [Sensor(0.5, 2)] * 6),
    ],
    ids=["four filters", "three unequal filters", "five of both kinds", "six filters"],
)
def test_faint_coherent_light_is_uncorrelated(levels, drive, sensors):
    assert_allclose(steady_cavity(levels, 1, 0, drive).correlation(*sensors), 1, rtol=RTOL)


@pytest.mark.parametrize("sensor", [PLAIN, Sensor(1, 2)], ids=["plain", "filtered"])
def test_faint_coherent_light_is_uncorrelated_at_any_delay(sensor):
    solver, tau = steady_cavity(6, 4, 0, 1e-7), [0, 0.01, 0.7, 30]
    assert_allclose(solver.delayed(PLAIN, sensor, sensor, tau=tau).total, 1, rtol=RTOL)
    assert_allclose(solver.at_times(sensor, PLAIN, sensor, times=[0.3, 0, 1]), 1, rtol=RTOL)
    assert_allclose(solver.coherence(sensor, tau=tau), 1, rtol=RTOL)


@pytest.mark.parametrize(
    ("sensor", "order"), [(PLAIN, 4), (PLAIN, 6), (Sensor(0.5, 2), 3), (Sensor(-1, 500), 4)]
)
@pytest.mark.parametrize("pump", [1e-6, 1e-14])
def test_faint_thermal_light_is_bunched(sensor, order, pump):
    solver = pumped(kerr_cavity(10, 0, 0), pump).solver()
    assert_allclose(solver.correlation(*[sensor] * order), math.factorial(order), rtol=RTOL)


@pytest.mark.parametrize("width", [0.01, 1, 100])
def test_a_faintly_driven_atom_has_its_closed_form(width):
    solver, sensor = steady_cavity(2, 0, 0, 1e-8), Sensor(0, width)
    second = (1 + width) ** -2
    assert_allclose(solver.correlation(sensor, sensor), second, rtol=RTOL)
    assert_allclose(solver.correlation(*[sensor] * 3), second / (1 + 2 * width) ** 2, rtol=RTOL)


@pytest.mark.parametrize(
    ("area", "order", "expected"),
    [(1e-2, 3, 2.43154994), (1e-3, 3, 2.43157362), (1e-4, 2, 1.42615435)],
)
def test_a_weak_pulse_on_a_cavity_with_an_atom(area, order, expected):
    system, sensors = under_a_pulse(JAYNES_CUMMINGS, area), [PLAIN] * order
    assert_allclose(shot_counts(system, sensors)[1], expected, rtol=1e-8)
    assert_allclose(system.solver().correlation(*sensors), expected, rtol=RTOL)


@pytest.mark.parametrize(
    ("system", "area", "sensors"),
    [
        (JAYNES_CUMMINGS, 1e-8, [PLAIN] * 4),
        (cavity_and_atom(4, 1, -2, 3, 0.1), 1e-5, [PLAIN, Sensor(0, math.inf, "σ"), PLAIN]),
        (cavity_and_atom(4, 0, 0, 2, 1), 1e-4, [Sensor(2, 1, "a"), Sensor(-2, 1, "a")]),
        (kerr_cavity(8, 1, 0.5), 1e-3, [PLAIN] * 6),
        (kerr_cavity(7, -1, 1), 1e-6, [PLAIN, Sensor(1, 2, "a"), PLAIN]),
        (coupled_modes(3, 0, 1, 2, 0.5, 0.3), 1e-4, [PLAIN, Sensor(0, math.inf, "b"), PLAIN]),
    ],
    ids=["fainter", "two channels", "filtered", "six photons", "mixed", "two modes"],
)
def test_weak_pulses_agree_with_their_factorial_moments(system, area, sensors):
    system = under_a_pulse(system, area)
    solver, (photons, correlation) = system.solver(), shot_counts(system, sensors)
    assert_allclose([solver.photons(x) for x in sensors], photons, rtol=RTOL)
    assert_allclose(solver.correlation(*sensors), correlation, rtol=RTOL)


@pytest.mark.parametrize(
    ("levels", "area", "sensors"),
    [
        (9, 1e-2, [PLAIN] * 4),
        (8, 1e-6, [PLAIN] * 6),
        (12, 1e-4, [Sensor(1, 2), PLAIN, PLAIN]),
        (7, 1e-8, [Sensor(np.linspace(-2, 2, 3), 1), Sensor(1, 3)]),
    ],
    ids=["four photons", "six photons", "mixed", "a cut"],
)
def test_a_weak_pulse_leaves_a_cavity_coherent(levels, area, sensors):
    solver = under_a_pulse(kerr_cavity(levels, 1, 0), area).solver()
    assert_allclose(solver.correlation(*sensors), 1, rtol=RTOL)
    assert_allclose(solver.indistinguishability(sensors[-1]), 1, rtol=RTOL)
