"""Keeps one visitor's frame up with their state."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from typing import cast

from dashboard.failures import explained
from dashboard.frame.parts import Detail, Frame, Request
from dashboard.state.state import State
from dashboard.work.crews import Abandoned, Crew
from dashboard.work.site import Site
from dashboard.work.turns import Claim, Need

# All in seconds. While a slow frame is on its way, the rest of the page follows this often.
_PATIENCE = 0.4

# Drawing takes the event loop some milliseconds, so the next solve is handed to a worker first.
_HEAD_START = 0.002

_IN_A_DRAG = 0.2  # a change that comes this soon after the last is part of one
_REST = 0.06  # with no change, after which a coarse frame is refined

# Of the processor. A quick frame is never made coarser, and a slow one's next has low priority.
_QUICK, _SLOW = 0.03, 0.4


class Redraw:
    """Solves the newest state, and skips those that came and went meanwhile.

    In a drag or in a crowd the first answer is coarse, and the full one follows. A drag has a
    second solve in flight while a core is idle. A slow solve is given up once the state has moved
    on, so that no visitor is caught by it.

    Attributes:
        frame: The last good one with every card.
        glance: A newer one of the spectrum alone.
        failure: Why the present state has none.
        heard: The number of the browser's latest command.
        glimpsed: The number of the latest command that has any answer.
        answered: The number of the latest command that has its full frame, or its failure.
    """

    def __init__(
        self, state: State, site: Site, publish: Callable[[], None], is_lecturer: bool = False
    ) -> None:
        self._state, self._site, self._publish = state, site, publish
        self._wanted, self._is_lecturer = self._request(), is_lecturer
        self.frame: Frame | None = site.frames.cached(self._wanted)
        self.glance: Frame | None = None
        self.failure, self.heard = "", 0
        self.glimpsed = self.answered = 0 if self.frame else -1
        self._shown = self._finished = self._wanted if self.frame else None
        self._changed_at = self._started_at = self._finished_at = 0.0
        self._seconds = 2 * _QUICK  # that a frame is expected to take
        self._is_dragged = self._has_heard = self._has_taken = self._has_stopped = False
        self._solving: dict[asyncio.Task[None], Request] = {}
        self._news = asyncio.Event()
        self._claim = Claim(Need.ANSWER, time.monotonic())
        self._task: asyncio.Task[None] | None = None

    def request(self) -> None:
        if (wanted := self._request()) != self._wanted:
            now = time.monotonic()
            self._wanted, self._is_dragged = wanted, now - self._changed_at < _IN_A_DRAG
            self._changed_at = now
            if self._claim.need is Need.DETAIL:
                self._claim.need, self._claim.since = Need.ANSWER, now
        self._has_heard = True
        self._news.set()
        if self._task is None or self._task.done():
            self._task = asyncio.ensure_future(self._catch_up())

    def stop(self) -> None:
        self._has_stopped = True
        self._news.set()

    def _request(self) -> Request:
        return Request(self._state.snapshot, self._state.held, self._state.cards)

    async def _catch_up(self) -> None:
        loop, published = asyncio.get_running_loop(), time.monotonic()
        while not self._has_stopped:
            self._news.clear()
            pause = self._start_solve()
            if self._wanted == self._shown:
                self.glimpsed = self.heard
            if is_done := self._wanted == self._shown == self._finished:
                self.answered = self.heard
            is_late = self._has_heard and time.monotonic() - published > _PATIENCE
            if is_done or is_late or self._has_taken:
                loop.call_later(0 if is_done else _HEAD_START, self._publish)
                self._has_heard, self._has_taken, published = False, False, time.monotonic()
            if is_done:
                return
            with suppress(TimeoutError):
                await asyncio.wait_for(self._news.wait(), pause)

    def _start_solve(self) -> float:
        """If one is due. Gives the seconds after which to look again."""
        now, wanted = time.monotonic(), self._wanted
        if wanted == self._shown == self._finished or wanted in self._solving.values():
            return _PATIENCE
        if frame := self._site.frames.cached(wanted):
            self._take(wanted, self.heard, frame)
            return 0
        if self._solving:
            if len(self._solving) > 1 or not self._is_dragged or not self._crew().turns.has_room:
                return _PATIENCE
            due = self._started_at + self._seconds / 2
        else:
            due = self._changed_at + _REST if wanted == self._shown else now
        if due > now:
            return min(due - now, _PATIENCE)
        task = asyncio.create_task(self._solve())
        self._solving[task], self._started_at = wanted, now
        task.add_done_callback(self._solving.pop)
        task.add_done_callback(lambda _: self._news.set())
        return _PATIENCE

    async def _solve(self) -> None:
        is_new = self._wanted != self._shown
        need = Need.LECTURER if self._is_lecturer else Need.ANSWER if is_new else Need.DETAIL
        self._claim = Claim(need, time.monotonic() if is_new else self._finished_at)
        async with (crew := self._crew()).turns.turn(self._claim):
            request, heard = self._wanted, self.heard  # the newest, after any wait
            self._solving[cast(asyncio.Task[None], asyncio.current_task())] = request

            def is_wanted() -> bool:
                return not self._has_stopped and self._wanted == request

            if self._has_stopped or crew is not self._crew():
                return
            detail, is_slow, self._seconds = (
                self._detail(),
                self._seconds > _SLOW,
                min(self._seconds, _SLOW),
            )
            try:
                frame, seconds = await self._site.frames.get(
                    crew, request, detail, is_slow, is_wanted
                )
            except Abandoned:
                return
            except Exception as error:
                return self._take(request, heard, explained(error))
            self._seconds = self._seconds if seconds is None else seconds
            self._take(request, heard, frame)

    def _crew(self) -> Crew:
        return self._site.crew(self._wanted.snapshot.model_class)

    def _detail(self) -> Detail:
        turns = self._crew().turns
        if self._wanted == self._shown:
            return Detail.FULL
        queue = 0 if self._is_lecturer else turns.waiting(Need.ANSWER)
        if queue > turns.places and self.frame and self._has_like(self.frame):
            return Detail.GLANCE
        is_pressed = queue or (self._is_dragged and self._seconds > _QUICK)
        return Detail.COARSE if is_pressed else Detail.FULL

    def _has_like(self, frame: Frame) -> bool:
        """Whether its other cards can stay on the page, faded, beside a new spectrum."""
        return (
            frame.snapshot.model_class is self._wanted.snapshot.model_class and "map" in frame.parts
        )

    def _take(self, request: Request, heard: int, outcome: Frame | str) -> None:
        if heard < self.glimpsed and request != self._wanted:  # a later solve has overtaken it
            return
        self._shown, self._finished, self._has_taken = request, None, True
        self.glimpsed = max(heard, self.glimpsed)
        self.failure, self.glance = outcome if isinstance(outcome, str) else "", None
        if isinstance(outcome, Frame) and outcome.detail is Detail.GLANCE:
            self.glance = outcome
        elif isinstance(outcome, Frame):
            self.frame = outcome
        if isinstance(outcome, str) or outcome.detail is Detail.FULL:
            self._finished, self._finished_at = request, time.monotonic()
            self.answered = max(heard, self.answered)
