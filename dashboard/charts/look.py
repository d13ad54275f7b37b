"""Colours and sizes by role, for the plots and for the page's style sheet alike."""

from typing import Any

from dashboard.charts.chart import Chart
from dashboard.state.snapshot import Snapshot

Look = dict[str, Any]

FONT = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif"

# The curves' colours are from the palette of Okabe and Ito, for colour-blind viewers.
_COLOURS = {
    "page": ("#f1f3f6", "#12151b"),
    "card": ("#ffffff", "#1c212a"),
    "ink": ("#1b2230", "#e9edf3"),
    "muted": ("#566072", "#a6b0c0"),
    "ghost": ("#6b7484", "#a6b0c0"),
    "rule": ("#d5dae2", "#39414f"),
    "grid": ("#edf0f4", "#272d38"),
    "accent": ("#1f5fbf", "#7db2ff"),
    "alert": ("#a3260f", "#ffab98"),
    "filter1": ("#c27400", "#f0b030"),
    "filter2": ("#00875f", "#2fcb9b"),
    "filter3": ("#b4528a", "#e79bc6"),
    "i0": ("#0072b2", "#56b4e9"),
    "i1": ("#d55e00", "#ff8f4d"),
    "i2": ("#b4528a", "#e79bc6"),
}
_SIZES = {
    "font": (FONT, FONT),
    "type": ("12px", "15px"),
    "small_type": ("11px", "14px"),
    "thick": (2, 3.5),
    "thin": (1.2, 2),
    "dot": (7, 10),
    "margin": (72, 84),
}

DASHES = {"solid": [], "dashed": [7, 4], "dotted": [2, 3], "dashdot": [8, 3, 2, 3]}
MARKERS = {
    "circle": "M7.5 5a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0 -7 0",
    "square": "M8 2h6v6h-6z",
    "triangle": "M11 2l4 6.5h-8z",
}


def swatch(label: str, colour: str, style: str) -> dict[str, Any]:
    """An entry of a legend, with its sample as an SVG path in a box of 22 by 10."""
    path, dash = MARKERS.get(style, "M0 5h22"), DASHES.get(style, [])
    return {"label": label, "colour": colour, "path": path, "dash": dash}


def look_of(snapshot: Snapshot) -> Look:
    dark, large = snapshot["view.theme"] == "dark", snapshot["view.projector"]
    colours = {role: pair[dark] for role, pair in _COLOURS.items()}
    return colours | {role: pair[large] for role, pair in _SIZES.items()}


def legend(chart: Chart) -> list[dict[str, Any]]:
    # Ghosts are labelled once for all the plots.
    entries = [swatch(s.label, s.colour, s.style) for s in chart.series if s.colour != "ghost"]
    return entries if len(entries) > 1 else []
