"""Pulses on an emitter in a bath with memory, against QuTiP's integration of the same hierarchy."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import simpson

from benchmarks.textbook import lowering
from corrcore import Emitter, Pulse, PulsedSolver, Sensor
from tests.corrcore.peer import heom, qutip

S, PLAIN = qutip.destroy(2), Sensor(0, math.inf)
ATOM = qutip.liouvillian(-1.5 * S.dag() * S, [S])
OPTIONS = {"progress_bar": False, "atol": 1e-12, "rtol": 1e-10, "nsteps": 10**5}


def envelope(t):
    return 6 * np.sin(np.pi * t / 2) ** 2 * (t < 2)


@pytest.mark.parametrize("initial", [None, qutip.fock_dm(2, 1)], ids=["steady", "excited"])
def test_the_flux_and_the_count_are_those_of_qutips_solver(initial):
    bath = heom.DrudeLorentzBath(S.dag() * S, lam=0.5, gamma=2, T=3, Nk=1)
    emitter = Emitter.from_heom(heom.HEOMSolver(ATOM, bath, max_depth=3), S)
    shot = PulsedSolver(emitter, [Pulse(S, envelope, 0, 2)], initial)
    driven = qutip.QobjEvo([ATOM, [qutip.liouvillian((S + S.dag()) / 2), envelope]])
    times, peer = np.linspace(0, 20, 1001), heom.HEOMSolver(driven, bath, 3, options=OPTIONS)
    start = qutip.fock_dm(2, 0) if initial is None else initial
    expected = np.real(peer.run(start, times, e_ops=[S.dag() * S]).expect[0])
    assert_allclose(shot.flux(PLAIN, times=times[::20]), expected[::20], atol=1e-7)
    assert_allclose(shot.photons(PLAIN), simpson(expected, x=times), rtol=1e-6)


def test_the_pairs_and_the_overlap_are_those_of_the_mode_written_out():
    def results(emitter, lower):
        shot, line = PulsedSolver(emitter, [Pulse.square(lower, math.pi, 0.5)]), Sensor(-1, 2)
        pairs = [shot.correlation(x, x) for x in (PLAIN, line)]
        return [shot.photons(line), *pairs, shot.indistinguishability(PLAIN)]

    rates, (s, b) = [0.5 + 4j, 0.5 - 4j], lowering(2, 5)
    bath = heom.BosonicBath(S.dag() * S, [0.125, 0.125], rates, [-0.125j, 0.125j], rates)
    hierarchy = Emitter.from_heom(heom.HEOMSolver(ATOM, bath, max_depth=4), S)
    mode = Emitter(-1.5 * s.T @ s + 4 * b.T @ b + 0.5 * s.T @ s @ (b + b.T), [s, b], s)
    assert_allclose(results(hierarchy, S), results(mode, s), rtol=1e-4)
