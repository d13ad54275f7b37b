"""Keeps one visitor's frame up with their state."""

import asyncio
from collections.abc import Callable

from dashboard.failures import explained
from dashboard.frame.parts import Frame
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import State
from dashboard.work.crews import Abandoned
from dashboard.work.site import Site

# While a slow frame is on its way, the rest of the page still follows the state this often.
_PATIENCE = 0.4

# Drawing takes the event loop some 10 ms, so the next solve is handed to a worker first.
_HEAD_START = 0.003


class Redraw:
    """One solve is in flight at a time. It is drawn, and then the newest state is solved.

    A slow one is given up once the state has moved on, so that no visitor is caught by it.

    Attributes:
        frame: The last good one.
        failure: Why the present state has none.
        heard: The number of the browser's latest command.
        answered: The number of the latest command that `frame` or `failure` accounts for.
    """

    def __init__(self, state: State, site: Site, publish: Callable[[], None]) -> None:
        self._state, self._site, self._publish = state, site, publish
        self.frame: Frame | None = site.frames.cached(*self._wanted())
        self.failure, self.heard, self.answered = "", 0, 0 if self.frame else -1
        self._tried = self._wanted() if self.frame else None
        self._was_slow = self._again = self._has_stopped = False
        self._task: asyncio.Task[None] | None = None

    def request(self) -> None:
        self._again = True
        if self._task is None or self._task.done():
            self._task = asyncio.ensure_future(self._catch_up())

    def stop(self) -> None:
        self._has_stopped = True

    def _wanted(self) -> tuple[Snapshot, tuple[Snapshot, ...], tuple[str, ...]]:
        return self._state.snapshot, self._state.held, self._state.cards

    async def _catch_up(self) -> None:
        while self._again and not self._has_stopped:
            self._again, heard, wanted = False, self.heard, self._wanted()
            if wanted != self._tried:
                solve = asyncio.create_task(self._solve(*wanted))
                while not (await asyncio.wait([solve], timeout=_PATIENCE))[0]:
                    self._publish()
                if not solve.result():
                    self._again = True
                    continue
            self._tried, self.answered = wanted, heard
            asyncio.get_running_loop().call_later(_HEAD_START * self._again, self._publish)

    async def _solve(
        self, snapshot: Snapshot, held: tuple[Snapshot, ...], cards: tuple[str, ...]
    ) -> bool:
        """Whether it came to an end, with a frame or a failure."""

        def is_wanted() -> bool:
            return not self._has_stopped and self._wanted() == (snapshot, held, cards)

        crew, slow, self._was_slow = self._site.crew(snapshot.model_class), self._was_slow, False
        try:
            self.frame, self._was_slow = await self._site.frames.get(
                crew, snapshot, held, slow, is_wanted, cards
            )
            self.failure = ""
        except Abandoned:
            return False
        except Exception as error:
            self.failure = explained(error)
        return True
