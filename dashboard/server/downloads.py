"""One session's downloads: what each command asks for, and the jobs that make the files."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Literal, NamedTuple

from dashboard.cards.registry import cards_for
from dashboard.cards.request import Request
from dashboard.catalogue import Catalogue
from dashboard.compute.frame import Progress
from dashboard.exports import downloads
from dashboard.exports.downloads import Message
from dashboard.exports.measured import measured_figure, measured_numbers, measured_python
from dashboard.jobs import Task, result_from_worker
from dashboard.offline.shared import download_of, packed_lesson
from dashboard.server.job import Job, Priority
from dashboard.server.measuring import Measuring
from dashboard.server.scheduler import Scheduler
from dashboard.server.studies import Studies
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import State

_MOST_AT_ONCE = 4
_LESSON_NOTICE = "The lesson's file is being solved, which can take a minute."


class _Download(NamedTuple):
    job: Job
    message: Callable[[Any], Message] = lambda result: result  # from the job's result
    notice: str = ""  # for the page, until it comes


class Downloads:
    """Each command returns its job. `send` gets the message of each that is done.

    Attributes:
        failure: Why the latest one gave no file, or "".
    """

    def __init__(
        self,
        scheduler: Scheduler,
        state: State,
        sources: tuple[Progress, Studies, Measuring],
        send: Callable[[Message], None],
    ) -> None:
        self._scheduler, self._state, self._send = scheduler, state, send
        self._progress, self._studies, self._measuring = sources
        self._pending, self.failure = list[_Download](), ""
        self.commands: dict[str, Callable[..., Job]] = {
            "numbers": self._numbers,
            "figure": self._figure,
            "report": self._report,
            "python": self._python,
            "lesson-file": self._lesson_file,
        }

    @property
    def notices(self) -> list[str]:
        return [self.failure, *(download.notice for download in self._pending)]

    def jobs(self) -> list[Job]:
        """Return the jobs that are still wanted, after sending the files of those that are done."""
        for download in [x for x in self._pending if x.job.has_ended]:
            self._pending.remove(download)
            if download.job.failure:
                self.failure = f"The download failed: {download.job.failure}"
            else:
                self._send(download.message(download.job.result))
        return [download.job for download in self._pending]

    def _add(self, download: _Download) -> Job:
        if len(self._pending) >= _MOST_AT_ONCE:
            raise ValueError(f"{_MOST_AT_ONCE} other downloads are still being prepared")
        self._pending.append(download)
        return download.job

    def _from_worker(self, snapshot: Snapshot, task: Task) -> Job:
        """Start a download that is one task for a worker of the snapshot's model."""
        plan = result_from_worker(snapshot.model_class, task)
        return self._add(_Download(self._scheduler.job(plan, Priority.REQUESTED)))

    def _shown(self, *cards: str) -> Request:
        """Return the request for some cards as they are on the page, which may be stale."""
        if not self._progress.frames:
            raise ValueError("there are no plots yet")
        frame = self._progress.frames[-1]
        held = tuple(one.snapshot for one in frame.held)
        return Request(frame.snapshot, held, cards, frame.plot_options)

    def _of_plot(
        self, make: Callable[..., Message], of_data: Callable[..., Message], name: str, *more: Any
    ) -> Job:
        """Start the file of a card, of a study's chart, or of the measured data."""
        now = self._state.snapshot
        if name == "data":
            measurement = replace(self._measuring.measurement)
            return self._from_worker(now, partial(of_data, now, measurement, *more))
        is_card = name in cards_for(now.model_class)
        subject = self._shown(name) if is_card else self._studies.chart(name)
        return self._from_worker(subject.snapshot, partial(make, subject, *more))

    def _numbers(self, plot: str, kind: Literal["csv", "npz"]) -> Job:
        return self._of_plot(downloads.numbers_file, measured_numbers, plot, kind)

    def _figure(
        self,
        plot: str,
        kind: Literal["svg", "pdf", "png"],
        size: Literal["column", "slide"],
        address: str,
        record: Mapping[str, Any] | None = None,
    ) -> Job:
        options = kind, size, address, record
        return self._of_plot(downloads.figure_file, measured_figure, plot, *options)

    def _report(self) -> Job:
        shown = self._shown(*self._state.cards)
        task = partial(downloads.report_file, shown, self._state.link)
        return self._from_worker(shown.snapshot, task)

    def _python(self) -> Job:
        shown, measurement = self._shown(*self._state.cards), replace(self._measuring.measurement)
        if measurement.measured and shown.cards == ("data",):
            now = self._state.snapshot
            return self._from_worker(now, partial(measured_python, now, measurement))
        return self._from_worker(shown.snapshot, partial(downloads.python_text, shown))

    def _lesson_file(self, address: str) -> Job:
        if not (name := self._state.lesson):
            raise ValueError("no lesson is open")
        catalogue = self._state.catalogue
        assert isinstance(catalogue, Catalogue)
        message = partial(download_of, catalogue.lessons, name, str(address))
        job = self._scheduler.job(
            packed_lesson(catalogue, name), Priority.REQUESTED, catalogue.lessons[name]
        )
        return self._add(_Download(job, message, _LESSON_NOTICE))
