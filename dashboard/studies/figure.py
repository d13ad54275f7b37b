"""A study's chart, drawn with HoloViews. Importing it takes a second, so that waits for a study."""

import threading
from typing import Any

import holoviews as hv
import numpy as np
from bokeh.document import Document
from bokeh.models import (
    BasicTickFormatter,
    ColorBar,
    ColumnDataSource,
    CustomJSTickFormatter,
    FixedTicker,
    GlyphRenderer,
    HoverTool,
    Span,
    WheelZoomTool,
)
from holoviews.plotting.bokeh import BokehRenderer
from matplotlib.colors import to_hex

from dashboard.charts.chart import Chart, Image, Series
from dashboard.charts.look import DASHES, MARKERS, look_of
from dashboard.charts.scales import log_ticks
from dashboard.state.schema import NONE, SWEPT
from dashboard.state.snapshot import Snapshot
from dashboard.studies.colours import colour_scale
from dashboard.studies.theme import Theme

_RENDERING = threading.Lock()  # HoloViews keeps its options in one global store

_SHORT_NUMBER = """
const power = Math.floor(Math.log10(tick) + 1e-9)
if (Math.abs(power) < 4) return `${+tick.toPrecision(6)}`
const raised = [...`${power}`].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("")
const mantissa = +(tick / 10 ** power).toPrecision(4)
return `${mantissa == 1 ? "" : mantissa + "·"}10${raised}`
"""


class StudyFigure:
    def __init__(self, chart: Chart, snapshot: Snapshot) -> None:
        with _RENDERING:
            # HoloViews sets a theme on its document, which must not be the visitor's.
            drawn = BokehRenderer.instance(mode="server").get_plot(_element(chart), doc=Document())
        self.plot, self.theme = drawn.state, Theme()
        self.chart, self.snapshot = chart, snapshot
        plot, assign = self.plot, self.theme.assign
        plot.update(output_backend="canvas", toolbar_location=None, sizing_mode="stretch_both")
        plot.min_border_top = 6
        plot.update(name=chart.name, title=None, min_border_right=22, width=None, height=None)
        plot.toolbar.active_scroll = plot.select_one(WheelZoomTool)
        self.theme.assign_frame(plot)
        renderers = [one for one in plot.renderers if isinstance(one, GlyphRenderer)]
        for series, renderer in zip(chart.series, renderers[bool(chart.image) :], strict=False):
            size = {"size": "dot"} if series.style in MARKERS else {}
            assign(renderer.glyph, line_color=series.colour, line_width="thick", **size)
        for bar in plot.select(ColorBar):
            label = chart.image.label if chart.image else ""
            bar.update(bar_line_color=None, title=label, title_text_font_style="normal")
            if chart.image and not chart.image.is_linear:
                ticks = log_ticks(bar.color_mapper.low, bar.color_mapper.high)
                bar.update(
                    ticker=FixedTicker(ticks=ticks),
                    formatter=CustomJSTickFormatter(code=_SHORT_NUMBER),
                )
        for labels in plot.select(BasicTickFormatter):
            labels.update(power_limit_low=-5, power_limit_high=6)
        if chart.log_y:
            ticker = FixedTicker(ticks=log_ticks(plot.y_range.start, plot.y_range.end))
            plot.left[0].update(ticker=ticker, formatter=CustomJSTickFormatter(code=_SHORT_NUMBER))
        for hover in plot.select(HoverTool):
            hover.tooltips = [(chart.x_label, "$snap_x"), (chart.y_label, "$snap_y")]
            if chart.image:
                hover.tooltips = [*hover.tooltips, (chart.image.label, "@image")]

        self._marker = Span(dimension="height", line_dash=DASHES["dashed"], visible=False)
        self._ring = ColumnDataSource({"x": [], "y": []})
        if chart.name == "sweep-plane":
            for colour, width in ("white", 5), ("black", 2):  # one of them shows on any ground
                plot.scatter(
                    source=self._ring, size=16, fill_alpha=0, line_color=colour, line_width=width
                )
        elif chart.name.startswith("sweep"):
            plot.add_layout(assign(self._marker, line_color="muted", line_width="thick"))

    def show(self, now: Snapshot) -> None:
        """Apply the look of the present state, and mark that state."""
        self.theme.apply(look_of(now))
        if now.model_class is self.snapshot.model_class:
            place = [
                now[key] for key in map(self.snapshot.__getitem__, SWEPT.values()) if key != NONE
            ]
            self._marker.update(location=place[0], visible=True)
            if (ring := {"x": place[:1], "y": place[-1:]}) != self._ring.data:
                self._ring.data = ring


def _element(chart: Chart) -> Any:
    layers = [_curve(one, chart) for one in chart.series]
    if chart.image:
        (left, right), (bottom, top) = chart.image.bounds
        ends = {"xlim": (left, right), "ylim": (bottom, top), "backend": "bokeh"}
        layers = [x.opts(tools=[], padding=0, **ends) for x in layers]
        layers.insert(0, _image(chart.image).opts(logx=chart.log_x, logy=chart.log_y, **ends))
    return hv.Overlay(layers).opts(
        backend="bokeh",
        xlabel=chart.x_label,
        ylabel=chart.y_label,
        logx=chart.log_x,
        logy=chart.log_y,
        show_grid=not chart.image,
        show_legend=False,
    )


def _curve(series: Series, chart: Chart) -> Any:
    points = series.x, np.where(series.y > 0, series.y, np.nan) if chart.log_y else series.y
    common = {"backend": "bokeh", "tools": ["hover"], "logx": chart.log_x, "logy": chart.log_y}
    if series.style in MARKERS:
        return hv.Scatter(points).opts(marker=series.style, fill_alpha=0, **common)
    return hv.Curve(points).opts(line_dash=DASHES[series.style], padding=(0.02, 0.08), **common)


def _image(image: Image) -> Any:
    (left, right), (bottom, top) = image.bounds
    values, colours, limits = colour_scale(image)
    options = {"cmap": [*map(to_hex, colours)], "logz": not image.is_linear, "clim": limits}
    # An image is stretched evenly on the screen, so on a log axis it suits geometric steps too.
    return hv.Image(values.T[::-1], bounds=(left, bottom, right, top)).opts(
        backend="bokeh", colorbar=True, tools=["hover"], **options
    )
