"""A job: one plan (see `dashboard/jobs.py`), and how far it has come."""

import time
from collections.abc import Hashable, Mapping
from enum import Enum, IntEnum, auto
from typing import Any, Protocol

from dashboard.failures import explained
from dashboard.jobs import Plan, Work


class Priority(IntEnum):
    LIVE = 0  # a frame, which a hand on a slider waits for
    REQUESTED = 1  # a study, a fit or a download
    IDLE = 2  # what no one has asked for: the previews, and the truncation's check


class Status(Enum):
    """Where a job stands. It starts as `PUT_ASIDE`, until someone wants it.

    | From      | To           | When                                                  |
    |-----------|--------------|-------------------------------------------------------|
    | PUT_ASIDE | WAITING      | a session wants it, for the first time or again       |
    | WAITING   | RUNNING      | the scheduler gives one of its batches to a worker    |
    | RUNNING   | WAITING      | its last batch in a worker is back, and more are left |
    | either    | PUT_ASIDE    | no session wants it. It keeps its plan and results.   |
    | either    | DONE, FAILED | its plan returns, or raises                           |
    """

    PUT_ASIDE = auto()
    WAITING = auto()
    RUNNING = auto()
    DONE = auto()
    FAILED = auto()


class Client(Protocol):
    """Whoever wants jobs: a session, or the command that exports lessons."""

    def deadline(self) -> tuple[float, float]:
        """Return when its frame is due, which may be never, and a time that breaks ties."""

    def job_changed(self) -> None:
        """Take note that a job which it wants has new results, or has ended."""


class Job:
    """Only the scheduler changes a job. A session reads it, and says whether it wants it.

    Attributes:
        result: What its plan has returned, or before that the part that is known, or None.
        failure: Why it has `FAILED`.
        work: What its plan has asked for last. It is None before the start, and after the end.
        waiting, running: The numbers of that work's batches that need a worker, and that have one.
        at_low_priority: Whether that work must take workers that the system runs at low priority.
        batch_started_at, ended_at: When a batch last went to a worker, and when the plan ended.
            They are on the monotonic clock, and 0 before that.
        may_differ_if_rerun: Whether a piece met a bug, a time limit or a dead worker. The job's
            result is then not cached.
        seconds: The processor's time for its pieces so far.
    """

    def __init__(self, plan: Plan[Any], priority: Priority, key: Hashable = None) -> None:
        self.priority, self.key, self.wanted_by = priority, key, set[Client]()
        self.result: Any = None
        self.failure = ""
        self.work: Work | None = None
        self.waiting, self.running = list[int](), set[int]()
        self.at_low_priority, self.batch_started_at, self.seconds = False, 0.0, 0.0
        self.may_differ_if_rerun, self.has_ended, self.ended_at = False, False, 0.0
        self._plan: Plan[Any] | None = plan
        self._outcomes: list[dict[int, Any]] = []  # for each batch, by the piece's place in it
        self._earlier_share = 0.0

    @property
    def status(self) -> Status:
        if self.has_ended:
            return Status.FAILED if self.failure else Status.DONE
        if not self.wanted_by:
            return Status.PUT_ASIDE
        return Status.RUNNING if self.running else Status.WAITING

    @property
    def progress(self) -> float:
        """The fraction of it that is done, if its plan gives each work a `share`."""
        if not (self.work and self._outcomes):
            return self._earlier_share
        left = (len(self.waiting) + len(self.running)) / len(self._outcomes)
        return self._earlier_share + self.work.share * (1 - left)

    def advance(self) -> None:
        """Send the plan the outcomes of its work, and take its next work or its result."""
        assert self._plan
        self._earlier_share = self.progress
        outcomes = [[batch[n] for n in sorted(batch)] for batch in self._outcomes]
        try:
            self.work = self._plan.send(outcomes) if self.work else next(self._plan)
        except StopIteration as end:
            self.result, self.work, self._plan = end.value, None, None
        except Exception as error:
            self.failure, self.work, self._plan = explained(error), None, None
        else:
            self.result = self.work.so_far
            self.at_low_priority = self.work.is_slow or self.priority is not Priority.LIVE
        if self._plan is None:
            self.has_ended, self.ended_at = True, time.monotonic()
        self._outcomes = [{} for _ in self.work.batches] if self.work else []
        self.waiting = list(range(len(self._outcomes)))

    def missing(self, batch: int, cache: Mapping[Any, Any]) -> list[int]:
        """Take what the cache has of a batch, and return the places of the pieces it lacks."""
        assert self.work
        pieces, known = self.work.batches[batch], self._outcomes[batch]
        known |= {n: cache[piece.key] for n, piece in enumerate(pieces) if piece.key in cache}
        return [n for n in range(len(pieces)) if n not in known]

    def take(self, batch: int, outcomes: Mapping[int, Any]) -> None:
        """Keep the outcomes of some pieces of a batch, by their places in it."""
        self._outcomes[batch] |= outcomes
