"""Each limiting form against the exact trace, in its own regime."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import Sensor, Solver
from tests.corrcore.emitters import BLUE, RED, atom, dimer


def both(emitter, sensors, tau):
    solver = Solver(emitter)
    return solver.asymptotes(*sensors, tau=tau), solver.delayed(*sensors, tau=tau)


@pytest.mark.parametrize(
    ("emitter", "sensors", "tau"),
    [
        (atom(), [Sensor(10, 2), Sensor(-7, 1)], [-1e-5, -1e-6, 1e-6, 1e-5]),
        (atom(), [Sensor(10, 2), Sensor(-7, 1), Sensor(0, 3)], [1e-6, 1e-5]),
        (dimer(), [BLUE, RED], [-1e-6, 1e-7, 1e-6]),
    ],
)
def test_short_delays(emitter, sensors, tau):
    limits, exact = both(emitter, sensors, np.array(tau))
    assert_allclose(limits.i1_short, exact.i1, rtol=1e-3)
    assert_allclose(limits.i2_short, exact.i2, rtol=1e-3)
    doubled, _ = both(emitter, sensors, 2 * np.array(tau))
    assert_allclose(doubled.i1_short, 2 * limits.i1_short)
    assert_allclose(doubled.i2_short, 4 * limits.i2_short)


def test_an_emitter_much_faster_than_the_filter():
    """Pumped and not driven, since an elastic line is slower than any filter."""
    tau = np.array([-3000, -500, 100, 2000])
    limits, exact = both(atom(0, pump=0.5), [Sensor(2, 1e-3), Sensor(-1, 2e-3)], tau)
    assert_allclose(limits.i1_fast_emitter, exact.i1, rtol=0.02)


def test_an_emitter_much_slower_than_the_filter():
    emitter = atom(0, decay=1e-2, pump=1e-2, detuning=3)
    limits, exact = both(emitter, [Sensor(2, 5), Sensor(1, 4)], np.linspace(-6, 6, 25))
    assert_allclose(limits.i1_slow_emitter, exact.i1, atol=1e-7 * abs(exact.i1).max())


def test_one_mode_carries_i1_on_a_line_of_the_dimer():
    limits, exact = both(dimer(), [BLUE, RED], np.linspace(1, 20, 20))
    assert_allclose(limits.i1_slow_emitter, exact.i1, atol=0.1 * abs(exact.i1).max())


def test_the_long_recovery_of_the_dimer():
    tau = np.array([-1000, -300, 300, 1000])
    limits, exact = both(dimer(), [Sensor(18483.3, 30), Sensor(17439.3, 30)], tau)
    assert_allclose(limits.i2_long, exact.i2, rtol=1e-3)
    assert_allclose(1 - limits.i2_long, 1 - exact.i2, rtol=0.02)


@pytest.mark.parametrize("drive", [0.25, 0.25 + 1e-12])
def test_the_long_form_at_an_exceptional_point(drive):
    limits, exact = both(atom(drive), [Sensor(0, 1e4), Sensor(0, 1e4)], np.array([1, 3, 10]))
    assert_allclose(limits.i2_long, exact.i2, rtol=2e-3)
