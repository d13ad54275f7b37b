"""What the figures have in common."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np
from bokeh.models import (
    BasicTickFormatter,
    ColumnDataSource,
    CustomJSTickFormatter,
    FixedTicker,
    LinearAxis,
    LinearScale,
    Plot,
    Range1d,
)

from dashboard.charts.chart import Chart
from dashboard.charts.look import look_of
from dashboard.figures.scales import Limits
from dashboard.figures.wardrobe import Wardrobe
from dashboard.frame.parts import Frame
from dashboard.state.snapshot import Snapshot

_DEEPEST_ZOOM = 1e-7  # of the largest value that a range may reach

_SHORT_NUMBER = """
const power = Math.floor(Math.log10(tick) + 1e-9)
if (Math.abs(power) < 4) return `${+tick.toPrecision(6)}`
const raised = [...`${power}`].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("")
const mantissa = +(tick / 10 ** power).toPrecision(4)
return `${mantissa == 1 ? "" : mantissa + "·"}10${raised}`
"""


class Figure(ABC):
    """A Bokeh plot, and the chart that it shows."""

    chart: Chart | None = None
    snapshot: Snapshot | None = None  # of the study that it shows
    zooms: ClassVar[tuple[str, ...]] = ()  # the names in RANGES of the x range and the y range

    def __init__(self, plot: Plot) -> None:
        self.plot, self.wardrobe = plot, Wardrobe()
        plot.update(toolbar_location=None, sizing_mode="stretch_both", min_border_top=6)

    @abstractmethod
    def show(self, frame: Frame | None, now: Snapshot) -> None:
        """`now` is the present state, which during a drag is ahead of the frame."""


class FrameFigure(Figure):
    name: ClassVar[str]

    def __init__(self) -> None:
        super().__init__(Plot(name=self.name, x_range=Range1d(0, 1), y_range=Range1d(1, 10)))
        self.frame: Frame | None = None
        self.windows: dict[str, tuple[float, float]] = {}
        self.y_limits: Limits | None = None
        self._pixels = 430  # across the axes, until the browser tells
        self.build()
        self.wardrobe.cast_frame(self.plot)

    @abstractmethod
    def build(self) -> None: ...

    @abstractmethod
    def chart_of(self, frame: Frame) -> Chart: ...

    @abstractmethod
    def draw(self, chart: Chart, frame: Frame) -> None: ...

    def show(self, frame: Frame | None, now: Snapshot) -> None:
        restyled = self.wardrobe.dress(look_of(now))
        if frame is None:
            return
        self._set_windows(now if now.model_class is frame.snapshot.model_class else frame.snapshot)
        if restyled or frame is not self.frame:
            self.chart = self.chart_of(frame)
            if self.frame and _is_a_leap(self.frame.snapshot, frame.snapshot):
                self.y_limits = None
            for axes, label in (
                (self.plot.below, self.chart.x_label),
                (self.plot.left, self.chart.y_label),
            ):
                for axis in axes:
                    axis.axis_label = label
            self.draw(self.chart, frame)
            self.frame = frame

    def fit_width(self, pixels: int) -> None:
        """Place the labels anew, for the width that the axes really have."""
        if pixels > 0 and self.chart and self.frame:
            self._pixels = pixels
            self.draw(self.chart, self.frame)

    def share_of_width(self, text: str) -> float:
        """About how much of the plot's width a small label takes."""
        return 0.62 * int(self.wardrobe.look["small_type"][:-2]) * (len(text) + 1) / self._pixels

    def add_linear_axis(self, side: str) -> Any:
        axis = LinearAxis(formatter=BasicTickFormatter(power_limit_high=6))
        axis.ticker.desired_num_ticks = 5
        self.plot.add_layout(axis, side)
        return axis

    def add_overlay_range(self) -> str:
        """A y range from 0 to 1, for what keeps its place on the screen."""
        self.plot.extra_y_ranges["overlay"] = Range1d(0, 1)
        self.plot.extra_y_scales["overlay"] = LinearScale()
        return "overlay"

    def source(self, role: str, *columns: str) -> ColumnDataSource:
        return ColumnDataSource({column: [] for column in columns}, name=f"{self.name}.{role}")

    def _set_windows(self, snapshot: Snapshot) -> None:
        """Only when they differ from the last known, so that a zoom in progress is left alone."""
        for name, axis in zip(self.zooms, (self.plot.x_range, self.plot.y_range), strict=False):
            if (window := snapshot.range(name)) != self.windows.get(name):
                self.windows[name] = window
                closest = _DEEPEST_ZOOM * max(map(abs, snapshot.span(name)))
                axis.update(min_interval=closest, start=window[0], end=window[1])


def log_labels() -> dict[str, Any]:
    """The ticker and formatter of a logarithmic axis or colour bar."""
    return {"ticker": FixedTicker(), "formatter": CustomJSTickFormatter(code=_SHORT_NUMBER)}


def write(source: ColumnDataSource, **columns: Any) -> None:
    """Send data only if it is new: an unchanged plot then costs the browser nothing."""
    if not all(_same(source.data[name], values) for name, values in columns.items()):
        source.data = columns


def _is_a_leap(before: Snapshot, after: Snapshot) -> bool:
    """An axis holds still while one slider moves. After any larger change it is fitted anew."""
    changed = {key for key, _ in {*before.overrides} ^ {*after.overrides}}
    return before.model_class is not after.model_class or len(changed) > 1


def _same(old: Any, new: Any) -> bool:
    if len(old) != len(new):
        return False
    return all(
        a is b or (not isinstance(b, np.ndarray) and a == b) for a, b in zip(old, new, strict=True)
    )
