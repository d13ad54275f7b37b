"""Keeps one session's frame up with its state."""

import asyncio
import math
import time
from collections.abc import Callable
from contextlib import suppress

from dashboard.cards.request import Request
from dashboard.compute.frame import Detail, Frame, Progress
from dashboard.failures import explained
from dashboard.server.pool import LIVE_SECONDS, Abandoned, Pool
from dashboard.server.site import Site
from dashboard.state.schema import NONE
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import State

# All in seconds. The deadlines after a change: for the cards that come first, and for all of them.
_FIRST_DEADLINE, _LAST_DEADLINE = 1.5, 5.0

_PATIENCE = 0.4  # while a slow frame is on its way, the rest of the page follows this often
_HEAD_START = 0.002  # for the next solve to reach a worker, before drawing takes the event loop
_IN_A_DRAG = 0.2  # a change that comes this soon after the last is part of one
_UNTIL_WOKEN = 60.0  # by a command, or by the end of a solve
_REST = 0.06  # with no change, after which a coarse frame is refined

# Of the processor. A quick frame is never made coarser, and a slow one's next has low priority.
_QUICK, _SLOW = 0.03, LIVE_SECONDS


class Redraw:
    """Solves the newest state, and skips those that came and went meanwhile.

    In a drag or in a crowd the first answer is coarse, and the full one follows. A drag has a
    second solve in flight while a core is idle. A slow solve is given up once the state has moved
    on. `publish` is called whenever the page should show the `progress`. `adjusted` gives the
    state that is solved in place of the visitor's own.
    """

    def __init__(
        self,
        state: State,
        site: Site,
        publish: Callable[[], None],
        is_lecturer: bool = False,
        adjusted: Callable[[Snapshot], Snapshot] = lambda snapshot: snapshot,
    ) -> None:
        self._adjusted = adjusted
        self._state, self._site, self._publish = state, site, publish
        self._wanted, self._is_lecturer = self._request(), is_lecturer
        self.progress = Progress()
        # The requests of the latest answer, and of the latest that needs no refining.
        self._shown: Request | None = None
        self._finished: Request | None = None
        self._looked_up: Request | None = None  # in the cache
        self._changes = [time.monotonic()]  # the times of those that some card still lacks
        self._changed_at = self._started_at = self._previewed_at = self._finished_at = 0.0
        self._seconds = 2 * _QUICK  # that a frame is expected to take
        self._is_dragged = self._has_heard = self._has_news = self._has_stopped = False
        self._solving: dict[object, Request] = {}
        self._event = asyncio.Event()
        self._task: asyncio.Task[None] | None = None

    def request(self) -> None:
        """Note that the browser has given a command, which may have changed the state."""
        if (wanted := self._request()) != self._wanted:
            now = time.monotonic()
            # A slider that plays waits for each full frame, and so gains nothing by a coarse one.
            is_by_hand = wanted.snapshot["view.play"] == NONE
            self._is_dragged = is_by_hand and now - self._changed_at < _IN_A_DRAG
            self._changed_at = now
            self._wanted, self._changes = wanted, [*self._changes, now]
        self._has_heard = True
        self._event.set()
        if self._task is None or self._task.done():
            self._task = asyncio.ensure_future(self._catch_up())

    def stop(self) -> None:
        self._has_stopped = True
        self._event.set()

    def _request(self) -> Request:
        state, plot_options = self._state, self._state.plot_options
        return Request(
            plot_options.applied(self._adjusted(state.snapshot)),
            state.held_in_view,
            state.cards,
            plot_options,
        )

    def _pool(self) -> Pool:
        return self._site.pool(self._wanted.snapshot.model_class)

    async def _catch_up(self) -> None:
        """Start solves and publish their results, until the full frame is on the page."""
        loop, published = asyncio.get_running_loop(), time.monotonic()
        while not self._has_stopped:
            self._event.clear()
            pause = self._start_solve()
            if self._wanted == self._shown:
                self.progress.partly_answered = self.progress.heard
            if is_done := self._wanted == self._shown == self._finished:
                self.progress.answered, self._changes = self.progress.heard, []
            patience = _FIRST_DEADLINE if self._pool().scheduler.is_crowded else _PATIENCE
            is_late = self._has_heard and time.monotonic() - published > patience
            if is_done or is_late or self._has_news:
                loop.call_later(0 if is_done else _HEAD_START, self._publish)
                self._has_heard, self._has_news, published = False, False, time.monotonic()
            if is_done:
                return
            with suppress(TimeoutError):
                async with asyncio.timeout(min(pause, patience) if self._has_heard else pause):
                    await self._event.wait()

    def _start_solve(self) -> float:
        """Start a solve if one is due, and return the seconds after which to look again."""
        now, wanted, scheduler = time.monotonic(), self._wanted, self._pool().scheduler
        if wanted == self._shown == self._finished or wanted in self._solving.values():
            return _UNTIL_WOKEN
        is_new, self._looked_up = wanted != self._looked_up, wanted
        if is_new and (frame := self._site.cache.cached(wanted)):
            self._take(wanted, self.progress.heard, now, frame)
            return 0
        due = self._changed_at + _REST if wanted == self._shown else now
        if self._solving:
            has_room = len(scheduler.running) + 1 < scheduler.places
            is_welcome = len(self._solving) == 1 and self._is_dragged and has_room
            due = self._started_at + self._seconds / 2 if is_welcome else now + _UNTIL_WOKEN
        if due > now:
            return due - now
        task = asyncio.create_task(self._solve())
        self._solving[task], self._started_at = wanted, now
        task.add_done_callback(self._solving.pop)
        task.add_done_callback(lambda _: self._event.set())
        return _UNTIL_WOKEN

    def _deadlines(self) -> tuple[float, float]:
        """Return when the first cards are due, and when all are. Refining has no deadline."""
        unseen = next((at for at in self._changes if at > self._previewed_at), math.inf)
        return unseen + _FIRST_DEADLINE, min(self._changes, default=math.inf) + _LAST_DEADLINE

    def _priority(self) -> tuple[float, float]:
        return -math.inf if self._is_lecturer else min(self._deadlines()), self._finished_at

    async def _solve(self) -> None:
        async with (pool := self._pool()).scheduler.turn(self._priority):
            # After any wait, it is the newest state that is solved.
            request, heard, began = self._wanted, self.progress.heard, time.monotonic()
            self._solving[asyncio.current_task()] = request
            if self._has_stopped or pool is not self._pool():
                return

            def is_wanted() -> bool:
                return not self._has_stopped and self._wanted == request

            detail, is_slow = self._detail(), self._seconds > _SLOW
            self._seconds = min(self._seconds, _SLOW)
            try:
                frame, took = await self._site.cache.get(pool, request, detail, is_slow, is_wanted)
            except Abandoned:
                return
            except Exception as error:
                return self._take(request, heard, began, explained(error))
            self._seconds = took or self._seconds
            self._take(request, heard, began, frame)

    def _detail(self) -> Detail:
        """Return how much to solve now: the less, the more others wait."""
        scheduler, (first, last) = self._pool().scheduler, self._deadlines()
        if self._wanted == self._shown and len(self.progress.frames) == 1:
            return Detail.FULL
        queue = 0 if self._is_lecturer else scheduler.queue_length()
        if queue > 2 * scheduler.places and first < last and self._can_lag():
            return Detail.FIRST
        is_pressed = queue or (self._is_dragged and self._seconds > _QUICK)
        return Detail.COARSE if is_pressed else Detail.FULL

    def _can_lag(self) -> bool:
        """Return whether the page has older data for every card, which can stay on it, faded."""
        needed, model = {x.part for x in self._wanted.orders()}, self._wanted.snapshot.model_class
        frames = self.progress.frames[:1]
        return any(x.snapshot.model_class is model and x.parts.keys() >= needed for x in frames)

    def _take(self, request: Request, heard: int, began: float, outcome: Frame | str) -> None:
        """Show a frame or a failure, unless a later solve has overtaken it.

        Its solve started at the time `began`, when `heard` was the number of the browser's latest
        message.
        """
        if heard < self.progress.partly_answered and request != self._wanted:
            return
        self.progress.take(outcome, heard)
        self._shown, self._finished, self._has_news, self._previewed_at = request, None, True, began
        detail = outcome.detail if isinstance(outcome, Frame) else Detail.FULL
        if detail is not Detail.FIRST:
            self._changes = [at for at in self._changes if at > began]
        if detail is Detail.FULL:
            self._finished, self._finished_at = request, time.monotonic()
