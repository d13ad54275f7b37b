"""Emitters whose eigenvectors are useless, or too large to have. The slowest are benchmarks."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

from benchmarks.plain import Plain
from benchmarks.textbook import CASES, cavity, lowering
from corrcore import Emitter, Sensor, Solver
from corrcore.models import Diagram, Model
from tests.corrcore.dense import Dense
from tests.corrcore.emitters import assert_parts, atom, dimer, tuned
from tests.corrcore.test_delay_grid import worst_error
from tests.corrcore.test_jitter import convolved
from tests.corrcore.test_lines import assert_peaks_resolved

SLOW = "cavity(128, 4, 0.001)", "optomechanics(5, 40)", "chain(8)"
SCANNED = "cavity(40, 2, 0.001)", "laser(100)", "Kerr pair"


@cache
def solver_for(name):
    return Solver(CASES[name].build())


@pytest.mark.parametrize("name", [name for name in CASES if name not in SLOW[1:]])
def test_the_values(name):
    case, solver = CASES[name], solver_for(name)
    assert_allclose(solver.spectrum(case.sensors[0]), case.spectrum, rtol=1e-8)
    assert_allclose(solver.correlation(*case.sensors), case.at_once, rtol=1e-8)
    if case.delay and name not in SLOW:
        assert_allclose(solver.delayed(*case.sensors, tau=case.delay).total, case.delayed, 1e-8)
        assert_allclose(solver.at_times(*case.sensors, times=[0, case.delay]), case.delayed, 1e-8)


@pytest.mark.parametrize("name", SCANNED)
def test_maps_and_cuts(name):
    case, solver = CASES[name], solver_for(name)
    first, second = case.sensors
    axis = first.frequency + (second.frequency - first.frequency) / 3 * np.arange(-10, 10)
    image = solver.correlation(tuned(first, axis), tuned(second, axis))
    assert_allclose(image[10, 13], case.at_once, rtol=1e-7)
    corner = Plain(solver.emitter, [tuned(first, axis[0]), tuned(second, axis[-1])], True)
    assert_allclose(image[0, -1], corner.correlation(), rtol=1e-7)
    assert_allclose(solver.correlation(tuned(first, axis), second), image[:, 13], rtol=1e-7)
    assert_allclose(solver.spectrum(tuned(first, axis))[10], case.spectrum, rtol=1e-7)
    later = solver.correlation(tuned(first, axis), tuned(second, axis[12:14]), delay=case.delay)
    assert_allclose(later[10, 1], case.delayed, rtol=1e-7)


def test_the_parts_of_a_trace_and_their_limits():
    emitter, pair = cavity(18, 1, 0.05), (Sensor(0, 30), Sensor(1, 40))
    solver, tau = Solver(emitter), np.array([-0.1, 1e-6, 2])
    trace, limits = solver.delayed(*pair, tau=tau), solver.asymptotes(*pair, tau=tau)
    assert_parts(solver.delayed(*pair, tau=-0.1), Dense(emitter, *pair).parts(-0.1))
    assert_allclose(limits.i1_short[1], trace.i1[1], rtol=1e-3)
    assert_allclose(limits.i2_short[1], trace.i2[1], rtol=1e-3)
    assert_allclose(limits.i2_long[2], trace.i2[2], rtol=5e-3)
    assert_allclose(limits.i1_slow_emitter[0], trace.i1[0], rtol=0.1)


def test_jitter_and_the_grids():
    solver, pair = Solver(cavity(22, 1.2, 0.3)), [Sensor(-2, 0.5), Sensor(3, 0.5)]
    tau = np.array([-1, 0, 0.4])
    expected = np.array([convolved(solver, pair, time, 0.3, 12) for time in tau])
    assert_parts(solver.delayed(*pair, tau=tau, jitter=0.3), expected)
    assert worst_error(solver, pair, -2, 2) < 0.03
    solver, fixed = solver_for("cavity(40, 2, 0.001)"), Sensor(1.03, 0.02)
    grid = solver.frequency_grid(-4, 4, 0.02, points=80, include=[1.03])
    assert_peaks_resolved(lambda w: solver.spectrum(tuned(fixed, w)), grid)
    assert_peaks_resolved(lambda w: solver.correlation(tuned(fixed, w), fixed), grid)


def test_a_delay_far_past_every_lifetime():
    assert_allclose(
        Solver(cavity(18, 1, 0.05)).delayed(Sensor(0, 2), Sensor(1, 2), tau=1e9).total, 1
    )


def test_the_elastic_line_of_a_driven_cavity():
    elastic, *others = Solver(cavity(50, 2.5, 0)).lines()
    assert (elastic.frequency, elastic.width) == (0, 0)
    assert_allclose(elastic.weight, 24.991418926, rtol=1e-10)
    assert_allclose(elastic.weight + sum(line.weight for line in others), 24.995709095, rtol=1e-10)
    assert sum(abs(line.weight) for line in others) < 0.01


@pytest.mark.parametrize(
    "emitter",
    [
        cavity(50, 2.5, 0),
        cavity(16, 1, 0.01),
        atom(2),
        dimer(),
        *(CASES[x].build() for x in SCANNED),
    ],
    ids=repr,
)
def test_the_lines_reproduce_the_spectrum(emitter):
    solver, width = Solver(emitter), 0.05
    lines = solver.lines()
    axis = lines[0].frequency + np.linspace(-5, 5, 41)
    scan, fixed = Sensor(axis, width), Sensor(axis[7], width)
    assert_allclose(sum(x.spectrum(scan) for x in lines), solver.spectrum(scan), rtol=1e-3)
    assert_allclose(sum(x.spectrum(fixed) for x in lines), solver.spectrum(fixed), rtol=1e-3)
    with pytest.raises(ValueError, match="linewidth must be finite for a spectrum"):
        lines[0].spectrum(Sensor(0, np.inf))


def test_transitions_do_not_trust_useless_eigenvectors():
    class Driven(Model):
        def build(self):
            [a] = lowering(40)
            return Emitter(3 * a.T @ a + 2 * (a + a.T), [a], a)

    # Its levels are those of a displaced oscillator, 3 apart.
    assert_allclose(Diagram(Driven()).transition("1>0").frequency, 3, rtol=1e-6)
