"""The ready-made models, and how a model is declared."""

import inspect
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import Emitter, Sensor, Solver, rate_from_lifetime
from corrcore.models import Cascade, JaynesCummings, Model, TwoLevelAtom, VibronicDimer, rate
from tests.corrcore.emitters import LOWER, MODELS, RED, WIDTH, atom, default_sensors, dimer


@pytest.mark.parametrize("kind", MODELS)
def test_a_declaration_is_complete(kind):
    model, (low, high) = kind(), kind.detection.window
    assert list(inspect.signature(kind).parameters) == list(kind.parameters)
    assert all(declared.symbol and declared.meaning for declared in kind.parameters.values())
    assert kind(**model.values()) == model
    assert all(low < sensor.frequency < high for sensor in default_sensors(model))


@pytest.mark.parametrize(
    ("kind", "name"), [(kind, name) for kind in MODELS for name in kind.parameters]
)
def test_every_parameter_matters_and_keeps_the_default_filters(kind, name):
    declared = kind.parameters[name]
    models = [kind(**{name: value}) for value in declared.choices or declared.span]
    assert [len(default_sensors(model)) for model in models] == [3, 3]
    assert not np.array_equal(*(model.emitter().liouvillian().data for model in models))


def test_the_dimers_defaults_are_the_papers():
    lifetimes = {"dephasing": 1, "decay": 500, "pump": 600, "relaxation": 4.8}
    assert VibronicDimer().values() == {
        "V": 92,
        "delta_alpha": 1042,
        "g": 267.1,
        "omega_vib": 1111,
        "mean_energy": 18000,
        "kT": 200,
        "max_phonons": 5,
        "radiative": "uniform",
    } | {name: rate_from_lifetime(lifetime) for name, lifetime in lifetimes.items()}


@pytest.mark.parametrize(
    ("radiative", "phonons", "expected"),
    [
        ("uniform", 4, 0.158),
        ("uniform", 5, 0.174),
        ("uniform", 7, 0.202),
        ("dipole", 5, 0.06744),
        ("dipole", 7, 0.06744),
    ],
)
def test_only_dipole_decay_converges(radiative, phonons, expected):
    solver = Solver(dimer(radiative=radiative, max_phonons=phonons))
    value = solver.correlation(Sensor(18515, WIDTH), Sensor(17455, WIDTH))
    assert round(value, 3 if radiative == "uniform" else 5) == expected


def test_the_dimers_channels():
    channels, angle = dimer().channels, math.atan2(2 * 92, 1042) / 2
    x1, x2, cos, sin = channels["X1"], channels["X2"], math.cos(angle), math.sin(angle)
    assert list(channels) == ["total", "X1", "X2", "site1", "site2"]
    assert_allclose(channels["total"], x1 + x2)
    assert_allclose(channels["site1"], cos * x1 - sin * x2)
    assert_allclose(channels["site2"], sin * x1 + cos * x2)
    solver, splitting = Solver(dimer(g=0)), math.hypot(1042, 2 * 92)
    lines = [solver.lines(channel)[0].frequency for channel in ("X1", "X2")]
    assert_allclose(lines, [18000 + splitting / 2, 18000 - splitting / 2], atol=0.1)


def test_the_sign_of_the_dimers_coupling_is_immaterial():
    assert Solver(dimer(V=-92)).spectrum(RED) == Solver(dimer()).spectrum(RED)


def test_the_atoms_line():
    [line] = Solver(atom(0, detuning=3, decay=2, pump=0.5, dephasing=0.7)).lines()
    assert_allclose([line.frequency, line.width, line.weight], [3, 3.2, 0.2])


def test_the_vacuum_rabi_doublet():
    solver = Solver(JaynesCummings(g=1.5, pump=1e-4).emitter())
    for channel in "cavity", "atom":
        doublet = sorted(line.frequency for line in solver.lines(channel)[:2])
        assert_allclose(doublet, [18.5, 21.5], atol=1e-3)


def test_the_cascade_emits_its_upper_photon_first():
    solver = Solver(Cascade().emitter())
    assert [solver.lines(channel)[0].frequency for channel in ("upper", "lower")] == [8, 10]
    trace = solver.delayed(Sensor(8, 30, "upper"), Sensor(10, 30, "lower"), tau=[-0.3, 0.3])
    assert trace.total[0] < 1 < trace.total[1]


def test_a_new_model_needs_only_parameters_and_build():
    class Lamp(Model):
        pump: float = rate(0.5, "P", "Pumping.", span=(0.1, 10))

        def build(self):
            return Emitter(np.zeros((2, 2)), [LOWER, math.sqrt(self.pump) * LOWER.T], LOWER)

    assert (Lamp.title, repr(Lamp()), repr(Lamp(pump=3))) == ("Lamp", "Lamp()", "Lamp(pump=3.0)")
    assert Lamp(pump=3).emitter() is Lamp(pump=3.0).emitter()
    assert Lamp(pump=3) != TwoLevelAtom(pump=3)
    assert_allclose(Solver(Lamp(pump=3).emitter()).steady_state(), np.diag([0.25, 0.75]))
