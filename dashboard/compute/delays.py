"""What the traces, the histogram and the asymmetry share: the two signs of the delay."""

from collections.abc import Iterator, Sequence

import numpy as np

from corrcore import Sensor, Solver, Trace
from dashboard.arrays import Array
from dashboard.compute.accuracy import last_two_cached
from dashboard.compute.bench import Bench
from dashboard.state.needs import TWO_PHOTONS, Absent
from dashboard.state.snapshot import Snapshot

GRID_POINTS = 500
DELAY_WINDOW = ("trace.from", "trace.to", "trace.window")
DELAY_SETTINGS = ("model", "filter", *DELAY_WINDOW, "trace.jitter")

_COLUMNS = 600  # about the pixels across a plot

# The length of each unit of time that has one
SECONDS = {"fs": 1e-15, "ps": 1e-12, "ns": 1e-9, "ms": 1e-3, "s": 1.0}
SECONDS |= dict.fromkeys(["us", "\N{MICRO SIGN}s", "\N{GREEK SMALL LETTER MU}s"], 1e-6)


def jitter_of(snapshot: Snapshot) -> float:
    """Return the detectors' jitter. It is defined for one delay only, so not for three photons."""
    return float(snapshot["trace.jitter"]) if snapshot["filter.photons"] == 2 else 0.0


def sides(start: float, stop: float) -> Iterator[tuple[int, float, float, int]]:
    """Yield each sign that a window holds, the ends of |τ| there, and its share of the points."""
    for sign in (-1, 1):
        near, far = sorted((sign * start, sign * stop))
        near = max(near, 0.0)
        if far > near:
            yield sign, near, far, max(2, round(GRID_POINTS * (far - near) / (stop - start)))


@last_two_cached
def one_side(
    solver: Solver, sensors: tuple[Sensor, ...], near: float, far: float, points: int, jitter: float
) -> Trace:
    """Return the trace for one sign. It is cached, since the asymmetry usually wants the same."""
    tau = solver.delay_grid(*sensors, start=near, stop=far, points=points, jitter=jitter)
    return solver.delayed(*sensors, tau=tau, jitter=jitter)


def orders(bench: Bench) -> dict[int, tuple[Sensor, ...]]:
    """Return the sensors for each sign of the delay, with the one that clicks last at the end."""
    first, second, *third = (one.sensor for one in bench.filters)
    return {-1: (second, *third, first), 1: (first, *third, second)}


def can_click(bench: Bench, sign: int) -> bool:
    """Return whether the earlier clicks for a sign of the delay ever happen, and so leave a state.

    Of three photons, two are earlier. With no filters to hold them, they may never coincide.
    """
    *earlier, _ = orders(bench)[sign]
    return len(earlier) == 1 or not bench.is_out or bool(bench.solver.correlation(*earlier))


def why_no_state(signs: Sequence[int]) -> Absent:
    """Return the reason why these signs of the delay, which fail `can_click`, have no state."""
    counter, side = "1 or 2", "after them"
    if len(signs) == 1:
        counter, side = ("1", "at τ > 0") if signs[0] > 0 else ("2", "at τ < 0")
    reason = f"Counter 3 never clicks together with counter {counter}, so there is no state {side}."
    return Absent(reason, TWO_PHOTONS.otherwise.remedy)


def samples_to_draw(tau: Array, curves: list[Array]) -> Array:
    """Return the indices of the delays that are enough to draw some curves.

    In a crowded pixel those are the highest and the lowest, which keep the beats' height.
    """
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
