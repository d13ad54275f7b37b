"""How a sample of a grid vouches for the rest, or has it recomputed."""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from corrcore._core.verify import SAMPLE, mend, suspects
from tests.corrcore.emitters import atom

RISK = np.arange(1000.0)


def mended(errors):
    """The values after mending, where the truth is 1, and how many points were evaluated."""
    values, seen = 1 + errors, set()

    def evaluate(route, points):
        seen.update(points.tolist())
        return np.ones(len(points))

    mend(values, RISK, evaluate, atom()._routes(), rtol=1e-7)
    return values, len(seen)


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
