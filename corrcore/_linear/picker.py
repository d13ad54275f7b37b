"""The one place that picks a route, measures its error, and turns to a more careful one."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from corrcore import _progress
from corrcore._linear.direct import Averaging, Direct, Refined
from corrcore._linear.extended import GAIN, Extended
from corrcore._linear.flow import seconds_to_flow
from corrcore._linear.inverses import no_jumps, prices
from corrcore._linear.maps import LARGEST_DENSE, seconds_of
from corrcore._linear.modal import Modal
from corrcore._linear.modes import Modes, modes_of, seconds_for_modes
from corrcore._linear.projected import Projected
from corrcore._linear.route import Route
from corrcore._linear.symmetry import Sector, Symmetry
from corrcore._linear.verify import MARGIN, SAMPLE, Accuracy, suspects, with_doubt
from corrcore._types import Array
from corrcore.errors import PrecisionError

# Values at some points, one row each. A row may hold several parts of one sum.
Evaluate = Callable[[Route, Array], Array]

_LARGEST_CHECKED = 600  # up to here, a generator that could grow is diagonalised to see if it does
_HOPELESS = 1e14  # a condition number of modes that leaves no digit
_ROUGH = 1e10  # and one that leaves a few
_LONG_SHOT = 30  # how much dearer modes count where even the drift's are ill-conditioned
_SECONDS_FOR_LINES = 15
_SOLVES_IN_A_SCAN = 60  # that a subspace usually needs


@dataclass(frozen=True)
class Workload:
    """What a request would take with no modes."""

    sectors: Sequence[Sector]  # with a solve on each, at each point
    points: int = 1
    time: float = 0.0  # of evolution, in all


class Question(Protocol):
    """Numbers at some points, which any route can give."""

    workload: Workload
    floor: float  # below this size, a value's error counts as absolute

    def everywhere(self, route: Route) -> tuple[Array, Array]:
        """All the values, and how much cancellation threatens each."""

    def at(self, route: Route, points: Array) -> Array: ...


class Picker:
    def __init__(self, symmetry: Symmetry, rtol: float) -> None:
        self.symmetry, self.rtol = symmetry, rtol
        tolerance = min(1e-8, max(1e-13, 1e-4 * rtol))
        self.modal, self.projected = Modal(symmetry), Projected(symmetry, tolerance)
        self.refined = Refined(symmetry, tolerance), Refined(symmetry, tolerance, again=True)
        self.direct = Direct(symmetry, tolerance), Direct(symmetry, tolerance, again=True)
        self.extended = tuple(Direct(symmetry, 1e-13, again, Extended) for again in (False, True))
        self._averaging = Modal(symmetry, averaging=True), Averaging(symmetry, tolerance)

    def answer(self, question: Question) -> Array:
        """Its values, within `rtol`."""
        load, accuracy = question.workload, Accuracy(self.rtol, question.floor)
        if not load.points:
            return np.empty(0)
        has_modes = self.takes_modes(load)
        if load.points <= SAMPLE and not has_modes:
            return self.carefully(question.at, np.arange(load.points), accuracy, False)
        values = None
        for route in [self.modal] * has_modes + [self.projected, self.direct[0]]:
            with _progress.share(0.3 if route is self.modal else 0.85):
                rejected, (values, risk) = values, question.everywhere(route)
            if rejected is not None:
                risk = with_doubt(risk, values, rejected)
            with _progress.share(0.3):
                if self._mend(values, risk, question, route, has_modes):
                    break
        return np.asarray(values)

    def constants(self, evaluate: Evaluate, count: int, load: Workload) -> Array:
        """A few numbers of order one, any of which may be zero."""
        accuracy = Accuracy(self.rtol, floor=1)
        return self.carefully(evaluate, np.arange(count), accuracy, self.takes_modes(load))

    def estimate(self, question: Question) -> Array:
        """Its values by the fastest route that can be trusted roughly, with no check."""
        modes = (self.modes(sector) for sector in question.workload.sectors)
        return question.everywhere(self.modal if all(modes) else self.projected)[0]

    def carefully(
        self, evaluate: Evaluate, points: Array, accuracy: Accuracy, has_modes: bool
    ) -> Array:
        """Values by the first route that gives the same sample twice."""
        sample = points[np.unique(np.linspace(0, len(points) - 1, SAMPLE).astype(int))]
        is_all = len(sample) == len(points)
        # One or two comparisons may agree by luck, so they get the margin twice.
        strict = accuracy.times(MARGIN) if len(sample) < 3 else accuracy
        for route, twin in [self.refined] * has_modes + [self.direct]:
            rough, again = _twice(evaluate, (route, twin), sample)
            if strict.agree(rough, again):
                return again if is_all else evaluate(route, points)
        # Extended precision mostly errs as doubles do, but by GAIN times as much. Elements far
        # smaller than their neighbours gain less, and only a second run shows that.
        truth, again = _twice(evaluate, self.extended, sample)
        lenient = accuracy.times(0.5 / MARGIN)
        if not all(
            lenient.agree(x, truth) for x in (again, truth + GAIN * np.nan_to_num(rough - truth))
        ):
            raise PrecisionError(
                f"the result must be resolved to a relative {accuracy.rtol:g}, but it is lost in "
                "rounding even with 29 digits: the light is too faint, or a linewidth too extreme "
                "for the emitter"
            )
        return truth if is_all else evaluate(self.extended[0], points)

    def takes_modes(self, load: Workload) -> bool:
        """Modes are bought once the other routes would have cost as much, over all requests."""
        symmetry, sectors = self.symmetry, {self.symmetry.home, *load.sectors}
        small = _LARGEST_CHECKED if symmetry.generator.can_grow else LARGEST_DENSE
        if max(sector.size for sector in sectors) <= small:
            return True
        price = self._seconds_for_modes(sectors)
        if price == math.inf:
            return False
        with symmetry.lock:
            spent = symmetry.memo["spent"] = symmetry.memo.get("spent", 0) + self._seconds(load)
        if price > spent:
            return False
        with _progress.share(0.5 if price else 0):
            ordered = _progress.each(sorted(sectors, key=lambda sector: sector.size))
            return all(modes_of(symmetry, sector).condition < _HOPELESS for sector in ordered)

    def modes(self, sector: Sector) -> Modes | None:
        """A sector's modes, if they are cheap and hold some digits."""
        if sector.size > LARGEST_DENSE and self._seconds_for_modes({sector}) > _SECONDS_FOR_LINES:
            return None
        modes = modes_of(self.symmetry, sector)
        return modes if modes.condition < _ROUGH else None

    def _seconds_for_modes(self, sectors: set[Sector]) -> float:
        pairs = {frozenset((x, self.symmetry.mirror(x))): x for x in sectors}
        seconds = sum(seconds_for_modes(self.symmetry, sector) for sector in pairs.values())
        is_known = seconds in (0, math.inf)
        return seconds * (1 if is_known or no_jumps(self.symmetry).is_nearly_normal else _LONG_SHOT)

    def _seconds(self, load: Workload) -> float:
        symmetry, solves = self.symmetry, min(load.points, _SOLVES_IN_A_SCAN)
        seconds = sum(prices(symmetry, x).of(solves, solves) for x in load.sectors) / 2
        if load.time:
            largest = max(load.sectors, key=lambda sector: sector.size)
            product = 2 * seconds_of(symmetry.matrix(largest, np.asarray))
            seconds += 2 * min(
                seconds_to_flow(2 * largest.size, product, symmetry.norm(largest), load.time)
            )
        return seconds

    def _mend(
        self, values: Array, risk: Array, question: Question, route: Route, has_modes: bool
    ) -> bool:
        """Recompute `values` in place, riskiest first, until a whole batch needs no change.

        It gives up where another scan would be the cheaper cure.
        """
        accuracy, is_modal = Accuracy(self.rtol, question.floor), route is self.modal
        largest = max(sector.size for sector in question.workload.sectors)
        most = max(4 * SAMPLE, len(values) // 8 if largest <= LARGEST_DENSE else 0)
        size = SAMPLE if is_modal or largest <= LARGEST_DENSE else SAMPLE // 2
        for number, batch in enumerate(suspects(risk, size)):
            if len(batch) > most and route is not self.direct[0]:
                return False
            # The first few points need the margin twice to vouch for the rest on their own.
            is_alone = number == 0 and (len(batch) < len(risk) or bool(question.workload.time))
            enough = accuracy.times(MARGIN) if is_alone else accuracy
            if is_modal and number < 2:
                check = self._check(question, batch)
                if enough.agree(values[batch], check):
                    return True
                if len(batch) < len(risk) and accuracy.agree(values[batch], check):
                    continue
            better = self.carefully(question.at, batch, accuracy, has_modes)
            if enough.agree(values[batch], better):
                return True
            values[batch] = better
        return True

    def _check(self, question: Question, points: Array) -> Array:
        """The modal route's values, less their error. That of an evolution shows in its average."""
        if not question.workload.time:
            return question.at(self.refined[0], points)
        rough, better = (question.at(route, points) for route in self._averaging)
        return np.asarray(question.at(self.modal, points) + (better - rough))


def _twice(evaluate: Evaluate, routes: Sequence[Route], points: Array) -> Iterator[Array]:
    for route, share in zip(routes, (0.7, 0.6), strict=True):
        with _progress.share(share):
            values = evaluate(route, points)
        yield values
