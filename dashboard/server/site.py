"""All that the sessions of one site have in common. Every way to start sets one up alike."""

from collections.abc import Hashable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

from cachetools import LRUCache

from corrcore.models import Model
from dashboard.cards.registry import cards_in_view
from dashboard.cards.request import Request, compute
from dashboard.catalogue import BUILT_IN, Catalogue
from dashboard.compute.frame import Detail, Frame
from dashboard.failures import Failure
from dashboard.model_files import ModelFile
from dashboard.server.cache import FrameCache
from dashboard.server.pool import SECONDS, Pool, ThreadPool, WorkerPool
from dashboard.server.worker import in_background
from dashboard.state.snapshot import Snapshot

_MOST_IDLE_ANSWERS = 20_000


class Site:
    """The models and lessons on offer, with their pools. A bad file raises `ValueError`."""

    def __init__(
        self,
        model_files: Sequence[Path] = (),
        lessons: Sequence[Path] = (),
        classes: Sequence[type[Model]] = (),
    ) -> None:
        self._built_in, self.cache = _shared()
        self.cores, self._threads = self._built_in.cores, ThreadPool()
        self.idle_answers = LRUCache[Hashable, Any](_MOST_IDLE_ANSWERS)  # see previews.py
        self.pools: dict[ModelFile, WorkerPool] = {}
        self.catalogue = Catalogue.load(
            model_files, lessons, classes, lambda x: self.pools.setdefault(x, WorkerPool(x)).call
        )

    def pool(self, model: type[Model]) -> Pool:
        if file := self.catalogue.origins.get(model):
            return self.pools[file]
        return self._built_in if model in BUILT_IN else self._threads

    async def frame(self, request: Request, detail: Detail, is_slow: bool) -> Frame:
        """Return a frame that belongs to no session, as for a lesson's file."""
        pool = self.pool(request.snapshot.model_class)
        return (await self.cache.get(pool, request, detail, is_slow, lambda: True))[0]

    def warm_up(self) -> None:
        """Solve the first frame. A drag keeps two workers busy in turn, so start two if it may."""
        orders = Request(start := Snapshot(BUILT_IN[0]), (), cards_in_view(start)).orders()
        solve = partial(self._built_in.call, partial(compute, orders), SECONDS)
        for parts in [in_background(solve) for _ in range(min(2, self.cores))]:
            if not isinstance(parts.result(), Failure):
                self.cache.store(dict(zip(orders, parts.result(), strict=True)))


@cache
def _shared() -> tuple[WorkerPool, FrameCache]:
    """Return one of each for the process, since a served script makes a site for every session."""
    return WorkerPool(), FrameCache()
