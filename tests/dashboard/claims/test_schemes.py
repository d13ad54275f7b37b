"""The four schemes of the Model menu, each against a closed form, and their lesson."""

from math import inf

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import expm

from corrcore import Emitter, Sensor, Solver
from corrcore.models import read_scheme
from dashboard.cards.request import frame_of
from dashboard.state.schemes import what_it_needs
from tests.dashboard.claims.screen import screen
from tests.dashboard.state.queries import CATALOGUE, snapshot

NAMES = "lambda-atom", "v-atom", "biexciton", "coupled-emitters"


def solver_of(name, **values):
    return Solver(CATALOGUE.models[name](**values).emitter())


@pytest.mark.parametrize("name", NAMES)
def test_it_opens_with_light_and_with_no_caution(name):
    readout = frame_of(snapshot(f"model={name}"), cards=[]).readout
    assert readout.correlation > 0
    assert (readout.cautions, readout.strays) == ((), (None, None))


@pytest.mark.parametrize(("blue", "red"), [(2, 3), (0.1, 8), (5, 5)])
def test_on_resonance_the_lambda_atom_settles_in_the_dark_state(blue, red):
    values = {"blue_drive": blue, "red_drive": red, "detuning": 0}
    dark = np.array([red, -blue, 0]) / np.hypot(blue, red)
    states = [solver_of("lambda-atom", **values, dephasing=x).steady_state() for x in (1e-6, 1e-7)]
    assert states[1] == approx(np.outer(dark, dark), abs=1e-5)
    assert states[0][2, 2] / states[1][2, 2] == approx(10, rel=1e-3)  # only dephasing gives light


@pytest.mark.parametrize(("splitting", "detuning"), [(10, 0), (3, 1.5), (18, -4)])
def test_the_weakly_driven_v_atom_beats_as_its_two_amplitudes_do(splitting, detuning):
    solver = solver_of("v-atom", splitting=splitting, detuning=detuning, drive=1e-3)
    generator = -1j * np.diag([detuning, detuning + splitting]) - np.ones((2, 2)) / 2
    steady, tau = np.linalg.solve(generator, np.ones(2)), np.linspace(0, 4, 41)
    fields = [(steady - expm(generator * x) @ steady).sum() for x in tau]
    counter = Sensor(0, inf)
    found = solver.delayed(counter, counter, tau=tau).total
    assert found == approx(abs(np.array(fields) / steady.sum()) ** 2, abs=1e-4)


@pytest.mark.parametrize("pump", [0.003, 0.1, 3])
def test_the_biexciton_follows_its_rate_equations_and_has_its_fine_structure(pump):
    solver, ratio = solver_of("biexciton", pump=pump), pump / 0.66
    h, v = Sensor(0, inf, "H"), Sensor(0, inf, "V")
    top, exciton = np.array([ratio**2, ratio]) / (1 + ratio) ** 2
    assert solver.correlation(h, h) == approx(top / (top + exciton) ** 2)
    assert solver.correlation(h, v) == approx(0, abs=1e-9)  # both photons have one polarisation
    if pump < 1:
        for channel, sign in ("H", 1), ("V", -1):
            lines = sorted(x.frequency - 1.3e6 for x in solver.lines(channel)[:2])
            assert lines == approx([-150 - 4 * sign, 4 * sign], abs=0.01)


@pytest.mark.parametrize(("shared", "pump"), [(0.8, 0.2), (0, 1), (0.99, 4)])
def test_the_coupled_emitters_are_two_atoms_with_a_shared_decay(shared, pump):
    lower = np.array([[0, 1], [0, 0]])
    one, two = np.kron(lower, np.eye(2)), np.kron(np.eye(2), lower)
    bright, dark = np.sqrt((1 + shared) / 2) * (one + two), np.sqrt((1 - shared) / 2) * (one - two)
    jumps = [bright, dark, np.sqrt(pump) * one.T, np.sqrt(pump) * two.T]
    atoms = Solver(Emitter(8 * (one.T @ two + two.T @ one), jumps, {"bright": bright}))
    scheme = solver_of("coupled-emitters", shared_decay=shared, pump=pump)
    counter, tau = Sensor(0, inf, "bright"), np.linspace(0, 5, 11)
    expected, found = (x.delayed(counter, counter, tau=tau).total for x in (atoms, scheme))
    assert found == approx(expected)
    assert scheme.flux(counter) == approx(atoms.flux(counter))


def test_build_1_one_level_says_what_it_needs_and_two_give_a_line_at_their_gap():
    assert "two levels" in what_it_needs(screen("build", 1).bench.snapshot.model_class)
    assert screen("build", 2).solver.lines()[0].frequency == approx(20)


def test_build_2_a_shelf_gives_the_dip_its_shoulders():
    s = screen("build", 2)
    assert (s.g0, s.trace.total.max()) == approx((0, 1), abs=1e-6)
    table = s.bench.model.table()
    table["levels"]["f"] = 12
    table["decay"] += [{"from": x, "to": y, "rate": 0.1} for x, y in ("ef", "fg")]
    built = Solver(read_scheme(table)().emitter()).delayed(*s.sensors, tau=s.tau).total
    assert built == approx(screen("build", 3).at(s.tau).total)
    assert built.max() > 1.1


def test_build_3_a_slower_way_back_raises_the_shoulders():
    s = screen("build", 3)
    assert s["back"] / s.shown["back"] == approx(10)
    assert s.shown.trace.total.max() > 2 * s.trace.total.max() > 2
