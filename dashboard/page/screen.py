"""Keeps a browser's page up with the state and its frame, by sending what has changed."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import panel as pn

from dashboard.charts.browser import around
from dashboard.compute.frame import Progress
from dashboard.page.content import content_of, form_of
from dashboard.page.measured import measured_content
from dashboard.page.notices import notices, study_bars
from dashboard.page.previews import idle_content
from dashboard.page.shell import Shell
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import State
from dashboard.studies.fitting import Measurement
from dashboard.studies.plan import StudyView
from dashboard.studies.previews import IdleResults

if TYPE_CHECKING:
    from dashboard.studies.figure import StudyFigure


class Screen:
    def __init__(self, shell: Shell) -> None:
        self._shell, self._sent = shell, dict[str, Any]()
        self._panes: dict[StudyFigure, pn.pane.Bokeh] = {}
        self._form: tuple[object, dict[str, Any]] = None, {}

    def start_again(self) -> None:
        """Have the next page sent whole, since a browser that has just started has none."""
        self._sent = {}

    def show(
        self,
        state: State,
        progress: Progress,
        refusals: Sequence[str],
        studies: Mapping[str, StudyView],
        idle_results: IdleResults,
        measurement: Measurement,
        record: Mapping[str, Any],
    ) -> None:
        """Send the keys of the page that differ from the last. web/types.js describes them."""
        now, look = state.snapshot, state.snapshot.only("view.theme", "view.projector")
        if look != self._form[0]:
            self._form = look, form_of(state)
        page: dict[str, Any] = content_of(state, progress.frames) | {
            "form": self._form[1],
            "heard": progress.heard,
            "partly_answered": progress.partly_answered,
            "answered": progress.answered,
            "stale": bool(progress.failure),
            "failure": progress.failure,
            "notices": notices(next(iter(progress.frames), None), progress.failure, refusals),
            "can_undo": bool(state.history.past),
            "can_redo": bool(state.history.future),
            "is_busy_with_data": bool(measurement.activity),
        }
        page |= {f"record:{name}": part for name, part in record.items()}
        page |= idle_content(idle_results, now) | self._studies(studies, now)
        if "data" in state.cards:
            page |= measured_content(now, measurement, progress.frames, page.get("card:data"))
        changes = {
            key: x for key, x in page.items() if key not in self._sent or self._sent[key] != x
        }
        self._sent |= changes
        self._shell.show(
            json.dumps(changes, default=str, ensure_ascii=False, separators=(",", ":"))
        )

    def _studies(self, views: Mapping[str, StudyView], now: Snapshot) -> dict[str, Any]:
        """Put the figures of the studies that apply on the page, and return their keys."""
        bars = study_bars(views, now)
        shown = [view for name, view in views.items() if not bars[name]["absent"]]
        charts = {name: x for view in shown for name, x in view.charts.items()}
        figures = [
            x for view in shown for name, x in view.figures.items() if not charts[name].absent
        ]
        if set(self._panes) != set(figures):
            self._panes = {x: self._panes.get(x) or pn.pane.Bokeh(x.plot) for x in figures}
            self._shell.plots = list(self._panes.values())
        for figure in figures:
            figure.show(now)
        cards = {f"card:{name}": around(x) | {"kind": "figure"} for name, x in charts.items()}
        return cards | {"studies": bars, "figures": list(charts)}
