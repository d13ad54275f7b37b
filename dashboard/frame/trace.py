"""The correlation against the delay."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from corrcore import Sensor, Solver, Trace
from dashboard.arrays import Array
from dashboard.frame.bench import Bench
from dashboard.state.snapshot import Snapshot

GRID_POINTS = 500
PARTS = ("total", "i0", "i1", "i2")
LIMITS = ("i1_short", "i2_short", "i1_fast_emitter", "i1_slow_emitter", "i2_long")

_COLUMNS = 600  # about the pixels across a plot


@dataclass(frozen=True)
class Traces:
    tau: Array
    curves: dict[str, Array]  # the PARTS, and the LIMITS if they are wanted
    memory: str = ""  # the solver's caution, if a pulsed source is not reset within its period


def jitter_of(snapshot: Snapshot) -> float:
    """It is defined for one delay only, so not for three photons."""
    return float(snapshot["trace.jitter"]) if snapshot["filter.photons"] == 2 else 0.0


def traces(bench: Bench) -> Traces:
    solver, jitter, order = bench.solver, jitter_of(bench.snapshot), orders(bench)
    halves = {
        sign: one_side(solver, order[sign], near, far, points, jitter)
        for sign, near, far, points in sides(*bench.snapshot.range("trace"))
    }
    signed = np.concatenate([sign * half.tau + 0.0 for sign, half in halves.items()][::-1])
    tau, firsts = np.unique(signed, return_index=True)  # at τ = 0, filter 1 counts as the first
    curves = {
        name: np.concatenate([getattr(half, name) for half in halves.values()][::-1])[firsts]
        for name in PARTS
    }
    kept = _extremes(tau, list(curves.values()))
    tau, curves = tau[kept], {name: values[kept] for name, values in curves.items()}
    if bench.snapshot["trace.limits"] and not bench.is_out:
        curves |= _limits(bench, tau)
    return Traces(tau, curves)


def sides(start: float, stop: float) -> Iterator[tuple[int, float, float, int]]:
    """For each sign that a window holds: the sign, the ends of |τ|, and its share of the points."""
    for sign in (-1, 1):
        near, far = sorted((sign * start, sign * stop))
        if far > (near := max(near, 0.0)):
            yield sign, near, far, max(2, round(GRID_POINTS * (far - near) / (stop - start)))


@lru_cache(maxsize=2)
def one_side(
    solver: Solver, sensors: tuple[Sensor, ...], near: float, far: float, points: int, jitter: float
) -> Trace:
    """Remembered, because the readout's asymmetry usually wants the very same two."""
    tau = solver.delay_grid(*sensors, start=near, stop=far, points=points, jitter=jitter)
    return solver.delayed(*sensors, tau=tau, jitter=jitter)


def _limits(bench: Bench, tau: Array) -> dict[str, Array]:
    (before, after), solve = orders(bench).values(), bench.solver.asymptotes
    halves = solve(*before, tau=-tau[tau < 0]), solve(*after, tau=tau[tau >= 0])
    return {name: np.concatenate([getattr(side, name) for side in halves]) for name in LIMITS}


def orders(bench: Bench) -> dict[int, tuple[Sensor, ...]]:
    """The sensors for each sign of the delay, with the one that clicks last at the end."""
    first, second, *third = (one.sensor for one in bench.filters)
    return {-1: (second, *third, first), 1: (first, *third, second)}


def _extremes(tau: Array, curves: list[Array]) -> Array:
    """The samples to draw. In a crowded pixel, the highest and lowest keep the beats' height."""
    if len(tau) <= 4 * _COLUMNS:
        return np.arange(len(tau))
    column = ((tau - tau[0]) / (tau[-1] - tau[0]) * _COLUMNS).astype(int)
    starts = np.flatnonzero(np.diff(column, prepend=-1))
    sizes = np.diff(starts, append=len(tau))
    kept = (np.repeat(sizes, sizes) <= 8) | (tau == 0)
    kept[starts] = True
    for values in curves:
        for extreme in (np.minimum, np.maximum):
            hits = np.flatnonzero(values == np.repeat(extreme.reduceat(values, starts), sizes))
            kept[hits[np.diff(column[hits], prepend=-1) > 0]] = True
    return np.flatnonzero(kept)
