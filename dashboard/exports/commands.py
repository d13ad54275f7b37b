"""The commands that ask for a download: each finds what is on the page, and returns a plan."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Literal

from dashboard.cards.registry import cards_for
from dashboard.cards.request import Request
from dashboard.charts.chart import StudyChart
from dashboard.compute.frame import Progress
from dashboard.exports import downloads
from dashboard.exports.downloads import Message
from dashboard.exports.measured import (
    measured_figure,
    measured_numbers,
    measured_python,
    measured_report,
)
from dashboard.jobs import Deferred, Task, result_from_worker
from dashboard.state.schemes import file_of
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import State
from dashboard.studies.measuring import Measuring


class Downloads:
    """The `commands` for one page, whose frames are in `progress`.

    `study_chart` gives a study's chart by its name, or raises `ValueError`. `charts_in_view` gives
    those of the open tab.
    """

    def __init__(
        self,
        state: State,
        progress: Progress,
        study_chart: Callable[[str], StudyChart],
        charts_in_view: Callable[[], list[StudyChart]],
        measuring: Measuring,
    ) -> None:
        self._state, self._progress = state, progress
        self._study_chart, self._measuring = study_chart, measuring
        self._charts_in_view = charts_in_view
        self.commands: dict[str, Callable[..., Deferred]] = {
            "numbers": self._numbers,
            "figure": self._figure,
            "report": self._report,
            "python": self._python,
            "scheme-file": self._scheme,
        }

    def _shown(self, *cards: str) -> Request:
        """Return the request for some cards as they are on the page, which may be stale."""
        if not self._progress.frames:
            raise ValueError("there are no plots yet")
        frame = self._progress.frames[-1]
        held = tuple(one.snapshot for one in frame.held)
        return Request(frame.snapshot, held, cards, frame.plot_options)

    def _of_plot(
        self, make: Callable[..., Message], of_data: Callable[..., Message], name: str, *more: Any
    ) -> Deferred:
        """Return the request for the file of a card, a study's chart or the measured data."""
        now = self._state.snapshot
        if name == "data":
            measurement = replace(self._measuring.measurement)
            return _from_worker(now, partial(of_data, now, measurement, *more))
        is_card = name in cards_for(now.model_class)
        subject = self._shown(name) if is_card else self._study_chart(name)
        return _from_worker(subject.snapshot, partial(make, subject, *more))

    def _numbers(self, plot: str, kind: Literal["csv", "npz"]) -> Deferred:
        return self._of_plot(downloads.numbers_file, measured_numbers, plot, kind)

    def _figure(
        self,
        plot: str,
        kind: Literal["svg", "pdf", "png"],
        size: Literal["column", "slide"],
        address: str,
        record: Mapping[str, Any] | None = None,
    ) -> Deferred:
        options = kind, size, address, record
        return self._of_plot(downloads.figure_file, measured_figure, plot, *options)

    def _report(self) -> Deferred:
        """Return the request for the report of the study's charts, or of the cards in view."""
        charts = self._charts_in_view()
        if charts:
            return _from_worker(charts[0].snapshot, partial(downloads.study_report_file, charts))
        shown, measurement = self._shown(*self._state.cards), replace(self._measuring.measurement)
        if measurement.measured and "data" in shown.cards:
            now = Request(self._state.snapshot, shown.held, shown.cards, shown.plot_options)
            task = partial(measured_report, now, measurement, self._state.link)
            return _from_worker(now.snapshot, task)
        task = partial(downloads.report_file, shown, self._state.link)
        return _from_worker(shown.snapshot, task)

    def _scheme(self) -> Deferred:
        """Return the request for the scheme's file, with the sliders' values as its defaults."""
        now = self._state.snapshot
        content = file_of(now.model)
        return _from_worker(now, partial(downloads.file_message, "scheme.toml", content))

    def _python(self) -> Deferred:
        """Return the request for the script of the study's charts, or of the cards in view."""
        charts = self._charts_in_view()
        if charts:
            return _from_worker(charts[0].snapshot, partial(downloads.study_python_text, charts))
        shown, measurement = self._shown(*self._state.cards), replace(self._measuring.measurement)
        if measurement.measured and shown.cards == ("data",):
            now = self._state.snapshot
            return _from_worker(now, partial(measured_python, now, measurement))
        return _from_worker(shown.snapshot, partial(downloads.python_text, shown))


def _from_worker(snapshot: Snapshot, task: Task) -> Deferred:
    """Return the request for a download that is one task for a worker of the snapshot's model."""
    return Deferred(result_from_worker(snapshot.model_class, task))
