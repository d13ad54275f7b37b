"""Where a model's code runs. Each model file has its own worker pool, which keeps its faults."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from corrcore.models import VibronicDimer
from dashboard.cards.registry import cards_for
from dashboard.compute.bench import hush_warnings
from dashboard.failures import Failure, result_of
from dashboard.model_files import ModelFile
from dashboard.server.cores import usable_cores
from dashboard.server.scheduler import Scheduler
from dashboard.server.worker import KILLED, Worker, in_background

Task = Callable[[], Any]
Wanted = Callable[[], bool]

# By the clock: how long a task may hold up the live lane, and how long it may take in all.
LIVE_SECONDS, SECONDS = 1.0, 60.0

# Slow work is asked this often whether anyone still waits for it.
PATIENCE = 2.0


class Abandoned(Exception):
    """No one wanted the task any longer."""


class _Lane:
    def __init__(self, size: int) -> None:
        self.places, self.idle = asyncio.Semaphore(size), list[Worker]()


class WorkerPool:
    """One lane for live frames, and one of low priority for all that is slow.

    Processes start only as the load calls for them.
    """

    def __init__(self, file: ModelFile | None = None) -> None:
        self._file, self.cores = file, usable_cores()
        self._live, self._slow = _Lane(self.cores), _Lane(self.cores + 1)
        self.scheduler = Scheduler(self.cores + 1)  # so no worker waits for the event loop

    def call(self, task: Task, seconds: float) -> Any:
        """Return the result or the `Failure`. It blocks: call it before any session."""
        worker = self._worker(self._live)
        if isinstance(worker, Failure):
            return worker
        outcome = worker.ask(task, seconds)
        self._live.idle.append(worker)
        return outcome

    async def run(self, task: Task, slow: bool, wanted: Wanted) -> Any:
        """Return the result, or raise `Failed` or, once it is no longer `wanted`, `Abandoned`."""
        outcome = await self._run(task, slow, wanted)
        if outcome is KILLED:
            # Others may be dying too and still look alive, so the second try gets a new process.
            self.end_idle_workers()
            outcome = await self._run(task, slow, wanted)
        return result_of(outcome)

    def end_idle_workers(self) -> None:
        self._live.idle.clear()
        self._slow.idle.clear()

    async def _run(self, task: Task, slow: bool, wanted: Wanted) -> Any:
        lane = self._slow if slow else self._live
        await _place_in(lane.places, wanted if slow else lambda: True)
        worker = answer = None
        try:
            worker = _idle_worker(lane) or await _beside_the_loop(partial(self._worker, lane))
            if isinstance(worker, Failure):
                return worker
            answer = _beside_the_loop(partial(worker.ask, task, SECONDS))
            await asyncio.wait([answer], timeout=LIVE_SECONDS)
            if not answer.done() and lane is self._live and not self._slow.places.locked():
                await self._slow.places.acquire()  # it moves over, and loses no work
                lane.places.release()
                lane = self._slow
                worker.lower_priority()
            if answer.done() or lane is self._slow:
                return await _while(wanted, answer)
        finally:
            lane.places.release()
            if isinstance(worker, Worker):
                if answer and answer.done():
                    lane.idle.append(worker)
                else:
                    in_background(worker.end)
        return await self._run(task, True, wanted)  # the slow lane was full: wait, and start again

    def _worker(self, lane: _Lane) -> Worker | Failure:
        if worker := _idle_worker(lane):
            return worker
        worker = Worker()
        if lane is self._slow:
            worker.lower_priority()
        task = partial(_prepare, self._file, lane is self._live)
        failure: Failure | None = worker.ask(task, SECONDS)
        return failure or worker


class ThreadPool:
    """For classes that live in this process alone, as a notebook's do. No thread can be ended."""

    def __init__(self) -> None:
        hush_warnings()
        self._places = asyncio.Semaphore(usable_cores() + 2)
        self.scheduler = Scheduler(usable_cores())

    async def run(self, task: Task, slow: bool, wanted: Wanted) -> Any:
        await _place_in(self._places, wanted)
        answer = _beside_the_loop(task)
        answer.add_done_callback(lambda _: self._places.release())
        return result_of(await _while(wanted, answer))


Pool = WorkerPool | ThreadPool


def _prepare(file: ModelFile | None, is_live: bool) -> None:
    if is_live:  # loading the cards would otherwise make its first frame count as slow
        cards_for(VibronicDimer)
    if file:
        file.models()


def _idle_worker(lane: _Lane) -> Worker | None:
    with suppress(IndexError):
        while not (worker := lane.idle.pop()).is_usable:
            pass
        return worker
    return None


def _beside_the_loop(task: Task) -> asyncio.Future[Any]:
    return asyncio.wrap_future(in_background(task))


async def _while(wanted: Wanted, future: asyncio.Future[Any]) -> Any:
    while not future.done():
        await asyncio.wait([future], timeout=PATIENCE)
        if not future.done() and not wanted():
            raise Abandoned
    return future.result()


async def _place_in(places: asyncio.Semaphore, wanted: Wanted) -> None:
    turn = asyncio.ensure_future(places.acquire())
    try:
        await _while(wanted, turn)
    finally:
        turn.cancel()
