"""Runs one visitor's slow work: one study at a time, and one task of it at a time."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from dashboard.charts.chart import Chart
from dashboard.failures import explained
from dashboard.state.snapshot import Snapshot
from dashboard.studies import method, sweep
from dashboard.studies.plan import Study
from dashboard.work.crews import Abandoned, Task, Wanted
from dashboard.work.site import Site

if TYPE_CHECKING:
    from dashboard.figures.study import StudyFigure

PLANS = {"sweep": sweep.plan, "method": method.plan}


class Runner:
    def __init__(self, site: Site, changed: Callable[[], None]) -> None:
        self.studies: dict[str, Study] = {}
        self._figures: dict[str, list[StudyFigure]] = {}
        self._site, self._changed = site, changed
        self._turn = asyncio.Lock()
        self._jobs: set[asyncio.Task[None]] = set()

    @property
    def figures(self) -> list[StudyFigure]:
        return [figure for figures in self._figures.values() for figure in figures]

    def figure(self, name: str) -> StudyFigure:
        for figure in self.figures:
            if figure.chart.name == name:
                return figure
        raise ValueError("that plot is not on the page")

    def start(self, name: str, snapshot: Snapshot) -> None:
        if name not in PLANS:
            raise ValueError(f"a study must be one of {list(PLANS)}")
        self.cancel()
        self.studies[name], self._figures[name] = Study(snapshot), []
        job = asyncio.create_task(self._run(name, self.studies[name], self._figures[name]))
        self._jobs.add(job)
        job.add_done_callback(self._jobs.discard)

    def cancel(self) -> None:
        for study in self.studies.values():
            if study.running:
                study.running, study.status = False, "Cancelled"

    async def run(self, snapshot: Snapshot, task: Task, wanted: Wanted) -> Any:
        """On the crew of the snapshot's model. What is no longer wanted raises `Abandoned`."""
        async with self._turn:
            if wanted():
                result = await self._site.crew(snapshot.model_class).run(task, True, wanted)
            if not wanted():
                raise Abandoned
            return result

    async def _run(self, name: str, study: Study, figures: list[StudyFigure]) -> None:
        run = partial(self.run, study.snapshot, wanted=lambda: study.running)
        try:
            stages = await run(partial(PLANS[name], study.snapshot))
            share = 1 / (1 + sum(len(stage.tasks) for stage in stages))
            for stage in stages:
                if not study.running:
                    return
                study.status, results = stage.label, []
                for task in stage.tasks:
                    self._changed()
                    results.append(await run(task))
                    study.progress += share
                for chart in stage.charts(results):
                    figures.append(await asyncio.to_thread(_figure, chart, study.snapshot))
            study.progress, status = 1, "Done"
        except Abandoned:
            return
        except Exception as error:
            status = f"Stopped: {explained(error)}"
        if study.running:
            study.running, study.status = False, status
        self._changed()


def _figure(chart: Chart, snapshot: Snapshot) -> StudyFigure:
    from dashboard.figures.study import StudyFigure  # late: it loads HoloViews

    return StudyFigure(chart, snapshot)
