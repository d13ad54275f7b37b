"""The one scheduler: it gives the batches of the wanted jobs to workers, and owns the one cache.

A session gets a job from `job`, and names in `want` all those that it wants now. A job that no
one names is put aside, and goes on from where it stood once it is named again. All of this runs
on the event loop, in `_review`.
"""

import asyncio
import math
import pickle
import time
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from itertools import groupby, islice
from operator import itemgetter
from typing import Any
from weakref import WeakKeyDictionary, WeakValueDictionary

from cachetools import LRUCache

from corrcore.models import Model, Scheme
from dashboard.failures import Failure, attempt
from dashboard.jobs import Plan, log_bugs
from dashboard.server.job import Client, Job, Priority, Status
from dashboard.server.pool import UNUSED_SECONDS, Call, WorkerPool
from dashboard.server.timer import Timer

CACHE_BYTES = 72 * 2**20

# All in seconds, by the clock.
LIVE_SECONDS = 1.0  # after which a frame goes on at low priority
PATIENCE = 2.0  # after which a batch that no one wants is ended, and not left to finish
_QUIET = 0.1  # with no frame wanted, after which the cores count as idle
_TICK = 0.05  # between two looks at the clock, while there is work


@dataclass(eq=False)
class _Running:
    """The pieces at some `places` in one batch of a job, on their `call` to a worker."""

    job: Job
    batch: int
    places: list[int]
    call: Call


class Scheduler:
    """It serves all the visitors of a process.

    Attributes:
        cache: The results of pieces and of whole jobs by their keys, for all visitors.
        pools: Those of the models that run in worker processes. Any other runs on threads.
    """

    def __init__(self, cores: int) -> None:
        self.cores = cores
        self.cache = LRUCache[Hashable, Any](CACHE_BYTES, _bytes_in_cache)
        self.pools = WeakKeyDictionary[type[Model], WorkerPool]()
        self._by_key = WeakValueDictionary[Hashable, Job]()
        self._wanted: dict[Client, list[Job]] = {}
        self._running: list[_Running] = []
        self._frame_wanted_at = 0.0
        self._next_review, self._next_tidying = Timer(self._review), Timer(self._end_unused_workers)

    def job(self, plan: Plan[Any], priority: Priority, key: Hashable = None) -> Job:
        """Return the job of a key: one that some session has begun, or else a new one.

        With no key, the job belongs to one visitor. If its result is cached, it needs no work.
        """
        job = self._by_key.get(key)
        if job is None or job.has_ended:
            job = Job(_returning(self.cache[key]) if key in self.cache else plan, priority, key)
        if key is not None:
            self._by_key[key] = job
        return job

    def want(self, client: Client, jobs: Iterable[Job]) -> None:
        """Make these the only jobs that a client wants."""
        unfinished = [job for job in jobs if not job.has_ended]
        if unfinished == self._wanted.get(client, []):
            return
        for job in self._wanted.pop(client, ()):
            job.wanted_by.discard(client)
        if unfinished:
            self._wanted[client] = unfinished
        for job in unfinished:
            job.wanted_by.add(client)
        self._next_review.within(0)

    def is_under_way(self, key: Hashable) -> bool:
        """Return whether some session wants the job of this key."""
        job = self._by_key.get(key)
        return job is not None and job.status in (Status.WAITING, Status.RUNNING)

    def has_queue(self, longer_than: int = 0) -> bool:
        """Return whether more than so many frames wait for a worker, and have a deadline."""
        due = (job for client, job in self._frames() if client.deadline()[0] < math.inf)
        return _has_more_than(longer_than, (job for job in due if not job.running))

    def has_one_visitor(self) -> bool:
        """Return whether all the frames that are wanted now are one client's."""
        clients = (client for client, _ in groupby(self._frames(), key=itemgetter(0)))
        return not _has_more_than(1, clients)

    def _frames(self) -> Iterator[tuple[Client, Job]]:
        """Yield each client with each of its unfinished frames."""
        for client, jobs in self._wanted.items():
            yield from (
                (client, x) for x in jobs if x.priority is Priority.LIVE and not x.has_ended
            )

    def _wanted_jobs(self) -> list[Job]:
        """Return each unfinished job that some client wants, once."""
        jobs = (job for own in self._wanted.values() for job in own if not job.has_ended)
        return list(dict.fromkeys(jobs))

    def _review(self) -> None:
        """Take the workers' answers, advance the plans, start batches, and tell the clients."""
        changed = {self._collect(x) for x in list(self._running) if x.call.is_done}
        for running in self._running:
            self._stop_or_demote(running)
        jobs = self._wanted_jobs()
        is_quiet = self._check_quiet(jobs)
        jobs = [job for job in jobs if is_quiet or job.priority is not Priority.IDLE]
        # A plan takes one step in a review, so that one whose pieces are all cached blocks no one.
        for job in filter(_can_advance, jobs):
            has_started = job.work is not None
            self._advance(job)
            changed |= {job} if has_started or job.has_ended else set()
        while ready := self._with_room([job for job in jobs if job.waiting], is_quiet):
            self._start(min(ready, key=_urgency))
        if self._running or self._wanted:
            self._next_review.within(0 if any(map(_can_advance, jobs)) else _TICK)
        for client in {client for job in changed for client in job.wanted_by}:
            asyncio.get_running_loop().call_soon(client.job_changed)

    def _check_quiet(self, jobs: Iterable[Job]) -> bool:
        """Note the time if a frame is among the jobs. Return whether none has been for `_QUIET`.

        A frame that already runs in a worker of low priority does not count.
        """
        frames = (job for job in jobs if job.priority is Priority.LIVE)
        if any(not (job.at_low_priority and job.running) for job in frames):
            self._frame_wanted_at = time.monotonic()
            return False
        return time.monotonic() >= self._frame_wanted_at + _QUIET

    def _advance(self, job: Job) -> None:
        """Move a job's plan on, and leave only those new batches waiting that the cache lacks."""
        job.advance()
        job.waiting = [batch for batch in job.waiting if job.missing(batch, self.cache)]
        # A frame is nothing but its parts, which the cache has already.
        is_worth_keeping = job.priority is not Priority.LIVE and not job.may_differ_if_rerun
        if job.status is Status.DONE and job.key is not None and is_worth_keeping:
            self.cache[job.key] = job.result

    def _pool_for(self, model: type[Model] | None) -> WorkerPool | None:
        """Return the pool for the work of a model, or None if that runs on threads."""
        return self.pools.get(Scheme if issubclass(model, Scheme) else model) if model else None

    def _running_in(self, pool: WorkerPool | None, at_low_priority: bool) -> list[_Running]:
        """Return the batches in a pool's workers of low system priority, or in its other ones."""
        return [
            x
            for x in self._running
            if x.call.pool is pool and x.call.at_low_priority == at_low_priority
        ]

    def _with_room(self, jobs: Iterable[Job], is_quiet: bool) -> list[Job]:
        """Return those of some jobs whose next batch may start now."""
        # A hall's hundred frames all share a pool, so its batches are looked up once.
        others = cache(lambda model, is_low: self._running_in(self._pool_for(model), is_low))
        return [
            job
            for job in jobs
            if job.work
            and self._has_room(job, others(job.work.model, job.at_low_priority), is_quiet)
        ]

    def _has_room(self, job: Job, others: list[_Running], is_quiet: bool) -> bool:
        """Return whether a batch of this job may start now.

        The `others` are the batches that run in the same pool, at the same system priority.

        | Job                                                | Such batches, at most            |
        |----------------------------------------------------|----------------------------------|
        | a frame, or an idle job                            | the cores                        |
        | a slow frame, or a visitor's first requested batch | the cores, and one more          |
        | that visitor's further ones                        | the cores, while they are quiet  |
        """
        if not job.at_low_priority or job.priority is Priority.IDLE:
            return len(others) < self.cores
        if job.priority is Priority.REQUESTED and _share_a_client(job, others):
            return is_quiet and len(others) < self.cores
        return len(others) <= self.cores

    def _start(self, job: Job) -> None:
        """Give a job's next batch to a worker, without the pieces that the cache has by now."""
        batch, loop = job.waiting.pop(0), asyncio.get_running_loop()
        if not (places := job.missing(batch, self.cache)):
            return
        assert job.work

        def wake() -> None:
            with suppress(RuntimeError):  # the server has stopped
                loop.call_soon_threadsafe(self._review)

        tasks = [job.work.batches[batch][n].task for n in places]
        call = Call(self._pool_for(job.work.model), tasks, job.at_low_priority, wake)
        self._running.append(_Running(job, batch, places, call))
        job.running.add(batch)
        job.batch_started_at = time.monotonic()

    def _stop_or_demote(self, running: _Running) -> None:
        """Kill a long batch that no one wants, and lower the system priority of a long frame.

        If there is no room at low priority, that frame's batch is killed too, and waits there.
        """
        job, call = running.job, running.call
        if call.age > PATIENCE and not job.wanted_by:
            call.kill()
        elif call.age > LIVE_SECONDS and not call.at_low_priority:
            job.at_low_priority = True
            if len(self._running_in(call.pool, at_low_priority=True)) <= self.cores:
                call.lower_priority()
            else:
                call.kill()

    def _collect(self, running: _Running) -> Job:
        """Give a finished batch's outcomes to the cache and to its job, and return that job."""
        job, batch = running.job, running.batch
        self._running.remove(running)
        job.running.discard(batch)
        if running.call.at_low_priority:
            self._next_tidying.within(UNUSED_SECONDS)
        if (answer := running.call.collect()) is None:  # it was killed, so it must start again
            job.waiting.insert(0, batch)
            return job
        assert job.work
        outcomes, seconds = answer
        log_bugs(outcomes)
        job.take(batch, dict(zip(running.places, outcomes, strict=True)))
        job.seconds += seconds
        for place, outcome in zip(running.places, outcomes, strict=True):
            key = job.work.batches[batch][place].key
            if isinstance(outcome, Failure) and outcome.details:
                job.may_differ_if_rerun = True
            elif key is not None:
                self.cache[key] = outcome
        return job

    def _end_unused_workers(self) -> None:
        """Let each pool end the workers that it no longer needs, now or later."""
        for pool in set(self.pools.values()):
            self._next_tidying.within(pool.end_unused_workers())


def _bytes_in_cache(result: Any) -> int:
    """Return about how much memory a result takes with its key, and never more than fits."""
    pickled = attempt(partial(pickle.dumps, result))  # that of a notebook's own class may not
    return min(4000 + (len(pickled) if isinstance(pickled, bytes) else 100_000), CACHE_BYTES)


def _returning(result: Any) -> Plan[Any]:
    """Return the plan that needs no work to give this result."""
    yield from ()
    return result


def _has_more_than(count: int, items: Iterator[object]) -> bool:
    """Return whether there are more items than this, without going through a whole hall's."""
    return next(islice(items, count, None), None) is not None


def _can_advance(job: Job) -> bool:
    """Return whether a job's plan has all that it asked for, or has not started."""
    return not (job.has_ended or job.waiting or job.running)


def _share_a_client(job: Job, others: Iterable[_Running]) -> bool:
    """Return whether a client of this job already has one of these batches at its request."""
    requested = (x.job for x in others if x.job.priority is Priority.REQUESTED)
    return any(job.wanted_by & other.wanted_by for other in requested)


def _deadline(job: Job) -> tuple[float, float]:
    return min(client.deadline() for client in job.wanted_by)


def _urgency(job: Job) -> tuple[float, ...]:
    """Return what orders jobs: frames by their deadlines, and then the others in turn."""
    return job.priority, *(
        _deadline(job) if job.priority is Priority.LIVE else [job.batch_started_at]
    )
