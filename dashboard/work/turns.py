"""Who goes next, when more visitors want a frame than there are cores."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from enum import IntEnum

# Seconds after which a turn passes on, though its work is not done: no one waits for a slow frame.
_LONGEST = 0.3


class Need(IntEnum):
    LECTURER = 0
    ANSWER = 1  # the page shows nothing of the present state
    DETAIL = 2


@dataclass(eq=False)
class Claim:
    """It may change while it waits. The greatest need goes first, and then the oldest."""

    need: Need
    since: float


class Turns:
    def __init__(self, places: int) -> None:
        self.places, self._taken = places, set[object]()
        self._waiting: dict[Claim, asyncio.Future[None]] = {}

    @property
    def has_room(self) -> bool:
        """For one more turn, with a place left for whoever comes next."""
        return len(self._taken) + 1 < self.places

    def waiting(self, need: Need) -> int:
        """How many wait with at least this need."""
        return sum(claim.need <= need for claim in self._waiting)

    @asynccontextmanager
    async def turn(self, claim: Claim) -> AsyncIterator[None]:
        loop, timer = asyncio.get_running_loop(), None
        called = self._waiting[claim] = loop.create_future()
        self._pass_on(None)
        try:
            await called
            timer = loop.call_later(_LONGEST, self._pass_on, called)
            yield
        finally:
            self._waiting.pop(claim, None)
            if timer:
                timer.cancel()
            self._pass_on(called)

    def _pass_on(self, ended: object) -> None:
        self._taken.discard(ended)
        while self._waiting and len(self._taken) < self.places:
            called = self._waiting.pop(min(self._waiting, key=lambda x: (x.need, x.since)))
            if not called.cancelled():
                self._taken.add(called)
                called.set_result(None)
