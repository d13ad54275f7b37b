"""Who goes next, when more sessions want a frame than there are cores: the earliest deadline."""

import asyncio
import math
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, nullcontext

# Returns a deadline, which may be infinite, and a time that breaks ties. Both may change in a wait.
Priority = Callable[[], tuple[float, float]]

# Seconds after which a turn passes on, though its work is not done: no one waits for a slow frame.
_LONGEST_TURN = 0.3
_QUIET = 0.1  # seconds with no frame under way, after which the cores count as idle


class Scheduler:
    def __init__(self, places: int) -> None:
        self.places, self.running = places, set[object]()
        self._waiting: dict[asyncio.Future[None], Priority] = {}
        self._frames, self._idle_turns, self._busy_at = 0, 0, 0.0
        self._idle_queue = asyncio.Lock()

    @property
    def is_crowded(self) -> bool:
        return len(self._waiting) > self.places

    def queue_length(self) -> int:
        """Return how many wait with a deadline."""
        return sum(priority()[0] < math.inf for priority in self._waiting.values())

    @asynccontextmanager
    async def turn(self, priority: Priority) -> AsyncIterator[None]:
        """Wait for one of the places, and hold it for the body."""
        loop = asyncio.get_running_loop()
        self._waiting[called := loop.create_future()] = priority
        self._frames += 1
        self._pass_on(None)
        try:
            await called
            loop.call_later(_LONGEST_TURN, self._pass_on, called)
            yield
        finally:
            self._waiting.pop(called, None)
            self._frames, self._busy_at = self._frames - 1, time.monotonic()
            self._pass_on(called)

    @asynccontextmanager
    async def idle_turn(self, wanted: Callable[[], bool] | None = None) -> AsyncIterator[None]:
        """Wait until no session has needed a frame for a moment, and hold one core for the body.

        With `wanted`, the wait also ends once that is false, which the body must then check.
        Without, it queues, so that a hall of waiting sessions costs no more than one.
        """
        async with nullcontext() if wanted else self._idle_queue:
            while not self._has_idle_core() and (wanted is None or wanted()):
                await asyncio.sleep(_QUIET / 2)
        self._idle_turns += 1
        try:
            yield
        finally:
            self._idle_turns -= 1

    def _has_idle_core(self) -> bool:
        is_quiet = not self._frames and time.monotonic() > self._busy_at + _QUIET
        return is_quiet and self._idle_turns < max(1, self.places - 1)

    def _pass_on(self, ended: object) -> None:
        self.running.discard(ended)
        while self._waiting and len(self.running) < self.places:
            del self._waiting[called := min(self._waiting, key=lambda x: self._waiting[x]())]
            if not called.cancelled():
                self.running.add(called)
                called.set_result(None)
