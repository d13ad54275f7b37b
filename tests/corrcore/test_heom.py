"""Baths with memory, against the same bath written out as a mode."""

import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

from benchmarks.textbook import lowering
from corrcore import Emitter, FiniteCoupling, Sensor, Solver, TruncationWarning
from tests.corrcore.emitters import parts_of, tuned
from tests.corrcore.peer import heom, qutip

S = qutip.destroy(2)
ATOM = qutip.liouvillian(0.8 * (S + S.dag()), [S])
PAIR = Sensor(-0.5, 0.6), Sensor(-4.5, 0.9)
RATES = [0.5 + 4j, 0.5 - 4j]
MODE = heom.BosonicBath(S.dag() * S, [1.125, 1.125], RATES, [-1.125j, 1.125j], RATES)
DRUDE = heom.DrudeLorentzBath(S.dag() * S, lam=0.5, gamma=2, T=3, Nk=1)


def emitter_of(bath, depth, system=ATOM):
    return Emitter.from_heom(heom.HEOMSolver(system, bath, max_depth=depth), S)


@pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")
@pytest.mark.parametrize(
    ("bath", "depth", "expected"),
    [
        (MODE, 12, [0.015430600538, 0.66956180555, 0.87754969705, 0.67915358935]),
        (MODE, 4, [0.015433993926, 0.66923618993, 0.87715116861, 0.67876226455]),
        (DRUDE, 9, [0.009163264365, 0.55125256786, 0.76656348151]),
    ],
)
def test_the_reference_values(bath, depth, expected):
    solver = Solver(emitter_of(bath, depth))
    found = (
        solver.spectrum(PAIR[1]),
        solver.correlation(*PAIR),
        *solver.delayed(*PAIR, tau=[1, -1]).total,
    )
    assert_allclose(found[: len(expected)], expected, rtol=1e-8)


def test_everything_agrees_with_the_mode_written_out():
    s, b = lowering(2, 14)
    energy = 0.8 * (s + s.T) + 4 * b.T @ b + 1.5 * s.T @ s @ (b + b.T)
    plain, scan, tau = Sensor(0, math.inf), tuned(PAIR[0], np.linspace(-5, 3, 5)), [-1, 0.4]

    def results(emitter):
        solver = Solver(emitter)
        limits = solver.asymptotes(*PAIR, tau=tau)
        values = [
            solver.spectrum(scan),
            solver.correlation(scan, scan),
            solver.correlation(scan, PAIR[1], delay=0.7),
            solver.correlation(*PAIR, plain),
            parts_of(solver.delayed(*PAIR, tau=tau)),
            solver.delayed(*PAIR, tau=tau, jitter=0.1).total,
            solver.at_times(*PAIR, plain, times=[0, 0.5, 0.2]),
            solver.coherence(PAIR[1], tau=tau),
            [limits.i1_short, limits.i2_short, limits.i1_fast_emitter, limits.i2_long],
            sum(line.weight for line in solver.lines()),
        ]
        return np.concatenate(values, axis=None)

    assert_allclose(results(emitter_of(MODE, 12)), results(Emitter(energy, [s, b], s)), rtol=1e-6)


@pytest.mark.parametrize("form", [lambda x: x.rhs, lambda x: x.rhs(0), lambda x: x.rhs(0).full()])
def test_its_matrix_will_do_and_it_survives_pickling(form):
    emitter = Emitter.from_heom(form(heom.HEOMSolver(ATOM, DRUDE, max_depth=9)), S)
    solver = pickle.loads(pickle.dumps(Solver(emitter)))
    assert_allclose(solver.correlation(*PAIR), 0.55125256786, rtol=1e-8)
    assert solver.steady_state().shape == (2, 2)
    assert solver.cautions(order=2) == ()


@pytest.mark.parametrize("depth", [0, 1, 2])
@pytest.mark.parametrize(
    "system",
    [ATOM, qutip.liouvillian(0 * S, [S, S.dag()])],
    ids=["driven", "only the line changes"],
)
def test_a_shallow_hierarchy_warns(depth, system):
    with pytest.warns(TruncationWarning, match="too shallow.*Raise max_depth"):
        Solver(emitter_of(DRUDE, depth, system))


@pytest.mark.parametrize("form", [lambda x: x, lambda x: x.rhs], ids=["solver", "matrix"])
def test_a_fermionic_bath_is_refused(form):
    lead = heom.LorentzianBath(S, gamma=0.1, w=1, mu=0, T=1, Nk=1)
    with pytest.raises(ValueError, match="fermionic"):
        Emitter.from_heom(form(heom.HEOMSolver(ATOM, lead, max_depth=2)), S)


def test_other_refusals():
    with pytest.raises(ValueError, match="must keep ρ Hermitian"):
        emitter_of(heom.BosonicBath(S.dag() * S, [2.25], RATES[:1], [], []), 3)
    with pytest.raises(ValueError, match="emission must have the emitter's shape"):
        Emitter.from_heom(heom.HEOMSolver(ATOM, DRUDE, max_depth=2), qutip.destroy(3))
    with pytest.raises(ValueError, match="time-dependent"):
        emitter_of(DRUDE, 2, qutip.QobjEvo([S.dag() * S, [S + S.dag(), lambda t: t]]))
    with pytest.raises(ValueError, match="must be Markovian"):
        FiniteCoupling(emitter_of(DRUDE, 2))
