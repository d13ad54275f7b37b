"""An equation that does not keep ρ positive gets a refusal or a warning, and no clipped value."""

import math
import re
import warnings

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import expm

from corrcore import Emitter, Pulse, PulsedSolver, Sensor, Solver, TruncationWarning
from tests.corrcore.peer import heom, qutip

S, PLAIN = qutip.destroy(2), Sensor(0, math.inf)
PAIR = Sensor(2, 1), Sensor(2, 1)


def sharpened(by, drive=0):
    """An atom with a negative rate of dephasing, as a non-secular tensor can have."""
    dephasing = qutip.lindblad_dissipator(S.dag() * S)
    return qutip.liouvillian(drive * (S + S.dag()), [S]) - by * dephasing


def refused_value(attempt):
    with pytest.raises(ValueError, match="does not keep ρ positive") as refusal:
        attempt()
    return float(re.search(r"but is (\S+):", str(refusal.value))[1])


@pytest.mark.parametrize("by", [1e-4, 0.2])
def test_an_overlap_above_one_is_refused(by):
    shot = PulsedSolver(Emitter.from_liouvillian(sharpened(by), S), [], [0, 1])
    assert refused_value(lambda: shot.indistinguishability(PLAIN)) == approx(1 / (1 - by), rel=1e-5)


def test_a_negative_steady_correlation_is_refused_by_every_call():
    solver = Solver(Emitter.from_liouvillian(sharpened(0.45, drive=0.5), S))
    scan, pair = Sensor(np.linspace(-8, 8, 17), 1), PAIR
    assert refused_value(lambda: solver.correlation(scan, scan)) < -1
    assert (value := refused_value(lambda: solver.correlation(*pair))) < 0
    assert refused_value(lambda: solver.delayed(*pair, tau=[0])) == approx(value, rel=1e-5)
    assert refused_value(lambda: solver.at_times(*pair, times=[0, 0])) == approx(value, rel=1e-5)
    assert refused_value(lambda: solver.correlation(*pair, delay=1e-3)) == approx(value, rel=0.01)


def test_a_negative_pulsed_correlation_is_refused():
    emitter = Emitter.from_liouvillian(sharpened(0.9), S)
    shot = PulsedSolver(emitter, [Pulse.square(S, 10, 10)])
    assert refused_value(lambda: shot.correlation(Sensor(2, 0.5), Sensor(2, 0.5))) < 0
    assert refused_value(lambda: shot.delayed(*PAIR, tau=[0, 0.1])) < 0


def test_a_negative_flux_is_refused():
    """The dipole outlives the population, and a second pulse turns it past the ground state."""
    pulses = [Pulse.square(S, math.pi / 2, 0.01), Pulse.square(S, -1.2, 0.01, start=1)]
    shot = PulsedSolver(Emitter.from_liouvillian(sharpened(0.9), S), pulses)
    state = np.eye(4)[0]
    for drive, time in (25 * math.pi, 0.01), (0, 0.99), (-60, 0.01), (0, 0.49):
        state = expm(sharpened(0.9, drive).full() * time) @ state
    assert refused_value(lambda: shot.flux(PLAIN, times=[1.5])) == approx(state[3].real, rel=1e-5)


def spectrum_and_warnings(depth, matsubara=0):
    bath = heom.DrudeLorentzBath(S.dag() * S, lam=2, gamma=2, T=3, Nk=matsubara)
    hierarchy = heom.HEOMSolver(sharpened(0, drive=0.8), bath, max_depth=depth)
    with warnings.catch_warnings(record=True, action="always") as caught:
        solver = Solver(Emitter.from_heom(hierarchy, S))
        spectrum = solver.spectrum(Sensor(np.linspace(-15, 15, 31), 0.2))
    return spectrum, [x for x in caught if "dips below zero" in str(x.message)]


def test_a_spectrum_below_zero_says_that_the_hierarchy_is_too_shallow():
    spectrum, (warning,) = spectrum_and_warnings(1)
    assert spectrum.min() < -1e-4
    assert re.search("too shallow.*Raise max_depth", str(warning.message))
    assert (warning.category, warning.filename) == (TruncationWarning, __file__)


def test_it_names_the_exponents_too_since_no_depth_makes_up_for_them():
    _, (warning,) = spectrum_and_warnings(14)
    assert "exponents" in str(warning.message)


def test_a_converged_hierarchy_has_a_positive_spectrum():
    spectrum, caught = spectrum_and_warnings(8, matsubara=1)
    assert spectrum.min() > 0
    assert caught == []
