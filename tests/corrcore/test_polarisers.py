"""A channel may be a sum of fields, or a sum of intensities."""

import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import Emitter, FiniteCoupling, Pulse, PulsedSolver, Sensor, Solver
from tests.corrcore.emitters import parts_of

H, V = np.zeros((2, 3, 3))
H[0, 1] = V[0, 2] = 1
R = 0.5**0.5
DIAGONAL, ANTI, CIRCULAR = {"H": R, "V": R}, {"H": R, "V": -R}, {"H": R, "V": 1j * R}
BOTH = "H", "V"
ENERGY, TAU = np.diag([0.0, 1, -1]), np.array([0.0, 0.4, 2])
CHANNELS = {"H": H, "V": V, "circular": R * (H + 1j * V), "dark": 0 * H}


def steady(**options):
    return Solver(Emitter(ENERGY + 0.5 * (H + V + H.T + V.T), [H, V], CHANNELS, **options))


def pulsed():
    return PulsedSolver(Emitter(ENERGY, [H, V], CHANNELS), [Pulse.gaussian(H + 0.6 * V, 3, 0.5)])


def steady_answers(channel, **form):
    """Return every kind of result of `Solver` that has numbers, for a sensor on a channel."""
    solver, one, other = steady(), Sensor(0.5, 3, channel, **form), Sensor(-1, 2, "H")
    scan = Sensor(np.linspace(-2, 2, 11), 3, channel, **form)
    return [
        solver.flux(scan),
        solver.spectrum(one),
        sum(line.spectrum(scan) for line in solver.lines(channel)),
        solver.correlation(scan, scan),
        solver.correlation(other, scan, delay=-0.3),
        solver.correlation(one, other, one),
        parts_of(solver.delayed(scan, one, tau=TAU, jitter=0.1)),
        solver.delayed(one, one, tau=0.3).total,
        sum(term.at(TAU) for term in solver.terms(one, one)),
        solver.state_after(one, one, tau=TAU),
        solver.coherence(one, tau=TAU),
        solver.at_times(one, other, one, times=TAU),
        solver.asymptotes(one, other, tau=TAU).i2_long,
    ]


def pulsed_answers(channel, width):
    solver, one, scan = pulsed(), Sensor(0.5, width, channel), Sensor([0, 1, 2], width, channel)
    return [
        solver.photons(scan),
        solver.flux(scan, times=TAU),
        solver.correlation(scan, one),
        solver.delayed(one, one, tau=TAU, period=50).total,
        solver.indistinguishability(one),
    ]


def assert_same(answers, others):
    for answer, other in zip(answers, others, strict=True):
        assert_allclose(answer, other, 1e-6, 1e-9)


@pytest.mark.parametrize(
    ("channel", "flux", "g"),
    [
        (DIAGONAL, 0.08299245523, 0.79479496025),
        (CIRCULAR, 0.03876920280, 0.27112299022),
        (BOTH, 0.26094597461, 0.27226708740),
    ],
)
def test_a_driven_v_atom(channel, flux, g):
    solver, sensor = steady(), Sensor(0, 3, channel)
    assert_allclose([solver.flux(sensor), solver.correlation(sensor, sensor)], [flux, g], 1e-9)


def test_a_sum_of_fields_is_the_channel_of_that_operator():
    assert_same(steady_answers(CIRCULAR), steady_answers("circular"))
    assert_same(pulsed_answers(CIRCULAR, 2), pulsed_answers("circular", 2))
    sensor, finite = Sensor(0, 3, CIRCULAR), FiniteCoupling(steady().emitter)
    assert_allclose(finite.correlation(sensor, sensor), 0.27112299022, 1e-4)


@pytest.mark.parametrize("form", [{}, {"shape": "flat", "stages": 2}])
def test_unpolarised_light_is_the_same_in_any_basis(form):
    assert_same(steady_answers(BOTH, **form), steady_answers((DIAGONAL, ANTI), **form))


@pytest.mark.parametrize("width", [2, math.inf])
def test_so_is_that_of_a_shot(width):
    assert_same(pulsed_answers(BOTH, width), pulsed_answers([DIAGONAL, ANTI], width))


def test_a_dark_channel_adds_nothing():
    assert_same(steady_answers(("dark", "V")), steady_answers("V"))
    assert_same(pulsed_answers(("dark", "V"), 2), pulsed_answers("V", 2))
    with pytest.raises(ValueError, match="emits no light"):
        steady().correlation(*[Sensor(0, 1, ("dark",))] * 2)


def test_a_photon_of_random_polarisation_overlaps_half_as_well():
    mixed = PulsedSolver(Emitter(0 * ENERGY, [H, V], CHANNELS), initial=np.diag([0, 0.5, 0.5]))
    assert_allclose(mixed.indistinguishability(Sensor(0, math.inf, BOTH)), 0.5, 1e-6)


def test_the_grids_serve_each_channel_in_its_own_frame():
    solver = steady(carriers={"H": 1000, "V": 1040})
    grid = solver.frequency_grid(990, 1050, 0.05, BOTH, points=20)
    for name in BOTH:
        assert {*solver.frequency_grid(990, 1050, 0.05, name, points=20)} <= {*grid}
    sensor = Sensor(1020, 30, BOTH)
    assert solver.delay_grid(sensor, sensor, start=-1, stop=1)[[0, -1]].tolist() == [-1, 1]
    assert solver.cautions(BOTH) == ()


def test_a_sensor_keeps_its_own_copy_of_the_factors():
    factors = {"H": 1, "V": 1j}
    sensor = Sensor(0, 3, factors)
    factors["H"] = 2
    assert sensor.channel == {"H": 1, "V": 1j}
    assert {pickle.loads(pickle.dumps(sensor))} == {Sensor(0, 3, {"V": 1j, "H": 1.0})}
    with pytest.raises(TypeError):
        sensor.channel["H"] = 2


@pytest.mark.parametrize(
    ("channel", "message"),
    [
        ({}, "a factor that is not 0"),
        ({"H": 0}, "a factor that is not 0"),
        ({"H": math.nan}, r"channel\['H'\] must be a finite number"),
        ({"H": "1"}, "must be a finite number"),
        ({"X": 1}, "must be one of .* but is 'X'"),
        (("H", "X"), "must be one of .* but is 'X'"),
        ((), "one or more channels"),
        (("H", "H"), "each once"),
        (3, "must be a name or None"),
        (DIAGONAL, "must share a carrier"),
    ],
)
def test_a_channel_that_makes_no_sense_is_refused(channel, message):
    with pytest.raises(ValueError, match=message):
        steady(carriers={"H": 5}).flux(Sensor(0, 1, channel))
