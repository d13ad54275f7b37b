"""A chart as plain data for a browser. web/types.js describes that data."""

import base64
from dataclasses import asdict
from typing import Any

import numpy as np

from dashboard.arrays import Array
from dashboard.charts.chart import Chart, Image
from dashboard.charts.look import DASHES, legend
from dashboard.state.needs import Absent

# A card's texts and marks, and apart from them its arrays, which change less often.
Drawn = tuple[dict[str, Any], dict[str, Any] | None]

_PLAIN_FIELDS = (
    *("x_label", "y_label", "log_y", "y_ends"),
    *("is_correlation", "drags_filters", "shows_order"),
)


def around(chart: Chart) -> dict[str, Any]:
    """Return what the page writes around a chart's plot."""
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
    """Return an array as little-endian numbers of this kind, in base64."""
    return base64.b64encode(np.asarray(values, f"<{kind}").tobytes()).decode()


def absent_card(text: dict[str, Any], absent: Absent) -> Drawn:
    """Return a card with these texts, and a reason in place of its data."""
    return text | {"absent": asdict(absent), "summary": absent.reason}, None


def plot_data(chart: Chart) -> Drawn:
    """Return a chart as the texts and the arrays of a plot."""
    text = around(chart) | {"kind": "plot"}
    if chart.absent:
        return text, None
    text |= {name: getattr(chart, name) for name in _PLAIN_FIELDS}
    text |= {
        name: [vars(x) for x in getattr(chart, name)]
        for name in ("windows", "bands", "labels", "features")
    }
    if chart.log_x or chart.shades:  # few charts have them, and a drag sends the others often
        text |= {"log_x": chart.log_x, "shades": [vars(x) for x in chart.shades]}
    if chart.image:
        colours = {"limits": chart.image.limits, "symbols": chart.symbols}
        return text | colours, {"image": _pixels(chart.image), "axes": [], "series": []}
    return text, _curves(chart)


def _pixels(image: Image) -> dict[str, Any]:
    """Return an image's packed arrays. Of a symmetric one, they have only the lower triangle."""
    is_symmetric = np.array_equal(image.values, image.values.T)
    values = image.values[np.tri(len(image.x), dtype=bool)] if is_symmetric else image.values
    axes = {"x": packed(image.x, "f8"), "y": packed(image.y, "f8")}
    veil = {} if image.veil is None else {"veil": packed(np.packbits(image.veil), "u1")}
    return axes | veil | {"values": packed(values), "bounds": image.bounds}


def _curves(chart: Chart) -> dict[str, Any]:
    """Return a chart's packed series, with each array of x only once."""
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
            "is_holdable": one.is_holdable and not one.is_guide,
        }
        for one in chart.series
    ]
    return {"axes": [packed(x, "f8") for _, x in axes_used], "series": series}
