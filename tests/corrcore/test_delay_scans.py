"""`delayed` with one scanned sensor, against each frequency asked alone."""

from math import inf

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import Sensor, Solver
from corrcore.models import Cascade, JaynesCummings, TwoLevelAtom, VibronicDimer

# A model, the frequencies of the scan, the fixed sensor and the longest delay.
CASES = {
    "dimer": (VibronicDimer(max_phonons=3), (17000, 19000), Sensor(17439, 1.1), 20),
    "Mollow": (TwoLevelAtom(), (-30, 30), Sensor(20, 2), 4),
    "as wide as a decay": (TwoLevelAtom(drive=0, pump=0.5), (-3, 3), Sensor(0, 1.5), 9),
    "exceptional point": (TwoLevelAtom(drive=0.25), (-3, 3), Sensor(0.5, 1), 9),
    "faint": (TwoLevelAtom(drive=1e-6), (-3, 3), Sensor(0.5, 1), 9),
    "cavity": (JaynesCummings(), (18, 22), Sensor(21, 0.1, "atom"), 60),
    "plain counter": (Cascade(), (0, 20), Sensor(0, inf, "lower"), 5),
}


def assert_as_alone(solver, scan, others, place, **options):
    def delayed(sensor):
        trace = solver.delayed(*others[:place], sensor, *others[place:], **options)
        return np.array([trace.total, trace.i0, trace.i1, trace.i2])

    alone = np.stack([delayed(Sensor(x, scan.linewidth)) for x in scan.frequency], axis=1)
    assert (scanned := delayed(scan)).shape == alone.shape
    assert (abs(scanned - alone) <= 1e-7 * alone[0]).all()


@pytest.mark.parametrize("jitter", [0, 0.02], ids=["sharp", "jitter"])
@pytest.mark.parametrize("place", [0, 1])
@pytest.mark.parametrize("name", CASES)
def test_each_row_is_that_frequency_alone(name, place, jitter):
    model, ends, fixed, longest = CASES[name]
    scan = Sensor(np.linspace(*ends, 9), min(fixed.linewidth, 3))
    tau = longest * np.array([0.3, -1, 0, 1e-7, 1, -0.01, 0.05])
    assert_as_alone(Solver(model.emitter()), scan, [fixed], place, tau=tau, jitter=jitter * longest)


@pytest.mark.parametrize("place", [0, 1, 2])
def test_three_photons(place):
    solver, scan = Solver(TwoLevelAtom().emitter()), Sensor(np.linspace(-25, 25, 9), 2)
    assert_as_alone(solver, scan, [Sensor(20, 2), Sensor(-7, 3)], place, tau=[0, 0.4, 2])


def test_only_a_sample_of_the_dimers_frequencies_is_solved_alone(monkeypatch):
    calls, parts = [], Solver._parts
    monkeypatch.setattr(Solver, "_parts", lambda *x: calls.append(x) or parts(*x))
    scan, tau = Sensor(np.linspace(15000, 20000, 100), 1.1), np.linspace(-20, 20, 101)
    Solver(VibronicDimer().emitter()).delayed(scan, Sensor(17439.3, 1.1), tau=tau)
    assert len(calls) <= 20


def test_shapes_and_a_scanned_plain_counter():
    solver, fixed = Solver(TwoLevelAtom().emitter()), Sensor(0, 1)
    assert solver.delayed(Sensor([1, 2, 3], 1), fixed, tau=0.5).total.shape == (3,)
    assert solver.delayed(Sensor([1], 1), fixed, tau=[0.5]).total.shape == (1, 1)
    assert solver.delayed(Sensor([], 1), fixed, tau=[1, 2]).i0.shape == (0, 2)
    assert solver.delayed(Sensor([1, 2], 1), fixed, tau=[]).i0.shape == (2, 0)
    plain = solver.delayed(Sensor([1, 2], inf), fixed, tau=[1, 2]).total
    assert_allclose(plain, [solver.delayed(Sensor(0, inf), fixed, tau=[1, 2]).total] * 2)
    with pytest.raises(ValueError, match="at most one sensor may be scanned here, but 2 are"):
        solver.delayed(Sensor([1, 2], 1), Sensor([1, 2], 1), tau=1)
