"""Answers a request by the fastest route whose result passes a check.

No check shares the rounding of what it checks: it runs on an L that is perturbed in its last bits.
"""

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from corrcore._linear.accuracy.selection import Routes, Workload
from corrcore._linear.accuracy.tolerance import MARGIN, SAMPLE, Tolerance, suspects
from corrcore._linear.arithmetic.extended import GAIN
from corrcore._linear.arithmetic.maps import LARGEST_DENSE
from corrcore._linear.generators.symmetry import Sector
from corrcore._linear.resolvent.modes import modes_of
from corrcore._linear.routes.eigenbasis import EigenbasisRoute
from corrcore._linear.routes.interface import Route
from corrcore._progress import track
from corrcore._types import Array
from corrcore.errors import PrecisionError

# Takes a route and some points to their values. A row may hold several parts of one sum.
Evaluate = Callable[[Route, Array], Array]

# How far a result may depend on the last bit of the caller's numbers, even at a tighter `rtol`.
_INPUT_RTOL = 1e-7


class Request(Protocol):
    """Numbers at some points, which any route can compute.

    Attributes:
        tolerance: What its values must meet.
        zero: An unresolved value below this is zero but for rounding. It is 0 if none can be.
    """

    workload: Workload
    tolerance: Tolerance
    zero: float

    def everywhere(self, route: Route) -> tuple[Array, Array]:
        """Return all the values by one scan, and how much cancellation threatens each."""

    def at(self, route: Route, points: Array) -> Array:
        """Return the values at some points, each solved on its own."""


def solve_verified(routes: Routes, request: Request) -> Array:
    """Return the values of a request, by a fast route if one passes its check, or else directly."""
    if not request.workload.points:
        return np.empty(0)
    rejected = None
    for route in routes.fast_routes(request.workload):
        values, risk = request.everywhere(route)
        if rejected is not None:  # where two scans differ most, either may be wrong
            risk = np.maximum(_ranks(risk), _ranks(abs(values - rejected) / abs(values)))
        if _recompute_suspects(routes, route, request, values, risk):
            return values
        rejected = values
    points = np.arange(request.workload.points)
    return solve_directly(routes, request.at, points, request.tolerance, request.zero)


def solve_directly(
    routes: Routes, evaluate: Evaluate, points: Array, tolerance: Tolerance, zero: float = 0
) -> Array:
    """Return values at some points by the direct route, each confirmed by a second run.

    Points on which the two runs disagree are solved twice more, in extended precision.

    Raises:
        PrecisionError: If those two disagree as well.
    """
    values, twin = (evaluate(route, points) for route in track(routes.direct, share=0.8))
    # One comparison is all that a point gets, so it needs the margin twice.
    if not len(doubtful := np.flatnonzero(~tolerance.stricter().agree(values, twin))):
        return values
    fine, twin = (evaluate(route, points[doubtful]) for route in track(routes.extended, share=0.8))
    # Extended precision errs about as doubles did, but by GAIN times as much.
    is_resolved = tolerance.agree(fine + GAIN * np.nan_to_num(values[doubtful] - fine), fine)
    is_resolved &= tolerance._replace(rtol=max(tolerance.rtol, _INPUT_RTOL)).agree(twin, fine)
    is_zero = (abs(fine) + abs(twin)).reshape(len(fine), -1).sum(axis=1) < zero
    if not (is_resolved | is_zero).all():
        raise PrecisionError(
            f"the result must be resolved to a relative {tolerance.rtol:g}, but it is lost in "
            "rounding even with 29 digits, or depends on the last digit of the emitter's own "
            "numbers. Move out of any interference dip, bring the filters' widths and frequencies "
            "nearer to the emitter's lines, write faint light in the basis of its energy levels, "
            "or raise rtol"
        )
    values = values.copy()
    values[doubtful] = fine
    values[doubtful[~is_resolved]] = 0
    return values


def longest_mean(routes: Routes, sectors: Sequence[Sector]) -> float:
    """Return ten lifetimes of the slowest mode. An average over longer times only loses digits."""
    decays = np.concatenate([abs(modes_of(routes.liouvillian, x).rates.real) for x in sectors])
    return 10 / float(decays[decays > 0].min()) if decays.any() else np.inf


def _recompute_suspects(
    routes: Routes, route: Route, request: Request, values: Array, risk: Array
) -> bool:
    """Check a scan, and return whether it stands.

    Its riskiest points are solved directly and replaced, in growing batches, until a whole batch
    needs no change. It is rejected where the Krylov route would be the cheaper cure.
    """
    is_eigenbasis = route is routes.eigenbasis
    is_small = max(sector.size for sector in request.workload.sectors) <= LARGEST_DENSE
    most = max(4 * SAMPLE, len(values) // 8 if is_small else 0)
    for number, batch in enumerate(suspects(risk, SAMPLE if is_eigenbasis or is_small else 4)):
        if is_eigenbasis and len(batch) > most:
            return False
        # The first few points need the margin twice, to vouch for the rest on their own.
        enough = request.tolerance.stricter(MARGIN if number == 0 else 1)
        if is_eigenbasis and number < 2:
            corrected = _corrected_by_residual(routes, request, batch, values[batch])
            if enough.agree(values[batch], corrected).all():
                return True
            if len(batch) < len(values) and request.tolerance.agree(values[batch], corrected).all():
                continue
        truth = solve_directly(routes, request.at, batch, request.tolerance, request.zero)
        has_passed, values[batch] = enough.agree(values[batch], truth).all(), truth
        if has_passed:
            break
    return True


def _corrected_by_residual(routes: Routes, request: Request, points: Array, values: Array) -> Array:
    """Return values of the eigenbasis route, less their error as the residuals show it."""
    if not request.workload.time:
        return request.at(routes.residual_check(), points)
    # The error of an evolution shows in its average over time, which takes only solves.
    mean = longest_mean(routes, [routes.symmetry.populations, *request.workload.sectors])
    averaged = request.at(EigenbasisRoute(routes.liouvillian, mean), points)
    return np.asarray(values + (request.at(routes.residual_check(mean), points) - averaged))


def _ranks(values: Array) -> Array:
    return np.argsort(np.argsort(values)).astype(float)
