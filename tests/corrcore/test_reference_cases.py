"""Values from plain dense solves, in 50 digits for the small emitters."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import Emitter, Sensor, Solver
from tests.corrcore.dense import Dense
from tests.corrcore.emitters import assert_parts, dimer

CASES = json.loads(Path(__file__).with_name("cases.json").read_text(encoding="utf-8"))

# A case fixes its truncation, whether or not that is enough.
pytestmark = pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")


def cases_with(key):
    chosen = [case for case in CASES if case.get(key)]
    return pytest.mark.parametrize("case", chosen, ids=[case["name"] for case in chosen])


def matrix(parts):
    return np.array(parts["re"]) + 1j * np.array(parts["im"])


def prepared(case):
    sensors = [Sensor(*sensor) for sensor in case["sensors"]]
    if "dimer" in case:
        return Solver(dimer(**case["dimer"])), sensors
    channels = {name: matrix(operator) for name, operator in case["emission"].items()}
    emitter = Emitter(matrix(case["hamiltonian"]), map(matrix, case["jumps"]), channels)
    return Solver(emitter), sensors


def expected_parts(case):
    return np.array([[row["i0"], row["i1"], row["i2"]] for row in case["delayed"]])


def test_there_are_twenty():
    assert len(CASES) == 20


@cases_with("spectrum")
def test_spectrum(case):
    solver, sensors = prepared(case)
    assert_allclose([solver.spectrum(sensor) for sensor in sensors], case["spectrum"], rtol=1e-7)


@cases_with("correlation")
def test_correlation(case):
    solver, sensors = prepared(case)
    assert_allclose(solver.correlation(*sensors), case["correlation"], rtol=1e-7)


@cases_with("delayed")
def test_delayed(case):
    solver, sensors = prepared(case)
    tau, expected = [row["tau"] for row in case["delayed"]], expected_parts(case)
    assert_parts(solver.delayed(*sensors, tau=tau), expected)
    singly = [solver.correlation(*sensors, delay=delay) for delay in tau]
    assert_allclose(singly, expected.sum(axis=1), rtol=1e-7)


@cases_with("at_times")
def test_at_times(case):
    solver, sensors = prepared(case)
    for row in case["at_times"]:
        assert_allclose(solver.at_times(*sensors, times=row["times"]), row["value"], rtol=1e-7)


@cases_with("at_times")
def test_the_dense_solve_of_the_other_tests_is_right(case):
    solver, sensors = prepared(case)
    dense, [late], [spread, *_] = Dense(solver.emitter, *sensors), case["delayed"], case["at_times"]
    assert_allclose(dense.spectrum(), case["spectrum"][0], rtol=1e-11)
    assert_allclose(dense.correlation(), case["correlation"], rtol=1e-11)
    assert_allclose(dense.parts(late["tau"]), expected_parts(case)[0], rtol=1e-11)
    assert_allclose(dense.at_times(spread["times"]), spread["value"], rtol=1e-11)
