"""One number of the readout over the plane of two parameters, on ever finer grids."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from dashboard.arrays import Array
from dashboard.charts import words
from dashboard.charts.chart import Chart, Image, Series
from dashboard.charts.scales import colour_limits, is_ratio, spans_decades
from dashboard.state.schema import SWEPT
from dashboard.state.snapshot import Snapshot
from dashboard.studies import cautions
from dashboard.studies.axes import edges, is_log, swept_keys, swept_values
from dashboard.studies.plan import Stage
from dashboard.studies.points import Point, physics_of, points, why_featureless

_STRIDES = 32, 16, 8, 4, 2, 1  # each grid holds the one before it
_FIRST_STEPS = 3  # the first grid has at least so many steps along its longer side, if it can
_BATCH = 5  # points in one task
_CHECKED = 5  # values along each side at which the truncation is checked
_MOST_DOTS = 33  # along each side, where a line is dark

Place = tuple[int, int]


def plan(snapshot: Snapshot) -> list[Stage]:
    """Return a stage for each grid, and then one that checks the truncation at a few states."""
    axes = [swept_values(snapshot, name, snapshot["sweep.points"]) for name in SWEPT]
    longest = max(map(len, axes)) - 1
    stages, done = [], dict[Place, None]()
    for stride in (x for x in _STRIDES if x == 1 or x * _FIRST_STEPS <= longest):
        across, up = (sorted({*range(0, len(x), stride), len(x) - 1}) for x in axes)
        new = [place for place in product(across, up) if place not in done]
        done |= dict.fromkeys(new)
        pairs = [(float(axes[0][i]), float(axes[1][j])) for i, j in new]
        batches = (pairs[n : n + _BATCH] for n in range(0, len(pairs), _BATCH))
        tasks = [partial(_numbers, snapshot, batch) for batch in batches]
        charts = partial(_charts, snapshot, axes, list(done))
        stages.append(Stage(f"Solving {len(across)} × {len(up)}", tasks, charts, refines=True))
    if cautions.has_truncation(snapshot):
        few = (np.unique(x[np.linspace(0, len(x) - 1, _CHECKED).astype(int)]) for x in axes)
        states = [_state(snapshot, pair) for pair in product(*(x.tolist() for x in few))]
        names = [snapshot["view.readout"]]
        checks = [partial(cautions.truncated_among, names, state) for state in states]
        stages.append(replace(stages[-1], label="Checking the truncation", tasks=checks))
    return stages


def _state(snapshot: Snapshot, pair: Sequence[float]) -> Snapshot:
    """Return the state in which the two swept parameters have these values."""
    return physics_of(snapshot).changed(dict(zip(swept_keys(snapshot), pair, strict=True)))


def _numbers(snapshot: Snapshot, pairs: list[tuple[float, float]]) -> list[Point]:
    """Return the chosen number of the readout at each pair of values."""
    return points(snapshot["view.readout"], [_state(snapshot, pair) for pair in pairs])


def _charts(
    snapshot: Snapshot, axes: list[Array], places: list[Place], results: list[Any]
) -> list[Chart]:
    """Return the one chart, from batches of points at these places and then any checks."""
    solved = [point for batch in results if isinstance(batch, list) for point in batch]
    checks = [names for names in results if isinstance(names, set)]
    chart, name = _labelled(snapshot), snapshot["view.readout"]
    if absent := why_featureless(snapshot, name, solved):
        return [chart.without_data(absent)]
    nearest = _nearest(places, (len(axes[0]), len(axes[1])))
    values = np.array([point.value for point in solved])[nearest]
    is_dark = np.array([point.has_stray_light for point in solved])[nearest]
    cut_off = cautions.about_truncation(sum(name in names for names in checks), len(checks))
    dotted = "In the dotted part, a filter's own line is nearly dark." if is_dark.any() else ""
    is_dim = cautions.beyond_a_night(solved, snapshot)[nearest]
    dim = f"In the grey, {words.too_few_pairs(snapshot)}" if is_dim.any() else ""
    coarse = (
        f"Only {len(places)} of the {values.size} pixels are solved so far. The others repeat "
        "the nearest."
    )
    chart = cautions.with_notes(
        chart,
        coarse if len(places) < values.size else "",
        cautions.about_photons(snapshot, name),
        cautions.about_dark_lines(solved),
        cautions.about_a_night(solved, snapshot),
        cut_off,
        cautions.about_gaps(solved),
    )
    low, high = (words.readout_value(name, float(x(values))) for x in (np.nanmin, np.nanmax))
    return [
        replace(
            chart,
            image=replace(_image(snapshot, axes, values), veil=is_dim if dim else None),
            series=(_dots(axes, is_dark),) if dotted else (),
            caution=" ".join(filter(None, (dotted, dim, cut_off))),
            summary=f"It lies between {low} and {high}.",
        )
    ]


def _labelled(snapshot: Snapshot) -> Chart:
    """Return the plane's chart, with its words but no data."""
    first, second = map(snapshot.swept, SWEPT)
    label = words.readout_label(snapshot, snapshot["view.readout"])
    return Chart(
        "sweep-plane",
        f"{label} against {first.symbol} and {second.symbol}",
        cautions.FOLLOWING,
        words.with_unit(first.symbol, first.unit),
        words.with_unit(second.symbol, second.unit),
        log_x=is_log(first),
        log_y=is_log(second),
        usage="The ring is the present state. Click to go to another. Drag or scroll to zoom.",
    )


def _nearest(places: list[Place], shape: Place) -> Array:
    """Return, for each pixel of a grid, the index of the nearest of the solved places."""
    from scipy.ndimage import distance_transform_edt  # late: few servers ever need its megabytes

    indices = np.full(shape, -1)
    indices[tuple(np.transpose(places))] = np.arange(len(places))
    nearest = distance_transform_edt(indices < 0, return_distances=False, return_indices=True)
    return np.asarray(indices[tuple(nearest)])


def _image(snapshot: Snapshot, axes: list[Array], values: Array) -> Image:
    """Return the values as an image: in decades around 1 for a ratio, or in decades, or linear."""
    name, (first, second) = snapshot["view.readout"], map(snapshot.swept, SWEPT)
    bounds = edges(first, axes[0]), edges(second, axes[1])
    image = Image(words.readout_label(snapshot, name), axes[0], axes[1], values, bounds)
    if not is_ratio(name):
        return replace(image, is_linear=not (spans_decades(name) and (values > 0).any()))
    lit = values[np.isfinite(values) & (values > 0)]
    low, high = (lit.min(), lit.max()) if lit.size else (0.1, 10)
    return replace(image, limits=colour_limits(low, high))


def _dots(axes: list[Array], is_dark: Array) -> Series:
    """Return dots on the pixels where a line is dark, thinned out so that the colours show."""
    columns, rows = np.nonzero(is_dark)
    stride = math.ceil(max(is_dark.shape) / _MOST_DOTS)
    # One dark pixel of each block gets a dot, so that a thin streak is not lost.
    _, kept = np.unique([columns // stride, rows // stride], axis=1, return_index=True)
    return Series("line nearly dark", axes[0][columns[kept]], axes[1][rows[kept]], style="dots")
