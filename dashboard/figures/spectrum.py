"""The spectrum, with its lines named and the filters on it."""

from bokeh.models import HoverTool, Scatter, Text

from dashboard.charts import words
from dashboard.charts.chart import Chart
from dashboard.charts.live import spectrum_chart
from dashboard.figures.figure import write
from dashboard.figures.filter_marks import FilterBands
from dashboard.figures.lines import LinesFigure
from dashboard.frame.parts import Frame

_MOST_LABELS = 7


class SpectrumFigure(LinesFigure):
    name, zooms = "spectrum", ("spectrum",)
    logarithmic, is_correlation, headroom = True, False, 0.1

    def build(self) -> None:
        self._bands = FilterBands(self, tags_on_top=False)
        super().build()
        self._peaks = self.source("peaks", "x", "y", "label_x", "label", "transition")
        text = Text(x="label_x", y="y", text="label", anchor="bottom_center", y_offset=-3)
        text.update(padding=(0, 2), background_fill_alpha=0.85)
        self.wardrobe.cast(text, text_color="ink", text_font="font", text_font_size="small_type")
        self.plot.add_glyph(self._peaks, self.wardrobe.cast(text, background_fill_color="card"))
        targets = self.plot.add_glyph(self._peaks, Scatter(size=14, fill_alpha=0, line_color=None))
        self.plot.add_tools(HoverTool(renderers=[targets], tooltips="@transition", mode="vline"))

    def chart_of(self, frame: Frame) -> Chart:
        return spectrum_chart(frame)

    def draw(self, chart: Chart, frame: Frame) -> None:
        super().draw(chart, frame)
        low, high = frame.snapshot.range("spectrum")
        self._bands.draw(frame.readout, (low, high))
        peaks, unit = frame.spectrum.peaks, frame.snapshot.model_class.units.frequency
        labels, places, taken = [], [], list[tuple[float, float]]()
        for peak in peaks:  # the tallest get their labels first
            label = words.arrow(peak.names[0])
            half = self.share_of_width(label) * (high - low) / 2
            places.append(place := min(max(peak.frequency, low + half), high - half))
            fits = all(abs(place - x) > half + other for x, other in taken)
            if fits := fits and len(taken) < _MOST_LABELS:
                taken.append((place, half))
            labels.append(label if fits else "")
        write(
            self._peaks,
            x=[peak.frequency for peak in peaks],
            y=[peak.height for peak in peaks],
            label_x=places,
            label=labels,
            transition=[
                f"{words.arrow(' and '.join(peak.names))} at {words.amount(peak.frequency, unit)}"
                for peak in peaks
            ],
        )
