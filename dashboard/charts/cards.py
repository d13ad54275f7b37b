"""Each card as plain data, for whatever draws it in a browser. web/types.js describes that."""

import base64
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from dashboard.arrays import Array
from dashboard.charts import words
from dashboard.charts.chart import Chart
from dashboard.charts.counts import chance_rate
from dashboard.charts.drawings.apparatus import apparatus
from dashboard.charts.drawings.emitters import emitter
from dashboard.charts.drawings.levels import level_diagram
from dashboard.charts.live import CHARTS, traces_chart
from dashboard.charts.look import DASHES, legend
from dashboard.frame.bench import Absent
from dashboard.frame.clicks import Train
from dashboard.frame.parts import Frame
from dashboard.frame.shots import SHOTS
from dashboard.state.snapshot import Snapshot

# Its texts and marks, and apart from them its arrays, which change less often.
Card = tuple[dict[str, Any], dict[str, Any] | None]

_KNOWN: WeakKeyDictionary[Frame, dict[str, Card]] = WeakKeyDictionary()
_SECONDS = {"fs": 1e-15, "ps": 1e-12, "ns": 1e-9, "µs": 1e-6, "us": 1e-6, "ms": 1e-3, "s": 1.0}


def cards_of(frame: Frame | None, now: Snapshot, names: Sequence[str]) -> dict[str, Card]:
    """A drawing needs no solve, so it follows `now`. A card that the frame lacks is left out."""
    cards: dict[str, Card] = {}
    for name in names:
        if name == "emitter":
            cards[name] = emitter(now), None
        elif name == "apparatus":
            is_own = frame and frame.snapshot.model_class is now.model_class
            cards[name] = apparatus(now, frame.readout.filters if frame and is_own else ()), None
        elif frame and name in frame.parts:
            if name not in (known := _KNOWN.setdefault(frame, {})):
                known[name] = (
                    _SPECIAL[name](frame) if name in _SPECIAL else _plot(CHARTS[name](frame))
                )
            cards[name] = known[name]
    return cards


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


def _plot(chart: Chart) -> Card:
    text = around(chart) | {"kind": "plot"}
    if chart.absent:
        return text, None
    text |= {
        name: getattr(chart, name) for name in ("x_label", "y_label", "log_y", "is_correlation")
    }
    text |= {
        name: [vars(x) for x in getattr(chart, name)] for name in ("windows", "bands", "labels")
    }
    if image := chart.image:
        axes = {"x": packed(image.x, "f8"), "y": packed(image.y, "f8")}
        # Of a symmetric map, only the lower triangle.
        is_symmetric = np.array_equal(image.values, image.values.T)
        values = image.values[np.tri(len(image.x), dtype=bool)] if is_symmetric else image.values
        pixels = axes | {"values": packed(values), "bounds": image.bounds}
        return text | {"limits": image.limits}, {"image": pixels, "axes": [], "series": []}
    axes_used = list({id(one.x): one.x for one in chart.series}.items())
    series = [
        {
            "label": one.label,
            "axis": [key for key, _ in axes_used].index(id(one.x)),
            "y": packed(one.y),
            "colour": one.colour,
            "dash": DASHES[one.style],
            "is_guide": one.is_guide,
        }
        for one in chart.series
    ]
    return text, {"axes": [packed(x, "f8") for _, x in axes_used], "series": series}


def _levels(frame: Frame) -> Card:
    chart = CHARTS["levels"](frame)
    shapes = {} if chart.absent else level_diagram(frame)
    return around(chart) | {"kind": "drawing"} | shapes, None


def _histogram(frame: Frame) -> Card:
    snapshot, data = frame.snapshot, frame.histogram
    text: dict[str, Any] = {
        "kind": "histogram",
        "title": "Pairs, by their delay",
        "help": "Each pair is one click of counter 1 and one of counter 2. The bars count pairs by "
        "the delay between the two, with the noise that any real count has. Chance alone would "
        "fill every bar alike, and g² is the height of a bar against that.",
    }
    if isinstance(data, Absent):
        return text | {"absent": asdict(data), "summary": data.reason}, None
    traces, efficiency = traces_chart(frame), snapshot["view.efficiency"]
    unit, tau = snapshot.model_class.units.time, frame.traces.tau
    text |= {
        "caution": traces.caution,
        "summary": traces.summary,
        "x_label": traces.x_label,
        "shows_exact": snapshot["view.exact"],
        "time_unit": unit,
        "seconds": _SECONDS.get(unit),
        "efficiency": f"{words.figure(100 * efficiency, 3)}%",
        "is_rate_assumed": data.is_rate_assumed,
    }
    exact = {"tau": packed(tau, "f8"), "exact": packed(frame.traces.curves["total"])}
    ends = data.edges[[0, -1]].tolist()
    return text, exact | {"ends": ends, "means": data.means.tolist(), "chance": chance_rate(frame)}


def _clicks(frame: Frame) -> Card:
    data, unit = frame.clicks, frame.snapshot.model_class.units.time
    text = {
        "kind": "trains",
        "title": "Clicks",
        "help": "Each tick is one photon, caught by a perfect counter. This is one simulated run "
        "of the source, by quantum jumps, slowed down and played again when it ends.",
    }
    if isinstance(data, Absent):
        return text | {"absent": asdict(data), "summary": data.reason}, None
    rows = [
        {"label": f"counter {n}", "colour": f"filter{n}", "times": times.tolist(), "note": ""}
        for n, times in enumerate(data.times, start=1)
    ]
    wait = words.amount(data.mean_wait, unit, 3)
    summary = f"The clicks are {_manner(data)}, with a mean wait of {wait}."
    if frame.snapshot.is_pulsed:
        summary = f"{sum(map(len, data.times))} clicks follow {SHOTS} pulses."
    return text | {"summary": summary, "time_unit": unit}, {"rows": rows, "wait": data.mean_wait}


def _sources(frame: Frame) -> Card:
    rows = [
        {
            "label": train.title,
            "colour": "ink",
            "times": train.times[0].tolist(),
            "note": f"{_manner(train)}: g²(0) = {round(train.correlation, 3):g}",
        }
        for train in frame.sources
    ]
    text = {
        "kind": "trains",
        "title": "Three sources, equally bright",
        "help": "Every photon of a laser, a lamp and one atom, each in one simulated run.",
        "summary": " ".join(f"{row['label']}: {row['note']}." for row in rows),
        "time_unit": "1/γ₀",
    }
    return text, {"rows": rows, "wait": frame.sources[0].mean_wait}


def _manner(train: Train) -> str:
    if abs(train.correlation - 1) < 0.05:
        return "random"
    return "clumped" if train.correlation > 1 else "spaced out"


_SPECIAL = {"levels": _levels, "histogram": _histogram, "clicks": _clicks, "sources": _sources}
