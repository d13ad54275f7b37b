"""Writes the state and its frame to the figures and to the page around them."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import panel as pn

from dashboard.charts import words
from dashboard.charts.chart import Chart
from dashboard.charts.live import GHOST_DASHES
from dashboard.charts.look import legend, look_of, swatch
from dashboard.charts.readout import readout
from dashboard.figures.board import Board
from dashboard.figures.figure import Figure, FrameFigure
from dashboard.frame.parts import Frame
from dashboard.page import controls
from dashboard.page.equations import equations
from dashboard.page.gestures import gestures_of
from dashboard.page.lesson import lesson_strip
from dashboard.page.notices import notices, study_bars
from dashboard.page.shell import Shell
from dashboard.state.links import HELD
from dashboard.state.schema import RANGES
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import State
from dashboard.studies.plan import Study


@dataclass(frozen=True)
class Results:
    """What has come of a visitor's commands so far."""

    frame: Frame | None
    failure: str
    refusals: Sequence[str]
    heard: int
    answered: int
    studies: Mapping[str, Study]
    study_figures: Sequence[Figure]


class Screen:
    def __init__(self, shell: Shell) -> None:
        self._shell, self.board = shell, Board()
        self._panes: dict[Figure, pn.pane.Bokeh] = {}
        self._form_key: object = None
        self._measured: set[Figure] = set()

    def show(self, state: State, results: Results) -> None:
        now, frame, board = state.snapshot, results.frame, self.board
        board.show(frame, now, results.study_figures)
        if list(self._panes) != board.figures:
            self._panes = {one: self._panes.get(one) or self._pane(one) for one in board.figures}
            self._shell.plots = list(self._panes.values())
        if (key := (now.model_class, look_of(now))) != self._form_key:
            self._form_key = key
            extras = {"look": look_of(now), "equations": equations(now.model_class)}
            self._shell.form = json.dumps(controls.form(now, state.catalogue) | extras, default=str)

        page: dict[str, Any] = {
            "heard": results.heard,
            "answered": results.answered,
            "link": state.link,
            "values": controls.values(now),
            "hints": controls.hints(now),
            "hidden": controls.hidden(now),
            "held": _held_labels(state),
            "lesson": lesson_strip(state),
            "cards": {x.chart.name: _card(x, x.chart, now) for x in board.figures if x.chart},
            "studies": study_bars(results.studies, now),
            "stale": bool(results.failure),
            "notices": notices(frame, results.failure, results.refusals),
            "filters": {},
            "readout": [],
            "summary": "",
        }
        if frame:
            page |= {"readout": readout(frame), "summary": _summary(frame)}
            if frame.snapshot.model_class is now.model_class:
                page["filters"] = controls.filters(frame.readout)
        self._shell.show(json.dumps(page))

    def _pane(self, figure: Figure) -> pn.pane.Bokeh:
        if isinstance(figure, FrameFigure) and figure not in self._measured:
            self._measured.add(figure)
            figure.plot.on_change("inner_width", lambda attr, old, new: figure.fit_width(new))
        return pn.pane.Bokeh(figure.plot)


def _card(figure: Figure, chart: Chart, now: Snapshot) -> dict[str, Any]:
    """What the page writes around a plot."""
    return {
        "title": chart.title,
        "help": chart.help,
        "legend": legend(chart),
        "image": chart.image is not None,
        "has_ghosts": any(one.colour == "ghost" for one in chart.series),
        "zoomed": [key for name in figure.zooms for key in RANGES[name] if now[key] is not None],
        "gestures": gestures_of(figure),
    }


def _held_labels(state: State) -> list[dict[str, Any]]:
    now = state.snapshot.only(*HELD)
    return [
        swatch(f"held: {words.differences(ghost, now) or 'as now; move a slider'}", "ghost", dash)
        for ghost, dash in zip(state.held, GHOST_DASHES, strict=False)
    ]


def _summary(frame: Frame) -> str:
    """For the foot of a picture."""
    places = (words.amount(one.frequency) for one in frame.readout.filters)
    return f"{words.summary(frame.snapshot)}, filters at {' and '.join(places)}"
