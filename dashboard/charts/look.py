"""Colours and sizes by role, for the plots and for the page's style sheet alike."""

import re
from typing import Any

from dashboard.charts.chart import Chart
from dashboard.state.snapshot import Snapshot

Look = dict[str, Any]

FONT = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif"
SUBSCRIPT = re.compile(r"(?<=\b[^\W\d_])_([^\W_]+)\b")  # as in "ω_vib", but not in "max_photons"

# One colour means one thing, so the controls have none. Blue and red are the two filters, green
# and purple the two sides of g² = 1, and amber is where to look. Dashes tell the curves apart too.
_COLOURS = {
    "page": ("#f1f3f6", "#12151b"),
    "card": ("#ffffff", "#1c212a"),
    "ink": ("#1b2230", "#e9edf3"),
    "muted": ("#566072", "#a6b0c0"),
    "held": ("#6b7484", "#a6b0c0"),
    "rule": ("#d5dae2", "#39414f"),
    "grid": ("#edf0f4", "#272d38"),
    "accent": ("#3a4558", "#c5cfde"),
    "attention": ("#ffd166", "#8a6410"),
    "alert": ("#8a4b00", "#ffc46b"),
    "filter1": ("#1766d1", "#6fb0ff"),
    "filter2": ("#d22f27", "#ff8078"),
    "filter3": ("#7a5230", "#cfa67d"),
    "antibunched": ("#1b7837", "#7fcf8f"),
    "bunched": ("#762a83", "#cf9fe0"),
    "i0": ("#c96a00", "#ffa940"),
    "i1": ("#d0428f", "#f58fc6"),
    "i2": ("#008c9e", "#4fd3e3"),
}
PAPER = {role: light for role, (light, _) in _COLOURS.items()}
_SIZES = {
    "font": (FONT, FONT),
    "type": ("12px", "18px"),
    "thick": (2, 3.5),
    "thin": (1.2, 2),
    "dot": (7, 10),
    "margin": (72, 92),
}

VEIL = "#9aa0a8c8"  # over pixels that can't be measured, as in web/plots/image.js

DASHES = {"solid": [], "dashed": [7, 4], "dotted": [2, 3], "dashdot": [8, 3, 2, 3]}
HELD_DASHES = ("solid", "dashed", "dotted")  # of the held curves
MARKERS = {
    "circle": "M7.5 5a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0 -7 0",
    "square": "M8 2h6v6h-6z",
    "triangle": "M11 2l4 6.5h-8z",
}


def swatch(label: str, colour: str, style: str) -> dict[str, Any]:
    """Return an entry of a legend, with its sample as an SVG path in a box of 22 by 10."""
    path, dash = MARKERS.get(style, "M0 5h22"), DASHES.get(style, [])
    return {"label": label, "colour": colour, "path": path, "dash": dash}


def look_of(snapshot: Snapshot) -> Look:
    """Return the colours and sizes by role, for a state's theme and room."""
    dark, large = snapshot["view.theme"] == "dark", snapshot["view.projector"]
    colours = {role: pair[dark] for role, pair in _COLOURS.items()}
    return colours | {role: pair[large] for role, pair in _SIZES.items()}


def legend(chart: Chart) -> list[dict[str, Any]]:
    """Return the entries of a chart with several live curves. Held ones are named elsewhere."""
    entries = [swatch(s.label, s.colour, s.style) for s in chart.series if s.colour != "held"]
    return entries if len(entries) > 1 else []
