"""One session's slow work: a study and a download, which take turns at one worker."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from dashboard.charts.chart import Chart
from dashboard.exports.downloads import Message
from dashboard.failures import explained
from dashboard.server.pool import Abandoned, Task, Wanted
from dashboard.server.site import Site
from dashboard.state.snapshot import Snapshot
from dashboard.state.tables import one_of
from dashboard.studies import method, sweep
from dashboard.studies.plan import Study

if TYPE_CHECKING:
    from dashboard.figures.study import StudyFigure

_PLANS = {"sweep": sweep.plan, "method": method.plan}


class Jobs:
    """`changed` is called when there is news, and `send` gets the message of a finished download.

    Attributes:
        figures: Those of the studies, by the names of their charts.
        notice: What the page should say about the latest download.
    """

    def __init__(
        self, site: Site, changed: Callable[[], None], send: Callable[[Message], None]
    ) -> None:
        self.studies, self.notice, self.is_wanted = dict[str, Study](), "", True
        self.figures: dict[str, StudyFigure] = {}
        self._site, self._changed, self._send, self._turn = site, changed, send, asyncio.Lock()
        self._tasks: dict[str, asyncio.Task[None]] = {}  # asyncio keeps no task alive by itself

    def figure(self, name: str) -> StudyFigure:
        if name not in self.figures:
            raise ValueError("that plot is not on the page")
        return self.figures[name]

    def start_study(self, name: str, snapshot: Snapshot) -> None:
        name = one_of(name, _PLANS, "a study")
        self.cancel_study()
        self.studies[name] = Study(snapshot)
        self.figures = {k: x for k, x in self.figures.items() if not k.startswith(name)}
        self._tasks["study"] = asyncio.create_task(self._study(name, self.studies[name]))

    def cancel_study(self) -> None:
        for study in self.studies.values():
            study.end("Cancelled")

    def download(self, snapshot: Snapshot, task: Task) -> None:
        """Start a download that is one task for a worker of the snapshot's model."""
        self.start_download(partial(self._run, snapshot, task, lambda: self.is_wanted))

    def start_download(self, make: Callable[[], Awaitable[Message]], notice: str = "") -> None:
        if "download" in self._tasks and not self._tasks["download"].done():
            raise ValueError("another download is still being prepared")
        self._tasks["download"], self.notice = asyncio.create_task(self._download(make)), notice

    async def _run(self, snapshot: Snapshot, task: Task, wanted: Wanted) -> Any:
        """Return a task's result, or raise `Abandoned` if it is no longer wanted."""
        async with self._turn:
            if wanted():
                result = await self._site.pool(snapshot.model_class).run(task, True, wanted)
            if not wanted():
                raise Abandoned("no one waits for it")
            return result

    async def _download(self, make: Callable[[], Awaitable[Message]]) -> None:
        try:
            self._send(await make())
            self.notice = ""
        except Abandoned:
            return
        except Exception as error:
            self.notice = f"The download failed: {explained(error)}"
        self._changed()

    async def _study(self, name: str, study: Study) -> None:
        run = partial(self._run, study.snapshot, wanted=lambda: study.running)
        try:
            stages = await run(partial(_PLANS[name], study.snapshot))
            for stage in stages:
                study.status, results = stage.label, []
                for task in stage.tasks:
                    self._changed()
                    results.append(await run(task))
                    study.progress += 1 / (1 + sum(len(x.tasks) for x in stages))
                for chart in stage.charts(results):
                    figure = await asyncio.to_thread(_figure, chart, study.snapshot)
                    if not study.running:
                        return
                    self.figures[chart.name] = figure
            study.progress = 1
            study.end("Done")
        except Abandoned:
            return
        except Exception as error:
            study.end(f"Stopped: {explained(error)}")
        self._changed()


def _figure(chart: Chart, snapshot: Snapshot) -> StudyFigure:
    from dashboard.figures.study import StudyFigure  # late: it loads HoloViews

    return StudyFigure(chart, snapshot)
