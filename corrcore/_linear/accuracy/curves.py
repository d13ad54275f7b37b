"""Curves against time: sums of exponentials where those pass their check, or else Taylor steps."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from corrcore._cache import cached
from corrcore._diagnostics import note
from corrcore._linear.accuracy.selection import Routes, Workload
from corrcore._linear.accuracy.tolerance import Tolerance
from corrcore._linear.accuracy.verifier import solve_directly
from corrcore._linear.arithmetic.extended import dot
from corrcore._linear.arithmetic.rounding import EPSILON
from corrcore._linear.propagation import quadrature
from corrcore._linear.propagation.exponentials import Exponentials
from corrcore._linear.propagation.taylor import TaylorCurve
from corrcore._linear.routes.direct import DirectRoute
from corrcore._linear.routes.interface import Route
from corrcore._linear.routes.systems import Signals, transposed
from corrcore._progress import track
from corrcore._types import Array

SignalsOn = Callable[[Route], Signals]


class VerifiedCurve:
    """Signals that are the parts of one sum, each within a `tolerance` of that sum.

    The work on each route is cached, since a curve is asked for its grid and then for its values.

    Args:
        signals_on: Returns the signals' equations, starts and observer on a given route.
    """

    def __init__(
        self, routes: Routes, signals_on: SignalsOn, workload: Workload, tolerance: Tolerance
    ) -> None:
        self._routes, self._signals_on = routes, signals_on
        self._workload, self._tolerance = workload, tolerance

    def __call__(self, times: Array) -> Array:
        """Return a row for each time ≥ 0, with a column for each signal."""
        times, order = np.unique(times, return_inverse=True)
        if not self._has_closed_form(times[-1]):
            return np.asarray(self._by_steps(times)[order])
        parts = self._closed_form()(times)
        errors = self._closed_form_error(times)
        is_doubtful = ~(errors <= self._tolerance.allowed(parts))
        error = self._tolerance.relative(errors[~is_doubtful], parts[~is_doubtful])
        note("eigenbasis", error, int((~is_doubtful).sum()))
        if is_doubtful.any():
            parts[is_doubtful] = self._by_steps(times[is_doubtful])
        return np.asarray(parts[order])

    def grid(self, start: float, stop: float, step: float, sigma: float) -> Array:
        """Return times at most `step` apart, between which straight lines follow the signals."""
        if self._has_closed_form(stop):
            times = np.linspace(start, stop, 33)
            height = abs(self._closed_form()(times).sum(axis=1)).max()
            # To place the times, the closed form need only be right to what a plot would show.
            if self._closed_form_error(times).max() <= 1e-3 * height:
                return self._closed_form().grid(start, stop, step, sigma)
        return quadrature.grid(self, start, stop, step, sigma, self._shortest_time())

    @staticmethod
    def blurred(sides: Sequence[tuple["VerifiedCurve", Array]], sigma: float) -> Array:
        """Return the sum of some curves at their own times, each convolved with a Gaussian.

        A curve is zero before t = 0.
        """
        tolerance = sides[0][0]._tolerance
        if all(curve._has_closed_form(abs(t).max() + sigma) for curve, t in sides):
            parts = np.asarray(sum(x._closed_form().blurred(t, sigma) for x, t in sides))
            errors = np.max([x._closed_form_error(np.hypot(t, sigma)) for x, t in sides], axis=0)
            if (errors <= tolerance.allowed(parts)).all():
                note("eigenbasis", tolerance.relative(errors, parts), len(parts))
                return parts
        pieces = (
            quadrature.blurred(curve, times, sigma, curve._shortest_time(), tolerance.rtol)
            for curve, times in track(sides, share=0.9)
        )
        return np.asarray(sum(pieces))

    def _has_closed_form(self, time: float) -> bool:
        """Return whether the curve up to a time is best found as a sum of exponentials."""
        by_steps = partial(self._curve, self._routes.direct[0])
        return self._routes.should_diagonalise(self._workload._replace(time=time), by_steps)

    def _by_steps(self, times: Array) -> Array:
        return solve_directly(self._routes, lambda x, t: self._curve(x)(t), times, self._tolerance)

    @cached()
    def _signals(self, route: Route) -> Signals:
        return self._signals_on(route)

    @cached()
    def _curve(self, route: DirectRoute) -> TaylorCurve:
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
        """Return the error of the closed form at some times, as its transform shows it."""
        return np.asarray(np.interp(times, *self._errors_of_transform()))

    @cached()
    def _errors_of_transform(self) -> tuple[Array, Array]:
        """Return times, one to a decade, and the error of the closed form around each.

        The Laplace transform takes only solves, so their residuals can check it. At s = 1/t it is
        an average over times up to about t. That hides fast beats, so the strongest of those are
        also checked at their own frequencies.
        """
        form, check = self._closed_form(), self._routes.residual_check
        (system, starts, observer), z = self._signals(check), form.exponents
        shortest = 1e-3 / (np.nanmax(abs(z), initial=0) or 1)
        longest = 10 / np.min(-z.real[z.real < 0], initial=1 / shortest)
        means = np.geomspace(shortest, longest, 2 + int(np.log10(longest / shortest)))
        sizes = abs(form.amplitudes).sum(axis=0)
        beats = z[np.argsort(np.where(abs(z.imag) > -3 * z.real, -sizes, 0))[:4]]
        beats = beats[beats.real < 0]
        s, backwards = np.r_[1 / means, -beats.conj()], transposed(system)
        seen, zero = check.solve_system(backwards, observer, s), np.zeros((len(s), 1))
        read = ([dot(seen[key], x) for key, x in start.items() if key in seen] for start in starts)
        solved = np.hstack([sum(terms, zero) for terms in read])
        errors = abs(form.transform(s) - solved).sum(axis=1) * s.real
        rounding = 4 * EPSILON * np.exp(np.outer(means, z.real)) @ sizes
        of_beats = np.exp(np.outer(means, beats.real / 2)) @ errors[len(means) :]
        return means, errors[: len(means)] + of_beats + rounding
