"""The colours and sizes of a look, on Bokeh's models."""

from typing import Any

from bokeh.model import Model
from bokeh.models import Axis, ColorBar, Grid, NoOverlap, Plot

from dashboard.charts.look import Look


class Theme:
    """Remembers which property of which Bokeh model plays which role."""

    def __init__(self) -> None:
        self.look: Look = {}
        self._roles: list[tuple[Model, dict[str, str]]] = []

    def assign(self, model: Model, **roles: str) -> Any:
        """Note the role of each named property of a model, and return that model."""
        self._roles.append((model, roles))
        return model

    def assign_frame(self, plot: Plot) -> None:
        """Give a plot's background, axes, grids and colour bar their roles."""
        self.assign(
            plot, background_fill_color="card", border_fill_color="card", outline_line_color="rule"
        )
        self.assign(plot, min_border_left="margin")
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
                self.assign(part, axis_line_color="muted", **ticks)
                self.assign(part, axis_label_text_color="ink", axis_label_text_font="font")
                self.assign(part, axis_label_text_font_size="type")
            elif isinstance(part, Grid):
                self.assign(part, grid_line_color="grid")
            elif isinstance(part, ColorBar):
                part.update(width=12, padding=6, background_fill_color=None)
                self.assign(part, title_text_color="ink", title_text_font="font", **ticks)
                self.assign(part, title_text_font_size="type")

    def apply(self, look: Look) -> None:
        """Set each property to the value that its role has in a look."""
        if look == self.look:
            return
        self.look = look
        for model, roles in self._roles:
            for name, role in roles.items():
                setattr(model, name, look[role])
