"""The map over both filters' frequencies."""

from bokeh.models import (
    BoxZoomTool,
    ColorBar,
    CustomJSHover,
    HoverTool,
    Image,
    LogColorMapper,
    Scatter,
    WheelZoomTool,
)

from dashboard.charts.chart import Chart
from dashboard.charts.live import map_chart
from dashboard.figures.figure import FrameFigure, log_labels, write
from dashboard.figures.scales import Limits, colour_limits, diverging_palette, log_ticks
from dashboard.frame.map import Map
from dashboard.frame.parts import Frame

# A row or column may have been moved onto a line, so its frequency is looked up.
_FREQUENCY = """
const {i, j} = special_vars.image_index
return source.data[format][0][format == "columns" ? i : j].toPrecision(7)
"""


class MapFigure(FrameFigure):
    name, zooms = "map", ("map.x", "map.y")

    def build(self) -> None:
        plot = self.plot
        self.add_linear_axis("below")
        self.add_linear_axis("left")
        self.limits: Limits | None = None
        self._drawn: Map | None = None
        self._colours = LogColorMapper(palette=["white"], low=0.1, high=10)
        self._bar = ColorBar(
            color_mapper=self._colours, major_tick_in=0, major_tick_out=3, **log_labels()
        )
        plot.add_layout(self._bar, "right")
        plot.min_border_right = 74

        self._image = self.source("image", "image", "x", "y", "dw", "dh", "columns", "rows")
        image = plot.add_glyph(self._image, Image(color_mapper=self._colours))
        self._pair = self.source("filters", "x", "y")
        for colour, width in (("white", 4), ("black", 1.5)):  # one of them shows on any colour
            ring = Scatter(size=14, fill_color=None, line_color=colour, line_width=width)
            plot.add_glyph(self._pair, ring)

        frequency = CustomJSHover(args={"source": self._image}, code=_FREQUENCY)
        hover = HoverTool(
            renderers=[image],
            tooltips=[("ω₁", "$x{columns}"), ("ω₂", "$y{rows}"), ("value", "@image{%.4g}")],
            formatters={"$x": frequency, "$y": frequency, "@image": "printf"},
        )
        wheel = WheelZoomTool()
        plot.add_tools(hover, wheel, BoxZoomTool(dimensions="both"))
        plot.toolbar.active_scroll = wheel

    def chart_of(self, frame: Frame) -> Chart:
        return map_chart(frame)

    def draw(self, chart: Chart, frame: Frame) -> None:
        snapshot, data = frame.snapshot, frame.map
        if data is not self._drawn:
            self._drawn = data
            (left, right), (bottom, top) = snapshot.range("map.x"), snapshot.range("map.y")
            self._image.data = {
                "image": [data.values.T.copy()],
                "x": [left],
                "y": [bottom],
                "dw": [right - left],
                "dh": [top - bottom],
                "columns": [data.x],
                "rows": [data.y],
            }
        first, second, *_ = frame.readout.filters
        write(self._pair, x=[first.frequency], y=[second.frequency])

        low, high = colour_limits(*data.extremes)
        low, high = snapshot["map.low"] or low, snapshot["map.high"] or high
        if low >= high:  # one end is locked, beyond all the data
            low, high = (low, 10 * low) if snapshot["map.low"] else (high / 10, high)
        if (low, high) != self.limits:
            self.limits = low, high
            self._colours.update(low=low, high=high, palette=diverging_palette(low, high))
            self._bar.ticker.ticks = log_ticks(low, high)
