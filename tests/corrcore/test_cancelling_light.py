"""Light that nearly cancels is right or refused, and is zero only where it cancels exactly."""

import math

import numpy as np
import pytest

from corrcore import Emitter, PrecisionError, PulsedSolver, Sensor, Solver
from corrcore.models import TwoLevelAtom
from tests.corrcore.dense import Precise
from tests.corrcore.invariants.systems import transition

PLAIN = Sensor(0, math.inf)
A, B = np.kron(transition(2, 0, 1), np.eye(2)), np.kron(np.eye(2), transition(2, 0, 1))
SYMMETRIC = (A.T + B.T)[:, 0] / 2**0.5
DECADES = [10.0**-n for n in range(10)]


def assert_right_or_refused(ask, right, may_refuse):
    try:
        found = ask()
    except PrecisionError:
        assert may_refuse
    else:
        assert found == pytest.approx(right, rel=1e-7, abs=0)


def subradiant(coupling, leak):
    energy = leak * A.T @ A + coupling * (A.T @ B + B.T @ A)
    return PulsedSolver(Emitter(energy, [A + B], A + B), initial=A.T[:, 0])


def dark_port(leak):
    return PulsedSolver(Emitter(leak * A.T @ A, [A, B], A - B), initial=SYMMETRIC)


def v_atom(leak):
    a, b = transition(3, 0, 1), transition(3, 0, 2)
    return Solver(Emitter(a + b + a.T + b.T, [a, b], {"port": a - (1 + leak) * b, "a": a}))


@pytest.mark.parametrize("coupling", [1, 1000])
@pytest.mark.parametrize("leak", DECADES)
def test_a_slow_mode_gives_its_photon_in_the_end(coupling, leak):
    shot = subradiant(coupling, leak)
    assert_right_or_refused(lambda: shot.photons(PLAIN), 1, leak < 1e-3 * coupling)


@pytest.mark.parametrize("leak", [*DECADES, 1e-15, 1e-30])
def test_a_shot_at_a_dark_port(leak):
    right = leak**2 / (1 + leak**2)
    assert_right_or_refused(lambda: dark_port(leak).photons(PLAIN), right, leak < 1e-3)


@pytest.mark.parametrize("leak", [*DECADES, 3e-8, 1e-12])
def test_steady_light_at_a_dark_port(leak):
    atom, left, may_refuse = v_atom(leak), (1 + leak) - 1, leak < 1e-9
    right = left**2 * atom.flux(Sensor(0, math.inf, "a"))
    assert_right_or_refused(lambda: atom.flux(PLAIN), right, may_refuse)
    assert_right_or_refused(
        lambda: atom.correlation(PLAIN, Sensor(0, 1, "a")), 289 / 308, may_refuse
    )


def test_light_that_cancels_exactly_is_zero():
    assert subradiant(1000, 0).photons(PLAIN) == pytest.approx(0.5, rel=1e-12)
    assert dark_port(0).photons(PLAIN) == 0
    assert v_atom(0).flux(PLAIN) == 0


def test_the_population_just_after_a_click_near_an_exceptional_point():
    atom = Solver(TwoLevelAtom(drive=0.2499999975).emitter())
    assert atom.state_after(PLAIN, tau=1e-4)[1, 1].real == pytest.approx(1.5624218e-10, rel=1e-7)


def test_a_delayed_map_of_an_atom_that_is_all_but_trapped():
    a, b = transition(3, 0, 2), transition(3, 1, 2)
    energy = 38 * (a + a.T) + 0.001 * (b + b.T) + 0.00065 * transition(3, 1, 1)
    atom, w = Emitter(energy, [a, b], a), np.linspace(-30, 30, 40)
    found = Solver(atom).correlation(Sensor(w + 12, 0.015), Sensor(w + 38, 0.01), delay=1)
    right = Precise(atom, Sensor(w[7] + 12, 0.015), Sensor(w[21] + 38, 0.01)).at_times([0, 1])
    assert found[7, 21] == pytest.approx(right, rel=1e-7)
