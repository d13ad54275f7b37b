"""Shots with many pulses, long gaps, wide filters or many states, against independent values."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.integrate import quad, simpson
from scipy.linalg import expm

from benchmarks.textbook import lowering
from corrcore import Emitter, Pulse, PulsedSolver, Sensor, TruncationWarning
from corrcore._pulsed import free_evolution
from corrcore._pulsed.two_times import TwoTimeEvolution
from tests.corrcore.peer import qutip

PLAIN, SIGMA = Sensor(0, math.inf), np.diag([1.0], 1)
ATOM = Emitter(0 * SIGMA, [SIGMA], SIGMA)
GROUND, EXCITED, SHELF = np.eye(3)
LOWER = np.outer(GROUND, EXCITED)


def shelved(emptying):
    jumps = [LOWER, 0.1**0.5 * np.outer(SHELF, EXCITED), emptying**0.5 * np.outer(GROUND, SHELF)]
    return Emitter(0 * LOWER, jumps, LOWER)


def dense_generator(emitter, rabi=0):
    drive = qutip.Qobj(rabi / 2 * (LOWER + LOWER.T))
    return qutip.liouvillian(drive, [qutip.Qobj(x) for x in emitter.jumps]).full()


def test_two_pulses_far_apart_find_a_slow_shelf_still_filled():
    emitter, gap = shelved(1e-6), 1e5
    shot = PulsedSolver(emitter, [Pulse.square(LOWER, math.pi, 0.1, start) for start in (0, gap)])
    # Three copies of ρ, each fed by the jumps of the one before, gather 1, N and ⟨n(n − 1)⟩/2.
    counting, state = np.kron(np.eye(3, k=-1), np.kron(LOWER, LOWER)), np.eye(27)[0]
    for rabi, time in (10 * math.pi, 0.1), (0, gap - 0.1), (10 * math.pi, 0.1), (0, 50):
        state = expm((np.kron(np.eye(3), dense_generator(emitter, rabi)) + counting) * time) @ state
    _, photons, pairs = state.reshape(3, 3, 3).trace(axis1=1, axis2=2).real
    assert shot.photons(PLAIN) == approx(photons, rel=1e-7)
    assert shot.correlation(PLAIN, PLAIN) == approx(2 * pairs / photons**2, rel=1e-7)


def test_the_comb_of_a_slow_shelf_is_the_flux_against_itself():
    emitter, tau = shelved(1e-3), np.linspace(-37.5, 37.5, 601)
    shot = PulsedSolver(emitter, [Pulse.square(LOWER, math.pi, 0.1)])
    with pytest.warns(TruncationWarning, match="not returned"):
        total = shot.delayed(PLAIN, PLAIN, tau=tau, period=12.5).total
    times, pulse = np.linspace(0, 0.1, 201), dense_generator(emitter, 10 * math.pi)
    during, decay = np.array([expm(pulse * t)[4, 0].real for t in times]), 1.1
    photons = simpson(during, x=times) + during[-1] / decay
    # Once a delay exceeds the pulse, the later photon comes from the exponential tail.
    early = simpson(during * np.exp(-decay * (times - 0.1)), x=times) + during[-1] / (2 * decay)
    delays = abs(tau - 12.5 * np.delete(np.arange(-6, 7), 6)[:, None])
    expected = np.exp(-decay * delays).sum(axis=0) * early * during[-1] / photons**2
    is_flank = (delays.min(axis=0) > 0.1) & (abs(tau) > 11)
    assert_allclose(total[is_flank], expected[is_flank], rtol=1e-6)


def test_many_pulses_in_one_shot_give_the_peaks_of_a_train():
    count, period, flank = 20, 45, np.array([-1, -0.05, 0, 0.2, 3])
    pulses = [Pulse.square(SIGMA, math.pi, 0.1, n * period) for n in range(count)]
    peaks = np.repeat([0, 1, -7, 19], len(flank))
    tau = peaks * period + np.tile(flank, 4)
    train = PulsedSolver(ATOM, pulses[:1]).delayed(PLAIN, PLAIN, tau=tau, period=period).total
    total = PulsedSolver(ATOM, pulses).delayed(PLAIN, PLAIN, tau=tau).total
    assert_allclose(total, train * (count - abs(peaks)) / count**2, rtol=1e-6, atol=1e-11)


@pytest.mark.parametrize("period", [100, 1e12])
def test_a_long_period_leaves_the_central_peak_alone(period):
    shot, tau = PulsedSolver(ATOM, [Pulse.square(SIGMA, math.pi, 0.1)]), [-2.3, -0.03, 0, 0.03, 2.3]
    alone, train = (shot.delayed(PLAIN, PLAIN, tau=tau, period=x).total for x in (None, period))
    assert_allclose(train, alone, rtol=1e-7, atol=1e-12)


def test_ever_wider_filters_tend_to_a_plain_counter():
    shot, tau = PulsedSolver(ATOM, [Pulse.gaussian(SIGMA, math.pi, 0.1)]), np.linspace(-5, 5, 201)
    wide, wider, plain = (
        shot.delayed(x, x, tau=tau).total[abs(tau) > 0.5]
        for x in (Sensor(0, 500), Sensor(0, 1000), PLAIN)
    )
    assert_allclose(wider, plain, rtol=1e-2)
    assert abs(wider - plain).max() < 0.6 * abs(wide - plain).max()


def test_an_atom_with_no_pulse_needs_no_rotating_frame():
    shot = PulsedSolver(Emitter(1e4 * SIGMA.T @ SIGMA, [SIGMA], SIGMA), initial=[0, 1])
    assert shot.flux(PLAIN, times=[0, 1, 10]) == approx(np.exp([0, -1, -10]), rel=1e-7)


@pytest.mark.parametrize("levels", [8, 9, 100])
def test_a_cavity_passes_the_spectrum_of_its_pulse(levels):
    [a] = lowering(levels)
    shot = PulsedSolver(Emitter(0 * a, [a], a), [Pulse.gaussian(a, 0.1, 0.2)])

    def passed(w):
        pulse = 0.05**2 * math.exp(-((0.2 * w) ** 2) / (8 * math.log(2)))
        return pulse / (0.25 + w**2) * 0.25 / (0.25 + (w - 5) ** 2) / (2 * math.pi)

    expected = quad(passed, -80, 80, points=[0, 5], epsabs=0, epsrel=1e-10)[0]
    assert shot.photons(Sensor(5, 1)) == approx(expected, rel=1e-7)


def test_the_overlap_survives_levels_too_faint_for_a_double():
    [a] = lowering(24)
    shot = PulsedSolver(Emitter(a.T @ a, [a], a), [Pulse.gaussian(a, 0.01, 0.1)])
    assert shot.indistinguishability(PLAIN) == approx(1, rel=1e-7)


def test_the_overlap_of_photons_that_are_made_in_pairs():
    a, b = lowering(4, 4)
    pulse = Pulse(a @ b, lambda t: 2 * np.exp(-(t**2) / 0.005), -0.175, 0.35)
    shot = PulsedSolver(Emitter(0 * a, [a, b], a), [pulse])
    assert shot.indistinguishability(PLAIN) == approx(0.99951126, abs=1e-8)


def test_too_large_a_comb_is_refused_before_the_pulse_is_evolved(monkeypatch):
    monkeypatch.setattr(free_evolution, "MAX_PULSED_PAIRS", 4)
    monkeypatch.delattr(TwoTimeEvolution, "readings")
    shot, filtered = PulsedSolver(ATOM, [Pulse.square(SIGMA, math.pi, 0.1)]), Sensor(0, 1)
    with pytest.raises(ValueError, match="pairs of elements that give light must be at most 4"):
        shot.delayed(filtered, filtered, tau=[0, 1], period=30)


def test_too_many_states_are_refused():
    [a] = lowering(129)
    with pytest.raises(ValueError, match="pulsed state must be at most 16,384"):
        PulsedSolver(Emitter(0 * a, [a], a))
