"""How a sample of a grid vouches for the rest, or has it recomputed."""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from corrcore._linear.picker import Picker, Workload
from corrcore._linear.verify import SAMPLE, suspects
from tests.corrcore.emitters import atom

RISK = np.arange(1000.0)


class Ones:
    """A question whose truth is 1, and whose first scan has some errors."""

    floor = 0

    def __init__(self, symmetry, errors):
        self.workload, self.errors, self.seen = Workload([symmetry.home], 1000), [errors], set()

    def everywhere(self, route):
        return np.ones(1000) + (self.errors.pop() if self.errors else 0), RISK

    def at(self, route, points):
        self.seen.update(points.tolist())
        return np.ones(len(points))


def mended(errors):
    """The values after mending, and how many points were evaluated."""
    symmetry = atom()._symmetry()
    question = Ones(symmetry, errors)
    return Picker(symmetry, 1e-7).answer(question), len(question.seen)


def test_the_batches_hold_every_point_once():
    assert_array_equal(np.sort(np.concatenate(list(suspects(RISK)))), RISK)


def test_a_clean_sample_is_enough():
    assert mended(np.full(1000, 1e-12))[1] == SAMPLE


def test_only_the_risky_end_is_recomputed():
    values, evaluated = mended(np.where(RISK > 970, np.nan, 0))
    assert_array_equal(values, 1)
    assert evaluated < 1000


def test_a_sample_that_barely_passes_does_not_vouch_alone():
    errors = np.full(1000, 1e-6)
    errors[next(suspects(RISK))] = 7e-9
    assert_allclose(mended(errors)[0], 1, rtol=1e-7)
