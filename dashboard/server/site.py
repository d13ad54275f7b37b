"""All that the sessions of one site have in common. Every way to start sets one up alike."""

import asyncio
from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path

from corrcore.models import Model, Scheme
from dashboard.cards.registry import cards_in_view
from dashboard.cards.request import Request, compute_parts
from dashboard.catalogue import BUILT_IN, Catalogue
from dashboard.compute.bench import hush_warnings
from dashboard.failures import Failed, Failure
from dashboard.jobs import Plan, Result
from dashboard.model_files import ModelFile
from dashboard.server.cores import usable_cores
from dashboard.server.job import Priority
from dashboard.server.pool import SECONDS, WorkerPool
from dashboard.server.scheduler import Scheduler
from dashboard.server.worker import in_background
from dashboard.state.snapshot import Snapshot


class Site:
    """The models and lessons on offer, with their pools. A bad file raises `ValueError`."""

    def __init__(
        self,
        model_files: Sequence[Path] = (),
        lessons: Sequence[Path] = (),
        classes: Sequence[type[Model]] = (),
    ) -> None:
        self.scheduler, self.pools = _shared_scheduler(), dict[ModelFile, WorkerPool]()
        self.catalogue = Catalogue.load(
            model_files, lessons, classes, lambda x: self.pools.setdefault(x, WorkerPool(x)).call
        )
        for model, file in self.catalogue.origins.items():
            if file:
                self.scheduler.pools[model] = self.pools[file]

    def warm_up(self) -> None:
        """Solve the first frame. A drag keeps two workers busy in turn, so start two if it may."""
        start = Snapshot(BUILT_IN[0])
        keys = Request(start, (), cards_in_view(start)).part_keys()
        solve = partial(
            self.scheduler.pools[BUILT_IN[0]].call, partial(compute_parts, keys), SECONDS
        )
        for parts in [in_background(solve) for _ in range(min(2, self.scheduler.cores))]:
            if not isinstance(parts.result(), Failure):
                self.scheduler.cache.update(zip(keys, parts.result(), strict=True))

    async def result_of(self, plan: Plan[Result], priority: Priority = Priority.LIVE) -> Result:
        """Return the result of a plan that belongs to no session, or raise `Failed`."""
        job, client = self.scheduler.job(plan, priority), _Waiter()
        self.scheduler.want(client, [job])
        try:
            while not job.has_ended:
                await client.news.wait()
                client.news.clear()
        finally:
            self.scheduler.want(client, [])
        if job.failure:
            raise Failed(job.failure)
        result: Result = job.result
        return result


class _Waiter:
    """A client of the scheduler that has no page, and is never in a hurry."""

    def __init__(self) -> None:
        self.news = asyncio.Event()

    def deadline(self) -> tuple[float, float]:
        return float("inf"), 0

    def job_changed(self) -> None:
        self.news.set()


@cache
def _shared_scheduler() -> Scheduler:
    """Return the process's one scheduler, since a served script makes a site for every session."""
    hush_warnings()
    scheduler = Scheduler(usable_cores())
    scheduler.pools.update(dict.fromkeys((*BUILT_IN, Scheme), WorkerPool()))
    return scheduler
