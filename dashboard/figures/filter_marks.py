"""The filters on a frequency axis."""

from bokeh.models import Text, VSpan, VStrip

from dashboard.figures.figure import FrameFigure, write
from dashboard.frame.readout import Readout


class FilterBands:
    """Bands of the filters' true widths. One narrower than a pixel still shows its centre line."""

    def __init__(self, figure: FrameFigure, tags_on_top: bool) -> None:
        self._wardrobe, self._on_top, overlay = (
            figure.wardrobe,
            tags_on_top,
            figure.add_overlay_range(),
        )
        self._source = figure.source("filters", "left", "centre", "right", "label", "y", "colour")
        band = VStrip(x0="left", x1="right", fill_color="colour", fill_alpha=0.2, line_color=None)
        centre = figure.wardrobe.cast(VSpan(x="centre", line_color="colour"), line_width="thin")
        anchor = "top_center" if tags_on_top else "bottom_center"
        tag = Text(x="centre", y="y", text="label", anchor=anchor, padding=(1, 5))
        tag.update(background_fill_color="colour", border_radius=4, text_font_style="bold")
        figure.wardrobe.cast(tag, text_color="card", text_font="font", text_font_size="type")
        for glyph in (band, centre, tag):
            figure.plot.add_glyph(self._source, glyph, y_range_name=overlay)

    def draw(self, readout: Readout, window: tuple[float, float]) -> None:
        filters, near = readout.filters, 0.05 * (window[1] - window[0])
        rungs = [
            sum(abs(a.frequency - b.frequency) < near for b in filters[:i])
            for i, a in enumerate(filters)
        ]
        write(
            self._source,
            left=[one.frequency - one.width / 2 for one in filters],
            centre=[one.frequency for one in filters],
            right=[one.frequency + one.width / 2 for one in filters],
            label=[str(n + 1) for n in range(len(filters))],
            y=[abs(self._on_top - 0.015 - 0.1 * rung) for rung in rungs],
            colour=[self._wardrobe.look[f"filter{n + 1}"] for n in range(len(filters))],
        )
