"""The commands that a browser can give, and what each does."""

import asyncio
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from dashboard import adapter
from dashboard.exports import downloads, numbers
from dashboard.exports.script import script
from dashboard.failures import explained
from dashboard.frame.parts import Frame
from dashboard.page.gestures import Gestures
from dashboard.page.screen import Results, Screen
from dashboard.page.shell import Shell
from dashboard.state.lessons import as_step
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import State
from dashboard.visit.connection import Connection
from dashboard.visit.redraw import Redraw
from dashboard.visit.runner import Runner
from dashboard.work.crews import Abandoned, Task
from dashboard.work.site import Site

# The page gives these by itself, so they must not wipe a message before it is read.
_UNPROMPTED = ("ready", "typesetter")


class Visit:
    def __init__(
        self, site: Site, state: State, shell: Shell, connection: Connection, notice: str = ""
    ) -> None:
        """`notice` is what is wrong with the site as a whole. It stays on the page."""
        self.state, self._shell, self._connection = state, shell, connection
        self._redraw, self._runner = Redraw(state, site, self._publish), Runner(site, self._publish)
        self._screen, self._gestures = Screen(shell), Gestures()
        self._standing = [notice] if notice else []
        self._refusals = [f"In the link: {problem}" for problem in state.link_problems]
        self._export: asyncio.Task[None] | None = None
        self._is_closed = False
        self._commands: dict[str, Callable[..., None]] = {
            "ready": lambda: None,
            "open": state.open_link,
            "set": state.change,
            "gesture": self._gesture,
            "model": state.choose_model,
            "reset": state.reset,
            "hold": state.hold,
            "release": state.release,
            "lesson": state.open_lesson,
            "lock": self._lock_colours,
            "study": lambda name: self._runner.start(name, state.snapshot),
            "cancel": self._runner.cancel,
            "numbers": self._send_numbers,
            "report": self._send_report,
            "python": lambda: self._send_text("As Python", script(self._frame())),
            "step": lambda: self._send_text("As a lesson step", as_step(state.snapshot)),
            "typesetter": lambda: self._send({"typesetter": adapter.typesetter()}),
        }
        shell.on_msg(lambda event: connection.soon(partial(self.receive, event.data)))
        state.param.watch(self._drop_studies, "snapshot")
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
            failure=redraw.failure,
            refusals=[*self._standing, *self._refusals],
            heard=redraw.heard,
            answered=redraw.answered,
            studies=runner.studies,
            study_figures=runner.figures,
        )
        self._screen.show(self.state, results)

    def _frame(self) -> Frame:
        if self._redraw.frame is None:
            raise ValueError("there are no plots yet")
        return self._redraw.frame

    def _gesture(self, plot: str, kind: str, place: Sequence[float], is_shown: bool = True) -> None:
        figure = self._screen.board.named(plot)
        self.state.change(self._gestures.meaning(figure, kind, place, is_shown))

    def _lock_colours(self, locked: bool) -> None:
        low, high = (locked and self._screen.board.map.limits) or (None, None)
        self.state.change({"map.low": low, "map.high": high})

    def _drop_studies(self, event: Any) -> None:
        if event.old.model_class is not event.new.model_class:
            self._runner.forget()

    def _send_numbers(self, name: str, kind: str) -> None:
        figure = self._screen.board.named(name)
        if figure.snapshot:
            notes = numbers.settings(figure.snapshot)
        else:
            notes = numbers.settings(self._frame().snapshot, self._frame().readout.filters)
        if figure.chart is None:
            raise ValueError("there are no plots yet")
        self._send_file(
            self.state.snapshot, partial(downloads.chart_message, figure.chart, kind, notes)
        )

    def _send_report(self) -> None:
        frame = self._frame()
        self._send_file(frame.snapshot, partial(downloads.report_message, frame, self.state.link))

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
