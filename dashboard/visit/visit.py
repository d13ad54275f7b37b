"""The commands that a browser can give, and what each does."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from dashboard.exports.script import script
from dashboard.failures import explained
from dashboard.frame.parts import Frame
from dashboard.page.screen import Results, Screen
from dashboard.page.shell import Shell
from dashboard.state.lessons import as_step
from dashboard.state.state import State
from dashboard.studies.sweep import swept_to
from dashboard.visit.connection import Connection
from dashboard.visit.downloads import Downloads
from dashboard.visit.redraw import Redraw
from dashboard.visit.runner import Runner
from dashboard.work.site import Site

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
        self._downloads = Downloads(site, state, self._redraw, self._runner, self._deliver)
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
            "numbers": self._downloads.numbers,
            "figure": self._downloads.figure,
            "report": self._downloads.report,
            "lesson-file": self._downloads.lesson,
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
        self._downloads.is_wanted = False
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
            refusals=[*self._standing, *self._refusals, *filter(None, [self._downloads.notice])],
            heard=redraw.heard,
            glimpsed=redraw.glimpsed,
            answered=redraw.answered,
            studies=runner.studies,
            study_figures=runner.figures,
        )
        self._screen.show(self.state, results)

    def _frame(self) -> Frame:
        if self._redraw.frame is None or self._redraw.glance:
            raise ValueError("the plots are still on their way")
        return self._redraw.frame

    def _pick(self, name: str, x: float) -> None:
        study = self._runner.figure(name).snapshot
        if study.model_class is not self.state.snapshot.model_class:
            raise ValueError(f"this sweep is of another model: {study.model_class.title}")
        if math.isfinite(x):
            self.state.change(swept_to(study, x))

    def _deliver(self, outcome: dict[str, Any] | str) -> None:
        if isinstance(outcome, str):
            self._refusals = [outcome]
        else:
            self._send(outcome)
        self._publish()

    def _send_text(self, title: str, text: str) -> None:
        self._send({"title": title, "copy": text})

    def _send(self, message: dict[str, Any]) -> None:
        self._connection.write(partial(self._shell.tell, message))


def _carry_out(command: Callable[..., None], arguments: Sequence[Any]) -> None:
    try:
        command(*arguments)
    except (TypeError, AttributeError) as error:
        raise ValueError(f"the page sent a command that is not understood ({error})") from error
