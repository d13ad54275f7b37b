"""The level diagram."""

from collections.abc import Sequence

import numpy as np
from bokeh.models import Scatter, Segment, Text

from dashboard.charts import words
from dashboard.charts.chart import Chart
from dashboard.charts.live import levels_chart
from dashboard.figures.figure import FrameFigure, write
from dashboard.figures.scales import steady
from dashboard.frame.levels import Levels
from dashboard.frame.parts import Frame

_LEFT, _RIGHT, _BAR = 0.03, 0.39, 0.46


class LevelsFigure(FrameFigure):
    name = "levels"

    def build(self) -> None:
        cast, add = self.wardrobe.cast, self.plot.add_glyph
        self._levels = self.source("levels", "y", "label_y", "bar_y", "bar_end", "label")
        level = Segment(x0=_LEFT, x1=_RIGHT, y0="y", y1="y")
        add(self._levels, cast(level, line_color="ink", line_width="thick"))
        leader = Segment(x0=_RIGHT, x1=_BAR - 0.02, y0="y", y1="label_y")
        add(self._levels, cast(leader, line_color="rule"))
        for end, role in ((0.98, "grid"), ("bar_end", "accent")):
            bar = Segment(x0=_BAR, x1=end, y0="bar_y", y1="bar_y")
            add(self._levels, cast(bar, line_color=role, line_width="dot"))
        label = Text(x=_BAR, y="label_y", text="label", anchor="center_left", text_line_height=1.1)
        add(
            self._levels,
            cast(label, text_color="ink", text_font="font", text_font_size="small_type"),
        )

        self._arrows = self.source(
            "arrows", "x", "top", "bottom", "middle", "head", "label", "colour"
        )
        shaft = Segment(x0="x", x1="x", y0="top", y1="bottom", line_color="colour")
        add(self._arrows, cast(shaft, line_width="thick"))
        head = Scatter(y="bottom", marker="head", size=11, fill_color="colour", line_color=None)
        add(self._arrows, head)
        tag = Text(y="middle", text="label", anchor="center", padding=(1, 5), border_radius=4)
        tag.update(background_fill_color="colour", text_font_style="bold")
        add(self._arrows, cast(tag, text_color="card", text_font="font", text_font_size="type"))

        self._breaks = self.source("breaks", "y")
        mark = Text(x=_LEFT + 0.02, text={"value": "≈"}, anchor="center", text_font_size="20px")
        add(self._breaks, cast(mark, text_color="muted"))

    def chart_of(self, frame: Frame) -> Chart:
        return levels_chart(frame)

    def draw(self, chart: Chart, frame: Frame) -> None:
        self.plot.update(min_border_left=2, min_border_right=2, outline_line_color=None)
        levels = [level for band in frame.levels.bands for level in band]
        heights, breaks = _heights(frame.levels)
        self.y_limits = low, high = steady(self.y_limits, 0, max(heights.values(), default=1))
        self.plot.y_range.update(start=low, end=high)
        row = (high - low) * (0.125 if frame.snapshot["view.projector"] else 0.095)
        row = min(row, 0.9 * (high - low) / max(len(levels), 1))
        label_y = _spread(list(heights.values()), row, low + 0.6 * row, high - 0.4 * row)
        unit = frame.snapshot.model_class.units.frequency
        write(
            self._levels,
            y=list(heights.values()),
            label_y=label_y,
            bar_y=[y - 0.42 * row for y in label_y],
            bar_end=[_BAR + (0.98 - _BAR) * level.population for level in levels],
            label=[
                f"{x.name}: {_percent(x.population)}\n{words.amount(x.energy, unit, 5)}"
                for x in levels
            ],
        )
        write(self._breaks, y=breaks)
        ends = [(heights[line.upper], heights[line.lower]) for line in frame.levels.arrows.values()]
        write(
            self._arrows,
            x=[_LEFT + 0.095 * n for n in frame.levels.arrows],
            top=[top for top, _ in ends],
            bottom=[bottom + np.sign(top - bottom) * 0.008 * (high - low) for top, bottom in ends],
            middle=[(top + bottom) / 2 + (top == bottom) * 0.3 * row for top, bottom in ends],
            head=["inverted_triangle" if top >= bottom else "triangle" for top, bottom in ends],
            label=[str(n) for n in frame.levels.arrows],
            colour=[self.wardrobe.look[f"filter{n}"] for n in frame.levels.arrows],
        )


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%" if share >= 0.01 else f"{100 * share:.2g}%"


def _heights(levels: Levels) -> tuple[dict[str, float], list[float]]:
    """Where each level is drawn, and each break. All bands have the same scale."""
    gap = 0.3 * sum(band[-1].energy - band[0].energy for band in levels.bands) or 1.0
    heights, breaks, floor = dict[str, float](), [], 0.0
    for band in levels.bands:
        heights |= {level.name: floor + level.energy - band[0].energy for level in band}
        floor = heights[band[-1].name] + gap
        breaks.append(floor - gap / 2)
    return heights, breaks[:-1]


def _spread(places: Sequence[float], distance: float, low: float, high: float) -> list[float]:
    """Ascending places, moved until no two are closer than `distance`."""
    steps = distance * np.arange(len(places))
    wanted = np.array(places) - steps
    packed = (np.maximum.accumulate(wanted) + np.minimum.accumulate(wanted[::-1])[::-1]) / 2
    return list((packed.clip(low, high - steps.max(initial=0)) + steps).tolist())
