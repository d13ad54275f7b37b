"""Curves against time: by their closed form where that passes its check, and else by steps."""

from collections.abc import Callable, Sequence

import numpy as np

from corrcore._cache import cached
from corrcore._linear.accuracy.selection import Routes, Workload
from corrcore._linear.accuracy.tolerance import Tolerance
from corrcore._linear.accuracy.verifier import longest_mean, solve_directly
from corrcore._linear.arithmetic.extended import dot
from corrcore._linear.arithmetic.rounding import EPSILON
from corrcore._linear.propagation import quadrature
from corrcore._linear.propagation.exponentials import Exponentials
from corrcore._linear.routes.interface import Route
from corrcore._linear.routes.systems import Signals, transposed
from corrcore._progress import track
from corrcore._types import Array


class VerifiedCurve:
    """Signals that are the parts of one sum, each within a `tolerance` of that sum.

    Args:
        signals_on: Sets the signals up on any route.
        zero: As for a `Request`.
    """

    def __init__(
        self,
        routes: Routes,
        signals_on: Callable[[Route], Signals],
        workload: Workload,
        tolerance: Tolerance,
        zero: float = 0,
    ) -> None:
        self._routes, self._signals_on, self._workload = routes, signals_on, workload
        self._tolerance, self._zero = tolerance, zero

    def __call__(self, times: Array) -> Array:
        """Return a row for each time ≥ 0, with a column for each signal."""
        times, order = np.unique(times, return_inverse=True)
        if not self._has_closed_form(times[-1]):
            return np.asarray(self._by_steps(times)[order])
        parts = self._closed_form()(times)
        is_doubtful = ~(self._closed_form_error(times) <= self._tolerance.allowed(parts))
        if is_doubtful.any():
            parts[is_doubtful] = self._by_steps(times[is_doubtful])
        return np.asarray(parts[order])

    def grid(self, start: float, stop: float, step: float, sigma: float) -> Array:
        """Return times at most `step` apart, between which straight lines follow the signals."""
        if self._has_closed_form(stop):
            times = np.linspace(start, stop, 33)
            height = abs(self._closed_form()(times).sum(axis=1)).max()
            if self._closed_form_error(times).max() <= 1e-3 * height:
                return self._closed_form().grid(start, stop, step, sigma)
        return quadrature.grid(self, start, stop, step, sigma, self._shortest_time())

    @staticmethod
    def blurred(
        sides: Sequence[tuple["VerifiedCurve", Array]],
        sigma: float,
        align: Callable[[Array], Array],
    ) -> Array:
        """Return the sum of some curves at their own times, each convolved with a Gaussian.

        A curve is zero before t = 0, and `align` gives them all the same columns.
        """
        tolerance = sides[0][0]._tolerance
        if all(curve._has_closed_form(abs(t).max() + sigma) for curve, t in sides):
            parts = np.asarray(sum(align(x._closed_form().blurred(t, sigma)) for x, t in sides))
            errors = (curve._closed_form_error(np.hypot(t, sigma)) for curve, t in sides)
            if all((error <= tolerance.allowed(parts)).all() for error in errors):
                return parts
        pieces = (
            quadrature.blurred(curve, times, sigma, curve._shortest_time(), tolerance.rtol)
            for curve, times in track(sides, share=0.9)
        )
        return np.asarray(sum(map(align, pieces)))

    def _has_closed_form(self, time: float) -> bool:
        return self._routes.should_diagonalise(self._workload._replace(time=time))

    def _by_steps(self, times: Array) -> Array:
        def evaluate(route: Route, some: Array) -> Array:
            return self._curve(route)(some)

        return solve_directly(self._routes, evaluate, times, self._tolerance, self._zero)

    @cached()
    def _signals(self, route: Route) -> Signals:
        return self._signals_on(route)

    @cached()
    def _curve(self, route: Route) -> quadrature.Curve:
        return route.curve(self._signals(route))

    @cached()
    def _closed_form(self) -> Exponentials:
        return self._routes.eigenbasis.curve(self._signals(self._routes.eigenbasis))

    def _shortest_time(self) -> float:
        """Return a time within which no signal changes much."""
        equations = self._signals(self._routes.direct[0]).system.values()
        fastest = max(self._routes.liouvillian.norm(x.sector) + abs(x.shift) for x in equations)
        return float(1 / (fastest or 1))

    def _closed_form_error(self, times: Array) -> Array:
        return np.asarray(np.interp(times, *self._errors_of_averages()))

    @cached()
    def _errors_of_averages(self) -> tuple[Array, Array]:
        """Return times, one to a decade, and the error of the closed form around each.

        The average of a signal over exponentially distributed times is its Laplace transform.
        That takes only solves, so their residuals can check it.
        """
        form, check = self._closed_form(), self._routes.residual_check()
        system, starts, observer = self._signals(check)
        shortest = 1e-3 / (np.nanmax(abs(form.exponents), initial=0) or 1)
        longest = longest_mean(self._routes, [x.sector for x in system.values()])
        damping = [x.shift.real for x in system.values() if x.shift.real > 0]
        longest = max([longest if longest < np.inf else shortest, *(10 / x for x in damping)])
        means = np.geomspace(shortest, longest, 2 + int(abs(np.log10(longest / shortest))))
        backwards = transposed(system)
        last = {next(iter(backwards)): observer / means[:, None]}
        seen = check.solve_system(backwards, last, 1 / means)
        averages = np.hstack([dot(seen[key], start).real for key, start in starts])
        rounding = 4 * EPSILON * form.envelope(means).sum(axis=1)
        return means, abs(form.averaged(means) - averages).sum(axis=1) + rounding
