"""What the live plots have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, ClassVar

import numpy as np
from bokeh.events import Event, RangesUpdate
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
from dashboard.frame.parts import Frame
from dashboard.state.options import Number, rounded
from dashboard.state.schema import RANGES
from dashboard.state.snapshot import Snapshot
from dashboard.views.look import Wardrobe, look_of
from dashboard.views.scales import Limits

Settings = Mapping[str, Any]

# How a view changes the state. It hands over a function, to be run between two redraws.
Change = Callable[[Callable[[], Settings]], None]

_DEEPEST_ZOOM = 1e-7  # of the largest value that a range may reach

_SHORT_NUMBER = """
const power = Math.floor(Math.log10(tick) + 1e-9)
if (Math.abs(power) < 4) return `${+tick.toPrecision(6)}`
const raised = [...`${power}`].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("")
const mantissa = +(tick / 10 ** power).toPrecision(4)
return `${mantissa == 1 ? "" : mantissa + "·"}10${raised}`
"""


class View(ABC):
    """A Bokeh figure, and the chart that it shows."""

    chart: Chart | None = None

    def __init__(self, figure: Plot) -> None:
        self.figure, self.wardrobe = figure, Wardrobe()
        figure.update(toolbar_location=None, sizing_mode="stretch_both", min_border_top=6)

    @abstractmethod
    def show(self, frame: Frame | None, now: Snapshot) -> None:
        """`now` is the present state, which during a drag is ahead of the frame."""


class LiveView(View):
    name: ClassVar[str]
    zooms: ClassVar[tuple[str, ...]] = ()  # the names in RANGES of the x range and the y range

    def __init__(self, change: Change | None) -> None:
        """With no `change`, as in a report, the plot listens to nothing."""
        super().__init__(Plot(name=self.name, x_range=Range1d(0, 1), y_range=Range1d(1, 10)))
        self._change = change
        self.frame: Frame | None = None
        self.windows: dict[str, tuple[float, float]] = {}
        self.y_limits: Limits | None = None
        self._pixels = 430  # across the axes, until the browser tells
        self.build()
        if change:
            self.figure.on_change("inner_width", self._resized)
        self.wardrobe.cast_frame(self.figure)
        if self.zooms:
            self.listen(self._zoomed, RangesUpdate)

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
                (self.figure.below, self.chart.x_label),
                (self.figure.left, self.chart.y_label),
            ):
                for axis in axes:
                    axis.axis_label = label
            self.draw(self.chart, frame)
            self.frame = frame

    def listen(self, meaning: Callable[[Any, Frame], Settings], *events: type[Event]) -> None:
        """`meaning` turns a gesture on the frame into new settings."""
        if change := self._change:

            def heard(event: Event) -> None:
                if self.frame and None not in (getattr(event, "x", 0), getattr(event, "y", 0)):
                    change(partial(meaning, event, self.frame))

            for event in events:
                self.figure.on_event(event, heard)

    def share_of_width(self, text: str) -> float:
        """About how much of the plot's width a small label takes."""
        return 0.62 * int(self.wardrobe.look["small_type"][:-2]) * (len(text) + 1) / self._pixels

    def add_linear_axis(self, side: str) -> Any:
        axis = LinearAxis(formatter=BasicTickFormatter(power_limit_high=6))
        axis.ticker.desired_num_ticks = 5
        self.figure.add_layout(axis, side)
        return axis

    def add_overlay_range(self) -> str:
        """A y range from 0 to 1, for what keeps its place on the screen."""
        self.figure.extra_y_ranges["overlay"] = Range1d(0, 1)
        self.figure.extra_y_scales["overlay"] = LinearScale()
        return "overlay"

    def source(self, role: str, *columns: str) -> ColumnDataSource:
        return ColumnDataSource({column: [] for column in columns}, name=f"{self.name}.{role}")

    def _set_windows(self, snapshot: Snapshot) -> None:
        """Only when they differ from the last known, so that a zoom in progress is left alone."""
        for name, axis in zip(self.zooms, (self.figure.x_range, self.figure.y_range), strict=False):
            if (window := snapshot.range(name)) != self.windows.get(name):
                self.windows[name] = window
                closest = _DEEPEST_ZOOM * max(map(abs, _span(snapshot, name)))
                axis.update(min_interval=closest, start=window[0], end=window[1])

    def _resized(self, attr: str, old: int, new: int) -> None:
        if new > 0 and self.chart and self.frame:
            self._pixels = new
            self.draw(self.chart, self.frame)

    def _zoomed(self, event: RangesUpdate, frame: Frame) -> Settings:
        """A window past the limits is cut back, and the next redraw moves the axis there."""
        changes: dict[str, float] = {}
        seen = (event.x0, event.x1), (event.y0, event.y1)
        for name, (low, high) in zip(self.zooms, seen, strict=False):
            (least, most), step = _span(frame.snapshot, name), (high - low) / 2000
            self.windows[name] = low, high
            if step > 0:
                self.windows[name] = low, high = rounded(low, step), rounded(high, step)
                window = max(low, least), min(high, most)
                changes |= dict(zip(RANGES[name], window, strict=True))
        return changes


def log_labels() -> dict[str, Any]:
    """The ticker and formatter of a logarithmic axis or colour bar."""
    return {"ticker": FixedTicker(), "formatter": CustomJSTickFormatter(code=_SHORT_NUMBER)}


def write(source: ColumnDataSource, **columns: Any) -> None:
    """Send data only if it is new: an unchanged plot then costs the browser nothing."""
    if not all(_same(source.data[name], values) for name, values in columns.items()):
        source.data = columns


def _span(snapshot: Snapshot, name: str) -> Limits:
    option = snapshot.options[RANGES[name][0]]
    assert isinstance(option, Number)
    return option.span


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
