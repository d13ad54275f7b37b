"""A chart as plain data for a browser. web/types.js describes that data."""

import base64
from dataclasses import asdict
from typing import Any

import numpy as np

from dashboard.arrays import Array
from dashboard.charts.chart import Chart
from dashboard.charts.look import DASHES, legend
from dashboard.state.needs import Absent

# A card's texts and marks, and apart from them its arrays, which change less often.
Drawn = tuple[dict[str, Any], dict[str, Any] | None]

_PLAIN_FIELDS = (
    *("x_label", "y_label", "log_y", "y_ends"),
    *("is_correlation", "drags_filters", "shows_order"),
)


def around(chart: Chart) -> dict[str, Any]:
    """What the page writes around a plot."""
    return {
        "title": chart.title,
        "help": chart.help,
        "usage": chart.usage,
        "caution": chart.caution,
        "summary": chart.summary,
        "legend": legend(chart),
        "has_image": chart.image is not None,
        "absent": chart.absent and asdict(chart.absent),
    }


def packed(values: Array, kind: str = "f4") -> str:
    return base64.b64encode(np.asarray(values, f"<{kind}").tobytes()).decode()


def absent_card(text: dict[str, Any], absent: Absent) -> Drawn:
    return text | {"absent": asdict(absent), "summary": absent.reason}, None


def plot_data(chart: Chart, holdable: Array | None) -> Drawn:
    """Return a plot. The series with the `holdable` values is marked, for a page with no server."""
    text = around(chart) | {"kind": "plot"}
    if chart.absent:
        return text, None
    text |= {name: getattr(chart, name) for name in _PLAIN_FIELDS}
    text |= {
        name: [vars(x) for x in getattr(chart, name)]
        for name in ("windows", "bands", "labels", "features")
    }
    if image := chart.image:
        axes = {"x": packed(image.x, "f8"), "y": packed(image.y, "f8")}
        # Of a symmetric map, only the lower triangle.
        is_symmetric = np.array_equal(image.values, image.values.T)
        values = image.values[np.tri(len(image.x), dtype=bool)] if is_symmetric else image.values
        pixels = axes | {"values": packed(values), "bounds": image.bounds}
        return text | {"limits": image.limits, "symbols": chart.symbols}, {
            "image": pixels,
            "axes": [],
            "series": [],
        }
    axes_used = list({id(one.x): one.x for one in chart.series}.items())
    series = [
        {
            "label": one.label,
            "axis": [key for key, _ in axes_used].index(id(one.x)),
            "y": packed(one.y),
            "colour": one.colour,
            "dash": DASHES.get(one.style, []),
            "is_dots": one.style == "dots",
            "is_guide": one.is_guide,
            "is_holdable": holdable is not None and np.array_equal(one.y, holdable),
        }
        for one in chart.series
    ]
    return text, {"axes": [packed(x, "f8") for _, x in axes_used], "series": series}
