"""Keeps one session's frame up with its state."""

import math
import time
from enum import Enum, auto
from typing import NamedTuple

from dashboard.cards.request import Request, frame_plan
from dashboard.compute.frame import Detail, Progress
from dashboard.server.job import Job, Priority
from dashboard.server.scheduler import LIVE_SECONDS, PATIENCE, Scheduler
from dashboard.state.schema import NONE

# All in seconds. The deadlines after a change: for the cards that come first, and for all of them.
FIRST_DEADLINE, LAST_DEADLINE = 1.5, 5.0

_IN_A_DRAG = 0.2  # a change that comes this soon after the last is part of one
_REST = 0.06  # with no change, after which a coarse frame is refined
_APART = 0.012  # at least, between two frames of a drag
_OVERTAKING = 0.05  # that an ended frame of a drag waits for an older one
_QUICK = 0.03  # of the processor: a frame that takes less is never made coarser


class Phase(Enum):
    """How the page stands to the state. Any change of the state leads to `SOLVING`."""

    SOLVING = auto()  # it has no answer. A coarse one leads to RESTING, and a full one to CURRENT.
    RESTING = auto()  # it has a coarse answer. Once the sliders have rested, it is REFINING.
    REFINING = auto()  # a finer answer is on its way, which leads on as for SOLVING
    CURRENT = auto()  # it has the full frame, or the reason why there is none


class _Solve(NamedTuple):
    job: Job
    request: Request
    heard: int  # the number of the browser's latest command when it was asked for


class Deadlines:
    """When a visitor's answers are due, from the times of the changes that they still wait for."""

    def __init__(self, is_lecturer: bool) -> None:
        self.is_lecturer, self.first, self.last = is_lecturer, math.inf, math.inf
        self._refined_at = 0.0

    def note_change(self, at: float) -> None:
        self.first = min(self.first, at + FIRST_DEADLINE)
        self.last = min(self.last, at + LAST_DEADLINE)

    def note_answer(self, detail: Detail) -> None:
        self.first = math.inf
        self.last = self.last if detail is Detail.FIRST else math.inf
        self._refined_at = time.monotonic() if detail is Detail.FULL else self._refined_at

    def earliest(self) -> tuple[float, float]:
        """Return the next deadline, and when the last full frame came. Refining has no deadline."""
        return -math.inf if self.is_lecturer else min(self.first, self.last), self._refined_at


class Redraw:
    """Asks for the newest state's frame, and skips the states that came and went meanwhile.

    In a drag or in a crowd the first answer is coarse, and the full one follows. A drag that has
    the server to itself asks for up to three states, so that one is ready as a core comes free.
    A slow solve is given up once the state has moved.
    """

    def __init__(self, scheduler: Scheduler, is_lecturer: bool = False) -> None:
        self._scheduler, self.deadlines = scheduler, Deadlines(is_lecturer)
        self.phase, self.progress = Phase.SOLVING, Progress()
        self._wanted: Request | None = None
        self._solves: list[_Solve] = []  # the oldest first
        self._changed_at, self._taken_at, self._is_dragged = 0.0, 0.0, False
        self._seconds = 2 * _QUICK  # that a frame is expected to take

    def jobs(self) -> list[Job]:
        return [solve.job for solve in self._solves]

    def follow(self, wanted: Request) -> float:
        """Take any new frame, and ask for the next. Return in how many seconds to follow again."""
        now = time.monotonic()
        if wanted != self._wanted:
            self._note_change(wanted, now)
        until_next_answer = self._take_next(now)
        self._solves = [x for x in self._solves if x.request == wanted or _is_promising(x.job, now)]
        if self.phase is not Phase.SOLVING:
            self.progress.partly_answered = self.progress.heard
        if self.phase is Phase.CURRENT:
            self.progress.answered, self._solves = self.progress.heard, []
            return math.inf
        return min(until_next_answer, self._ask_when_due(wanted, now))

    def _take_next(self, now: float) -> float:
        """Take the next ended solve if its turn has come. Return the seconds until another's does.

        A drag's frames overtake each other, or end together. Waiting a moment lets each be seen.
        """
        while ended := [n for n, solve in enumerate(self._solves) if solve.job.has_ended]:
            is_final = self._solves[ended[-1]].request == self._wanted
            place = ended[-1] if is_final else ended[0]
            solve = self._solves[place]
            turn = max(self._taken_at + _APART, solve.job.ended_at + _OVERTAKING if place else 0)
            if now < turn and not is_final:
                return turn - now
            self._take(solve)
            self._solves, self._taken_at = self._solves[place + 1 :], now
        return math.inf

    def _ask_when_due(self, wanted: Request, now: float) -> float:
        """Ask for the wanted frame, unless that is done. If it is too soon, return by how much."""
        if any(solve.request == wanted for solve in self._solves):
            return math.inf
        is_cached = all(key in self._scheduler.cache for key in wanted.part_keys())
        if not is_cached and (wait := self._next_solve_at() - now) > 0:
            return wait
        self._ask(wanted, Detail.FULL if is_cached else self._detail(wanted))
        return math.inf

    def _note_change(self, wanted: Request, now: float) -> None:
        # A slider that plays waits for each full frame, and so gains nothing by a coarse one.
        is_by_hand = wanted.snapshot["view.play"] == NONE
        self._is_dragged = is_by_hand and now - self._changed_at < _IN_A_DRAG
        self.phase, self._wanted, self._changed_at = Phase.SOLVING, wanted, now
        self.deadlines.note_change(now)

    def _take(self, solve: _Solve) -> None:
        """Put an ended solve's frame or failure on the page, whether or not its state still is."""
        job = solve.job
        detail = Detail.FULL if job.failure else job.result.detail
        self.progress.take(job.failure or job.result, solve.heard)
        self.deadlines.note_answer(detail)
        self._seconds = job.seconds or self._seconds
        if solve.request == self._wanted:
            self.phase = Phase.CURRENT if detail is Detail.FULL else Phase.RESTING
        else:
            self.phase = Phase.SOLVING
            self.deadlines.note_change(job.batch_started_at or self._changed_at)

    def _next_solve_at(self) -> float:
        """Return the time from which the wanted state may be solved."""
        if self.phase is Phase.RESTING:
            return self._changed_at + _REST
        if not (jobs := [job for job in self.jobs() if not job.has_ended]):
            return 0
        if len(jobs) <= 2 and self._is_dragged and self._scheduler.has_one_visitor():
            return jobs[-1].batch_started_at + self._seconds / 2  # for an even pace
        return jobs[0].batch_started_at + PATIENCE

    def _ask(self, wanted: Request, detail: Detail) -> None:
        """Add a job for the wanted frame to those that the session wants."""
        plan = frame_plan(wanted, detail, is_slow=self._seconds > LIVE_SECONDS)
        job = self._scheduler.job(plan, Priority.LIVE, key=(wanted, detail))
        self._solves.append(_Solve(job, wanted, self.progress.heard))
        self.phase = Phase.REFINING if self.phase is Phase.RESTING else self.phase

    def _detail(self, wanted: Request) -> Detail:
        """Return how much to solve now: the less, the more others wait."""
        if self._scheduler.is_under_way((wanted, Detail.FULL)):  # for another visitor
            return Detail.FULL
        if self.phase is Phase.RESTING and len(self.progress.frames) == 1:
            return Detail.FULL
        has_queue = not self.deadlines.is_lecturer and self._scheduler.has_queue()
        if has_queue and self._should_lag() and self._can_lag(wanted):
            return Detail.FIRST
        is_pressed = has_queue or (self._is_dragged and self._seconds > _QUICK)
        return Detail.COARSE if is_pressed else Detail.FULL

    def _should_lag(self) -> bool:
        """Return whether so many wait that only the cards which come first should be solved now."""
        is_crowded = self._scheduler.has_queue(longer_than=2 * (self._scheduler.cores + 1))
        return is_crowded and self.deadlines.first < self.deadlines.last

    def _can_lag(self, wanted: Request) -> bool:
        """Return whether the page has older data for every card, which can stay on it, faded."""
        needed, model = {key.part for key in wanted.part_keys()}, wanted.snapshot.model_class
        frames = self.progress.frames[:1]
        return any(x.snapshot.model_class is model and x.parts.keys() >= needed for x in frames)


def _is_promising(job: Job, now: float) -> bool:
    """Return whether an earlier state's frame may still come soon enough to be worth showing."""
    has_started = job.batch_started_at > 0
    return job.has_ended or (has_started and now < job.batch_started_at + PATIENCE)
