"""One open page: the commands that its browser can give, and the jobs that it wants now."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from dashboard.cards.request import Request
from dashboard.exports.commands import Downloads
from dashboard.failures import explained
from dashboard.jobs import Deferred
from dashboard.offline.shared import lesson_download
from dashboard.page.screen import Screen
from dashboard.page.shell import Shell
from dashboard.server.connection import Connection
from dashboard.server.job import Job, Priority
from dashboard.server.previews import Previews
from dashboard.server.python_state import PythonState
from dashboard.server.redraw import FIRST_DEADLINE, Phase, Redraw
from dashboard.server.scheduler import Scheduler
from dashboard.server.studies import Studies
from dashboard.server.timer import Timer
from dashboard.state.lessons import as_step
from dashboard.state.schema import NONE
from dashboard.state.schemes import from_json, from_upload
from dashboard.state.state import State
from dashboard.studies.measuring import Measuring

# The page gives these by itself, so they must not wipe a message before it is read.
_UNPROMPTED = ("ready", "typesetter", "previews")

# The seconds for which news waits before it goes to the page.
_AFTER_A_FRAME = 0.002  # for the next solve to reach a worker, before drawing takes the event loop
_AFTER_OTHER_NEWS = 0.1  # so that a study's many pieces make few pages
_WHILE_SOLVING = 0.4  # in the hope that the frame comes meanwhile

_MOST_UNFINISHED = 5  # commands of one visitor


class _Unfinished(NamedTuple):
    deferred: Deferred
    job: Job
    command: dict[str, Any]  # as the browser gave it, and would give it again after a reload


class Session:
    """After each command, and each change in a job, `_follow` asks its parts which jobs they want.

    A `notice` says what is wrong with the site as a whole, and stays on the page.

    Attributes:
        redraw, previews, studies: The parts that name their jobs from the state.
        measuring, downloads: The parts whose commands return a plan, as `Deferred`.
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
        self.studies, self.measuring = Studies(scheduler, state), Measuring(state)
        self.downloads = Downloads(
            state,
            self.redraw.progress,
            self.studies.chart,
            self.studies.charts_in_view,
            self.measuring,
        )
        self.downloads.commands["lesson-file"] = partial(lesson_download, state)
        self.python_state = PythonState(state, self._set_from_python)
        self._has_browser = self._is_closed = False
        self._next_follow, self._next_page = Timer(self._follow), Timer(self._publish)
        self._unfinished: list[_Unfinished] = []
        problems = (f"{x}. Its last good version stays." for x in state.catalogue.problems)
        self._standing = [notice, *problems]
        self._refusals = [f"In the link: {problem}" for problem in state.link_problems]
        self.commands: dict[str, Callable[..., Deferred | None]] = {
            "ready": self._ready,
            "restore": self._restore,
            "previews": self.previews.look_at,
            "typesetter": lambda: self.send(shell.typesetter()),
            "set": state.change,
            "undo": state.undo,
            "redo": state.redo,
            "link": state.show_link,
            "model": state.choose_model,
            "scheme": lambda table: state.edit_scheme(from_json(table)),
            "open-scheme": lambda name, content: state.open_scheme(from_upload(name, content)),
            "reset": state.reset,
            "hold": state.hold,
            "release": state.release,
            "lesson": state.open_lesson,
            "step": lambda: self.send(
                {"title": "As a lesson step", "copy": as_step(state.snapshot)}
            ),
            "study": lambda name: self.studies.start(name),  # a browser may pass no `link`
            "cancel": self.studies.cancel,
            "pick": self.studies.pick,
            **self.measuring.commands,
            **self.downloads.commands,
        }
        shell.on_msg(lambda event: connection.soon(partial(self.receive, event.data)))
        connection.watch(self.job_changed, self._close)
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
            self._refusals = []
        try:
            if deferred := command(*arguments):
                self._start(deferred, {"command": name, "arguments": arguments})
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
            self._next_page.within(_AFTER_OTHER_NEWS)
        elif not self._next_page.is_set:
            is_crowded = self._scheduler.has_queue(longer_than=self._scheduler.cores + 1)
            self._next_page.within(FIRST_DEADLINE if is_crowded else _WHILE_SOLVING)

    def _follow(self) -> None:
        """Bring every part up with the state and its jobs, and want the jobs that they name."""
        if self._is_closed:
            return
        self._finish_commands()
        requested = [*(one.job for one in self._unfinished), *self.studies.jobs()]
        progress = self.redraw.progress
        before = progress.frames, progress.failure, progress.answered
        self._next_follow.within(self.redraw.follow(self._request()))
        if (progress.frames, progress.failure, progress.answered) != before:
            self._next_page.within(_AFTER_A_FRAME)
        has_idle_time = self.redraw.phase is Phase.CURRENT and not requested
        wants_previews = has_idle_time and self._shows_previews
        idle = self.previews.jobs_for(self._state.snapshot) if wants_previews else []
        self._scheduler.want(self, [*self.redraw.jobs(), *requested, *idle])

    def _start(self, deferred: Deferred, command: dict[str, Any]) -> None:
        """Make the job of a command that takes time. Only downloads can be too many."""
        is_download = command["command"] in self.downloads.commands
        if is_download and len(self._unfinished) >= _MOST_UNFINISHED:
            raise ValueError("several other downloads are still being prepared")
        job = self._scheduler.job(deferred.plan, Priority.REQUESTED, deferred.key)
        self._unfinished.append(_Unfinished(deferred, job, command))

    def _finish_commands(self) -> None:
        """Drop the commands that were cancelled or have ended, and pass on what they gave."""
        current = [one for one in self._unfinished if not one.deferred.is_cancelled]
        self._unfinished = [one for one in current if not one.job.has_ended]
        for deferred, job, _ in current:
            if job.failure:
                self._refusals.append(f"The download failed: {job.failure}")
            elif job.has_ended and (message := deferred.message(job.result)):
                self.send(message)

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

    def _ready(self, shows_previews: bool = False) -> None:
        self._screen.start_again()
        if shows_previews:
            self.previews.look_at(has_all_sliders=False)

    def _restore(self, link: str, record: Mapping[str, Any]) -> Deferred | None:
        """Become the session whose `link` and `record` the browser has kept over a reload."""
        self._state.restore(link, record["history"])
        self.studies.restore(record["studies"])
        return self.measuring.restore(record["data"])

    def _record(self) -> dict[str, Any]:
        """Return all that the link lacks to rebuild this session, even on another server."""
        return {
            "history": self._state.history.record(),
            "studies": self.studies.record(),
            "data": self.measuring.record(),
            "unfinished": [x for *_, x in self._unfinished if x["command"] != "restore"],
        }

    def _set_from_python(self) -> None:
        # Until a browser has spoken there may be no event loop, and its first command follows.
        if self._has_browser:
            self._refusals = []
            self._connection.soon(self.job_changed)

    def _close(self) -> None:
        self._is_closed = True
        self._next_follow.cancel()
        self._next_page.cancel()
        self._unfinished.clear()
        self.measuring.forget()
        self._scheduler.want(self, [])

    def _publish(self) -> None:
        self._connection.write(self._show)
        if self.python_state.param.watchers:  # apart, so that an error of theirs spares the page
            self._connection.write(self.python_state.notify)

    def _show(self) -> None:
        waiting = (one.deferred.notice for one in self._unfinished)
        self._screen.show(
            self._state,
            self.redraw.progress,
            [x for x in (*self._standing, *self._refusals, *waiting) if x],
            self.studies.views,
            self.previews.results,
            self.measuring.measurement,
            self._record(),
        )
