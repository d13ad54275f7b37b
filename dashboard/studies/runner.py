"""Runs one visitor's slow work: one study at a time, and one task of it at a time."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from dashboard.charts.chart import Chart
from dashboard.failures import explained
from dashboard.serving.workers import Workers
from dashboard.state.snapshot import Snapshot
from dashboard.studies import method, sweep

PLANS = {"sweep": sweep.plan, "method": method.plan}


@dataclass
class Study:
    snapshot: Snapshot
    views: list[Any] = field(default_factory=list)
    progress: float = 0
    status: str = "Starting"
    running: bool = True


class Runner:
    def __init__(
        self,
        workers: Workers,
        present: Callable[[Chart, Snapshot], Any],
        changed: Callable[[], None],
    ) -> None:
        """`present` makes a chart's view, off the event loop."""
        self.studies: dict[str, Study] = {}
        self._workers, self._present, self._changed = workers, present, changed
        self._turn = asyncio.Lock()
        self._job: asyncio.Task[None] | None = None

    def start(self, name: str, snapshot: Snapshot) -> None:
        if name not in PLANS:
            raise ValueError(f"a study must be one of {list(PLANS)}")
        self.cancel()
        self.studies[name] = study = Study(snapshot)
        self._job = asyncio.create_task(self._run(name, study))

    def cancel(self) -> None:
        if self._job:
            self._job.cancel()
        for study in self.studies.values():
            if study.running:
                study.running, study.status = False, "Cancelled"

    async def run(self, task: Callable[..., Any], *arguments: Any) -> Any:
        """A worker can't be interrupted, so a cancelled task keeps the turn until it has ended."""
        await self._turn.acquire()
        work = asyncio.create_task(self._workers.run(task, *arguments, slow=True))
        work.add_done_callback(lambda _: self._turn.release())
        return await asyncio.shield(work)

    async def _run(self, name: str, study: Study) -> None:
        try:
            stages = await asyncio.to_thread(PLANS[name], study.snapshot)
            share = 1 / (1 + sum(len(stage.tasks) for stage in stages))
            for stage in stages:
                study.status, results = stage.label, []
                for task in stage.tasks:
                    self._changed()
                    results.append(await self.run(task))
                    study.progress += share
                for chart in stage.charts(results):
                    view = await asyncio.to_thread(self._present, chart, study.snapshot)
                    study.views.append(view)
            study.progress, study.status = 1, "Done"
        except Exception as error:
            study.status = f"Stopped: {explained(error)}"
        study.running = False
        self._changed()
