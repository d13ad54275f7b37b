"""The commands that a browser can give, and what each does."""

import asyncio
import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from dashboard.charts.live import CHARTS
from dashboard.exports import downloads, numbers
from dashboard.exports.script import script
from dashboard.failures import explained
from dashboard.frame.parts import Detail, Frame
from dashboard.page.screen import Results, Screen
from dashboard.page.shell import Shell
from dashboard.state.lessons import as_step
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import State
from dashboard.studies.sweep import swept_to
from dashboard.visit.connection import Connection
from dashboard.visit.redraw import Redraw
from dashboard.visit.runner import Runner
from dashboard.work.crews import Abandoned, Task
from dashboard.work.site import Site

if TYPE_CHECKING:
    from dashboard.figures.study import StudyFigure

# The page gives these by itself, so they must not wipe a message before it is read.
_UNPROMPTED = ("ready", "typesetter")


class Visit:
    def __init__(
        self,
        site: Site,
        state: State,
        shell: Shell,
        connection: Connection,
        notice: str = "",
        is_lecturer: bool = False,
    ) -> None:
        """`notice` is what is wrong with the site as a whole. It stays on the page."""
        self.state, self._shell, self._connection = state, shell, connection
        self._redraw = Redraw(state, site, self._publish, is_lecturer)
        self._runner = Runner(site, self._publish)
        self._screen = Screen(shell)
        self._standing = [notice] if notice else []
        self._standing += [f"{x}. Its last good version stays." for x in state.catalogue.problems]
        self._refusals = [f"In the link: {problem}" for problem in state.link_problems]
        self._export: asyncio.Task[None] | None = None
        self._is_closed = False
        self._commands: dict[str, Callable[..., None]] = {
            "ready": self._screen.start_again,
            "open": state.open_link,
            "set": state.change,
            "pick": self._pick,
            "undo": state.undo,
            "redo": state.redo,
            "model": state.choose_model,
            "reset": state.reset,
            "hold": state.hold,
            "release": state.release,
            "lesson": state.open_lesson,
            "study": lambda name: self._runner.start(name, state.snapshot),
            "cancel": self._runner.cancel,
            "numbers": self._send_numbers,
            "report": self._send_report,
            "python": lambda: self._send_text("As Python", script(self._frame())),
            "step": lambda: self._send_text("As a lesson step", as_step(state.snapshot)),
            "typesetter": lambda: self._send(shell.typesetter()),
        }
        shell.on_msg(lambda event: connection.soon(partial(self.receive, event.data)))
        connection.when_open(self._redraw.request)
        self._show()

    def receive(self, message: Any) -> None:
        """A message from the browser, which may send anything at all."""
        if message == "ping":
            self._send({"pong": True})
            return
        try:
            number, command = int(message["number"]), self._commands[message["command"]]
            arguments = list(message["arguments"])
        except (KeyError, TypeError, ValueError, OverflowError):
            return
        self._redraw.heard = number
        try:
            _carry_out(command, arguments)
            if message["command"] not in _UNPROMPTED:
                self._refusals = []
        except Exception as error:
            self._refusals = [f"Nothing was changed: {explained(error)}"]
        self._redraw.request()

    def reload(self) -> None:
        """Have the browser load the page anew. Any thread may ask."""
        self._connection.soon(partial(self._send, {"reload": True}))

    def close(self) -> None:
        self._is_closed = True
        self._redraw.stop()
        self._runner.cancel()

    def _publish(self) -> None:
        self._connection.write(self._show)

    def _show(self) -> None:
        redraw, runner = self._redraw, self._runner
        results = Results(
            frame=redraw.frame,
            glance=redraw.glance,
            failure=redraw.failure,
            refusals=[*self._standing, *self._refusals],
            heard=redraw.heard,
            glimpsed=redraw.glimpsed,
            answered=redraw.answered,
            studies=runner.studies,
            study_figures=runner.figures,
        )
        self._screen.show(self.state, results)

    def _frame(self) -> Frame:
        frame = self._redraw.frame
        if frame is None or frame.detail < Detail.FULL or self._redraw.glance:
            raise ValueError("the plots are still on their way")
        return frame

    def _figure(self, name: str) -> "StudyFigure":
        for figure in self._runner.figures:
            if figure.chart.name == name:
                return figure
        raise ValueError("that plot is not on the page")

    def _pick(self, name: str, x: float) -> None:
        study = self._figure(name).snapshot
        if study.model_class is not self.state.snapshot.model_class:
            raise ValueError(f"this sweep is of another model: {study.model_class.title}")
        if math.isfinite(x):
            self.state.change(swept_to(study, x))

    def _send_numbers(self, name: str, kind: str) -> None:
        if name in CHARTS and name in (frame := self._frame()).parts:
            chart, notes = (
                CHARTS[name](frame),
                numbers.settings(frame.snapshot, frame.readout.filters),
            )
        else:
            chart, notes = self._figure(name).chart, numbers.settings(self._figure(name).snapshot)
        if chart.absent:
            raise ValueError("that plot has no numbers in this state")
        self._send_file(self.state.snapshot, partial(downloads.chart_message, chart, kind, notes))

    def _send_report(self) -> None:
        snapshot, held = self._frame().snapshot, [x.snapshot for x in self._frame().ghosts]
        self._send_file(
            snapshot, partial(downloads.report_message, snapshot, held, self.state.link)
        )

    def _send_file(self, snapshot: Snapshot, make: Task) -> None:
        if self._export and not self._export.done():
            raise ValueError("another download is still being prepared")

        async def export() -> None:
            try:
                self._send(await self._runner.run(snapshot, make, lambda: not self._is_closed))
            except Abandoned:
                pass
            except Exception as error:
                self._refusals = [f"The download failed: {explained(error)}"]
                self._publish()

        self._export = asyncio.create_task(export())

    def _send_text(self, title: str, text: str) -> None:
        self._send({"title": title, "copy": text})

    def _send(self, message: dict[str, Any]) -> None:
        self._connection.write(partial(self._shell.tell, message))


def _carry_out(command: Callable[..., None], arguments: Sequence[Any]) -> None:
    try:
        command(*arguments)
    except (TypeError, AttributeError) as error:
        raise ValueError(f"the page sent a command that is not understood ({error})") from error
