"""Plain counters and g¹, against QuTiP and against filters that grow ever broader."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from benchmarks.textbook import cavity
from corrcore import FiniteCoupling, Sensor, Solver
from corrcore.models import Cascade, JaynesCummings
from tests.corrcore.dense import Precise
from tests.corrcore.emitters import BLUE, assert_parts, atom, dimer, random_emitter, tuned
from tests.corrcore.peer import qutip
from tests.corrcore.test_jitter import convolved

PLAIN, TAU = Sensor(0, math.inf), np.linspace(0, 3, 13)
TIGHT = {"atol": 1e-13, "rtol": 1e-11, "nsteps": 100_000}
EMITTERS = [atom(3), atom(0.25), atom(0, pump=0.3), JaynesCummings().build(), cavity(18, 1, 0.2)]


def as_qutip(emitter):
    operators = emitter.hamiltonian, next(iter(emitter.channels.values())), *emitter.jumps
    return [qutip.Qobj(x).to("csr") for x in operators]


@pytest.mark.parametrize("emitter", EMITTERS, ids=repr)
def test_against_qutips_coherence_functions(emitter):
    (energy, a, *jumps), solver = as_qutip(emitter), Solver(emitter)
    arguments = energy, None, TAU, jumps, a
    first = qutip.coherence_function_g1(*arguments, options=TIGHT)[0]
    second = qutip.coherence_function_g2(*arguments, options=TIGHT)[0].real
    assert_allclose(solver.coherence(PLAIN, tau=TAU), first, atol=1e-7)
    assert_allclose(solver.coherence(PLAIN, tau=-TAU), first.conj(), atol=1e-7)
    trace = solver.delayed(PLAIN, PLAIN, tau=-TAU)
    assert_allclose(trace.total, second, atol=1e-7)
    assert_array_equal([trace.i0, trace.i1], 0)
    assert_allclose(solver.correlation(PLAIN, PLAIN), second[0], atol=1e-9)


@pytest.mark.parametrize("emitter", EMITTERS[:3], ids=repr)
def test_the_filtered_field_against_a_weakly_coupled_cavity(emitter):
    energy, a, *jumps = (qutip.tensor(x, qutip.qeye(2)) for x in as_qutip(emitter))
    s = qutip.tensor(qutip.qeye(2), qutip.destroy(2))
    energy += 1.5 * s.dag() * s + 1e-3 * (a * s.dag() + a.dag() * s)
    options = TIGHT | {"atol": 1e-16}
    expected = qutip.coherence_function_g1(energy, None, TAU, [*jumps, s], s, options=options)[0]
    assert_allclose(Solver(emitter).coherence(Sensor(1.5, 1), tau=TAU), expected, atol=1e-4)


def test_coherence_keeps_the_optical_phase_in_the_emitters_units():
    solver, tau = Solver(dimer()), np.array([0, 0.01, 3])
    terms = [(x.weight + 1j * x.skew, 1j * x.frequency - x.width / 2) for x in solver.lines()]
    expected = sum(r * np.exp(z * tau * dimer().units.radians) for r, z in terms)
    assert_allclose(solver.coherence(PLAIN, tau=tau), expected / expected[0], atol=1e-8)
    assert solver.coherence(BLUE, tau=0) == pytest.approx(1)


@pytest.mark.parametrize("shape", [(0, 0), (0, 1, 2)])
@pytest.mark.parametrize("place", [0, 1, 2])
def test_a_plain_counter_is_an_infinitely_broad_filter(shape, place):
    solver = Solver(random_emitter(np.random.default_rng(5), shape))

    def results(width):
        sensors = [Sensor(0.4, 1.3, "x"), Sensor(-1, 0.7, "y")]
        sensors.insert(place, Sensor(0, width, "x"))
        scans = [x if x.linewidth == width else tuned(x, [0.1, 0.5, 2]) for x in sensors]
        pair = sensors[max(0, place - 1) :][:2]
        scanned_pair = scans[max(0, place - 1) :][:2]
        return np.concatenate(
            [
                solver.correlation(*sensors),
                solver.correlation(*scans),
                solver.correlation(*scans, delay=0.5),
                solver.correlation(*scanned_pair, delay=-0.5),
                solver.delayed(*sensors, tau=[0.2, 1]).total,
                solver.delayed(*pair, tau=[-1, 0.1], jitter=0.2).total,
                solver.at_times(*sensors, times=[0.3, 0, 0.9]),
            ],
            axis=None,
        )

    assert_allclose(results(math.inf), results(1e6), rtol=1e-4)


def test_the_parts_after_a_plain_click():
    emitter, late = atom(2), Sensor(1, 0.7)
    expected = Precise(emitter, Sensor(0, 1e11), late).parts(0.6)
    assert_parts(Solver(emitter).delayed(PLAIN, late, tau=0.6), expected)


def test_one_atom_never_gives_two_at_once():
    solver = Solver(atom(0.25))
    assert solver.correlation(PLAIN, PLAIN) == pytest.approx(0, abs=1e-13)
    assert solver.correlation(PLAIN, PLAIN, Sensor([0, 1], 1)) == pytest.approx(0, abs=1e-13)
    assert solver.at_times(PLAIN, PLAIN, PLAIN, times=[0, 1, 1]) == pytest.approx(0, abs=1e-13)
    expected = convolved(solver, [PLAIN, PLAIN], 0, 0.3, 10)
    assert_parts(solver.delayed(PLAIN, PLAIN, tau=0, jitter=0.3), expected)


def test_plain_counters_click_in_their_order():
    solver = Solver(Cascade().emitter())
    upper, lower = Sensor(0, math.inf, "upper"), Sensor(1, math.inf, "lower")
    before, at_once, after = solver.delayed(upper, lower, tau=[-1e-9, 0, 1e-9]).total
    assert at_once == pytest.approx(after) == pytest.approx(solver.correlation(upper, lower))
    assert at_once > 1
    assert [before, solver.correlation(lower, upper)] == pytest.approx([0, 0], abs=1e-8)


def test_its_frequency_is_ignored_but_keeps_its_axis():
    solver, scan = Solver(atom()), Sensor([1, 2, 3], 1)
    values = solver.correlation(Sensor([5, 6], math.inf), scan, delay=-0.1)
    assert_allclose(values, [solver.correlation(PLAIN, scan, delay=-0.1)] * 2, strict=True)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda solver: solver.spectrum(PLAIN),
        lambda solver: solver.frequency_grid(0, 1, math.inf),
        lambda solver: solver.asymptotes(Sensor(0, 1), PLAIN, tau=1),
        lambda solver: FiniteCoupling(solver.emitter).correlation(PLAIN, PLAIN),
    ],
)
def test_what_needs_a_filter_is_refused(attempt):
    with pytest.raises(ValueError, match="no filter"):
        attempt(Solver(atom()))
