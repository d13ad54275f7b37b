"""Emitters, sensors, models and results can't be changed, by accident or through an alias."""

import copy
import inspect
import pickle
from collections.abc import Mapping
from functools import cache, partial
from pathlib import Path
from types import MappingProxyType

import numpy as np
import pytest

import corrcore
from corrcore import Emitter, FiniteCoupling, Pulse, PulsedSolver, Sensor, Solver, measured, models
from corrcore.models import Diagram, Model, TwoLevelAtom
from tests.corrcore.emitters import LOWER, atom

SOLVER, ONE, SCAN = Solver(atom()), Sensor(1, 1), Sensor([1, 2], 1)
TRACE = SOLVER.delayed(ONE, ONE, tau=[1, 2])

CLASSES = [
    member
    for package in (corrcore, models, measured)
    for member in map(partial(getattr, package), package.__all__)
    if inspect.isclass(member) and not (issubclass(member, Exception) or inspect.isabstract(member))
]


@cache
def examples():
    """Return objects of each public class. A new class needs one here, unless it is a model."""
    pulse, diagram = Pulse.square(LOWER, area=1, length=0.1), Diagram(TwoLevelAtom())
    data = measured.Histogram([-1, 0, 1], [90, 20, 110], notes=["A note."])
    known = {"plateau": 100, "zero": 0, "signal": 1, "jitter": 0, "unit": 1}
    return [
        *(kind() for kind in CLASSES if issubclass(kind, Model)),
        models.read_scheme(Path(__file__).with_name("lambda.toml"))(),
        *(ONE, SCAN, pulse, Pulse(LOWER, np.cos, 0, 1), corrcore.WAVENUMBERS),
        *(atom(), Emitter.from_liouvillian(atom().liouvillian(), LOWER)),
        *(
            SOLVER,
            FiniteCoupling(atom()),
            corrcore.Ensemble([atom(), atom(1)], [1, 3]),
            PulsedSolver(Emitter(0 * LOWER, [LOWER], LOWER), [pulse]),
        ),
        *(TRACE, SOLVER.delayed(ONE, ONE, tau=1), corrcore.TotalTrace([1.0], [2.0])),
        *(SOLVER.asymptotes(ONE, ONE, tau=[1, 2]), SOLVER.lines()[0], SOLVER.terms(ONE, ONE)[0]),
        *(diagram, diagram.levels[0], diagram.transitions()[0]),
        *(TwoLevelAtom.detection, TwoLevelAtom.parameters["drive"]),
        *(data, measured.fit(data, TwoLevelAtom(), fixed=known)),
        measured.fit_comb(measured.Histogram(range(200), 5 + 90 * (np.arange(200) % 20 == 10))),
    ]


def copies(original):
    yield from (copy.copy(original), copy.deepcopy(original))
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        yield pickle.loads(pickle.dumps(original, protocol))
    buffers = []
    pickled = pickle.dumps(original, 5, buffer_callback=buffers.append)
    yield pickle.loads(pickled, buffers=[bytearray(x) for x in buffers])


def frozen_content(value):
    """Return all that is public in a value as plain data, and assert that none of it can change."""
    if isinstance(value, np.ndarray):
        assert not value.flags.writeable
        return value.shape, value.tobytes()
    if isinstance(value, Mapping):
        assert isinstance(value, MappingProxyType)
        return {key: frozen_content(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [frozen_content(item) for item in value]
    if type(value) not in CLASSES:
        assert isinstance(value, str | int | float | complex | None)
        return value
    names = [x for x in dir(value) if x[0] != "_" and not callable(getattr(value, x))]
    for name in names:
        with pytest.raises(AttributeError):
            setattr(value, name, 1)
        with pytest.raises(AttributeError):
            delattr(value, name)
    return type(value), {name: frozen_content(getattr(value, name)) for name in names}


@pytest.mark.parametrize("kind", CLASSES)
def test_every_public_class_is_immutable_and_so_are_its_copies(kind):
    originals = [x for x in examples() if type(x) is kind]
    assert originals, "it needs an example"
    for original in originals:
        expected = frozen_content(original)
        assert all(frozen_content(x) == expected for x in copies(original))


def test_what_release_1_2_pickled_loads_as_immutable():
    loaded = pickle.loads(Path(__file__).with_name("release_1_2.pickle").read_bytes())
    scan, pulse, trace, data, found, emitter = loaded
    frozen_content(tuple(loaded))
    assert scan == SCAN and pulse.operator.tolist() == LOWER.tolist() and pulse.envelope(0) == 10
    assert trace.total == pytest.approx(Solver(emitter).delayed(ONE, ONE, tau=trace.tau).total)
    assert data.counts.tolist() == [90, 20, 110] and found.values["plateau"] == 100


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
