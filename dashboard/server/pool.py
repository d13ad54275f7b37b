"""Where a model's code runs. Each model file has its own worker pool, which keeps its faults."""

import math
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from corrcore.models import VibronicDimer
from dashboard.cards.registry import cards_for
from dashboard.failures import KILLED, Failure, attempt
from dashboard.jobs import Task, run_batch
from dashboard.model_files import ModelFile
from dashboard.server.cores import usable_cores
from dashboard.server.worker import Worker, in_background

SECONDS = 60.0  # by the clock, that one batch may take
UNUSED_SECONDS = 30.0  # after which the workers of low priority end, to give their memory back


class WorkerPool:
    """The idle worker processes of one model file, or of the built-in models.

    A priority that was lowered can't be raised again, so those workers are kept apart.
    """

    def __init__(self, file: ModelFile | None = None) -> None:
        self._file = file
        # By whether their priority is low. A worker ends when it drops out at the other end.
        self._idle = {low: deque[Worker](maxlen=usable_cores() + 1) for low in (False, True)}
        self._low_priority_used_at = 0.0

    def take(self, at_low_priority: bool) -> Worker | Failure:
        """Return an idle worker, or else start one. That blocks, and may give its `Failure`."""
        with suppress(IndexError):
            while True:
                if (worker := self._idle[at_low_priority].pop()).is_usable:
                    return worker
        worker = Worker()
        if at_low_priority:
            worker.lower_priority()
        failure: Failure | None = worker.ask(partial(_prepare, self._file), SECONDS)
        return failure or worker

    def give_back(self, worker: Worker, at_low_priority: bool) -> None:
        """Keep a worker for the next `take`, unless it has died."""
        if worker.is_usable:
            self._idle[at_low_priority].append(worker)
        if at_low_priority:
            self._low_priority_used_at = time.monotonic()

    def end_unused_workers(self) -> float:
        """End those of low priority if they are unused. Return in how many seconds to ask again."""
        left = self._low_priority_used_at + UNUSED_SECONDS - time.monotonic()
        if left <= 0:
            self._idle[True].clear()
        return left if self._idle[True] else math.inf

    def call(self, task: Task, seconds: float) -> Any:
        """Return a task's result or its `Failure`. It blocks: call it before any session."""
        worker = self.take(at_low_priority=False)
        if isinstance(worker, Failure):
            return worker
        outcome = worker.ask(task, seconds)
        self.give_back(worker, at_low_priority=False)
        return outcome

    def end_idle_workers(self) -> None:
        for workers in self._idle.values():
            workers.clear()


class Call:
    """Some tasks on their way through one worker. A thread waits for them, and then calls `done`.

    With no pool that thread runs them itself, as a notebook's classes need, and can't be ended.
    """

    def __init__(
        self,
        pool: WorkerPool | None,
        tasks: Sequence[Task],
        at_low_priority: bool,
        done: Callable[[], None],
    ) -> None:
        self.pool, self.at_low_priority, self._tasks = pool, at_low_priority, tasks
        self._worker: Worker | None = None
        self._began_at: float | None = None
        self._was_ended = False
        self._answer = in_background(self._ask_twice_if_killed)
        self._answer.add_done_callback(lambda _: done())

    @property
    def is_done(self) -> bool:
        """Whether `collect` can be called without waiting."""
        return self._answer.done()

    @property
    def age(self) -> float:
        """The seconds since a worker took the tasks. A worker's own start does not count."""
        return time.monotonic() - self._began_at if self._began_at else 0

    def lower_priority(self) -> None:
        self.at_low_priority = True
        if self._worker:
            self._worker.lower_priority()

    def kill(self) -> None:
        """Kill its worker. The call is done a moment later."""
        if self._worker and not self._was_ended:
            self._was_ended = True
            in_background(self._worker.end)

    def collect(self) -> tuple[list[Any], float] | None:
        """Free the worker, and return what `run_batch` gave, or None if `kill` came first."""
        answer: tuple[list[Any], float] | Failure = self._answer.result()
        if self.pool and self._worker and not self._was_ended:
            self.pool.give_back(self._worker, self.at_low_priority)
        if not isinstance(answer, Failure):
            return answer
        return None if self._was_ended else ([answer] * len(self._tasks), self.age)

    def _ask_twice_if_killed(self) -> Any:
        answer = self._ask()
        if answer is KILLED and self.pool and not self._was_ended:
            # Others may be dying too and still look alive, so the second try gets a new process.
            self.pool.end_idle_workers()
            answer = self._ask()
        return answer

    def _ask(self) -> Any:
        """Return what `run_batch` gives in a worker of the pool, or that worker's `Failure`."""
        self._began_at, batch = None, partial(run_batch, self._tasks)
        worker = self.pool.take(self.at_low_priority) if self.pool else None
        if isinstance(worker, Failure):
            return worker
        self._worker, self._began_at = worker, time.monotonic()
        return worker.ask(batch, SECONDS) if worker else attempt(batch)


def _prepare(file: ModelFile | None) -> None:
    """Load the cards and a model's file in a new worker, before any clock runs for a batch.

    On a busy machine, a first batch would otherwise outlast the scheduler's patience. Its worker
    would be ended, and the next one would have to load them all again.
    """
    cards_for(VibronicDimer)
    if file:
        file.models()
