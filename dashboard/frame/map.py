"""The map over both filters' frequencies."""

from dataclasses import dataclass

import numpy as np

from corrcore import Solver
from dashboard.arrays import Array
from dashboard.frame.bench import Bench

PIXELS, COARSE_PIXELS = 192, 64
MOST_LINES = 16  # that draw a row onto themselves


@dataclass(frozen=True)
class Map:
    """`values[i, j]` is at `x[i]` for filter 1 and `y[j]` for filter 2."""

    x: Array
    y: Array
    values: Array
    extremes: tuple[float, float]  # leaving out a few stray pixels


def pixel_axis(solver: Solver, channel: str, start: float, stop: float, count: int) -> Array:
    """Pixel centres, each moved onto the strongest line inside it, so that lines don't flicker."""
    step = (stop - start) / count
    axis = start + step * (np.arange(count) + 0.5)
    lines = [line for line in solver.lines(channel) if start <= line.frequency < stop]
    for line in reversed(lines[:MOST_LINES]):
        axis[min(int((line.frequency - start) / step), count - 1)] = line.frequency
    return axis


def correlation_map(bench: Bench, pixels: int = PIXELS) -> Map:
    snapshot, correlation = bench.snapshot, bench.solver.correlation
    x, y = (
        pixel_axis(bench.solver, bench.channel(n), *snapshot.range(name), pixels)
        for n, name in ((1, "map.x"), (2, "map.y"))
    )
    first, second = bench.scan(1, x), bench.scan(2, y)
    delay = snapshot["map.delay"] if snapshot["map.show"] == "delayed" else 0
    if snapshot["map.show"] == "ratio":
        pairs = correlation(first, second)
        own = [np.diag(pairs if first == second else correlation(s, s)) for s in (first, second)]
        values = pairs**2 / np.outer(*own)
    elif delay >= 0:
        values = correlation(first, *bench.third(), second, delay=delay)
    else:
        values = np.transpose(correlation(second, *bench.third(), first, delay=-delay))
    low, high = np.quantile(values, [0.001, 0.999])
    return Map(x, y, np.asarray(values, np.float32), (float(low), float(high)))
