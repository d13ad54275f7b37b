"""What must hold for every emitter."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

from corrcore import Sensor, Solver
from tests.corrcore.emitters import MODELS, assert_parts, atom, default_sensors, parts_of

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=MODELS)
def model(request):
    return request.param()


def test_the_steady_state_is_a_density_matrix_that_stays(model):
    emitter = model.emitter()
    state, generator = Solver(emitter).steady_state(), emitter.liouvillian()
    assert_allclose(state, state.conj().T, atol=1e-15)
    assert_allclose(np.trace(state), 1, rtol=1e-13)
    assert np.linalg.eigvalsh(state).min() > -1e-14
    assert abs(generator @ state.ravel("F")).max() < 1e-15 * abs(generator).max()


def test_the_spectrum_integrates_to_the_intensity(model):
    solver, (low, high) = Solver(model.emitter()), model.detection.window
    # ω = tan θ makes the integrand periodic, so the midpoint rule converges at once.
    angle, scale = (np.arange(20_000) + 0.5) * np.pi / 20_000 - np.pi / 2, (high - low) / 2
    sensor = Sensor((low + high) / 2 + scale * np.tan(angle), scale / 50)
    integral = np.pi * np.mean(solver.spectrum(sensor) * scale / np.cos(angle) ** 2)
    a = next(iter(model.emitter().channels.values()))
    assert_allclose(integral, np.trace(a @ solver.steady_state() @ a.conj().T).real, rtol=1e-7)


def test_distant_photons_are_independent(model):
    pair, far = default_sensors(model)[:2], model.detection.delays[1]
    trace = Solver(model.emitter()).delayed(*pair, tau=[-1e12 * far, -30 * far, 30 * far, 1e300])
    assert_parts(trace, np.tile([0, 0, 1], (4, 1)))


def test_a_trace_starts_from_the_zero_delay_value(model):
    solver, pair = Solver(model.emitter()), default_sensors(model)[:2]
    assert_parts(solver.delayed(*pair, tau=0), np.array([solver.correlation(*pair), 0, 0]))


def test_swapping_the_sensors_reverses_time(model):
    solver, (first, second, _) = Solver(model.emitter()), default_sensors(model)
    second = Sensor(second.frequency, 2.5 * second.linewidth, second.channel)
    assert_allclose(solver.correlation(first, second), solver.correlation(second, first), rtol=1e-7)
    tau = np.array([-1, -0.1, 0.01, 0.5]) * model.detection.delays[0]
    forward = solver.delayed(first, second, tau=tau)
    assert_parts(solver.delayed(second, first, tau=-tau), parts_of(forward))
    stepwise = [solver.at_times(second, first, times=[delay, 0]) for delay in tau]
    assert_allclose(stepwise, forward.total, rtol=1e-7)


def test_a_broad_filter_gives_the_unfiltered_correlation(model):
    emitter, (low, high) = model.emitter(), model.detection.window
    solver, a = Solver(emitter), next(iter(emitter.channels.values()))
    state, tau = solver.steady_state(), model.detection.delays[0] / 4
    evolution = expm(emitter.liouvillian().toarray() * tau * model.units.radians)
    later = (evolution @ (a @ state @ a.conj().T).ravel("F")).reshape(state.shape, order="F")
    light, after = (np.trace(a @ x @ a.conj().T).real for x in (state, later))
    broad = Sensor((low + high) / 2, 1e6 * (high - low))
    assert_allclose(solver.delayed(broad, broad, tau=tau).total, after / light**2, rtol=1e-5)


def test_one_photon_is_uncorrelated():
    assert Solver(atom()).correlation(Sensor(1, 2)) == 1
