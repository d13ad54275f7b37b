"""One session's studies: its sweep, and its comparison of the two methods."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from dashboard.charts.chart import Chart, StudyChart
from dashboard.jobs import result_from_worker
from dashboard.server.job import Job, Priority
from dashboard.server.scheduler import Scheduler
from dashboard.state.links import Link
from dashboard.state.needs import Absent, why_not
from dashboard.state.state import State
from dashboard.state.tables import number_in, one_of
from dashboard.studies import sweep
from dashboard.studies.plan import StudyView
from dashboard.studies.registry import STUDIES, STUDY_SETTINGS, draw, study_plan


@dataclass
class _Run:
    """A study that was started, with the `job` for its charts.

    Attributes:
        drawing, given: Any job that is drawing figures, and the charts that were last given to one.
        stops_at: The progress at which it was cancelled, up to which it runs again after a reload.
    """

    view: StudyView
    job: Job
    drawing: Job | None = None
    given: dict[str, Chart] = field(default_factory=dict)
    stops_at: float | None = None

    @property
    def should_go_on(self) -> bool:
        """Whether it is unfinished, and either not cancelled or short of where that happened.

        A cancelled one also goes on while it needs no worker, to draw a stage that is complete.
        """
        job = self.job
        if self.stops_at is None or job.has_ended:
            return not job.has_ended
        needs_a_worker = bool(job.waiting or job.running)
        return job.progress < self.stops_at or not needs_a_worker


class Studies:
    """A study starts as its tab opens. Of the unfinished ones, the one seen last runs."""

    def __init__(self, scheduler: Scheduler, state: State) -> None:
        self._scheduler, self._state = scheduler, state
        self._runs: dict[str, _Run] = {}  # in the order in which they were last seen

    @property
    def views(self) -> dict[str, StudyView]:
        return {name: run.view for name, run in self._runs.items()}

    def start(self, name: str, link: Link | None = None) -> None:
        """Start a study from a link's state, or the present one.

        One that was cancelled goes on from where it stood, if that state is the same.
        """
        name = one_of(name, STUDIES, "a study")
        snapshot = (link or self._state).snapshot.only(*STUDY_SETTINGS)
        if absent := why_not(STUDIES[name].needs(snapshot), snapshot):
            raise ValueError(absent.reason)
        job = self._scheduler.job(study_plan(name, snapshot), Priority.REQUESTED, (name, snapshot))
        old = self._runs.pop(name, None)
        self._runs[name] = old if old and old.job is job else _Run(StudyView(snapshot), job)
        self._runs[name].stops_at = None

    def cancel(self) -> None:
        """Put aside the study that was seen last, until it is started again."""
        for run in list(self._runs.values())[-1:]:
            run.stops_at = run.job.progress if run.stops_at is None else run.stops_at

    def pick(self, name: str, x: float, y: float = float("nan")) -> None:
        """Go to the place that was clicked on a sweep's chart."""
        if not (name.startswith("sweep") and "sweep" in self._runs):
            raise ValueError("that plot is not on the page")
        swept = self._runs["sweep"].view.snapshot
        if swept.model_class is not self._state.snapshot.model_class:
            raise ValueError(f"this sweep is of another model: {swept.model_class.title}")
        self._state.change(sweep.picked(swept, x, y))

    def chart(self, name: str) -> StudyChart:
        """Return the chart of this name that is on the page, with its study's state."""
        for view in self.views.values():
            if name in view.charts:
                return StudyChart(view.charts[name], view.snapshot)
        raise ValueError("that plot is not on the page")

    def charts_in_view(self) -> list[StudyChart]:
        """Return the charts that the open tab's study has on the page, if any."""
        now = self._state.snapshot
        name = now["view.tab"]
        if name not in self._runs or self._state.is_focused:
            return []
        if why_not(STUDIES[name].needs(now), now):
            return []
        view = self._runs[name].view
        return [StudyChart(chart, view.snapshot) for chart in view.charts.values()]

    def jobs(self) -> list[Job]:
        """Return the jobs that are wanted now, after bringing each study's view up to date."""
        self._follow_tab()
        runs = list(self._runs.values())
        for run in runs:
            self._follow_job(run)
        unfinished = [run.job for run in runs if run.should_go_on]
        # Only the one seen last is wanted, which puts the others aside until it ends.
        return [*unfinished[-1:], *(run.drawing for run in runs if run.drawing)]

    def record(self) -> list[dict[str, Any]]:
        """Return what `restore` needs, as plain data for the browser to keep."""
        return [
            {"name": name, "link": run.view.link.query, "stops_at": run.stops_at}
            for name, run in self._runs.items()
        ]

    def restore(self, record: list[Mapping[str, Any]]) -> None:
        """Start an earlier session's studies. Whatever of them is cached is not solved again."""
        for study in record[: len(STUDIES)]:
            self.start(study["name"], self._state.parsed(study["link"]))
            if study["stops_at"] is not None:
                self._runs[study["name"]].stops_at = number_in(study, "stops_at")

    def _follow_tab(self) -> None:
        """Make the open tab's study the one seen last. Start it if its question is new."""
        now = self._state.snapshot
        name = now["view.tab"]
        if name not in STUDIES or self._state.is_focused or why_not(STUDIES[name].needs(now), now):
            return
        question, run = STUDIES[name].question, self._runs.get(name)
        if (
            run
            and question(run.view.snapshot) == question(now)
            and not run.view.should_restart(now)
        ):
            self._runs[name] = self._runs.pop(name)  # now the last in the order
        else:
            self.start(name)

    def _follow_job(self, run: _Run) -> None:
        """Have a study's new charts drawn, and show in its view how it stands."""
        job, view = run.job, run.view
        if run.drawing and run.drawing.has_ended:
            view.charts, view.figures = run.given, view.figures | (run.drawing.result or {})
            view.failure, run.drawing = run.drawing.failure, None
        if isinstance(job.result, Absent):
            view.absent = job.result
        elif job.result and job.result is not run.given and not run.drawing:
            new = [x for name, x in job.result.items() if x is not run.given.get(name)]
            plan = result_from_worker(None, partial(draw, new, view.snapshot))
            run.given, run.drawing = job.result, self._scheduler.job(plan, Priority.REQUESTED)
        view.failure, view.progress = job.failure or view.failure, job.progress
        view.label = job.work.label if job.work else ""
        view.has_ended = job.has_ended and not run.drawing
        view.is_cancelled = run.stops_at is not None and not job.has_ended
