"""One open page: the commands that its browser can give, and the jobs that it wants now."""

import asyncio
import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from dashboard.cards.request import Request
from dashboard.failures import explained
from dashboard.page.screen import Screen
from dashboard.page.shell import Shell
from dashboard.server.connection import Connection
from dashboard.server.downloads import Downloads
from dashboard.server.job import Job
from dashboard.server.measuring import Measuring
from dashboard.server.previews import Previews
from dashboard.server.python_state import PythonState
from dashboard.server.redraw import FIRST_DEADLINE, Phase, Redraw
from dashboard.server.scheduler import Scheduler
from dashboard.server.studies import Studies
from dashboard.state.lessons import as_step
from dashboard.state.schema import NONE
from dashboard.state.state import State

# The page gives these by itself, so they must not wipe a message before it is read.
_UNPROMPTED = ("ready", "typesetter", "previews")

# The seconds for which news waits before it goes to the page.
_AFTER_A_FRAME = 0.002  # for the next solve to reach a worker, before drawing takes the event loop
_AFTER_OTHER_NEWS = 0.1  # so that a study's many pieces make few pages
_WHILE_SOLVING = 0.4  # in the hope that the frame comes meanwhile


class Session:
    """After each command, and each change in a job, `_follow` asks its parts which jobs they want.

    A `notice` says what is wrong with the site as a whole, and stays on the page.

    Attributes:
        redraw, previews, studies, measuring, downloads: Its parts, each with jobs of one kind.
        python_state: The state as a user's Python sees it.
    """

    def __init__(
        self,
        scheduler: Scheduler,
        state: State,
        shell: Shell,
        connection: Connection,
        notice: str = "",
        is_lecturer: bool = False,
    ) -> None:
        self._scheduler, self._state, self._connection = scheduler, state, connection
        self._shell, self._screen = shell, Screen(shell)
        self.redraw, self.previews = Redraw(scheduler, is_lecturer), Previews(scheduler)
        self.studies, self.measuring = Studies(scheduler, state), Measuring(scheduler, state)
        sources = self.redraw.progress, self.studies, self.measuring
        self.downloads = Downloads(scheduler, state, sources, self.send)
        self.python_state = PythonState(state, self._set_from_python)
        self._has_browser = self._is_closed = False
        self._timers: dict[Callable[[], None], asyncio.TimerHandle] = {}
        self._unfinished: list[tuple[Job, dict[str, Any]]] = []  # commands, with their jobs
        problems = (f"{x}. Its last good version stays." for x in state.catalogue.problems)
        self._standing = [notice, *problems]
        self._refusals = [f"In the link: {problem}" for problem in state.link_problems]
        self.commands: dict[str, Callable[..., Job | None]] = {
            "ready": self._ready,
            "restore": self._restore,
            "previews": self.previews.look_at,
            "typesetter": lambda: self.send(shell.typesetter()),
            "set": state.change,
            "undo": state.undo,
            "redo": state.redo,
            "model": state.choose_model,
            "reset": state.reset,
            "hold": state.hold,
            "release": state.release,
            "lesson": state.open_lesson,
            "step": lambda: self.send(
                {"title": "As a lesson step", "copy": as_step(state.snapshot)}
            ),
            "study": lambda name: self.studies.start(name),
            "cancel": self.studies.cancel,
            "pick": self.studies.pick,
            **self.measuring.commands,
            **self.downloads.commands,
        }
        shell.on_msg(lambda event: connection.soon(partial(self.receive, event.data)))
        connection.watch(self._follow, self._close)
        self._show()

    def send(self, message: dict[str, Any]) -> None:
        self._connection.write(partial(self._shell.tell, message))

    def receive(self, message: Any) -> None:
        """Carry out a message from the browser, which may send anything at all."""
        if message == "ping":
            return self.send({"pong": True})
        try:
            name, arguments = message["command"], list(message["arguments"])
            command, self.redraw.progress.heard = self.commands[name], int(message["number"])
        except (KeyError, TypeError, ValueError, OverflowError):
            return
        self._has_browser = True
        if name not in _UNPROMPTED:
            self._refusals, self.downloads.failure = [], ""
        try:
            if job := command(*arguments):
                self._unfinished.append((job, {"command": name, "arguments": arguments}))
        except (TypeError, AttributeError, KeyError) as error:
            self._refusals = [f"Nothing was changed: the command is not understood ({error})"]
        except Exception as error:
            self._refusals = [f"Nothing was changed: {explained(error)}"]
        self.job_changed()

    def deadline(self) -> tuple[float, float]:
        return self.redraw.deadlines.earliest()

    def job_changed(self) -> None:
        """Follow the news, and publish it soon: with the frame, if one is on its way."""
        self._follow()
        if self.redraw.phase is Phase.CURRENT:
            self._later(_AFTER_OTHER_NEWS, self._publish)
        elif self._publish not in self._timers:
            is_crowded = self._scheduler.queue_length() > self._scheduler.cores + 1
            self._later(FIRST_DEADLINE if is_crowded else _WHILE_SOLVING, self._publish)

    def _follow(self) -> None:
        """Bring every part up with the state and its jobs, and want the jobs that they name."""
        if self._is_closed:
            return
        requested = [*self.measuring.jobs(), *self.studies.jobs(), *self.downloads.jobs()]
        self._unfinished = [x for x in self._unfinished if x[0] in requested]
        progress = self.redraw.progress
        before = progress.frames, progress.failure, progress.answered
        self._later(self.redraw.follow(self._request()), self._follow)
        if (progress.frames, progress.failure, progress.answered) != before:
            self._later(_AFTER_A_FRAME, self._publish)
        has_idle_time = self.redraw.phase is Phase.CURRENT and not requested
        idle = (
            self.previews.jobs_for(self._state.snapshot)
            if has_idle_time and self._shows_previews
            else []
        )
        self._scheduler.want(self, [*self.redraw.jobs(), *requested, *idle])

    @property
    def _shows_previews(self) -> bool:
        """Whether anyone would see the previews. A step hides them, and Play keeps them stale."""
        is_playing = self._state.snapshot["view.play"] != NONE
        return self._connection.is_connected and not (self._state.is_focused or is_playing)

    def _request(self) -> Request:
        """Return the frame that the page needs now."""
        state, options = self._state, self._state.plot_options
        snapshot = options.applied(self.measuring.for_the_curve(state.snapshot))
        return Request(snapshot, state.held_in_view, state.cards, options)

    def _later(self, seconds: float, action: Callable[[], None]) -> None:
        """Run an action within this time, unless it is due sooner already. Infinity is never."""
        loop, timer = asyncio.get_running_loop(), self._timers.get(action)
        if self._is_closed or loop.time() + seconds >= (timer.when() if timer else math.inf):
            return
        if timer:
            timer.cancel()
        self._timers[action] = loop.call_later(seconds, self._run_timer, action)

    def _run_timer(self, action: Callable[[], None]) -> None:
        del self._timers[action]
        action()

    def _ready(self, shows_previews: bool = False) -> None:
        self._screen.start_again()
        if shows_previews:
            self.previews.look_at(has_all_sliders=False)

    def _restore(self, link: str, record: Mapping[str, Any]) -> None:
        """Become the session whose `link` and `record` the browser has kept over a reload."""
        self._state.restore(link, record["history"])
        self.studies.restore(record["studies"])
        self.measuring.restore(record["data"])

    def _record(self) -> dict[str, Any]:
        """Return all that the link lacks to rebuild this session, even on another server."""
        return {
            "history": self._state.history.record(),
            "studies": self.studies.record(),
            "data": self.measuring.record(),
            "unfinished": [command for _, command in self._unfinished],
        }

    def _set_from_python(self) -> None:
        # Until a browser has spoken there may be no event loop, and its first command follows.
        if self._has_browser:
            self._refusals = []
            self._connection.soon(self.job_changed)

    def _close(self) -> None:
        self._is_closed = True
        for timer in self._timers.values():
            timer.cancel()
        self.measuring.forget()
        self._scheduler.want(self, [])

    def _publish(self) -> None:
        self._connection.write(self._show)
        if self.python_state.param.watchers:  # apart, so that an error of theirs spares the page
            self._connection.write(self.python_state.notify)

    def _show(self) -> None:
        self._screen.show(
            self._state,
            self.redraw.progress,
            [x for x in (*self._standing, *self._refusals, *self.downloads.notices) if x],
            self.studies.views,
            self.previews.results,
            self.measuring.measurement,
            self._record(),
        )
