"""The state after a click, and what a level is made of."""

from math import factorial, inf

import numpy as np
import pytest
import qutip
from numpy.testing import assert_allclose
from pytest import approx
from scipy.integrate import solve_ivp

from corrcore import Emitter, Sensor, Solver
from corrcore.models import Cascade, Diagram, JaynesCummings, TwoLevelAtom, VibronicDimer


def populations(model, state, *names):
    return [np.vdot(x, state @ x).real for x in map(model.eigenstates().get, names)]


def test_the_dimers_populations():
    solver, levels = Solver((model := VibronicDimer()).emitter()), ("G0", "F1", "F2")
    blue = Sensor(18483.3, model.detection.linewidth.default)
    states = solver.state_after(), *solver.state_after(blue, tau=[0, 20])
    expected = [
        [0.864638832, 0.095233225, 0.015585553],
        [0.988222852, 0.002061207, 0.003460890],
        [0.959166496, 0.019186593, 0.009259478],
    ]
    assert_allclose([populations(model, x, *levels) for x in states], expected, 0, 1e-9)


@pytest.mark.parametrize(
    ("frequency", "tau", "plus"),
    [(20, 0, 0.104870889), (20, 0.5, 0.192273139), (-20, 0, 0.895129111)],
)
def test_a_sideband_s_photon_picks_a_dressed_state(frequency, tau, plus):
    state = Solver((model := TwoLevelAtom(drive=20)).emitter()).state_after(
        Sensor(frequency, 2), tau=tau
    )
    assert state.shape == (2, 2)
    assert populations(model, state, "plus") == approx([plus], abs=1e-9)


@pytest.mark.parametrize("drive", [0.25, 3], ids=["exceptional point", "Rabi"])
@pytest.mark.parametrize("count", [3, 40])
def test_i2_is_that_state_s_light_in_an_empty_filter(drive, count):
    emitter, tau = TwoLevelAtom(drive=drive).emitter(), np.linspace(0, 3, count)
    solver, first, second = Solver(emitter), Sensor(0.7, 1.3), Sensor(-0.4, 0.9)
    a = qutip.destroy(2)
    generator = qutip.liouvillian(drive / 2 * (a + a.dag()), [a]).full()
    a, shift = a.full(), second.linewidth / 2 + 1j * second.frequency

    def change(_, x):
        rho, field = (part.reshape(2, 2, order="F") for part in (x[:4], x[4:8]))
        filling = 2 * np.real(1j * np.trace(field @ a.T)) - second.linewidth * x[8]
        feed = -1j * (a @ rho).ravel("F")
        return np.r_[generator @ x[:4], generator @ x[4:8] - shift * x[4:8] + feed, filling]

    states = solver.state_after(first, tau=tau)
    start = np.r_[states[0].ravel("F"), np.zeros(5)]
    solved = solve_ivp(change, (0, 3), start, t_eval=tau, rtol=1e-11, atol=1e-14).y
    assert_allclose(states.mT.reshape(-1, 4), solved[:4].T, 0, 1e-8)
    light = solved[8].real * (second.linewidth / 2) ** 2 / solver.flux(second)
    assert_allclose(light, solver.delayed(first, second, tau=tau).i2, 1e-7, 1e-10)


@pytest.mark.parametrize("amplitude", [1e-9, 1e-5, 1e-2, 0.3])
@pytest.mark.parametrize("sensors", [[Sensor(0.3, 1)], [Sensor(0, inf), Sensor(1, 0.2)]])
def test_a_coherent_state_stays_however_faint(amplitude, sensors):
    a = np.diag(np.sqrt(np.arange(1, 12)), 1)
    solver = Solver(Emitter(amplitude / 2 * (a + a.T), [a], a))
    poisson = [np.exp(-(amplitude**2)) * amplitude ** (2 * n) / factorial(n) for n in range(3)]
    for state in solver.state_after(*sensors, tau=[2, 0, 0.1]):
        assert_allclose(state.diagonal()[:3].real, poisson, 1e-6)


@pytest.mark.parametrize("model", [JaynesCummings(), Cascade(), VibronicDimer(max_phonons=3)])
def test_a_plain_counter_applies_its_jump_and_the_state_relaxes(model):
    solver, a = Solver(model.emitter()), next(iter(model.emitter().channels.values()))
    jumped = a @ solver.steady_state() @ a.conj().T
    start, end = solver.state_after(Sensor(0, inf), tau=[0, 1e5])
    assert_allclose(start, jumped / jumped.trace(), 0, 1e-9)
    assert_allclose(end, solver.steady_state(), 0, 1e-7)


@pytest.mark.parametrize(
    ("sensors", "tau", "cause"),
    [
        ([Sensor(0, inf)] * 2, 0, "able to click together"),
        ([Sensor(0, 1)], [1, -2], "tau must be ≥ 0 after a click, but reaches -2"),
        ([Sensor([0, 1], 1)], 0, "one frequency"),
    ],
)
def test_a_state_that_cannot_be_is_refused(sensors, tau, cause):
    with pytest.raises(ValueError, match=cause):
        Solver(TwoLevelAtom().emitter()).state_after(*sensors, tau=tau)


def test_what_the_dimers_levels_are_made_of():
    diagram, names = Diagram(VibronicDimer()), ("upper exciton", "lower exciton + 1 phonon")
    assert [*diagram.composition("F2").values()][:2] == approx([0.7987, 0.1662], abs=5e-5)
    assert [*map(diagram.composition("F3").get, names)] == approx([0.1733, 0.7517], abs=5e-5)
    assert sum(diagram.composition("F3").values()) == approx(1)


def test_a_polariton_is_half_atom_and_a_model_needs_no_bare_states():
    weights = Diagram(JaynesCummings()).composition("2u")
    assert [weights["ground + 2 photons"], weights["excited + 1 photon"]] == approx([0.5, 0.5])
    assert Diagram(Cascade()).composition("top") == {}
    with pytest.raises(ValueError, match="one of ground, middle, top, but is 'F2'"):
        Diagram(Cascade()).composition("F2")


@pytest.mark.parametrize(
    ("states", "cause"), [({"a": [1]}, "vectors of 2"), ({"a": [1, 1]}, "orthonormal")]
)
def test_bad_bare_states_are_named(monkeypatch, states, cause):
    monkeypatch.setattr(TwoLevelAtom, "bare_states", lambda _: states)
    with pytest.raises(ValueError, match=f"TwoLevelAtom.bare_states must .*{cause}"):
        Diagram(TwoLevelAtom()).composition("plus")
