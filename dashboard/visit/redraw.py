"""Keeps one visitor's frame up with their state."""

import asyncio
import time
from collections.abc import Callable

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
    """One solve is in flight at a time. It is drawn, and then the newest state is solved.

    In a drag or in a crowd the first answer is coarse, and the full one follows. A slow solve is
    given up once the state has moved on, so that no visitor is caught by it.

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
        self._changed_at = self._finished_at = 0.0
        self._seconds = _SLOW / 2  # that a frame is expected to take
        self._is_dragged = self._again = self._has_stopped = False
        self._claim = Claim(Need.ANSWER, time.monotonic())
        self._task: asyncio.Task[None] | None = None

    def request(self) -> None:
        if (wanted := self._request()) != self._wanted:
            now = time.monotonic()
            self._wanted, self._is_dragged = wanted, now - self._changed_at < _IN_A_DRAG
            self._changed_at = now
            if self._claim.need is Need.DETAIL:
                self._claim.need, self._claim.since = Need.ANSWER, now
        self._again = True
        if self._task is None or self._task.done():
            self._task = asyncio.ensure_future(self._catch_up())

    def stop(self) -> None:
        self._has_stopped = True

    def _request(self) -> Request:
        return Request(self._state.snapshot, self._state.held, self._state.cards)

    async def _catch_up(self) -> None:
        while (self._again or self._wanted != self._finished) and not self._has_stopped:
            self._again = False
            if self._wanted == self._shown != self._finished:
                await self._rest()
            if not self._wanted == self._shown == self._finished:
                solve = asyncio.create_task(self._solve())
                while not (await asyncio.wait([solve], timeout=_PATIENCE))[0]:
                    if self._again or self._claim.need is not Need.DETAIL:
                        self._publish()
            if self._wanted == self._shown:
                self.glimpsed = self.heard
            if self._wanted == self._shown == self._finished:
                self.answered = self.heard
            asyncio.get_running_loop().call_later(_HEAD_START * self._again, self._publish)

    async def _rest(self) -> None:
        while self._wanted == self._shown and time.monotonic() < self._changed_at + _REST:
            await asyncio.sleep(0.01)

    async def _solve(self) -> None:
        if frame := self._site.frames.cached(self._wanted):
            return self._take(self._wanted, self.heard, frame)
        is_new = self._wanted != self._shown
        need = Need.LECTURER if self._is_lecturer else Need.ANSWER if is_new else Need.DETAIL
        self._claim = Claim(need, time.monotonic() if is_new else self._finished_at)
        async with self._crew().turns.turn(self._claim):
            request, heard = self._wanted, self.heard  # the newest, after any wait

            def is_wanted() -> bool:
                return not self._has_stopped and self._wanted == request

            if not is_wanted():
                return None
            crew, detail, is_slow = self._crew(), self._detail(), self._seconds > _SLOW
            try:
                frame, seconds = await self._site.frames.get(
                    crew, request, detail, is_slow, is_wanted
                )
            except Abandoned:
                self._seconds = _SLOW / 2
            except Exception as error:
                self._seconds = _SLOW / 2
                self._take(request, heard, explained(error))
            else:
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
        self._shown, self._finished, self.glimpsed = request, None, heard
        self.failure, self.glance = outcome if isinstance(outcome, str) else "", None
        if isinstance(outcome, Frame) and outcome.detail is Detail.GLANCE:
            self.glance = outcome
        elif isinstance(outcome, Frame):
            self.frame = outcome
        if isinstance(outcome, str) or outcome.detail is Detail.FULL:
            self._finished, self._finished_at, self.answered = request, time.monotonic(), heard
