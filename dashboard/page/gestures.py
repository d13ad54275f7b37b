"""What a click, a drag or a zoom on a figure means, as new settings."""

import math
from collections.abc import Sequence
from typing import Any

from dashboard.figures.figure import Figure, FrameFigure
from dashboard.frame.parts import Frame
from dashboard.frame.readout import Readout
from dashboard.state.options import rounded
from dashboard.state.schema import RANGES
from dashboard.state.snapshot import Snapshot

Settings = dict[str, Any]

# A click this close to a line, as a share of the window, is a click on it.
_SNAP = 0.012

_POINTING = {"spectrum": ["tap", "grab", "move"], "map": ["tap"], "cut": ["tap"], "sweep": ["tap"]}


def gestures_of(figure: Figure) -> list[str]:
    """Those that the browser is to report."""
    pointing = _POINTING.get(figure.plot.name.partition("-")[0], [])
    return [*pointing, "zoom"] if figure.zooms else pointing


class Gestures:
    def __init__(self) -> None:
        self._grabbed = 1

    def meaning(
        self, figure: Figure, kind: str, place: Sequence[float], is_shown: bool
    ) -> Settings:
        """`place` is x and y, or for a zoom the ends of both axes.

        `is_shown` tells a zoom that the browser's axes have already from one that is sent again.
        """
        if kind not in gestures_of(figure) or len(place) != (4 if kind == "zoom" else 2):
            raise ValueError("that plot takes no such gesture")
        if not all(map(math.isfinite, place)):
            return {}
        if figure.snapshot:
            return _swept_to(figure.snapshot, place[0])
        if not isinstance(figure, FrameFigure) or not (frame := figure.frame):
            return {}
        if kind == "zoom":
            return _zoomed(figure, frame, place, is_shown)
        windows, readout = [figure.windows[name] for name in figure.zooms], frame.readout
        if figure.name == "map":
            if not all(low <= at <= high for at, (low, high) in zip(place, windows, strict=True)):
                return {}
            x, y = place
            return _placed(readout, 1, x, windows[0]) | _placed(readout, 2, y, windows[1])
        if figure.name == "cut":
            return _placed(readout, 1, place[0], windows[0])
        if kind != "move":
            distances = [abs(one.frequency - place[0]) for one in readout.filters]
            self._grabbed = distances.index(min(distances)) + 1
        return _placed(readout, min(self._grabbed, len(readout.filters)), place[0], windows[0])


def _placed(readout: Readout, n: int, frequency: float, window: Sequence[float]) -> Settings:
    """The setting that puts filter n there: the strongest line nearby, or else the frequency."""
    span = window[1] - window[0]
    frequency = min(max(frequency, window[0]), window[1])
    near = (x.name for x in readout.lines[n - 1] if abs(x.frequency - frequency) <= _SNAP * span)
    return {f"filter{n}.at": next(near, rounded(frequency, span / 1000))}


def _zoomed(figure: FrameFigure, frame: Frame, ends: Sequence[float], is_shown: bool) -> Settings:
    """A window past the limits is cut back, and the next redraw moves the axis there."""
    changes: Settings = {}
    for name, (low, high) in zip(figure.zooms, (ends[:2], ends[2:]), strict=False):
        (least, most), step = frame.snapshot.span(name), (high - low) / 2000
        if step > 0:
            low, high = rounded(low, step), rounded(high, step)
            changes |= dict(zip(RANGES[name], (max(low, least), min(high, most)), strict=True))
        if is_shown:
            figure.windows[name] = low, high
    return changes


def _swept_to(study: Snapshot, x: float) -> Settings:
    (low, high), option = study.range("sweep"), study.swept
    value = min(max(x, low), high)
    value = rounded(value, 1 if option.whole else (value if option.log else high - low) / 300)
    return {study["sweep.parameter"]: min(max(value, option.span[0]), option.span[1])}
