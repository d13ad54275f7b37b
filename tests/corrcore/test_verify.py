"""How a sample of a grid vouches for the rest, or has it recomputed."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from corrcore import PrecisionError
from corrcore._linear.accuracy.selection import Routes, Workload
from corrcore._linear.accuracy.tolerance import SAMPLE, Tolerance, suspects
from corrcore._linear.accuracy.verifier import solve_directly, solve_verified
from tests.corrcore.emitters import atom

RISK = np.arange(1000.0)


class Ones:
    """A request whose truth is 1, and whose first scan has some errors."""

    tolerance = Tolerance(1e-7)

    def __init__(self, symmetry, errors):
        self.workload, self.errors, self.seen = (
            Workload([symmetry.populations], 1000),
            [errors],
            set(),
        )

    def everywhere(self, route):
        return np.ones(1000) + (self.errors.pop() if self.errors else 0), RISK

    def at(self, route, points):
        self.seen.update(points.tolist())
        return np.ones(len(points))


def verified(errors):
    """The values after the check, and how many points were evaluated."""
    routes = Routes(atom()._scaled(), 1e-7)
    request = Ones(routes.symmetry, errors)
    return solve_verified(routes, request), len(request.seen)


def test_the_batches_hold_every_point_once():
    assert_array_equal(np.sort(np.concatenate(list(suspects(RISK)))), RISK)


def test_a_clean_sample_is_enough():
    assert verified(np.full(1000, 1e-12))[1] == SAMPLE


def test_only_the_risky_end_is_recomputed():
    values, evaluated = verified(np.where(RISK > 970, np.nan, 0))
    assert_array_equal(values, 1)
    assert evaluated < 1000


def test_a_sample_that_barely_passes_does_not_vouch_alone():
    errors = np.full(1000, 1e-6)
    errors[next(suspects(RISK))] = 7e-9
    assert_allclose(verified(errors)[0], 1, rtol=1e-7)


def solved(value):
    """`value` takes whether a run is extended, and whether it is perturbed."""

    def evaluate(route, points):
        return np.full(len(points), float(value(*route.arithmetic)))

    return solve_directly(Routes(atom()._scaled(), 1e-7), evaluate, np.arange(2), Tolerance(1e-7))


def test_doubles_that_a_perturbation_moves_give_way_to_extended_precision():
    assert_array_equal(solved(lambda is_extended, moved: 1 if is_extended else 2 + moved), 1)


def test_a_result_that_moves_even_then_is_refused():
    with pytest.raises(PrecisionError, match="interference dip"):
        solved(lambda _, is_perturbed: 1 + 1e-6 * is_perturbed)
