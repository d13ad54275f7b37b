"""Under pulses, no rate counts as zero and no delay is rounded because another scale is large."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import WAVENUMBERS, Emitter, Pulse, PulsedSolver, Sensor, rate_from_lifetime
from tests.corrcore.emitters import LOWER
from tests.corrcore.invariants.systems import transition

PLAIN = Sensor(0, math.inf)
RTOL = 2e-7


def step(lower, upper):
    return transition(3, lower, upper)


def excited_ion(rate, dephasing=0.0):
    """Its line is at 9400 cm⁻¹, in the laboratory's frame."""
    jumps = [rate**0.5 * LOWER, dephasing**0.5 * LOWER.T @ LOWER]
    emitter = Emitter(np.diag([0, 9400]), jumps, jumps[0], units=WAVENUMBERS)
    return PulsedSolver(emitter, initial=[0, 1])


def cascade(upper, lower):
    channels = {"upper": upper**0.5 * step(1, 2), "lower": lower**0.5 * step(0, 1)}
    return PulsedSolver(Emitter(np.zeros((3, 3)), channels.values(), channels), initial=[0, 0, 1])


@pytest.mark.parametrize("emptying", [1e-6, 1e-9, 1e-12])
def test_a_slow_shelf_does_not_round_a_short_delay(emptying):
    """The shelf empties into the dark, long after the pulse, so its rate has no effect."""
    jumps = [step(0, 2), 0.3 * step(1, 2), emptying**0.5 * step(0, 1)]
    emitter = Emitter(np.zeros((3, 3)), jumps, step(0, 2))
    shot = PulsedSolver(emitter, [Pulse.gaussian(step(0, 2), math.pi, 0.01)])
    assert_allclose(shot.delayed(PLAIN, PLAIN, tau=0.001).total, 8.6529204e-5, rtol=RTOL)


@pytest.mark.parametrize("lifetime", [4e8, 1e9, 1e12], ids=["400 µs", "1 ms", "1 s"])
def test_a_long_lived_atom_gives_one_perfect_photon(lifetime):
    shot = excited_ion(rate_from_lifetime(lifetime))
    assert_allclose([shot.photons(PLAIN), shot.indistinguishability(PLAIN)], 1, rtol=RTOL)
    assert abs(shot.correlation(PLAIN, PLAIN)) <= 1e-12


def test_a_long_lived_atom_decays_at_its_own_rate():
    shot, lifetimes = excited_ion(rate_from_lifetime(1e9)), np.array([0.1, 1, 3])
    assert_allclose(shot.flux(PLAIN, times=1e9 * lifetimes), np.exp(-lifetimes) / 1e9, rtol=RTOL)


@pytest.mark.parametrize("share", [0.5, 3])
def test_a_slow_dephasing_spoils_the_overlap(share):
    rate = rate_from_lifetime(4e8)
    shot = excited_ion(rate, dephasing=share * rate)
    assert_allclose(shot.indistinguishability(PLAIN), 1 / (1 + share), rtol=RTOL)


@pytest.mark.parametrize("widths", [0.5, 100])
def test_a_filter_as_narrow_as_a_long_lived_line_passes_its_share(widths):
    rate = rate_from_lifetime(4e8)
    shot, sensor = excited_ion(rate), Sensor(9400, widths * rate)
    assert_allclose(shot.photons(sensor), widths / (1 + widths), rtol=RTOL)
    assert_allclose(shot.indistinguishability(sensor), 1, rtol=RTOL)


@pytest.mark.parametrize(("detuning", "coupling"), [(100, 5e-5), (10, 1e-3), (-1000, 1e-2)])
def test_a_level_that_leaks_through_a_far_detuned_one_gives_one_perfect_photon(detuning, coupling):
    """It decays at about (coupling/detuning)², a rate that no element of L holds."""
    energy = detuning * step(2, 2) + coupling * (step(1, 2) + step(2, 1))
    shot = PulsedSolver(Emitter(energy, [step(0, 2)], step(0, 2)), initial=[0, 1, 0])
    assert_allclose([shot.photons(PLAIN), shot.indistinguishability(PLAIN)], 1, rtol=RTOL)


@pytest.mark.parametrize(("upper", "lower"), [(1e-9, 1), (1e-13, 1), (1, 1e-9), (1e3, 1e-11)])
def test_a_cascade_with_one_slow_step(upper, lower):
    shot = cascade(upper, lower)
    first, second = Sensor(0, math.inf, "upper"), Sensor(0, math.inf, "lower")
    counts = shot.photons(first), shot.photons(second), shot.correlation(first, second)
    assert_allclose(counts, 1, rtol=RTOL)
    assert_allclose(shot.indistinguishability(second), upper / (upper + lower), rtol=RTOL)
    lifetimes = np.array([1e-3, 0.3, 2])
    histogram = shot.delayed(first, second, tau=lifetimes / lower).total
    assert_allclose(histogram, lower * np.exp(-lifetimes), rtol=RTOL)
