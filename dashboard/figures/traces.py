"""The correlation and its three parts against the delay."""

from bokeh.models import Span, Text

from dashboard.charts.chart import Chart
from dashboard.charts.live import traces_chart
from dashboard.figures.figure import write
from dashboard.figures.lines import LinesFigure
from dashboard.figures.scales import Limits
from dashboard.frame.parts import Frame


class TracesFigure(LinesFigure):
    name, zooms, headroom = "traces", ("trace",), 0.1

    def build(self) -> None:
        super().build()
        zero = Span(location=0, dimension="height", level="underlay")
        self.plot.add_layout(self.wardrobe.cast(zero, line_color="rule", line_width="thin"))
        self._notes = self.source("notes", "x", "text", "anchor", "colour")
        note = Text(x="x", y=0.99, text="text", anchor={"field": "anchor"}, text_color="colour")
        self.wardrobe.cast(note, text_font="font", text_font_size="small_type")
        note.update(padding=(1, 8), text_font_style="bold")
        self.plot.add_glyph(self._notes, note, y_range_name=self.add_overlay_range())

    def chart_of(self, frame: Frame) -> Chart:
        return traces_chart(frame)

    def extent(self, low: float, high: float) -> Limits:
        """Zero, and the line at 1 unless it would squash the curves flat."""
        shows_one = self.y_limits and self.y_limits[1] >= 1
        return min(low, 0), max(high, 1) if high > (0.12 if shows_one else 0.25) else high

    def draw(self, chart: Chart, frame: Frame) -> None:
        super().draw(chart, frame)
        (start, stop), look = frame.snapshot.range("trace"), self.wardrobe.look
        word = "filter " if self.share_of_width("← filter 2 first") < 0.5 else ""
        room = self.share_of_width(f"← {word}2 first") * (stop - start)
        write(
            self._notes,
            x=[start, stop],
            text=[f"← {word}2 first" * (start < -room), f"{word}1 first →" * (stop > room)],
            anchor=["top_left", "top_right"],
            colour=[look["filter2"], look["filter1"]],
        )
