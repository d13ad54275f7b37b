"""The commands that a browser can give, and what each does."""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import Any

from dashboard.charts.chart import Chart
from dashboard.exports import downloads, numbers
from dashboard.exports.script import script
from dashboard.failures import explained
from dashboard.frame.parts import Frame
from dashboard.serving.site import Site
from dashboard.state.lessons import as_step
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import State
from dashboard.studies.runner import Runner
from dashboard.views.board import Board
from dashboard.views.equations import typesetter
from dashboard.views.plot import Settings, View
from dashboard.views.shell import Shell
from dashboard.visit.connection import Connection
from dashboard.visit.redraw import Redraw
from dashboard.visit.screen import Screen

# The page gives these by itself, so they must not wipe a message before it is read.
_UNPROMPTED = ("ready", "typesetter")


class Visit:
    def __init__(self, site: Site, state: State, shell: Shell, connection: Connection) -> None:
        self.state, self._shell, self._connection = state, shell, connection
        self.board = Board(self._gesture)
        self.redraw = Redraw(state, site.frames, self._publish)
        self.runner = Runner(site.workers, self._study_view, self._publish)
        self._screen = Screen(shell, self.board)
        self._refusals = [f"In the link: {problem}" for problem in state.link_problems]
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
            "python": lambda: self._send_text("As Python", script(self._frame())),
            "step": lambda: self._send_text("As a lesson step", as_step(state.snapshot)),
            "typesetter": lambda: self._send({"typesetter": typesetter()}),
        }
        shell.on_msg(lambda event: connection.soon(partial(self.receive, event.data)))
        state.param.watch(self._drop_studies, "snapshot")
        connection.when_open(self.redraw.request)
        self._show()

    def receive(self, message: Any) -> None:
        """A command from the browser, which may send anything at all."""
        try:
            number, command = int(message["number"]), self._commands[message["command"]]
            action = partial(_carry_out, command, *message["arguments"])
        except (KeyError, TypeError, ValueError, OverflowError):
            return
        self.redraw.heard = number
        self._obey(action, clears=message["command"] not in _UNPROMPTED)

    def close(self) -> None:
        self.redraw.stop()
        self.runner.cancel()

    def _gesture(self, meaning: Callable[[], Settings]) -> None:
        self._connection.soon(partial(self._obey, lambda: self.state.change(meaning())))

    def _obey(self, action: Callable[[], None], clears: bool = True) -> None:
        try:
            action()
            self._refusals = [] if clears else self._refusals
        except Exception as error:
            self._refusals = [f"Nothing was changed: {explained(error)}"]
        self.redraw.request()

    def _publish(self) -> None:
        self._connection.write(self._show)

    def _show(self) -> None:
        self._screen.show(self.state, self.redraw, self.runner.studies, self._refusals)

    def _frame(self) -> Frame:
        if self.redraw.frame is None:
            raise ValueError("there are no plots yet")
        return self.redraw.frame

    def _lock_colours(self, locked: bool) -> None:
        low, high = (locked and self.board.map.limits) or (None, None)
        self.state.change({"map.low": low, "map.high": high})

    def _study_view(self, chart: Chart, snapshot: Snapshot) -> View:
        from dashboard.views.study import StudyView  # late: it loads HoloViews

        return StudyView(chart, snapshot, self._gesture)

    def _drop_studies(self, event: Any) -> None:
        if event.old.model_class is not event.new.model_class:
            self.runner.cancel()
            self.runner.studies.clear()

    def _send_numbers(self, name: str, kind: str) -> None:
        if study := self.runner.studies.get(name.partition("-")[0]):
            notes = numbers.settings(study.snapshot)
        else:
            notes = numbers.settings(self._frame().snapshot, self._frame().readout.filters)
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

    def _send_text(self, title: str, text: str) -> None:
        self._send({"title": title, "copy": text})

    def _send(self, message: dict[str, Any]) -> None:
        self._connection.write(partial(self._shell.tell, message))


def _carry_out(command: Callable[..., None], *arguments: Any) -> None:
    try:
        command(*arguments)
    except (TypeError, AttributeError) as error:
        raise ValueError(f"the page sent a command that is not understood ({error})") from error
