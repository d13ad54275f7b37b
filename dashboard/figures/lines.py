"""A plot of curves."""

import math
from typing import ClassVar

import numpy as np
from bokeh.models import (
    BoxZoomTool,
    Grid,
    HoverTool,
    LogAxis,
    LogScale,
    MultiLine,
    Span,
    WheelZoomTool,
)

from dashboard.charts.chart import Chart
from dashboard.charts.look import DASHES
from dashboard.figures.figure import FrameFigure, log_labels, write
from dashboard.figures.scales import Limits, log_ticks, steady
from dashboard.frame.parts import Frame

_MOST_DECADES = 10


class LinesFigure(FrameFigure):
    logarithmic: ClassVar[bool] = False
    is_correlation: ClassVar[bool] = True  # with a line at 1, and zoomed by dragging
    headroom: ClassVar[float] = 0.0  # above the curves, as a share of their height

    def build(self) -> None:
        plot = self.plot
        if self.logarithmic:
            plot.y_scale = LogScale()
            plot.add_layout(y_axis := LogAxis(**log_labels()), "left")
        else:
            y_axis = self.add_linear_axis("left")
        plot.add_layout(Grid(dimension=0, axis=self.add_linear_axis("below")))
        plot.add_layout(Grid(dimension=1, axis=y_axis))
        plot.min_border_right = 22

        self._curves = self.source(
            "curves", "xs", "ys", "label", "colour", "dash", "width", "alpha"
        )
        glyph = MultiLine(
            line_color="colour", line_dash={"field": "dash"}, line_width="width", line_alpha="alpha"
        )
        glyph.update(xs="xs", ys="ys", line_join="round")
        renderer = plot.add_glyph(self._curves, glyph)
        tips = "@label: $snap_y{%.5g} at $snap_x{%.7g}"
        formatters = {"$snap_x": "printf", "$snap_y": "printf"}
        wheel = WheelZoomTool(dimensions="width", zoom_on_axis=False)
        plot.add_tools(wheel)
        plot.toolbar.active_scroll = wheel
        if self.is_correlation:
            plot.add_tools(
                BoxZoomTool(dimensions="width"),
                HoverTool(
                    renderers=[renderer],
                    tooltips=tips,
                    formatters=formatters,
                    line_policy="nearest",
                ),
            )
            chance = Span(location=1, dimension="width", level="underlay")
            plot.add_layout(self.wardrobe.cast(chance, line_color="muted", line_width="thin"))

    def draw(self, chart: Chart, frame: Frame) -> None:
        look, series = self.wardrobe.look, chart.series
        write(
            self._curves,
            xs=[one.x for one in series],
            ys=[one.y for one in series],
            label=[one.label for one in series],
            colour=[look[one.colour] for one in series],
            dash=[DASHES[one.style] for one in series],
            width=[look["thin" if one.is_guide else "thick"] for one in series],
            alpha=[0.65 if one.is_guide else 1 for one in series],
        )
        self._fit(chart)

    def extent(self, low: float, high: float) -> Limits:
        """What the y axis must hold, for curves between these values."""
        return (min(low, 1), max(high, 1)) if self.is_correlation else (low, high)

    def _fit(self, chart: Chart) -> None:
        """A limiting form may run off the plot, but a held curve must stay on it."""
        fitted = [one.y for one in chart.series if not one.is_guide or one.colour == "ghost"]
        values = np.concatenate(fitted)
        low, high = self.extent(float(values.min()), float(values.max()))
        if self.logarithmic:
            high = math.log10(high) if high > 0 else 0
            low = max(math.log10(low) if low > 0 else -math.inf, high - _MOST_DECADES)
        limits = steady(self.y_limits, low, high + self.headroom * (high - low))
        if limits != self.y_limits:
            self.y_limits = start, end = limits
            if self.logarithmic:
                start, end = 10**start, 10**end
                self.plot.left[0].ticker.ticks = log_ticks(start, end)
            self.plot.y_range.update(start=start, end=end)
