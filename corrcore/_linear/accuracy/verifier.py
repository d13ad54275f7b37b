"""Answers a request by the fastest route whose result passes a check.

A check repeats the work on an L that is perturbed in its last bits, so that it rounds differently.
The direct route checks every point. A scan by a fast route is checked only on a sample.
"""

from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np

from corrcore._diagnostics import note
from corrcore._linear.accuracy.selection import Routes, Workload
from corrcore._linear.accuracy.tolerance import MARGIN, SAMPLE, Tolerance, suspects
from corrcore._linear.arithmetic.extended import GAIN
from corrcore._linear.arithmetic.maps import LARGEST_DENSE
from corrcore._linear.resolvent.modes import modes_of
from corrcore._linear.routes.direct import DirectRoute
from corrcore._linear.routes.interface import Route
from corrcore._progress import track
from corrcore._types import Array
from corrcore.errors import PrecisionError

# Takes a route and some points to their values. A row may hold several parts of one sum.
Evaluate = Callable[[DirectRoute, Array], Array]

# How far a result may depend on the last bit of the caller's numbers, even at a tighter `rtol`.
_INPUT_RTOL = 1e-7


class Request(Protocol):
    """A quantity to compute at some points, such as the pixels of a map."""

    workload: Workload
    tolerance: Tolerance

    def everywhere(self, route: Route) -> tuple[Array, Array]:
        """Return all the values by one scan on a fast route, and their risks of cancellation."""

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
            change = (abs(values - rejected) / abs(values)).reshape(len(risk), -1).max(axis=1)
            ranks = np.argsort(np.argsort([risk, change]))
            risk = ranks.max(axis=0)
        if not routes.is_checked or _check_and_correct(routes, route, request, values, risk):
            return values
        rejected = values
    return _directly(routes, request, np.arange(request.workload.points))


def solve_directly(
    routes: Routes, value: Evaluate, points: Array, tolerance: Tolerance, evolves: bool = False
) -> Array:
    """Return values at some points by the direct route, each confirmed by a second run.

    Points on which the two runs disagree are solved twice more, in extended precision. If `value`
    `evolves` a state, mixed precision is tried before that.

    Raises:
        PrecisionError: If those two disagree as well.
    """
    if not routes.is_checked:
        return value(routes.direct[1], points)
    values, twin = (value(route, points) for route in track(routes.direct, share=0.8))
    doubtful = np.flatnonzero(~_are_confirmed(values, twin, tolerance))
    if evolves and len(doubtful):
        better, twin = (value(route, points[doubtful]) for route in track(routes.mixed, share=0.3))
        has_enough_digits = tolerance.agree(_rounded_otherwise(better, values[doubtful]), better)
        twin[~has_enough_digits] = np.nan
        is_confirmed = _are_confirmed(better, twin, tolerance)
        values[doubtful[is_confirmed]], doubtful = better[is_confirmed], doubtful[~is_confirmed]
    if len(doubtful):
        fine, twin = (value(route, points[doubtful]) for route in track(routes.extended, share=0.8))
        values[doubtful] = _resolved(values[doubtful], fine, twin, tolerance)
    return values


def _directly(routes: Routes, request: Request, points: Array) -> Array:
    """Return a request's values at some points, by `solve_directly`."""
    return solve_directly(routes, request.at, points, request.tolerance, request.workload.time > 0)


def _are_confirmed(values: Array, twin: Array, tolerance: Tolerance) -> Array:
    """Return at which points a second run confirms some values, and note the error of those.

    A point gets only this one comparison, so MARGIN applies twice: it must agree to rtol/100.
    """
    is_confirmed = tolerance.stricter().agree(values, twin)
    if is_confirmed.any():
        error = tolerance.error(values[is_confirmed], twin[is_confirmed])
        note("direct", error, int(is_confirmed.sum()))
    return is_confirmed


def _rounded_otherwise(fine: Array, rough: Array) -> Array:
    """Return values in extended precision plus their likely error, GAIN times that in doubles."""
    return np.asarray(fine + GAIN * np.nan_to_num(rough - fine))


def _resolved(rough: Array, fine: Array, twin: Array, tolerance: Tolerance) -> Array:
    """Return `fine` values in extended precision, or refuse them. The `rough` ones are doubles."""
    rounded_otherwise = _rounded_otherwise(fine, rough)
    is_resolved = tolerance.agree(rounded_otherwise, fine)
    # The twin changed the last bit of the caller's numbers, on which no result should depend.
    is_resolved &= tolerance._replace(rtol=max(tolerance.rtol, _INPUT_RTOL)).agree(twin, fine)
    errors = tolerance.differences(rounded_otherwise, fine) + tolerance.differences(twin, fine)
    sizes = abs(fine).reshape(len(fine), -1).sum(axis=1)
    is_zero = ~is_resolved & (sizes < tolerance.zero) & (sizes <= 3 * errors)
    if not (is_resolved | is_zero | (errors < tolerance.last_resort)).all():
        raise PrecisionError(
            f"the result must be resolved to a relative {tolerance.rtol:g}, but it is lost in "
            "rounding even with 29 digits, or depends on the last digit of the emitter's own "
            "numbers. Move out of any interference dip, bring the filters' widths and frequencies "
            "nearer to the emitter's lines, write faint light in the basis of its energy levels, "
            "or raise rtol"
        )
    note("direct", tolerance.relative(errors[is_resolved], fine[is_resolved]), len(fine))
    fine[is_zero] = 0
    return fine


def _check_and_correct(
    routes: Routes, route: Route, request: Request, values: Array, risk: Array
) -> bool:
    """Return whether to accept the `values` of a scan on a route, which this corrects in place.

    Its riskiest points are solved directly and replaced, in growing batches, until a whole batch
    needs no change. So a Krylov scan is never rejected: at worst, all of its points are replaced.
    """
    if route is routes.eigenbasis:
        return _check_eigenbasis_scan(routes, request, values, risk)
    for batch, tolerance in _batches(request, risk, SAMPLE if _is_small(request) else 4):
        if _replace_by_direct_solves(routes, "krylov", request, values, batch, tolerance):
            break
    return True


def _check_eigenbasis_scan(routes: Routes, request: Request, values: Array, risk: Array) -> bool:
    """Return whether to accept the `values` of an eigenbasis scan, which this corrects in place.

    The first two batches try the cheaper `ResidualCheck` first. The scan is rejected once a batch
    is so large that a scan by the Krylov route would cost less.
    """
    largest_batch = max(4 * SAMPLE, len(values) // 8 if _is_small(request) else 0)
    for number, (batch, tolerance) in enumerate(_batches(request, risk, SAMPLE)):
        if len(batch) > largest_batch:
            return False
        if number < 2:
            corrected = _corrected_by_residual(routes, request, batch, values[batch])
            if tolerance.agree(values[batch], corrected).all():
                note("eigenbasis", tolerance.error(values[batch], corrected), len(values))
                return True
            is_close = request.tolerance.agree(values[batch], corrected)
            if len(values) > largest_batch and not is_close.any():  # the whole scan is wrong
                return False
            if len(batch) < len(values) and is_close.all():  # right, but too barely to vouch
                continue
        if _replace_by_direct_solves(routes, "eigenbasis", request, values, batch, tolerance):
            break
    return True


def _is_small(request: Request) -> bool:
    """Return whether all of a request's sectors are dense, so that direct solves are cheap."""
    return max(sector.size for sector in request.workload.sectors) <= LARGEST_DENSE


def _batches(request: Request, risk: Array, size: int) -> Iterator[tuple[Array, Tolerance]]:
    """Yield growing batches of points, each with what it must meet to vouch for the whole scan.

    The first is small, so it must agree to rtol/100.
    """
    for number, batch in enumerate(suspects(risk, size)):
        yield batch, request.tolerance.stricter(MARGIN if number == 0 else 1)


def _replace_by_direct_solves(
    routes: Routes, name: str, request: Request, values: Array, batch: Array, tolerance: Tolerance
) -> bool:
    """Replace a batch of `values` by direct solves, and return whether they had agreed already."""
    truth = _directly(routes, request, batch)
    had_agreed = bool(tolerance.agree(values[batch], truth).all())
    if had_agreed:
        note(name, tolerance.error(values[batch], truth), len(values) - len(batch))
    values[batch] = truth
    return had_agreed


def _corrected_by_residual(routes: Routes, request: Request, points: Array, values: Array) -> Array:
    """Return values of the eigenbasis route, less their error as the residuals show it."""
    if not request.workload.time:
        return request.at(routes.residual_check, points)
    # The error of an evolution shows in its average over time, which takes only solves.
    sectors = set(request.workload.sectors)
    decays = np.concatenate([-modes_of(routes.liouvillian, x).rates.real for x in sectors])
    mean = 10 / decays[decays > 0].min(initial=np.inf) or np.inf  # a longer one only loses digits
    pair = routes.eigenbasis, routes.residual_check
    averaged, corrected = (request.at(route.averaging(mean), points) for route in pair)
    return np.asarray(values + (corrected - averaged))
