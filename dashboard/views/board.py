"""All the plots of one page."""

from collections.abc import Iterable
from typing import Any

from dashboard.charts.chart import Chart
from dashboard.frame.parts import Frame
from dashboard.state.schema import RANGES
from dashboard.state.snapshot import Snapshot
from dashboard.views.cut import CutView
from dashboard.views.levels import LevelsView
from dashboard.views.look import swatch
from dashboard.views.map import MapView
from dashboard.views.plot import Change, LiveView, View
from dashboard.views.spectrum import SpectrumView
from dashboard.views.traces import TracesView


class Board:
    def __init__(self, change: Change | None) -> None:
        self._change = change
        self.map = MapView(change)
        self._live: list[LiveView] = [
            SpectrumView(change),
            self.map,
            CutView(change),
            TracesView(change),
        ]
        self.views: list[View] = list(self._live)

    def show(self, frame: Frame | None, now: Snapshot, studies: Iterable[View] = ()) -> None:
        """The level diagram is built when it is first opened, and drawn only while it is."""
        if now["view.levels"] and not isinstance(self._live[-1], LevelsView):
            self._live.append(LevelsView(self._change))
        live = (view for view in self._live if now["view.levels"] or view.name != "levels")
        self.views = [*live, *studies]
        for view in self.views:
            view.show(frame, now)

    def chart(self, name: str) -> Chart:
        for view in self.views:
            if view.chart and view.chart.name == name:
                return view.chart
        raise ValueError("that plot is not on the page")

    def cards(self, now: Snapshot) -> dict[str, Any]:
        """What the page writes around each plot."""
        return {view.chart.name: _card(view, view.chart, now) for view in self.views if view.chart}


def legend(chart: Chart) -> list[dict[str, Any]]:
    # Ghosts are labelled once for all the plots.
    entries = [swatch(s.label, s.colour, s.style) for s in chart.series if s.colour != "ghost"]
    return entries if len(entries) > 1 else []


def _card(view: View, chart: Chart, now: Snapshot) -> dict[str, Any]:
    zooms = view.zooms if isinstance(view, LiveView) else ()
    return {
        "title": chart.title,
        "help": chart.help,
        "legend": legend(chart),
        "image": chart.image is not None,
        "has_ghosts": any(one.colour == "ghost" for one in chart.series),
        "zoomed": [key for name in zooms for key in RANGES[name] if now[key] is not None],
    }
