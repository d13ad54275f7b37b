"""One open page: commands go to the state, and frames go to the views."""

import asyncio
import json
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
from bokeh.document import Document

from dashboard.charts import words
from dashboard.charts.chart import Chart
from dashboard.exports import downloads, numbers
from dashboard.exports.script import script
from dashboard.failures import explained
from dashboard.frame.parts import Frame
from dashboard.redraw import Redraw
from dashboard.serving.site import Site
from dashboard.state.lessons import as_step
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import State
from dashboard.studies.runner import Runner
from dashboard.views import controls, equations
from dashboard.views.board import Board
from dashboard.views.lesson import lesson_strip
from dashboard.views.look import look_of
from dashboard.views.notices import notices, study_bars
from dashboard.views.plot import View
from dashboard.views.readout import held_labels, readout
from dashboard.views.shell import Shell


class Visit:
    def __init__(self, site: Site, state: State, shell: Shell, document: Document | None) -> None:
        """`document` is that of a served page, and None in a notebook."""
        self.state, self.shell, self._document = state, shell, document
        self.board = Board(partial(self._obey, state.change))
        self.redraw = Redraw(state, site.frames, self._publish)
        self.runner = Runner(site.workers, self._study_view, self._publish)
        self._refusals = [f"In the link: {problem}" for problem in state.link_problems]
        self._panes: dict[View, pn.pane.Bokeh] = {}
        self._form_key: object = None
        self._export: asyncio.Task[None] | None = None
        self._commands: dict[str, Callable[..., None]] = {
            "ready": lambda: None,
            "set": state.change,
            "model": state.choose_model,
            "reset": state.reset,
            "hold": state.hold,
            "release": state.release,
            "lesson": state.open_lesson,
            "lock": self._lock_colours,
            "study": lambda name: self.runner.start(name, state.snapshot),
            "cancel": self.runner.cancel,
            "numbers": self._send_numbers,
            "report": lambda: self._send_file(downloads.report_message, self._frame(), state.link),
            "python": lambda: self._send({"copy": script(self._frame()), "title": "As Python"}),
            "step": lambda: self._send(
                {"copy": as_step(state.snapshot), "title": "As a lesson step"}
            ),
            "typesetter": lambda: self._send({"typesetter": equations.typesetter()}),
        }
        shell.on_msg(lambda event: self.receive(event.data))
        state.param.watch(self._drop_studies, "snapshot")
        self._show()

        # Panel drops what is written between sending the document and the browser's first paint.
        self._connected, self._scheduled = document is None, False
        if document:
            pn.state.onload(self._connect)

    def receive(self, message: Any) -> None:
        """A command from the browser, which may send anything at all."""
        try:
            number, command = int(message["number"]), self._commands[message["command"]]
            action = partial(command, *message["arguments"])
        except (KeyError, TypeError, ValueError, OverflowError):
            return
        self.redraw.heard = number
        self._obey(action, clears=message["command"] not in ("ready", "typesetter"))

    def close(self) -> None:
        self._connected = False
        self.redraw.stop()
        self.runner.cancel()

    def _connect(self) -> None:
        self._connected = True
        self.redraw.request()

    def _obey(self, action: Callable[..., None], *arguments: Any, clears: bool = True) -> None:
        try:
            action(*arguments)
            self._refusals = [] if clears else self._refusals
        except Exception as error:
            self._refusals = [f"Nothing was changed: {explained(error)}"]
        self.redraw.request()

    def _publish(self) -> None:
        if self._document is None:
            self._show()
            pn.io.push_notebook(self.shell)
        elif self._connected and not self._scheduled:
            self._scheduled = True
            self._document.add_next_tick_callback(self._show_at_once)

    def _show_at_once(self) -> None:
        """In one message, so that the browser paints once."""
        self._scheduled = False
        with pn.io.hold(self._document):
            self._show()

    def _show(self) -> None:
        now, frame, studies = self.state.snapshot, self.redraw.frame, self.runner.studies
        if frame:
            self.board.show(
                frame, now, (view for study in studies.values() for view in study.views)
            )
        if list(self._panes) != self.board.views:
            self._panes = {
                v: self._panes.get(v) or pn.pane.Bokeh(v.figure) for v in self.board.views
            }
            self.shell.plots = list(self._panes.values())
        if (key := (now.model_class, look_of(now))) != self._form_key:
            self._form_key = key
            extras = {"look": look_of(now), "equations": equations.equations(now.model_class)}
            self.shell.form = json.dumps(controls.form(now, self.state.catalogue) | extras)
        self.shell.page = json.dumps(self._page(now, frame))

    def _page(self, now: Snapshot, frame: Frame | None) -> dict[str, Any]:
        current = frame and frame.snapshot.model_class is now.model_class
        return {
            "heard": self.redraw.heard,
            "answered": self.redraw.answered,
            "link": self.state.link,
            "values": controls.values(now),
            "hints": controls.hints(now),
            "hidden": controls.hidden(now),
            "filters": controls.filters(frame.readout) if frame and current else {},
            "readout": readout(frame) if frame else [],
            "summary": words.summary(frame.snapshot) if frame else "",
            "held": held_labels(self.state),
            "lesson": lesson_strip(self.state),
            "cards": self.board.cards(now),
            "studies": study_bars(self.runner.studies, now),
            "stale": bool(self.redraw.failure),
            "notices": notices(frame, self.redraw.failure, self._refusals),
        }

    def _frame(self) -> Frame:
        if self.redraw.frame is None:
            raise ValueError("there are no plots yet")
        return self.redraw.frame

    def _lock_colours(self, locked: bool) -> None:
        low, high = (locked and self.board.map.limits) or (None, None)
        self.state.change({"map.low": low, "map.high": high})

    def _study_view(self, chart: Chart, snapshot: Snapshot) -> View:
        from dashboard.views.study import StudyView  # late: it loads HoloViews

        return StudyView(chart, snapshot, partial(self._obey, self.state.change))

    def _drop_studies(self, event: Any) -> None:
        if event.old.model_class is not event.new.model_class:
            self.runner.cancel()
            self.runner.studies.clear()

    def _send_numbers(self, name: str, kind: str) -> None:
        frame, study = self._frame(), self.runner.studies.get(name.partition("-")[0])
        notes = numbers.settings(frame.snapshot, frame.readout.filters)
        notes = numbers.settings(study.snapshot) if study else notes
        self._send_file(downloads.chart_message, self.board.chart(name), kind, notes)

    def _send_file(self, make: Callable[..., dict[str, Any]], *arguments: Any) -> None:
        if self._export and not self._export.done():
            raise ValueError("another download is still being prepared")

        async def export() -> None:
            try:
                self._send(await self.runner.run(make, *arguments))
            except Exception as error:
                self._refusals = [f"The download failed: {explained(error)}"]
                self._publish()

        self._export = asyncio.create_task(export())

    def _send(self, message: dict[str, Any]) -> None:
        if self._document is None:
            self.shell._send_msg(message)
        elif self._connected:
            self._document.add_next_tick_callback(partial(self.shell._send_msg, message))
