"""One shot: an emitter, its pulses and its initial state. Also the check on every result.

Times are in radians for a unit of frequency, and count from the start of the timeline. A result is
computed at some `level`. Each level has other and finer steps, and every second one has a G that is
perturbed in its last bits. So two levels share neither their truncation nor their rounding.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from corrcore._cache import cached
from corrcore._channels import Field
from corrcore._diagnostics import note
from corrcore._hierarchy.labels import EMPTY
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._linear.accuracy.tolerance import Tolerance
from corrcore._linear.arithmetic.maps import Map, dense, submatrix
from corrcore._linear.generators.graphs import reachable
from corrcore._progress import track
from corrcore._pulsed.darkness import bright_projector, can_emit
from corrcore._pulsed.driven_system import DrivenSystem, Problem, evaluate
from corrcore._pulsed.equations import Equations, Superoperators
from corrcore._pulsed.free_evolution import FreeEvolution
from corrcore._pulsed.matrices import needed
from corrcore._pulsed.time_integral import TimeIntegral
from corrcore._pulsed.timeline import Step, Timeline, powers_of
from corrcore._types import Array
from corrcore.errors import PrecisionError

_LEVELS = 5
_ZERO = 1e-12  # of its scale: a value below this that can't be resolved may be rounding alone

# Below this share of its peak, the error of a curve counts as absolute.
CURVE_FLOOR = 1e-3

Computation = Callable[[int, Array], Array]


@dataclass(eq=False)
class Shot:
    """The evolution of an emitter from an `initial` state, through the pulses of a timeline."""

    emitter: Superoperators
    timeline: Timeline
    initial: Array
    rtol: float

    def verified(
        self,
        compute: Computation,
        count: int,
        sensors: Sequence[HierarchySensor],
        scale: float,
        floor: float = 0,
    ) -> Array:
        """Return values at the first level that the next one confirms on a sample of points.

        Zeros confirm nothing, since faint light can cancel to that. They are returned only if the
        shot can't give these photons at all.

        Args:
            compute: Takes a level and some points to their values, along the first axis.
            count: The number of points.
            sensors: Those that must each get a photon, for the values not to be zero.
            scale: The size of the terms that could cancel to a value of zero.
            floor: Below this share of the largest value, an error counts as absolute.

        Raises:
            PrecisionError: If no two levels agree.
        """
        points, values = np.arange(count), compute(0, np.arange(count))
        channels = tuple(sensor.channel for sensor in sensors)
        for level in track(range(1, _LEVELS), share=0.9):
            sample = _sample(values, spread=24 if floor else 4)
            coarse, finer = values[sample].ravel(), compute(level, sample)
            tolerance = Tolerance(self.rtol, floor * abs(values).max())
            if tolerance.agree(coarse, finer.ravel()).all() and (tolerance.floor or finer.all()):
                note("pulsed", tolerance.error(coarse, finer.ravel()), count)
                return finer if len(sample) == count else values
            if abs(values).max() < _ZERO * scale and not self._can_emit(channels):
                return np.zeros_like(values)
            values = finer if len(sample) == count else compute(level, points)
        raise PrecisionError(
            f"the result must be resolved to a relative {self.rtol:g}, but it is lost in rounding, "
            "however fine the steps. Move out of any interference dip, bring the filters nearer to "
            "the emitter's lines, write faint light in the basis of its levels, or raise rtol"
        )

    def tolerance(self, level: int) -> Tolerance:
        """Return where a series or an integral is cut off.

        Under strong pulses the first two levels neglect the faintest variables, which halves their
        time. Should those matter, the levels disagree.
        """
        floor = min(1, self.timeline.area) ** 12 * 0.1 ** (level + 1) if level < 2 else 0
        return Tolerance(max(1e-15, 1e-2 * self.rtol * 0.1**level), floor)

    def steps(self, level: int, systems: Sequence[DrivenSystem], resolved: float = 0) -> list[Step]:
        """Return steps that suit all these systems. See `Timeline.steps` for `resolved`."""
        norms: Array = np.max([system.norms() for system in systems], axis=0)
        # The faint photons of weak pulses have series as long as those under a strong one.
        norms[1:] /= min(1, self.timeline.area / math.pi) or 1
        return self.timeline.steps(level, norms, self.tolerance(level).rtol, resolved)

    def observe(self, problem: Problem, times: Array, level: int) -> Array:
        """Return what the observers read, with a row for each time ≥ 0."""
        system, state, observers = problem.at_level(level)
        state = state * system.stretch
        values, begin = np.zeros((len(times), observers.shape[0])), 0.0
        for step in track(self.steps(level, [system]), share=0.6):
            is_inside = (begin <= times) & (times <= step.start + step.length)
            since, begin = np.maximum(times[is_inside] - step.start, 0), step.start + step.length
            series, end = system.advance(step, state, self.tolerance(level))
            if step.is_short:
                values[is_inside] = evaluate(
                    (observers @ series.T).T, powers_of(since / step.length)
                )
            else:
                values[is_inside] = system.free.observe(state, observers, since)
            state = end
        since = times[times >= begin] - begin
        values[times >= begin] = system.free.observe(state, observers, since)
        return values / system.stretch

    @cached()
    def alone(self) -> tuple[Equations, Problem]:
        """Return the equations of the emitter with no sensor. The observers read its variables."""
        equations = Equations(self.emitter, [])
        return equations, equations.problem(self.initial, equations.to_real)

    @cached()
    def require_light_to_end(self, channel: Field) -> None:
        """Refuse a channel if a stationary state that the shot can reach gives light on it.

        The error is a `PrecisionError` if that light is so faint that the state may only be slow.
        """
        generator, observer, populations, kept = self._light(channel)
        if not len(observer) or not (integral := TimeIntegral(generator)).is_singular:
            return
        light, need = integral.lasting(populations, observer), "a count needs light that ends"
        if light > integral.slowest / self.emitter.rate:
            raise ValueError(
                f"{need}, but channel {channel!r} shines in the steady state, and so gives no "
                "finite number: take out the pump, or ask for the flux"
            )
        # A state can be too faint to show, and still give a whole photon in the end.
        projector = bright_projector(self.emitter, channel).T.ravel()
        in_bright_states = np.pad(projector, (0, self.emitter.size - projector.size))[None]
        if light or integral.lasting(populations, self.alone()[0].real(in_bright_states)[0, kept]):
            raise PrecisionError(
                f"{need}, but channel {channel!r} shines in the steady state, or for longer than "
                "can be resolved: take out any pump, make a nearly dark state exactly dark or give "
                "it another way to decay, or ask for the flux"
            )

    @cached()
    def _can_emit(self, channels: tuple[Field, ...]) -> bool:
        return can_emit(self.emitter, self.timeline, self.initial, channels)

    def duration(self, sensors: Sequence[HierarchySensor], photons: float, level: int) -> float:
        """Return a time without pulses after which all the light has passed the sensors.

        What is left is negligible even beside this many `photons`, in units of the dipole.
        """
        times = [self._emission_time(x, photons) for x in {x.channel for x in sensors}]
        slowest = min(min(x.linewidth, x.filter.slowest_rate) for x in sensors)
        ring_down = -1.2 * math.log(self.tolerance(0).rtol) / slowest
        return float(max(times) + ring_down) * 1.3**level

    @cached(keep=16)
    def _emission_time(self, channel: Field, photons: float) -> float:
        """Return the time after which what a channel has left is negligible beside `photons`."""
        generator, observer, *_ = self._light(channel)
        if not len(observer):
            return 0.0
        integral, backwards = TimeIntegral(generator), FreeEvolution(generator.T)
        # How many photons each variable has still to give, after ever longer times.
        left = integral.of(observer, transposed=True)[None]
        negligible = 0.1 * self.tolerance(0).rtol * min(float(abs(left).max()), photons)
        if integral.is_singular:  # the stationary part is gone only to rounding
            negligible = max(negligible, 1e-13 * abs(left).max())
        time, interval = 0.0, 16 / abs(generator).max()
        for _ in range(200):
            left, time = backwards.evolve(left, interval), time + interval
            if abs(left).max() <= negligible:
                return float(time)
            interval = time / 2
        raise PrecisionError(f"the light on channel {channel!r} must end, but lasts too long")

    @cached()
    def _light(self, channel: Field) -> tuple[Map, Array, Array, Array]:
        """Return G, ⟨a†a⟩ and Tr ρ on the variables that can give light with no more pulses, and
        those variables."""
        equations, (system, start, _) = self.alone()
        observer = equations.real(equations.blocks([EMPTY], self.emitter.intensity(channel)))
        jump = equations.real(equations.to_real @ self.emitter.emission(channel)[2])
        # A detection need not be one of the jumps, and so can lead to further variables.
        is_reached = reachable((system.links() + abs(jump)).T, start != 0)
        kept = needed(system.constant, is_reached, observer)
        trace = dense(self.emitter.trace)[0, kept]
        return submatrix(system.constant, kept, kept), dense(observer)[0, kept], trace, kept


def _sample(values: Array, spread: int) -> Array:
    """Return the points to check: the three faintest, the brightest, and `spread` even ones."""
    count = len(values)
    if count <= 8:
        return np.arange(count)
    by_size = np.argsort(abs(values).reshape(count, -1).max(axis=1))
    even = np.linspace(0, count - 1, spread).astype(int)
    return np.unique(np.r_[by_size[:3], by_size[-1], even])
