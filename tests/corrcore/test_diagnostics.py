"""`diagnostics` has one entry for each call, and its error is honest."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from corrcore import Emitter, Pulse, PulsedSolver, Sensor, Solver, diagnostics
from corrcore.models import TwoLevelAtom
from tests.corrcore.dense import Precise
from tests.corrcore.emitters import random_emitter, tuned
from tests.corrcore.invariants.draws import decades
from tests.corrcore.invariants.systems import transition

PLAIN, FILTER = Sensor(0, math.inf), Sensor(0.5, 1)
SIGMA = transition(2, 0, 1)


def atom():
    return Solver(TwoLevelAtom(drive=2).emitter())


def assert_honest(found, right, call):
    assert abs(found / right - 1) <= 10 * call.error <= 1e-6


def test_each_call_has_one_entry_in_every_open_block():
    solver = atom()
    with diagnostics() as outer:
        solver.delayed(FILTER, FILTER, tau=[-1, 1])  # it makes other calls inside
        with diagnostics() as inner:
            recorded = solver.spectrum(tuned(FILTER, np.linspace(-3, 3, 50)))
        with pytest.raises(ValueError, match="channel"):
            solver.flux(Sensor(0, 1, "none"))
    assert np.array_equal(recorded, solver.spectrum(tuned(FILTER, np.linspace(-3, 3, 50))))
    assert (len(outer), inner, inner[0].route) == (2, outer[1:], "eigenbasis")
    with pytest.raises(AttributeError):
        inner[0].error = 0


def test_a_block_sees_only_its_own_thread():
    def counted(count):
        with diagnostics() as calls:
            for n in range(count):
                solver.flux(Sensor(n, 1))
        return len(calls)

    solver = atom()
    with diagnostics() as own, ThreadPoolExecutor(3) as pool:
        assert list(pool.map(counted, [5, 9, 2])) == [5, 9, 2]
    assert own == []


@pytest.mark.parametrize("route", ["eigenbasis", "krylov", "direct"])
def test_it_names_the_route_that_was_taken(route):
    solver = Solver(random_emitter(np.random.default_rng(3), (0,) * 4))._forced(route)
    with diagnostics() as calls:
        solver.spectrum(Sensor(np.linspace(-3, 3, 30), 0.8, "x"))
    assert [call.route for call in calls] == [route]


@pytest.mark.parametrize("route", ["eigenbasis", "krylov", "direct"])
@pytest.mark.parametrize("seed", range(8))
def test_the_true_error_is_within_ten_times_the_estimate(route, seed):
    """The drives go down to where a filtered correlation loses half of its digits."""
    rng = np.random.default_rng(seed)
    drive = 0.25 + decades(rng, 1e-9, 1e-2) if seed % 4 == 0 else decades(rng, 1e-4, 30)
    emitter = TwoLevelAtom(drive=drive).emitter()
    solver, axis = Solver(emitter)._forced(route), rng.uniform(-3, 3, 3) * max(1, drive)
    one, two = (Sensor(axis[n], decades(rng, 1e-3, 100)) for n in (0, 1))
    with diagnostics() as calls:
        found = (
            solver.spectrum(tuned(one, axis))[0],
            solver.correlation(one, two),
            solver.correlation(tuned(one, axis), tuned(two, axis))[0, 1],
            solver.delayed(one, two, tau=[0.7]).total[0],
        )
    precise = Precise(emitter, one, two)
    right = precise.spectrum(), *[precise.correlation()] * 2, precise.at_times([0, 0.7])
    for value, expected, call in zip(found, right, calls, strict=True):
        assert_honest(value, expected, call)


@pytest.mark.parametrize("leak", [1, 0.1, 0.01, 1e-3])
def test_the_estimate_grows_with_the_true_error_of_a_shot(leak):
    a, b = np.kron(SIGMA, np.eye(2)), np.kron(np.eye(2), SIGMA)
    shot = PulsedSolver(Emitter(leak * a.T @ a, [a, b], a - b), initial=(a + b)[0] / 2**0.5)
    with diagnostics() as calls:
        found = shot.photons(PLAIN)
    assert calls[0].route == "pulsed"
    assert_honest(found, leak**2 / (1 + leak**2), calls[0])


@pytest.mark.parametrize("rtol", [1e-4, 1e-7])
@pytest.mark.parametrize("width", [0.01, 0.3, 3])
def test_the_estimate_covers_the_steps_through_a_pulse(rtol, width):
    emitter, pulse = Emitter(0 * SIGMA, [SIGMA], SIGMA), Pulse.gaussian(SIGMA, math.pi, width)
    with diagnostics() as calls:
        found = PulsedSolver(emitter, [pulse], rtol=rtol).correlation(PLAIN, PLAIN)
    right = PulsedSolver(emitter, [pulse], rtol=1e-11).correlation(PLAIN, PLAIN)
    assert abs(found / right - 1) <= max(10 * calls[0].error, 1e-11)
    assert calls[0].error <= rtol
