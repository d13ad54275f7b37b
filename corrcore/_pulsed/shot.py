"""One shot: an emitter, its pulses and its initial state. Also the check on every result.

Times are in radians for a unit of frequency, and count from the start of the timeline. A result is
computed at some `level`. Each level has other and finer steps, and every second one has a G that is
perturbed in its last bits. So two levels share neither their truncation nor their rounding.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from corrcore._cache import cached
from corrcore._linear.accuracy.tolerance import Tolerance
from corrcore._linear.arithmetic.maps import submatrix
from corrcore._progress import track
from corrcore._pulsed.driven_system import DrivenSystem, evaluate
from corrcore._pulsed.equations import Detector, Equations
from corrcore._pulsed.free_evolution import FreeEvolution
from corrcore._pulsed.superoperators import Superoperators
from corrcore._pulsed.time_integral import TimeIntegral
from corrcore._pulsed.timeline import Step, Timeline
from corrcore._types import Array, Sparse
from corrcore.errors import PrecisionError

_LEVELS = 5
_ZERO = 1e-14  # of its natural size: a value below this that can't be resolved is rounding alone

# Below this share of its peak, the error of a curve counts as absolute.
CURVE_FLOOR = 1e-3


class Problem(NamedTuple):
    """A real system, its state at the start of the timeline, and observers, one in each row."""

    system: DrivenSystem
    start: Array
    observers: Sparse

    def pruned(self) -> "Problem":
        """Return it without the variables that stay zero, or that no observer can ever see."""
        is_kept = self.system.reached_from(self.start != 0) & self.system.seen_by(self.observers)
        observers = submatrix(self.observers, slice(None), np.flatnonzero(is_kept))
        return Problem(self.system.restricted(is_kept), self.start[is_kept], observers)


class Shot:
    """The evolution of an emitter from an `initial` state, through the pulses of a timeline."""

    def __init__(
        self, emitter: Superoperators, timeline: Timeline, initial: Array, rtol: float
    ) -> None:
        self.emitter, self.timeline, self.initial, self.rtol = emitter, timeline, initial, rtol

    def verified(
        self,
        compute: Callable[[int, Array], Array],
        count: int,
        natural_size: float,
        floor: float = 0,
    ) -> Array:
        """Return values at the first level that the next one confirms on a sample of points.

        Args:
            compute: Takes a level and some points to their values, along the first axis.
            count: The number of points.
            natural_size: The size of the terms that could cancel to a value of zero.
            floor: Below this share of the largest value, an error counts as absolute.

        Raises:
            PrecisionError: If no two levels agree.
        """
        points, values = np.arange(count), compute(0, np.arange(count))
        for level in track(range(1, _LEVELS), share=0.9):
            by_size = np.argsort(abs(values).reshape(count, -1).max(axis=1))
            spread = np.linspace(0, count - 1, 24 if floor else 4).astype(int)
            sample = np.unique(np.r_[by_size[:3], by_size[-1], spread]) if count > 8 else points
            coarse, finer = values[sample], compute(level, sample)
            tolerance = Tolerance(self.rtol, floor * abs(values).max())
            agree = tolerance.agree(coarse.ravel(), finer.ravel()).reshape(finer.shape)
            if agree.all():
                return finer if len(sample) == count else values
            is_zero = abs(coarse) + abs(finer) < _ZERO * natural_size
            if level == _LEVELS - 1 and (agree | is_zero).all():
                values[sample] = np.where(agree, finer, 0)
                return values
            values = finer if len(sample) == count else compute(level, points)
        raise PrecisionError(
            f"the result must be resolved to a relative {self.rtol:g}, but it is lost in rounding, "
            "however fine the steps. Move out of any interference dip, bring the filters nearer to "
            "the emitter's lines, write faint light in the basis of its energy levels, or raise rtol"
        )

    @cached()
    def tolerance(self, level: int) -> Tolerance:
        """Return where a series or an integral is cut off.

        Under strong pulses the first two levels neglect the faintest variables, which halves their
        time. Should those matter, the levels disagree.
        """
        area = min(1, sum(drive.area() for drive in self.timeline.drives))
        floor = area**12 * 0.1**level if level < 2 else 0
        return Tolerance(max(1e-15, 1e-2 * self.rtol * 0.1**level), floor)

    def steps(self, level: int, systems: Sequence[DrivenSystem], resolved: float = 0) -> list[Step]:
        """Return steps that suit all these systems. See `Timeline.steps` for `resolved`."""
        rate, *strengths = np.max([system.norms() for system in systems], axis=0)
        return self.timeline.steps(
            level, rate, np.array(strengths), self.tolerance(level).rtol, resolved
        )

    def history(
        self,
        system: DrivenSystem,
        state: Array,
        steps: Sequence[Step],
        level: int,
        reach: float = 0,
    ) -> Iterator[tuple[Step, Array, Array | None]]:
        """Yield each step, the state at its start, and its Taylor series. Then yield the end.

        A gap has no series, unless it is within the `reach` of one. The end is an endless gap.
        """
        for step in track(steps, share=0.6):
            if step.operators or step.length <= reach:
                [series] = system.series(step, state[None], self.tolerance(level))
                yield step, state, series
                state = series.sum(axis=0)
            else:
                yield step, state, None
                [state] = system.free.evolve(state[None], step.length)
        yield Step(self.timeline.length, math.inf), state, None

    def observe(self, problem: Problem, times: Array, level: int) -> Array:
        """Return what the observers read, with a row for each time ≥ 0."""
        system, observers = at_level(problem.system, level), problem.observers
        order, values = np.argsort(times), np.zeros((len(times), observers.shape[0]))
        ascending, steps, first = times[order], self.steps(level, [system]), 0
        for step, state, series in self.history(system, problem.start, steps, level):
            last = np.searchsorted(ascending, step.start + step.length, "right")
            since = np.maximum(ascending[first:last] - step.start, 0)
            if len(since) and series is None:
                values[order[first:last]] = system.free.observe(state, observers, since)
            elif len(since):
                values[order[first:last]] = evaluate((observers @ series.T).T, since / step.length)
            if (first := max(first, last)) == len(times):
                break
        return values

    @cached()
    def alone(self) -> tuple[Equations, Problem]:
        """Return the equations of the emitter with no sensor. The observers read all of its state."""
        equations = Equations(self.emitter, [])
        start = equations.real_start(self.initial)
        return equations, Problem(
            equations.real_system(), start, sparse.eye_array(len(start), format="csr")
        )

    @cached()
    def shines(self, channel: str) -> bool:
        """Return whether a stationary state that the shot can reach gives light."""
        generator, observer, populations = self._light(channel)
        return bool(len(observer)) and TimeIntegral(generator).is_seen_for_ever(
            populations, observer
        )

    def duration(self, detectors: Sequence[Detector], photons: float, level: int) -> float:
        """Return a time without pulses after which all the light has passed the detectors.

        What is left is negligible even beside this many `photons`, in units of the dipole.
        """
        times = [self._emission_time(x.channel, photons) for x in detectors]
        ring_down = -1.2 * math.log(self.tolerance(0).rtol) / min(x.linewidth for x in detectors)
        return float(max(times) + ring_down) * 1.3**level

    @cached(keep=16)
    def _emission_time(self, channel: str, photons: float) -> float:
        generator, observer, _ = self._light(channel)
        if not len(observer):
            return 0.0
        integral, backwards = TimeIntegral(generator), FreeEvolution(generator.T)
        # How many photons each variable has still to give, after ever longer times.
        left = integral.of(observer, transposed=True)[None]
        negligible = 0.1 * self.tolerance(0).rtol * min(abs(left).max(), photons)
        if integral.is_singular:  # the stationary part is gone only to rounding
            negligible = max(negligible, 1e-13 * abs(left).max())
        time, interval = 0.0, 16 / abs(generator).max()
        for _ in range(200):
            left, time = backwards.evolve(left, interval), time + interval
            if abs(left).max() <= negligible:
                return float(time)
            interval = time / 2
        raise PrecisionError(
            f"the light on channel {channel!r} must end, but outlasts every time that can be resolved"
        )

    @cached()
    def _light(self, channel: str) -> tuple[Sparse, Array, Array]:
        """Return G, ⟨a†a⟩ and Tr ρ, on the variables that can give light with no more pulses."""
        equations, (system, start, _) = self.alone()
        jump, trace = self.emitter.emission(channel)[2], self.emitter.trace
        observer, is_reached = equations.real(trace @ jump), system.reached_from(start != 0)
        # A detection need not be one of the jumps, and so can lead to further variables.
        is_reached = system.reached_from(
            is_reached | (abs(equations.real(equations.to_real @ jump)) @ is_reached > 0)
        )
        kept = np.flatnonzero(system.free.seen_by(observer) & is_reached)
        return (
            submatrix(system.constant, kept, kept),
            observer.toarray()[0, kept],
            trace.toarray()[0, kept],
        )


def at_level(system: DrivenSystem, level: int) -> DrivenSystem:
    """Return the system as it is at an even level, and perturbed at an odd one."""
    return system.perturbed() if level % 2 else system
