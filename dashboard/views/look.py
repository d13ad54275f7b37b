"""Colours and sizes by role, for the plots and for the page's style sheet alike."""

from typing import Any

from bokeh.core.properties import value
from bokeh.model import Model
from bokeh.models import Axis, ColorBar, Grid, NoOverlap, Plot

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


class Wardrobe:
    """Remembers which property of which Bokeh model plays which role."""

    def __init__(self) -> None:
        self.look: Look = {}
        self._roles: list[tuple[Model, dict[str, str]]] = []

    def cast(self, model: Model, **roles: str) -> Any:
        self._roles.append((model, roles))
        return model

    def cast_frame(self, plot: Plot) -> None:
        """The background, axes, grids and colour bar."""
        self.cast(
            plot, background_fill_color="card", border_fill_color="card", outline_line_color="rule"
        )
        self.cast(plot, min_border_left="margin")
        ticks = {
            "major_label_text_color": "muted",
            "major_label_text_font": "font",
            "major_label_text_font_size": "type",
            "major_tick_line_color": "muted",
        }
        for part in (*plot.left, *plot.below, *plot.right, *plot.center):
            if isinstance(part, Axis):
                part.update(
                    major_label_policy=NoOverlap(min_distance=4),
                    minor_tick_line_color=None,
                    major_tick_in=0,
                    axis_label_text_font_style="normal",
                )
                self.cast(part, axis_line_color="muted", **ticks)
                self.cast(part, axis_label_text_color="ink", axis_label_text_font="font")
                self.cast(part, axis_label_text_font_size="type")
            elif isinstance(part, Grid):
                self.cast(part, grid_line_color="grid")
            elif isinstance(part, ColorBar):
                part.update(width=12, padding=6, background_fill_color=None)
                self.cast(part, title_text_color="ink", title_text_font="font", **ticks)
                self.cast(part, title_text_font_size="type")

    def dress(self, look: Look) -> bool:
        """Put on a look, and say whether it was a new one."""
        if look == self.look:
            return False
        self.look = look
        for model, roles in self._roles:
            for name, role in roles.items():
                # A glyph would take a bare font for the name of a column.
                setattr(model, name, value(look[role]) if name == "text_font" else look[role])
        return True
