"""Shots that repeat: the warning that one has not ended, the comb, and clicks that remember."""

import math
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.linalg import expm

from corrcore import Emitter, Pulse, PulsedSolver, Sensor, TruncationWarning, Units
from tests.corrcore.peer import qutip

PLAIN, PERIOD = Sensor(0, math.inf), 15
GROUND, EXCITED, SHELF = np.eye(3)
LOWER, SIGMA = np.outer(GROUND, EXCITED), np.diag([1.0], 1)
ATOM = Emitter(np.zeros((2, 2)), [SIGMA], SIGMA)


def shelved(filling=0.1, emptying=0.005, **options):
    onto, off = filling**0.5 * np.outer(SHELF, EXCITED), emptying**0.5 * np.outer(GROUND, SHELF)
    return Emitter(np.zeros((3, 3)), [LOWER, onto, off], LOWER, **options)


def flipped(emitter, area=math.pi, length=0.1):
    return PulsedSolver(emitter, [Pulse.square(emitter.channels["a"], area, length)])


def dense_generator(emitter, rabi=0):
    a, jumps = qutip.Qobj(emitter.channels["a"]), [qutip.Qobj(x) for x in emitter.jumps]
    energy = qutip.Qobj(emitter.hamiltonian) + rabi / 2 * (a + a.dag())
    return qutip.liouvillian(energy, jumps).full()


def percent_left(emitter, period, area=math.pi):
    """The trace distance from the ground state, a period after the start of a pulse of 0.1."""
    d = emitter.dimension
    start = np.eye(d * d)[0]
    pulse, rest = dense_generator(emitter, area / 0.1) * 0.1, dense_generator(emitter)
    change = expm(rest * (period - 0.1)) @ expm(pulse) @ start - start
    return 50 * abs(np.linalg.eigvalsh(change.reshape(d, d))).sum()


def percent_told(shot, period):
    with pytest.warns(TruncationWarning, match="not returned to its start") as caught:
        shot.delayed(PLAIN, PLAIN, tau=[period], period=period)
    assert [x.filename for x in caught] == [__file__]
    text = str(caught[0].message)
    assert shot.cautions(period) == (text,)
    return float(re.search(r"(\S+)%", text)[1])


@pytest.mark.parametrize(
    ("emitter", "period", "area"),
    [
        (shelved(), PERIOD, math.pi),
        (shelved(1e-4, 1e-6), PERIOD, math.pi),
        (shelved(0.1, 1e-9), 1e4, math.pi),
        (ATOM, 3, math.pi),
        (ATOM, 6, math.pi / 2),
    ],
    ids=["shelf", "shelf that fills over many shots", "trap", "atom", "only its dipole"],
)
def test_the_warning_says_how_much_has_not_returned(emitter, period, area):
    shot = flipped(emitter, area)
    assert percent_told(shot, period) == approx(percent_left(emitter, period, area), rel=5e-3)
    assert shot.cautions() == ()


@pytest.mark.parametrize("area", [1e-2, 1e-6])
def test_a_faint_pulse_is_judged_by_the_little_that_it_changes(area):
    a = np.diag(np.sqrt([1, 2, 3, 4]), 1)
    shot = flipped(cavity := Emitter(a.T @ a, [a], a), area)
    assert percent_told(shot, 2) == approx(percent_left(cavity, 2, area), rel=5e-3)
    assert shot.cautions(40) == ()


def test_the_period_is_in_the_emitters_unit_of_time():
    turns = 2 * math.pi
    shot = flipped(shelved(units=Units("GHz", "ns", turns)), length=0.1 / turns)
    assert percent_told(shot, PERIOD / turns) == approx(percent_left(shelved(), PERIOD), rel=5e-3)


@pytest.mark.parametrize(
    "build",
    [
        lambda: flipped(ATOM),
        lambda: flipped(ATOM, math.pi / 2),
        lambda: flipped(shelved(emptying=2)),
        lambda: PulsedSolver(ATOM, [], [0, 1]),
    ],
    ids=["π", "π/2", "quick shelf", "prepared"],
)
def test_a_shot_that_has_ended_gives_no_warning(build):
    (shot := build()).delayed(PLAIN, PLAIN, tau=[1], period=PERIOD)  # a warning is an error here
    assert shot.cautions(PERIOD) == ()


def test_a_prepared_state_must_decay_within_the_period():
    assert percent_told(PulsedSolver(ATOM, [], [0, 1]), 2) == approx(100 / math.e**2, rel=0.02)


@pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")
@pytest.mark.parametrize("emptying", [1e-3, 1e-7])
@pytest.mark.parametrize("period", [12.5, 2])
def test_the_comb_over_a_slow_shelf_is_a_sum_of_overlaps_of_the_flux(emptying, period):
    shot = PulsedSolver(emitter := shelved(emptying=emptying), [Pulse.square(LOWER, math.pi, 0.1)])
    times, tau = np.arange(0, 30, step := 0.002), np.linspace(-30, 30, 601)
    pulse, rest = (expm(step * dense_generator(emitter, rabi)) for rabi in (math.pi / 0.1, 0))
    state, flux = np.eye(9)[0], np.zeros(len(times))
    for n in range(len(times)):
        flux[n], state = state[4].real, (pulse if n < 50 else rest) @ state
    overlap = np.correlate(flux, flux, "full")[len(times) - 1 :] / (step * flux.sum() ** 2)
    others = sum(np.interp(abs(tau - n * period), times, overlap, right=0) for n in range(1, 40))
    comb, own = (shot.delayed(PLAIN, PLAIN, tau=tau, period=x).total for x in (period, None))
    assert_allclose(comb - own, others + others[::-1], atol=1e-6)


def counts_of(times, shots, period=PERIOD):
    return np.bincount((times // period).astype(int), minlength=shots)[:shots]


def test_clicks_blink_as_the_shelf_holds_the_emitter_over_many_shots():
    (times,) = flipped(shelved()).clicks(shots=20_000, period=PERIOD, seed=1)
    n = counts_of(times, 20_000)
    areas = [np.mean(n * (n - 1)), *(np.mean(n[k:] * n[:-k]) for k in (1, 2, 3))] / n.mean() ** 2
    assert n.mean() == approx(0.421, abs=0.035)  # a fresh start would give 0.92
    assert areas[0] == approx(0.057, abs=0.015)
    assert areas[1:] == approx([2.184, 1.997, 1.839], rel=0.08)
    assert areas[2:] / areas[1] == approx([1.997 / 2.184, 1.839 / 2.184], abs=0.015)


def test_pulses_that_outlast_the_period_add_their_fields():
    """Each lasts two periods, so the atom has a steady drive of twice one's Rabi frequency."""
    (times,) = flipped(ATOM, area=1, length=2).clicks(shots=4000, period=1, seed=2)
    assert len(times) / 4000 == approx(1 / 3, abs=0.02)  # one at a time would give 1/6


def test_a_pulse_takes_down_an_atom_that_is_still_excited():
    shot = flipped(ATOM, length=1e-3)
    (times,) = shot.clicks(shots=4000, period=0.5, seed=3)
    assert len(times) / 4000 == approx(math.tanh(0.25), abs=0.02)


def test_an_excited_start_is_prepared_for_every_shot():
    (times,) = PulsedSolver(ATOM, [], [0, 1]).clicks(shots=300, period=30, seed=4)
    assert (counts_of(times, 300, 30) == 1).all()
    assert np.mean(times % 30) == approx(1, abs=0.2)


def test_one_of_two_stable_states_is_prepared_for_every_shot():
    shot = PulsedSolver(shelved(emptying=0), [Pulse.square(LOWER, math.pi, 0.1)], GROUND)
    [times] = shot.clicks(shots=400, period=PERIOD, seed=1)
    assert len(times) == approx(400 * shot.photons(PLAIN), abs=25)


def test_a_start_that_is_the_only_steady_state_is_not_prepared_again():
    shot = PulsedSolver(shelved(), [Pulse.square(LOWER, math.pi, 0.1)], GROUND)
    [times] = shot.clicks(shots=3000, period=PERIOD, seed=1)
    assert len(times) / 3000 == approx(0.421, abs=0.12)
