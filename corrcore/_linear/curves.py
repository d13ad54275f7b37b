"""Signals against time, by their closed form where that passes its check, and else by steps."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial

import numpy as np

from corrcore import _progress
from corrcore._linear import panels
from corrcore._linear.exponentials import Exponentials
from corrcore._linear.extended import dot, rounded
from corrcore._linear.modal import mean_wait
from corrcore._linear.picker import Picker, Workload
from corrcore._linear.route import Curve, Route, Signals
from corrcore._linear.verify import Accuracy
from corrcore._types import Array

_ROUNDING = 4 * np.finfo(float).eps


class CheckedCurve:
    """The signals that `pose` sets up on any route. They are parts of one sum."""

    def __init__(
        self, picker: Picker, pose: Callable[[Route], Signals], load: Workload, floor: float
    ) -> None:
        self._picker, self._load, self._accuracy = picker, load, Accuracy(picker.rtol, floor)
        self._signals, self._errors = cache(pose), dict[Route, Array]()
        self._curve = cache(partial(_curve, self._signals))

    def __call__(self, times: Array) -> Array:
        """One row for each time ≥ 0."""
        times, order = np.unique(times, return_inverse=True)
        if not self._has_closed_form(times[-1]):
            return np.asarray(self._by_steps(times, False)[order])
        parts = self._closed_form(times)
        if len(doubtful := self._doubtful(times, self._accuracy.allowed(parts))):
            parts[doubtful] = self._by_steps(times[doubtful], True)
        return np.asarray(parts[order])

    def grid(self, start: float, stop: float, step: float, sigma: float) -> Array:
        """Times no more than `step` apart, between which straight lines follow the signals."""
        if self._has_closed_form(stop):
            rough = Accuracy(1e-2, self._accuracy.floor)
            times = np.linspace(start, stop, 33)
            allowed = rough.allowed(self._closed_form(times)).max()
            if not len(self._doubtful(times, np.full(len(times), allowed))):
                return self._closed_form.grid(start, stop, step, sigma)
        return panels.grid(self, start, stop, step, sigma, self._shortest)

    @staticmethod
    def blurred(
        sides: Sequence[tuple["CheckedCurve", Array]], sigma: float, align: Callable[[Array], Array]
    ) -> Array:
        """The sum of some curves, each zero before t = 0 and convolved with a Gaussian.

        `align` gives them the same columns.
        """
        if all(side._has_closed_form(abs(times).max() + sigma) for side, times in sides):
            parts = np.asarray(sum(align(side._closed_form.blurred(t, sigma)) for side, t in sides))
            allowed = sides[0][0]._accuracy.allowed(parts)
            if not any(len(x._doubtful(np.hypot(t, sigma), allowed)) for x, t in sides):
                return parts
        pieces = (
            panels.blurred(x, t, sigma, x._shortest, x._accuracy) for x, t in _progress.each(sides)
        )
        return np.asarray(sum(map(align, pieces)))

    def _has_closed_form(self, time: float) -> bool:
        return self._picker.takes_modes(replace(self._load, time=time))

    @cached_property
    def _closed_form(self) -> Exponentials:
        return self._picker.modal.curve(self._signals(self._picker.modal))

    @cached_property
    def _shortest(self) -> float:
        """No change is faster than this."""
        stages = self._signals(self._picker.direct[0]).network.values()
        fastest = max(self._picker.symmetry.norm(x.sector) + abs(x.shift) for x in stages)
        return float(1 / (fastest or 1))

    def _by_steps(self, times: Array, has_modes: bool) -> Array:
        def evaluate(route: Route, points: Array) -> Array:
            with _progress.share(0.5, len(self._load.sectors) // 2):
                curve = self._curve(route)
            with _progress.share(1):
                return curve(times[points])

        return self._picker.carefully(evaluate, np.arange(len(times)), self._accuracy, has_modes)

    def _doubtful(self, times: Array, allowed: Array) -> Array:
        """The indices at which the closed form may have lost too many digits."""
        means, form = self._means, self._closed_form
        rounding = np.interp(times, means, _ROUNDING * form.envelope(means).sum(axis=1))
        for route in (self._picker.refined[0], self._picker.extended[0]):
            if route not in self._errors:
                self._errors[route] = abs(form.averaged(means) - self._averaged(route, means)).sum(
                    1
                )
            measured = np.interp(times, means, self._errors[route])
            doubtful = np.flatnonzero(~(measured + rounding <= allowed))
            # More digits in the check can only help where it is the check that errs.
            if not (rounding <= allowed)[doubtful].any():
                break
        return doubtful

    @cached_property
    def _means(self) -> Array:
        """Random waits that stand in for every time, from far below the fastest change."""
        network = self._signals(self._picker.modal).network
        shortest = 1e-3 / (abs(self._closed_form.exponents).max() or 1)
        longest = max(shortest, float(mean_wait(self._picker.symmetry, network, np.array(np.inf))))
        return np.geomspace(shortest, longest, 2 + int(np.log10(longest / shortest)))

    def _averaged(self, route: Route, means: Array) -> Array:
        """The signals after random waits, which are Laplace transforms and take only solves."""
        network, starts, observer = self._signals(route)
        rates = route.lift(1 / means)
        seen = route.respond(network, {[*network][-1]: observer * rates[:, None]}, rates, True)
        return np.hstack([rounded(dot(seen[key], start)).real for key, start in starts])


def _curve(signals: Callable[[Route], Signals], route: Route) -> Curve:
    return route.curve(signals(route))
