"""One open page: the commands that its browser can give, and what each does."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from corrcore.models import Model
from dashboard.cards.request import Request
from dashboard.catalogue import CARDS
from dashboard.charts.chart import StudyChart
from dashboard.exports import downloads
from dashboard.exports.measured import measured_figure, measured_numbers, measured_script
from dashboard.failures import explained
from dashboard.offline.shared import shared_file
from dashboard.page.screen import Screen
from dashboard.page.shell import Shell
from dashboard.server.connection import NotebookComm, Websocket
from dashboard.server.jobs import Jobs
from dashboard.server.measuring import Measuring
from dashboard.server.previews import Previews
from dashboard.server.python_state import PythonState
from dashboard.server.redraw import Redraw
from dashboard.server.site import Site
from dashboard.state.lessons import as_step
from dashboard.state.needs import why_not
from dashboard.state.schema import NONE
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import State
from dashboard.studies import method, sweep

# The page gives these by itself, so they must not wipe a message before it is read.
_UNPROMPTED = ("ready", "typesetter", "previews")

_Export = Callable[..., downloads.Message]


class Session:
    """A `notice` says what is wrong with the site as a whole, and stays on the page.

    Attributes:
        python_state: The state as a user's Python sees it.
    """

    def __init__(
        self,
        site: Site,
        state: State,
        shell: Shell,
        connection: Websocket | NotebookComm,
        notice: str = "",
        is_lecturer: bool = False,
    ) -> None:
        self._site, self._state, self._shell, self._connection = site, state, shell, connection
        self._jobs, self._screen = Jobs(site, self._publish, self.send), Screen(shell)
        self._measuring = measuring = Measuring(state, self._jobs, self._follow_state)
        self._redraw = Redraw(state, site, self._publish, is_lecturer, measuring.for_the_curve)
        self._previews = Previews(site, self._previewed_state, self._publish)
        self.python_state, self._has_browser = PythonState(state, self._set_from_python), False
        self._compared: type[Model] | None = None  # the model, while the Method tab is open
        problems = (f"{x}. Its last good version stays." for x in state.catalogue.problems)
        self._standing = [notice, *problems]
        self._refusals = [f"In the link: {problem}" for problem in state.link_problems]
        self._commands: dict[str, Callable[..., None]] = {
            "ready": self._ready,
            "open": state.open_link,
            "set": state.change,
            "previews": self._previews.look_at,
            "pick": self._pick,
            "undo": state.undo,
            "redo": state.redo,
            "model": self._choose_model,
            "reset": state.reset,
            "hold": state.hold,
            "release": state.release,
            "lesson": state.open_lesson,
            "study": lambda name: self._jobs.start_study(name, state.snapshot),
            "cancel": self._jobs.cancel_study,
            "upload": measuring.receive,
            "example": measuring.load_example,
            "correct-data": measuring.correct,
            "forget-data": measuring.forget,
            "fit": measuring.fit,
            "cancel-fit": measuring.cancel,
            "numbers": partial(self._download, downloads.numbers_file, measured_numbers),
            "figure": partial(self._download, downloads.figure_file, measured_figure),
            "report": self._report,
            "lesson-file": self._lesson_file,
            "python": self._python,
            "step": lambda: self.send(
                {"title": "As a lesson step", "copy": as_step(state.snapshot)}
            ),
            "typesetter": lambda: self.send(shell.typesetter()),
        }
        shell.on_msg(lambda event: connection.soon(partial(self._receive, event.data)))
        connection.watch(self._redraw.request, self._close)
        self._show()

    def send(self, message: dict[str, Any]) -> None:
        self._connection.write(partial(self._shell.tell, message))

    def _receive(self, message: Any) -> None:
        """Carry out a message from the browser, which may send anything at all."""
        if message == "ping":
            return self.send({"pong": True})
        try:
            command, arguments = self._commands[message["command"]], list(message["arguments"])
            self._redraw.progress.heard = int(message["number"])
        except (KeyError, TypeError, ValueError, OverflowError):
            return
        self._has_browser = True
        if message["command"] not in _UNPROMPTED:
            self._refusals, self._jobs.notice = [], ""
        try:
            command(*arguments)
        except (TypeError, AttributeError) as error:
            self._refusals = [f"Nothing was changed: the command is not understood ({error})"]
        except Exception as error:
            self._refusals = [f"Nothing was changed: {explained(error)}"]
        self._follow_state()

    def _ready(self, shows_previews: bool = False) -> None:
        self._screen.start_again()
        if shows_previews:
            self._previews.look_at(has_all_sliders=False)

    def _choose_model(self, name: str, values: Any = None) -> None:
        self._state.choose_model(name, values)
        if (now := self._state.snapshot)["view.tab"] == "method" and why_not(
            method.needs(now), now
        ):
            self._state.change({"view.tab": "explore"})

    def _set_from_python(self) -> None:
        if (
            self._has_browser
        ):  # until then there may be no event loop, and its first command follows
            self._refusals = []
            self._connection.soon(self._follow_state)

    def _follow_state(self) -> None:
        self._measuring.follow()
        self._redraw.request()
        self._open_sweep()
        self._open_method()

    def _open_sweep(self) -> None:
        """Start the sweep that its tab asks for, unless that one has been started already."""
        now, study = self._state.snapshot, self._jobs.studies.get("sweep")
        is_open = now["view.tab"] == "sweep" and not self._state.is_focused
        if is_open and not (study and sweep.question(study.snapshot) == sweep.question(now)):
            self._jobs.start_study("sweep", now)

    def _open_method(self) -> None:
        """Start the comparison as its tab opens, unless it has this model's plots already."""
        now, study = self._state.snapshot, self._jobs.studies.get("method")
        is_open = now["view.tab"] == "method" and not self._state.is_focused
        before, self._compared = self._compared, now.model_class if is_open else None
        if not is_open or before is now.model_class:
            return
        has_plots = any(name.startswith("method") for name in self._jobs.figures)
        is_kept = study and study.snapshot.model_class is now.model_class
        if not (study and is_kept and (study.running or has_plots)):
            self._jobs.start_study("method", now)

    def _previewed_state(self) -> Snapshot | None:
        """Return the state that idle time should serve, or None while it has no use."""
        now, studies = self._state.snapshot, self._jobs.studies.values()
        is_busy = now["view.play"] != NONE or any(study.running for study in studies)
        is_wanted = self._connection.is_connected and not self._state.is_focused
        return now if is_wanted and not is_busy else None

    def _close(self) -> None:
        self._jobs.is_wanted = False
        self._jobs.cancel_study()
        self._measuring.forget()
        self._redraw.stop()

    def _publish(self) -> None:
        self._connection.write(self._show)
        if self.python_state.param.watchers:  # apart, so that an error of theirs spares the page
            self._connection.write(self.python_state.notify)
        self._previews.follow()

    def _show(self) -> None:
        jobs, progress = self._jobs, self._redraw.progress
        notices = [x for x in (*self._standing, *self._refusals, jobs.notice) if x]
        idle, own = self._previews.results, self._measuring.measurement
        self._screen.show(self._state, progress, notices, jobs.studies, jobs.figures, idle, own)

    def _shown(self, *cards: str) -> Request:
        """Return the state of the plots, which are stale if the present one has failed."""
        if not (frames := self._redraw.progress.frames):
            raise ValueError("there are no plots yet")
        return Request(frames[-1].snapshot, tuple(x.snapshot for x in frames[-1].held), cards)

    def _download(self, make: _Export, make_measured: _Export, name: str, *options: Any) -> None:
        if name == "data":
            now, own = self._state.snapshot, replace(self._measuring.measurement)
            return self._jobs.download(now, partial(make_measured, now, own, *options))
        figure = None if name in CARDS else self._jobs.figure(name)
        subject = StudyChart(figure.chart, figure.snapshot) if figure else self._shown(name)
        self._jobs.download(subject.snapshot, partial(make, subject, *options))

    def _report(self) -> None:
        task = partial(
            downloads.report_file, shown := self._shown(*self._state.cards), self._state.link
        )
        self._jobs.download(shown.snapshot, task)

    def _lesson_file(self, address: str) -> None:
        if not (name := self._state.lesson):
            raise ValueError("no lesson is open")
        make = partial(shared_file, self._site, self._state.catalogue.lessons, name, address)
        self._jobs.start_download(
            make, "The lesson's file is being solved, which can take a minute."
        )

    def _python(self) -> None:
        if len(frames := self._redraw.progress.frames) != 1:
            raise ValueError("the plots are still on their way")
        now, own = self._state.snapshot, self._measuring.measurement
        shows_data = own.measured and self._state.cards == ("data",)
        if shows_data:
            return self.send({"title": "As Python", "copy": measured_script(now, own, frames[0])})
        shown = self._shown(*self._state.cards)
        self._jobs.download(shown.snapshot, partial(downloads.python_text, shown))

    def _pick(self, name: str, x: float, y: float = math.nan) -> None:
        """Go to the place that was clicked on a sweep. Only a plane has a parameter along y."""
        study = self._jobs.figure(name).snapshot
        if study.model_class is not self._state.snapshot.model_class:
            raise ValueError(f"this sweep is of another model: {study.model_class.title}")
        self._state.change(sweep.picked(study, x, y))
