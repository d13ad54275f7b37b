"""One row of the map, on a grid that resolves every line."""

from bokeh.events import Tap

from dashboard.charts.chart import Chart
from dashboard.charts.live import cut_chart
from dashboard.frame.parts import Frame
from dashboard.views.filter_marks import FilterBands, placed
from dashboard.views.lines import LinesView
from dashboard.views.plot import Settings


class CutView(LinesView):
    name, zooms = "cut", ("spectrum",)
    logarithmic, headroom = True, 0.08

    def build(self) -> None:
        self._bands = FilterBands(self, tags_on_top=True)
        super().build()
        self.listen(self._place_filter, Tap)

    def chart_of(self, frame: Frame) -> Chart:
        return cut_chart(frame)

    def draw(self, chart: Chart, frame: Frame) -> None:
        super().draw(chart, frame)
        self._bands.draw(frame.readout, frame.snapshot.range("spectrum"))

    def _place_filter(self, event: Tap, frame: Frame) -> Settings:
        return placed(frame.readout, 1, event.x, self.windows["spectrum"])
