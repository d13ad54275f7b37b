"""One session's slow work: a study and a download, which take turns at one worker."""

from __future__ import annotations

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

from dashboard.charts.chart import Chart
from dashboard.exports.downloads import Message
from dashboard.failures import explained
from dashboard.server.pool import Abandoned, Task, Wanted
from dashboard.server.site import Site
from dashboard.server.worker import in_background
from dashboard.state.needs import Absent
from dashboard.state.snapshot import Snapshot
from dashboard.state.tables import one_of
from dashboard.studies import method, sweep
from dashboard.studies.plan import Study

if TYPE_CHECKING:
    from dashboard.studies.figure import StudyFigure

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
        self.start_download(partial(self.run, snapshot, task, lambda: self.is_wanted))

    def start_download(self, make: Callable[[], Awaitable[Message]], notice: str = "") -> None:
        if "download" in self._tasks and not self._tasks["download"].done():
            raise ValueError("another download is still being prepared")
        self._tasks["download"], self.notice = asyncio.create_task(self._download(make)), notice

    async def run(self, snapshot: Snapshot, task: Task, wanted: Wanted) -> Any:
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

    async def _results(self, study: Study, tasks: Sequence[Task], share: float) -> list[Any]:
        """Return the results of tasks, each of which is this `share` of a study.

        They have the session's one worker, and the other cores while those are idle.
        """
        pool, left = self._site.pool(study.snapshot.model_class), deque(enumerate(tasks))
        results: dict[int, Any] = {}

        async def take_next() -> None:
            if left and study.running:
                n, task = left.popleft()
                results[n] = await pool.run(task, True, lambda: study.running)
                study.progress += share
                self._changed()

        async def own() -> None:
            while left and study.running:
                async with self._turn:
                    await take_next()

        async def spare() -> None:
            while left and study.running:
                async with pool.scheduler.idle_turn(lambda: bool(left) and study.running):
                    await take_next()

        await asyncio.gather(own(), *(spare() for _ in range(self._site.cores - 1)))
        if not study.running:
            raise Abandoned("it was cancelled")
        return [results[n] for n in range(len(tasks))]

    async def _study(self, name: str, study: Study) -> None:
        try:
            in_background(partial(import_module, "dashboard.studies.figure"))  # slow to load
            plan = partial(_PLANS[name], study.snapshot)
            stages = await self.run(study.snapshot, plan, lambda: study.running)
            if isinstance(stages, Absent):
                raise ValueError(stages.reason)
            results: list[Any] = []
            share = 1 / (1 + sum(len(stage.tasks) for stage in stages))
            for stage in stages:
                study.status = stage.label
                self._changed()
                earlier = results if stage.refines else []
                results = earlier + await self._results(study, stage.tasks, share)
                for chart in (x for x in stage.charts(results) if not x.absent):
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
    from dashboard.studies.figure import StudyFigure  # late: it loads HoloViews

    return StudyFigure(chart, snapshot)
