"""The three-level emitter with a dark shelf, against its rate equations."""

from math import inf, sqrt

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import Sensor, Solver
from corrcore.models import Diagram, ShelvingEmitter, TwoLevelAtom

COUNTER = Sensor(0, inf)
TAU = np.concatenate([[0], np.logspace(-3, 7, 61)])
EMITTERS = {
    "default": ShelvingEmitter(),
    "nitrogen vacancy": ShelvingEmitter(pump=0.8, shelving=0.15, deshelving=0.05),
    "molecule": ShelvingEmitter(pump=0.2, shelving=1e-3, deshelving=1e-4),
    "faint": ShelvingEmitter(pump=1e-3, shelving=1e-5, deshelving=1e-5, decay=10),
    "nearly always dark": ShelvingEmitter(pump=30, shelving=3, deshelving=1e-5, decay=0.1),
    "brief shelf": ShelvingEmitter(pump=0.01, shelving=0.5, deshelving=3),
}


def g2(model, tau):
    return Solver(model.emitter()).delayed(COUNTER, COUNTER, tau=tau).total


def closed_form(model, tau):
    """Return 1 − (1 + a)·exp(−|τ|/τ₁) + a·exp(−|τ|/τ₂), written so that it is exact near τ = 0."""
    pump, onto, off = model.pump, model.shelving, model.deshelving
    total = pump + model.decay + onto + off
    product = pump * onto + off * (pump + model.decay + onto)
    fast = (total + sqrt(total**2 - 4 * product)) / 2
    slow = product / fast
    a = (product / off - fast) / (fast - slow)
    return np.expm1(-slow * abs(tau)) * a - np.expm1(-fast * abs(tau)) * (1 + a)


@pytest.mark.parametrize("name", EMITTERS)
def test_g2_is_two_exponentials_over_ten_decades_of_delay(name):
    tau = np.concatenate([-TAU[:0:-1], TAU])
    assert_allclose(g2(EMITTERS[name], tau), closed_form(EMITTERS[name], tau), 1e-7, 1e-12)


@pytest.mark.parametrize("name", EMITTERS)
def test_the_populations_balance(name):
    model = EMITTERS[name]
    weights = [(model.decay + model.shelving) / model.pump, model.shelving / model.deshelving, 1]
    levels = Diagram(model).levels
    assert [level.name for level in levels] == ["ground", "shelf", "excited"]
    assert_allclose([level.population for level in levels], np.divide(weights, sum(weights)))


def test_with_no_shelving_it_is_a_pumped_atom():
    assert_allclose(g2(ShelvingEmitter(shelving=0), TAU), g2(TwoLevelAtom(drive=0, pump=0.5), TAU))


def test_its_one_line_is_as_wide_as_the_rates_that_leave_its_ends():
    [line] = Solver(ShelvingEmitter(frequency=7).emitter()).lines()
    assert_allclose([line.frequency, line.width], [7, 0.5 + 1 + 0.2])


def test_its_clicks_pause_while_it_is_shelved():
    model = ShelvingEmitter(pump=5, shelving=0.05, deshelving=1e-3)
    [times] = Solver(model.emitter()).clicks(count=4000, seed=1)
    pauses = (waits := np.diff(times))[waits > 30]
    assert len(pauses) / len(waits) == pytest.approx(0.05 / 1.05, rel=0.25)
    assert pauses.mean() == pytest.approx(1 / model.deshelving, rel=0.25)
