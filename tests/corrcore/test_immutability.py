"""Emitters, sensors, models and results can't be changed, by accident or through an alias."""

import numpy as np
import pytest

from corrcore import Emitter, FiniteCoupling, Sensor, Solver
from corrcore.models import TwoLevelAtom
from tests.corrcore.emitters import LOWER, atom

SOLVER, ONE, SCAN = Solver(atom()), Sensor(1, 1), Sensor([1, 2], 1)
TRACE = SOLVER.delayed(ONE, ONE, tau=[1, 2])


@pytest.mark.parametrize(
    ("owner", "name"),
    [
        (atom(), "hamiltonian"),
        (ONE, "linewidth"),
        (TwoLevelAtom(), "drive"),
        (SOLVER, "emitter"),
        (TRACE, "total"),
        (SOLVER.lines()[0], "weight"),
    ],
)
def test_attributes(owner, name):
    with pytest.raises(AttributeError):
        setattr(owner, name, 1)
    with pytest.raises(AttributeError):
        delattr(owner, name)


def test_arrays():
    emitter = SOLVER.emitter
    arrays = [emitter.hamiltonian, *emitter.jumps, emitter.channels["a"], SCAN.frequency]
    arrays += [
        SOLVER.steady_state(),
        SOLVER.spectrum(SCAN),
        SOLVER.correlation(SCAN, SCAN, delay=-1),
    ]
    arrays += [FiniteCoupling(emitter).spectrum(SCAN), *vars(TRACE).values()]
    assert not any(array.flags.writeable for array in arrays)
    with pytest.raises(TypeError):
        emitter.channels["b"] = LOWER


def test_arguments_are_copied():
    operator, values = LOWER.astype(complex), np.array([1.0, 2.0])
    emitter, sensor = Emitter(np.eye(2), [operator], operator), Sensor(values, 1)
    trace = SOLVER.delayed(ONE, ONE, tau=values)
    operator[:], values[:] = 7, 7
    emitter.liouvillian().data[:] = 7
    assert emitter.jumps[0].tolist() == emitter.channels["a"].tolist() == LOWER.tolist()
    assert sensor.frequency.tolist() == trace.tau.tolist() == [1, 2]
    assert abs(emitter.liouvillian()).max() == 1


def test_equal_sensors_make_one_key():
    assert len({Sensor(0, 1), Sensor(-0.0, 1.0), Sensor([0], 1), Sensor(0, 1, "a")}) == 3


def test_results_describe_themselves():
    assert repr(TRACE) == "<Trace of total, i0, i1, i2 at 2 delays from 1 to 2>"
