"""Writes the state and its frame to the plots and to the page around them."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import panel as pn

from dashboard.charts import words
from dashboard.frame.parts import Frame
from dashboard.state.state import State
from dashboard.studies.runner import Study
from dashboard.views import controls
from dashboard.views.board import Board
from dashboard.views.equations import equations
from dashboard.views.lesson import lesson_strip
from dashboard.views.look import look_of
from dashboard.views.notices import notices, study_bars
from dashboard.views.plot import View
from dashboard.views.readout import held_labels, readout
from dashboard.views.shell import Shell
from dashboard.visit.redraw import Redraw


class Screen:
    def __init__(self, shell: Shell, board: Board) -> None:
        self._shell, self._board = shell, board
        self._panes: dict[View, pn.pane.Bokeh] = {}
        self._form_key: object = None

    def show(
        self, state: State, redraw: Redraw, studies: Mapping[str, Study], refusals: Sequence[str]
    ) -> None:
        now, frame, board = state.snapshot, redraw.frame, self._board
        board.show(frame, now, (view for study in studies.values() for view in study.views))
        if list(self._panes) != board.views:
            self._panes = {v: self._panes.get(v) or pn.pane.Bokeh(v.figure) for v in board.views}
            self._shell.plots = list(self._panes.values())
        if (key := (now.model_class, look_of(now))) != self._form_key:
            self._form_key = key
            extras = {"look": look_of(now), "equations": equations(now.model_class)}
            self._shell.form = json.dumps(controls.form(now, state.catalogue) | extras)

        page: dict[str, Any] = {
            "heard": redraw.heard,
            "answered": redraw.answered,
            "link": state.link,
            "values": controls.values(now),
            "hints": controls.hints(now),
            "hidden": controls.hidden(now),
            "held": held_labels(state),
            "lesson": lesson_strip(state),
            "cards": board.cards(now),
            "studies": study_bars(studies, now),
            "stale": bool(redraw.failure),
            "notices": notices(frame, redraw.failure, refusals),
            "filters": {},
            "readout": [],
            "summary": "",
        }
        if frame:
            page |= {"readout": readout(frame), "summary": _summary(frame)}
            if frame.snapshot.model_class is now.model_class:
                page["filters"] = controls.filters(frame.readout)
        self._shell.show(json.dumps(page))


def _summary(frame: Frame) -> str:
    """For the foot of a picture."""
    places = (words.amount(one.frequency) for one in frame.readout.filters)
    return f"{words.summary(frame.snapshot)}, filters at {' and '.join(places)}"
