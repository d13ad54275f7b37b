"""A study's chart, drawn by `corrcore.plots`. That is slow to import, so it waits for a study."""

import threading
from typing import Any

import numpy as np
from bokeh.document import Document
from bokeh.models import (
    BasicTickFormatter,
    BoxZoomTool,
    ColorBar,
    ColumnDataSource,
    CustomJSTickFormatter,
    FixedTicker,
    GlyphRenderer,
    HoverTool,
    LinearColorMapper,
    WheelZoomTool,
)
from holoviews import Overlay
from holoviews.plotting.bokeh import BokehRenderer
from matplotlib.colors import to_hex

from corrcore.plots import curve, image
from dashboard.arrays import Array
from dashboard.charts.chart import Chart, Image, Series
from dashboard.charts.look import DASHES, MARKERS, VEIL, look_of
from dashboard.charts.scales import Limits, log_ticks
from dashboard.state.snapshot import Snapshot
from dashboard.studies.axes import swept_keys
from dashboard.studies.colours import colour_scale
from dashboard.studies.theme import Theme

_RENDERING = threading.Lock()  # HoloViews keeps its options in one global store
_MARKER = "present-state"  # the name by which web/adapter.js finds it

_SHORT_NUMBER = """
const power = Math.floor(Math.log10(tick) + 1e-9)
if (Math.abs(power) < 4) return `${+tick.toPrecision(6)}`
const raised = [...`${power}`].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("")
const mantissa = +(tick / 10 ** power).toPrecision(4)
return `${mantissa == 1 ? "" : mantissa + "·"}10${raised}`
"""


class StudyFigure:
    """A `chart` as a Bokeh `plot`, with the `snapshot` from which its study was started."""

    def __init__(self, chart: Chart, snapshot: Snapshot) -> None:
        with _RENDERING:
            # HoloViews sets a theme on its document, which must not be the visitor's.
            drawn = BokehRenderer.instance(mode="server").get_plot(_overlay(chart), doc=Document())
        self.plot, self.theme = drawn.state, Theme()
        self.chart, self.snapshot = chart, snapshot
        self._fit_card()
        self._follow_theme()
        self._label_ticks()
        self._set_tools()
        if chart.name.startswith("sweep"):
            self._add_marker()
        if chart.image and chart.image.veil is not None:
            self._add_veil(chart.image.veil, chart.image.bounds)

    def show(self, now: Snapshot) -> None:
        """Apply the colours and sizes of the present state."""
        self.theme.apply(look_of(now))

    def _fit_card(self) -> None:
        """Make the plot fill its card, which has the title and the legend."""
        self.plot.update(name=self.chart.name, title=None, toolbar_location=None)
        self.plot.update(sizing_mode="stretch_both", width=None, height=None)
        self.plot.update(output_backend="canvas", min_border_top=10, min_border_right=22)

    def _follow_theme(self) -> None:
        """Give the frame and each series its role in the theme."""
        self.theme.assign_frame(self.plot)
        renderers = [one for one in self.plot.renderers if isinstance(one, GlyphRenderer)]
        curves = renderers[1:] if self.chart.image else renderers
        for series, renderer in zip(self.chart.series, curves, strict=True):
            if series.style == "dots":  # one of the two colours shows on any ground
                renderer.glyph.update(size=3.5, fill_alpha=1, fill_color="black")
                renderer.glyph.update(line_color="white", line_width=0.7)
            elif series.style in MARKERS:
                self.theme.assign(renderer.glyph, size="dot", line_width="thin")
                self.theme.assign(renderer.glyph, line_color=series.colour)
            else:
                renderer.glyph.line_dash = DASHES[series.style]
                self.theme.assign(renderer.glyph, line_color=series.colour, line_width="thick")

    def _label_ticks(self) -> None:
        """Give the axes and the colour bar round numbers, written in few characters."""
        plot, chart = self.plot, self.chart
        for labels in plot.select(BasicTickFormatter):
            labels.update(power_limit_low=-5, power_limit_high=6)
        if chart.log_y:
            _set_log_ticks(plot.left[0], plot.y_range.start, plot.y_range.end)
        if chart.image:
            bar = plot.select_one(ColorBar)
            bar.update(bar_line_color=None, title=chart.image.label, title_text_font_style="normal")
            if not chart.image.is_linear:
                _set_log_ticks(bar, bar.color_mapper.low, bar.color_mapper.high)

    def _set_tools(self) -> None:
        """Let a drag and the wheel zoom within the data, and the pointer read its numbers."""
        plot, chart = self.plot, self.chart
        wheel, box = plot.select_one(WheelZoomTool), plot.select_one(BoxZoomTool)
        wheel.maintain_focus = False  # or it stops zooming out once one end is at its bound
        plot.toolbar.update(active_scroll=wheel, active_drag=box)
        for axis in plot.x_range, plot.y_range:
            axis.update(bounds=(axis.start, axis.end), syncable=False)
        for hover in plot.select(HoverTool):
            hover.tooltips = [(chart.x_label, "$snap_x"), (chart.y_label, "$snap_y")]
            if chart.image:
                hover.tooltips = [*hover.tooltips, (chart.image.label, "@image")]

    def _add_veil(self, veil: Array, bounds: tuple[Limits, Limits]) -> None:
        """Grey those pixels of the image that `veil` marks."""
        (left, right), (bottom, top) = bounds
        colours = LinearColorMapper(palette=["#00000000", VEIL], low=0, high=1)
        place = {"x": left, "y": bottom, "dw": right - left, "dh": top - bottom}
        self.plot.image(image=[veil.T.astype(np.float32)], color_mapper=colours, **place)

    def _add_marker(self) -> None:
        """Add a line, or on a plane a ring, which the browser keeps at the present state."""
        keys = swept_keys(self.snapshot)
        place = ColumnDataSource({"x": [], "y": []}, tags=list(keys), syncable=False)
        # On the overlay, so that moving it does not paint the data again.
        common = {"source": place, "name": _MARKER, "level": "overlay"}
        if len(keys) == 1:
            line = self.plot.vspan(x="x", line_dash=DASHES["dashed"], line_color="white", **common)
            self.theme.assign(line.glyph, line_width="thick")
            if not self.chart.image:  # a spectrum's pixels are dark in either theme
                self.theme.assign(line.glyph, line_color="muted")
            return
        for colour, width in ("white", 5), ("black", 2):  # one of them shows on any ground
            self.plot.scatter(size=16, fill_alpha=0, line_color=colour, line_width=width, **common)


def _set_log_ticks(scale: Any, low: float, high: float) -> None:
    """Give a logarithmic axis or colour bar round ticks between these ends."""
    scale.ticker = FixedTicker(ticks=log_ticks(low, high))
    scale.formatter = CustomJSTickFormatter(code=_SHORT_NUMBER)


def _overlay(chart: Chart) -> Any:
    """Return a chart as HoloViews' layers: its image if it has one, and then each series."""
    layers = [_curve(one, chart) for one in chart.series]
    frame: dict[str, Any] = {"logx": chart.log_x, "logy": chart.log_y, "show_grid": not chart.image}
    if chart.image:
        layers = [_image(chart.image), *(x.opts(backend="bokeh", tools=[]) for x in layers)]
        frame |= {"xlim": chart.image.bounds[0], "ylim": chart.image.bounds[1], "padding": 0}
    else:
        frame |= {"ylim": chart.y_ends or (np.nan, np.nan), "padding": (0.02, 0.08)}
    overlay = Overlay([layer.opts(backend="bokeh", **frame) for layer in layers])
    labels = {"xlabel": chart.x_label, "ylabel": chart.y_label}
    return overlay.opts(backend="bokeh", show_legend=False, **labels, **frame)


def _curve(series: Series, chart: Chart) -> Any:
    """Return a series as a layer, with a gap at each value that the chart's axis can't show."""
    is_shown = np.isfinite(series.y) & ((series.y > 0) | (not chart.log_y))
    style = "circle" if series.style == "dots" else series.style
    return curve(series.x, np.where(is_shown, series.y, np.nan), style=style)


def _image(pixels: Image) -> Any:
    """Return an image as a layer, in the colours that a printed figure has too."""
    values, colours, limits = colour_scale(pixels)
    # Bokeh stretches an image evenly over its bounds. So on a log axis, pixels that are given as
    # even steps come out at the geometric steps that they stand for.
    x, y = (
        np.linspace(*ends, 2 * count + 1)[1::2]
        for ends, count in zip(pixels.bounds, values.shape, strict=True)
    )
    scale = {"cmap": [*map(to_hex, colours)], "logz": not pixels.is_linear, "clim": limits}
    return image(x, y, values).opts(backend="bokeh", **scale)
