"""Photons counted over a whole shot, and their flux in time."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from corrcore._cache import cached
from corrcore._channels import Field
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._progress import track
from corrcore._pulsed.driven_system import Problem
from corrcore._pulsed.equations import Equations, counting_rate
from corrcore._pulsed.matrices import joined
from corrcore._pulsed.shot import CURVE_FLOOR, Shot
from corrcore._pulsed.time_integral import TimeIntegral
from corrcore._types import Array

_BATCH = 30_000  # variables that are solved at once, so that their series stays in the cache


def photons(shot: Shot, sensor: HierarchySensor) -> Array:
    """Return N = ∫ flux dt at each of a sensor's points, in units of the squared dipole."""

    def compute(level: int, points: Array) -> Array:
        return np.asarray(counts(shot, [sensor.at(points)], level)[0])

    return shot.verified(compute, len(sensor.frequency), [sensor], 1 / shot.emitter.rate)


def has_light(shot: Shot, channel: Field) -> bool:
    """Return whether a shot gives any photons on a channel."""
    plain = HierarchySensor.for_pulses(channel, np.zeros(1), math.inf)
    is_bright = counts(shot, [plain], 0)[0, 0] > 1e-9 / shot.emitter.rate  # and so needs no check
    return bool(is_bright or photons(shot, plain)[0])


def correlation(shot: Shot, sensors: Sequence[HierarchySensor]) -> Array:
    """Return g⁽ᴹ⁾[0] = ∫…∫ G⁽ᴹ⁾ dt₁…dt_M / N₁…N_M at each of the sensors' points."""

    def compute(level: int, points: Array) -> Array:
        *alone, together = counts(shot, [x.at(points) for x in sensors], level)
        return np.asarray(together / np.prod(alone, axis=0))

    return shot.verified(compute, len(sensors[0].frequency), sensors, 1)


def flux(shot: Shot, sensor: HierarchySensor, times: Array, is_steady: bool) -> Array:
    """Return the flux with the axes (point, time), in units of the squared dipole.

    If the initial state `is_steady`, it has been there for ever, and has filled the filter.
    """

    def compute(level: int, points: Array) -> Array:
        batches = _batches(shot, [sensor.at(points)])
        problems = (_flux_problem(shot, batch, is_steady) for [batch] in batches)
        values = np.hstack([shot.observe(problem, every, level) for problem in problems])
        return np.vstack([values[: len(times)], abs(values[len(times) :]).max(axis=0)]).T

    # The peak is near the pulses, and sets the floor even if it is not asked for. With no pulse,
    # a moment just after the start shows whether there is any light.
    during = [step.start for step in shot.timeline.pieces(0)]
    just_after = shot.timeline.length + 1 / (shot.alone()[1].system.norms()[0] or 1)
    every = np.r_[np.maximum(times, 0), during, shot.timeline.length, just_after]
    values = shot.verified(compute, len(sensor.frequency), [sensor], 1, CURVE_FLOOR)
    values = values[:, : len(times)]
    return values if is_steady else np.where(times < 0, 0, values)


def counts(shot: Shot, sensors: Sequence[HierarchySensor], level: int) -> Array:
    """Return each sensor's photons and then their coincidences, with a column for each point."""
    return np.hstack([_counts(shot, batch, level) for batch in _batches(shot, sensors)])


@cached(keep=32)
def _counts(shot: Shot, sensors: tuple[HierarchySensor, ...], level: int) -> Array:
    """Return `counts` for one batch. Most results start from the same few, so they are kept."""
    system, state, observers = _counting_problem(shot, sensors).at_level(level)
    state, half = state * system.stretch, observers.shape[0] // 2
    for step in track(shot.steps(level, [system]), share=0.6):
        _, state = system.advance(step, state, shot.tolerance(level))
    gathered = observers[:half] @ state + system.integral(state, observers[half:], level)
    widths = [counting_rate(shot.emitter, x) for x in sensors]
    scales = system.stretch * np.array([*widths, math.prod(widths)])
    return np.asarray(gathered.reshape(len(scales), -1) / scales[:, None])


@cached(keep=2)
def _counting_problem(shot: Shot, sensors: tuple[HierarchySensor, ...]) -> Problem:
    """Return a problem whose observers read the `counts` so far, and then their rates of growth.

    It is kept for the next level.
    """
    equations = Equations(shot.emitter, sensors, is_counting=True)
    labels = [*map(equations.labels.excited, range(len(sensors))), equations.labels.top]
    traces = equations.blocks(labels, shot.emitter.trace)
    return equations.problem(shot.initial, joined([traces, traces @ equations.feeds])).pruned()


@cached(keep=1)
def _flux_problem(shot: Shot, sensor: HierarchySensor, is_steady: bool) -> Problem:
    """Return a problem whose observers read the flux. It is kept for the next level."""
    equations = Equations(shot.emitter, [sensor])
    system, start, _ = problem = equations.problem(shot.initial, equations.flux()).pruned()
    filters = np.flatnonzero(system.tiers)
    if is_steady:
        source = system.constant[filters] @ start
        if source.any():
            start[filters] = TimeIntegral(system.constant[filters][:, filters]).of(source)
    return problem


def _batches(
    shot: Shot, sensors: Sequence[HierarchySensor]
) -> Iterator[tuple[HierarchySensor, ...]]:
    """Yield the sensors at a few of their points at a time."""
    count = len(sensors[0].frequency)
    # About so many blocks differ from one point to the next.
    blocks = math.prod(2 if x.is_plain else (x.filter.last + 1) ** 2 - 1 for x in sensors)
    parts = min(count, math.ceil(count * blocks * shot.emitter.size / _BATCH))
    for points in track(np.array_split(np.arange(count), parts), share=0.6):
        yield tuple(x.at(points) for x in sensors)
