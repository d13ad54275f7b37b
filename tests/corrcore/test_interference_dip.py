"""Where two paths cancel, a correlation is right, or it is refused as lost in rounding."""

import math
from contextlib import suppress

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import Emitter, PrecisionError, Sensor, Solver
from tests.corrcore.invariants.families import coupled_modes
from tests.corrcore.invariants.lighting import driven
from tests.corrcore.invariants.systems import mode

PLAIN = Sensor(0, math.inf)


def two_cavities(decay, levels=6):
    """The field of a long-lived mode b cancels the drive on a, the better the less it decays."""
    a, b = np.kron(mode(levels), np.eye(levels)), np.kron(np.eye(levels), mode(levels))
    energy = 0.5 * a.T @ a + 1.25 * (a.T @ b + b.T @ a) + 0.001 * (a + a.T)
    return Emitter(energy, [a, decay**0.5 * b], a)


# The light is coherent, and only the truncation moves g² from 1.
@pytest.mark.parametrize(("decay", "expected"), [(1e-2, 1), (1e-4, 1.000000004)])
def test_a_deep_dip_is_right(decay, expected):
    assert_allclose(Solver(two_cavities(decay)).correlation(PLAIN, PLAIN), expected, rtol=1e-6)


def test_a_dip_at_the_limit_of_precision_is_right_or_refused():
    with suppress(PrecisionError):
        assert_allclose(Solver(two_cavities(1e-5)).correlation(PLAIN, PLAIN), 1.000036, rtol=1e-6)


@pytest.mark.parametrize(
    ("most", "delta", "coupling", "decay", "drive", "order"),
    [
        (2, 1, 1, 0.03, 1e-12, 2),
        (3, 0, 0.7, 4e-3, 1e-8, 2),
        (4, 0.8, 1.4, 1e-3, 1e-7, 2),
        (3, -0.7, 1.3, 0.7, 1e-9, 3),
        (5, -0.3, 2, 0.02, 1e-8, 3),
    ],
)
def test_other_dips_are_right(most, delta, coupling, decay, drive, order):
    system = driven(coupled_modes(most, delta, 0, coupling, decay, kerr=0), drive)
    assert_allclose(system.solver().correlation(*[PLAIN] * order), 1, rtol=2e-7)


def test_a_shallow_dip_is_not_refused():
    assert_allclose(Solver(two_cavities(1, levels=5)).correlation(PLAIN, PLAIN), 1, rtol=2e-7)


def test_the_flux_in_a_dip_is_right():
    decay = 1e-5
    field = 0.001 / (0.5 - 0.5j - 1.25**2 / (-0.5j * decay))
    assert_allclose(Solver(two_cavities(decay)).flux(PLAIN), abs(field) ** 2, rtol=2e-7)
