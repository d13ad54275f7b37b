"""One session's work for idle time: the sliders' previews, and the check of the truncation."""

import asyncio
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from dashboard.failures import Failed
from dashboard.server.pool import Abandoned, Task
from dashboard.server.site import Site
from dashboard.state.snapshot import Snapshot
from dashboard.studies.points import Point, physics_of, points
from dashboard.studies.previews import (
    COARSE,
    FINE,
    IdleResults,
    Preview,
    along,
    sliders_with_previews,
)
from dashboard.studies.truncation import doubts

_BATCH = 4  # points in one task, which is then soon out of any drag's way


class Previews:
    """Works towards the results for the state that `target` gives, and stops while that is None.

    A task starts only when no session waits for a frame, and then runs at low priority. Results
    are kept by the site, so visitors in the same state share them.
    """

    def __init__(
        self, site: Site, target: Callable[[], Snapshot | None], changed: Callable[[], None]
    ) -> None:
        self._site, self._target, self._changed = site, target, changed
        self.results, self._has_all_sliders = IdleResults(), False
        self._is_watched = False
        self._done: Hashable = None
        self._task: asyncio.Task[None] | None = None

    def look_at(self, has_all_sliders: bool) -> None:
        """Note that a browser shows the main sliders, or all. Until then, nothing is computed."""
        self._has_all_sliders, self._is_watched = bool(has_all_sliders), True

    def follow(self) -> None:
        """Start to work, if the target has changed."""
        if (self._task is None or self._task.done()) and self._goal() not in (None, self._done):
            self._task = asyncio.ensure_future(self._catch_up())

    def _goal(self) -> tuple[Snapshot, str, tuple[tuple[str, ...], ...]] | None:
        """Return the physics, the readout's name, and the groups of sliders in view."""
        if not self._is_watched or (now := self._target()) is None:
            return None
        groups = (
            sliders_with_previews(now)[: 1 + self._has_all_sliders] if now["view.previews"] else ()
        )
        return physics_of(now), now["view.readout"], groups

    async def _catch_up(self) -> None:
        while (goal := self._goal()) not in (None, self._done):
            assert goal
            snapshot, name, groups = goal
            with suppress(Abandoned):
                wanted = partial(self._is_goal, goal)
                for keys in groups:
                    await self._curves(snapshot, name, keys, COARSE, wanted)
                if self.results.checked != snapshot:
                    found = await self._shared([snapshot], 1, _doubts, {}, snapshot, wanted)
                    self.results.checked, self.results.doubts = snapshot, found[snapshot]
                    self._changed()
                for keys in groups:
                    await self._curves(snapshot, name, keys, FINE, wanted)
                self._done = goal

    def _is_goal(self, goal: Hashable) -> bool:
        return self._goal() == goal

    async def _curves(
        self, now: Snapshot, name: str, keys: Sequence[str], count: int, wanted: Callable[[], bool]
    ) -> None:
        """Bring the previews of some sliders up to this many points, and publish them together."""
        due = {key: along(now, key, count) for key in keys}
        due = {k: x for k, x in due.items() if not self.results.has(k, now, name, len(x))}
        states = [(name, state) for line in due.values() for state in line.values()]
        found = await self._shared(states, _BATCH, _points, Point(), now, wanted)
        for key, line in due.items():
            curve = tuple(found[name, state] for state in line.values())
            self.results.curves[key] = Preview(now, name, tuple(line), curve)
        if due:
            self._changed()

    async def _shared(
        self,
        questions: Sequence[Any],
        batch: int,
        answer: Callable[[list[Any]], list[Any]],
        failed: Any,
        now: Snapshot,
        wanted: Callable[[], bool],
    ) -> dict[Any, Any]:
        """Return the answers, from the site's store or from workers, or raise `Abandoned`."""
        store, pool = self._site.idle_answers, self._site.pool(now.model_class)
        found = {x: store[x] for x in questions if x in store}
        left = [x for x in dict.fromkeys(questions) if x not in found]

        async def work() -> None:
            while left and wanted():
                async with pool.scheduler.idle_turn():
                    if wanted() and (some := left[:batch]):
                        del left[:batch]
                        task: Task = partial(answer, some)
                        try:
                            answers = await pool.run(task, True, wanted)
                        except Failed:  # the model hung, or crashed its worker
                            answers = [failed] * len(some)
                        except Abandoned:
                            return
                        store.update(new := dict(zip(some, answers, strict=True)))
                        found.update(new)

        await asyncio.gather(*(work() for _ in range(self._site.cores)))
        if len(found) < len(set(questions)):
            raise Abandoned
        return found


def _points(questions: list[tuple[str, Snapshot]]) -> list[Point]:
    return points(questions[0][0], [snapshot for _, snapshot in questions])


def _doubts(snapshots: list[Snapshot]) -> list[Any]:
    return [*map(doubts, snapshots)]
