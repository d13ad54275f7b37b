"""An action that many events may ask for, and that runs once, at the earliest time asked."""

import asyncio
import math
from collections.abc import Callable


class Timer:
    def __init__(self, action: Callable[[], None]) -> None:
        self._action, self._due = action, math.inf
        self._loop: asyncio.AbstractEventLoop | None = None
        self._handle: asyncio.TimerHandle | None = None

    @property
    def is_set(self) -> bool:
        return self._due < math.inf

    def within(self, seconds: float) -> None:
        """Have the action run within this time on the present event loop. Infinity is never."""
        loop = asyncio.get_running_loop()
        if loop is not self._loop:  # an earlier loop has ended, and its calls with it
            self._loop, self._due = loop, math.inf
        if (due := loop.time() + seconds) < self._due:
            self.cancel()
            self._due, self._handle = due, loop.call_at(due, self._run)

    def cancel(self) -> None:
        if self._handle:
            self._handle.cancel()
        self._due = math.inf

    def _run(self) -> None:
        self._due = math.inf
        self._action()
