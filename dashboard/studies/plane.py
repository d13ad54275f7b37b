"""One number of the readout over the plane of two parameters, on ever finer grids."""

import math
from functools import partial
from typing import Any

import numpy as np
from scipy.ndimage import distance_transform_edt

from dashboard.arrays import Array
from dashboard.charts import words
from dashboard.charts.chart import Chart, Image
from dashboard.charts.scales import colour_limits, is_ratio
from dashboard.state.schema import SWEPT
from dashboard.state.snapshot import Snapshot
from dashboard.studies.axes import edges, is_log, swept_values
from dashboard.studies.plan import Stage
from dashboard.studies.points import physics_of, points

MOST_POINTS = 33  # along each side

_STRIDES = 8, 4, 2, 1  # each grid holds the one before it
_BATCH = 5  # points in one task

Place = tuple[int, int]


def plan(snapshot: Snapshot) -> list[Stage]:
    if len({snapshot[key] for key in SWEPT.values()}) < 2:
        symbol = snapshot.swept().symbol
        raise ValueError(f"the second parameter must differ from the first, but both are {symbol}")
    count = min(snapshot["sweep.points"], MOST_POINTS)
    axes, stages = [swept_values(snapshot, name, count) for name in SWEPT], []
    done: dict[Place, None] = {}
    for stride in _STRIDES:
        across, up = (sorted({*range(0, len(x), stride), len(x) - 1}) for x in axes)
        if new := [(i, j) for i in across for j in up if (i, j) not in done]:
            done |= dict.fromkeys(new)
            values = [(float(axes[0][i]), float(axes[1][j])) for i, j in new]
            batches = (values[n : n + _BATCH] for n in range(0, len(new), _BATCH))
            tasks = [partial(_numbers, snapshot, batch) for batch in batches]
            charts = partial(_charts, snapshot, axes, list(done))
            stages.append(Stage(f"Solving {len(across)} × {len(up)}", tasks, charts, refines=True))
    return stages


def _numbers(snapshot: Snapshot, pairs: list[tuple[float, float]]) -> list[float]:
    keys, start = [snapshot[key] for key in SWEPT.values()], physics_of(snapshot)
    states = [start.changed(dict(zip(keys, pair, strict=True))) for pair in pairs]
    return [point.value for point in points(snapshot["view.readout"], states)]


def _charts(
    snapshot: Snapshot, axes: list[Array], places: list[Place], batches: list[Any]
) -> list[Chart]:
    values, is_unsolved = np.zeros(shape := tuple(map(len, axes))), np.ones(shape, bool)
    solved = tuple(np.transpose(places))
    values[solved], is_unsolved[solved] = np.concatenate(batches), False
    values = values[tuple(distance_transform_edt(is_unsolved, None, False, True))]
    name, (first, second) = snapshot["view.readout"], map(snapshot.swept, SWEPT)
    label, lit = words.readout_label(snapshot, name), values[np.isfinite(values) & (values > 0)]
    limits = colour_limits(*np.quantile(lit, [0, 1])) if is_ratio(name) and lit.size else None
    bounds = edges(first, axes[0]), edges(second, axes[1])
    coarse = f"Only {len(places)} of the {math.prod(shape)} pixels are solved so far."
    chart = Chart(
        "sweep-plane",
        f"{label} against {first.symbol} and {second.symbol}",
        "For the present filters. One that sits on a line follows it. The ring is the present "
        "state, and a click goes there. A gap is a state that can't be computed.",
        words.with_unit(first.symbol, first.unit),
        words.with_unit(second.symbol, second.unit),
        image=Image(label, axes[0], axes[1], values, bounds, limits, is_linear=not is_ratio(name)),
        log_x=is_log(first),
        log_y=is_log(second),
        notes=(f"{coarse} The others repeat the nearest.",) if is_unsolved.any() else (),
    )
    return [chart]
