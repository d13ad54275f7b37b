"""The original method converges on `Solver` as ε²."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import CouplingWarning, Emitter, FiniteCoupling, Sensor, Solver
from tests.corrcore.emitters import BLUE, MODELS, RED, WIDTH, atom, default_sensors, dimer, tuned


@pytest.mark.filterwarnings("ignore::corrcore.CouplingWarning")
def test_the_dimers_error_is_quadratic_down_to_a_tiny_coupling():
    values = [FiniteCoupling(dimer(), 10.0**-n).correlation(BLUE, RED) for n in (1, 2, 3, 4)]
    assert_allclose(values, [0.0962497, 0.0925965, 0.0925587, 0.0925583], atol=6e-8)
    errors = np.array(values) - Solver(dimer(), rtol=1e-12).correlation(BLUE, RED)
    assert_allclose(errors[1:-1] / errors[2:], 100, rtol=1e-3)


@pytest.mark.parametrize("model", [model() for model in MODELS], ids=repr)
def test_each_model_agrees_with_the_solver(model):
    solver, finite = Solver(model.emitter()), FiniteCoupling(model.emitter(), 1e-5)
    first, second, _ = default_sensors(model)
    scan = tuned(first, first.frequency + np.array([0, 3 * first.linewidth]))
    assert_allclose(finite.spectrum(scan), solver.spectrum(scan), rtol=1e-6, strict=True)
    assert_allclose(finite.correlation(scan, second), solver.correlation(scan, second), rtol=1e-6)
    tau = np.array([-0.02, 0, 0.01]) * model.detection.delays[0]
    expected = solver.delayed(first, second, tau=tau).total
    assert_allclose(finite.delayed(first, second, tau=tau).total, expected, rtol=1e-6)


def test_three_photons_and_long_delays():
    solver, finite = Solver(atom()), FiniteCoupling(atom(), 1e-4)
    sensors, tau = [Sensor(10, 2), Sensor(-10, 1), Sensor(0, 3)], [0, 0.4, 3, 1e4]
    assert_allclose(finite.correlation(*sensors), solver.correlation(*sensors), rtol=1e-6)
    expected = solver.delayed(*sensors, tau=tau).total
    assert_allclose(finite.delayed(*sensors, tau=tau).total, expected, rtol=1e-6)


@pytest.mark.filterwarnings("ignore:matplotlib not found")
def test_a_strong_coupling_matches_qutip():
    import qutip

    epsilon, frequencies, widths = 0.4, (3, -2), (2, 1)
    a, *sensors = (
        qutip.tensor([qutip.destroy(2) if m == n else qutip.qeye(2) for m in range(3)])
        for n in range(3)
    )
    energy, jumps = 1.5 * (a + a.dag()), [a]
    for s, frequency, width in zip(sensors, frequencies, widths, strict=True):
        energy += frequency * s.dag() * s + epsilon * (a * s.dag() + a.dag() * s)
        jumps.append(width**0.5 * s)
    state, (n1, n2) = qutip.steadystate(energy, jumps), (s.dag() * s for s in sensors)
    expected = qutip.expect(n1 * n2, state) / np.prod(qutip.expect([n1, n2], state))
    with pytest.warns(CouplingWarning):
        value = FiniteCoupling(atom(3), epsilon).correlation(*map(Sensor, frequencies, widths))
    assert_allclose(value, expected, rtol=1e-9)


@pytest.mark.filterwarnings("error")
def test_it_warns_when_the_coupling_is_not_weak():
    scale = FiniteCoupling(dimer()).coupling_scale(WIDTH)
    assert_allclose(scale, WIDTH * np.sqrt(4.8 / 600 / 2))  # the pump is the slowest jump
    FiniteCoupling(dimer(), scale / 10).spectrum(RED)
    with pytest.warns(CouplingWarning, match="epsilon = .* not much smaller") as caught:
        FiniteCoupling(dimer(), scale / 2).spectrum(RED)
    assert caught[0].filename == __file__


def test_a_liouvillian_has_a_coupling_scale_too():
    given = Emitter.from_liouvillian(atom(decay=3).liouvillian(), atom().channels)
    assert_allclose(FiniteCoupling(given).coupling_scale(6), 3)


@pytest.mark.parametrize("drive", [1e-2, 1e-5, 1e-8])
def test_faint_coherent_light_stays_coherent(drive):
    a = np.diag(np.sqrt(np.arange(1, 7)), 1)
    method = FiniteCoupling(Emitter(a.T @ a + drive * (a + a.T), [a], a), 1e-5)
    assert method.correlation(*[Sensor(3, 1)] * 3) == pytest.approx(1, rel=1e-6)
    assert method.delayed(Sensor(3, 1), Sensor(0, 2), tau=1).total == pytest.approx(1, rel=1e-6)
