"""One row of the map, on a grid that resolves every line."""

from dashboard.charts.chart import Chart
from dashboard.charts.live import cut_chart
from dashboard.figures.filter_marks import FilterBands
from dashboard.figures.lines import LinesFigure
from dashboard.frame.parts import Frame


class CutFigure(LinesFigure):
    name, zooms = "cut", ("spectrum",)
    logarithmic, headroom = True, 0.08

    def build(self) -> None:
        self._bands = FilterBands(self, tags_on_top=True)
        super().build()

    def chart_of(self, frame: Frame) -> Chart:
        return cut_chart(frame)

    def draw(self, chart: Chart, frame: Frame) -> None:
        super().draw(chart, frame)
        self._bands.draw(frame.readout, frame.snapshot.range("spectrum"))
