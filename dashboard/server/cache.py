"""The cache of frames' parts, which all sessions share. It also joins equal requests under way."""

import asyncio
import pickle
import threading
import time
from collections.abc import Sequence
from functools import partial
from typing import Any

from cachetools import LRUCache

from dashboard.cards.request import PartKey, Request, compute
from dashboard.compute.frame import Detail, Frame
from dashboard.failures import Failure
from dashboard.server.pool import Pool, Wanted
from dashboard.state.snapshot import Snapshot

_CACHE_BYTES = 96 * 2**20

# Parts that are computed together, and so fail together: their task, and who waits for it.
_Batch = tuple[asyncio.Task[tuple[dict[PartKey, Any], float]], list[Wanted]]


class FrameCache:
    def __init__(self) -> None:
        self._lock = threading.Lock()  # a page may be built off the event loop
        self._parts = LRUCache[PartKey, Any](_CACHE_BYTES, lambda x: 4000 + len(pickle.dumps(x)))
        self._under_way: dict[frozenset[PartKey], _Batch] = {}

    def cached(self, request: Request) -> Frame | None:
        """Return the full frame, if all its parts are here."""
        known = self._known(orders := request.orders())
        return request.frame([known[x] for x in orders]) if known.keys() >= {*orders} else None

    def store(self, parts: dict[PartKey, Any]) -> None:
        for failure in (part for part in parts.values() if isinstance(part, Failure)):
            failure.log()
        with self._lock:
            self._parts.update(parts)

    async def get(
        self, pool: Pool, request: Request, detail: Detail, is_slow: bool, wanted: Wanted
    ) -> tuple[Frame, float]:
        """Return a frame, and the processor's seconds for those of its parts that were not here."""
        parts = self._known(orders := request.orders(detail))
        missing, batches, seconds = set(orders) - parts.keys(), [], 0.0
        for key, batch in self._under_way.items():
            if key <= missing:  # so that no one waits on, or fails by, another's state
                batches.append(batch)
                missing -= key
        if own := [order for order in dict.fromkeys(orders) if order in missing]:
            batches.append((task := asyncio.create_task(self._compute(pool, own, is_slow)), []))
            self._under_way[frozenset(own)] = batches[-1]
            # Its sessions may all have left, and asyncio would log a failure that no one took.
            task.add_done_callback(lambda done: done.cancelled() or done.exception())
        for _, waiters in batches:
            waiters.append(wanted)
        for task, _ in batches:  # shielded, since another session may wait for the same task
            computed, took = await asyncio.shield(task)
            parts, seconds = parts | computed, seconds + took
        return request.frame([parts[order] for order in orders], detail), seconds

    def _known(self, orders: Sequence[PartKey]) -> dict[PartKey, Any]:
        with self._lock:
            return {order: self._parts[order] for order in orders if order in self._parts}

    async def _compute(
        self, pool: Pool, orders: list[PartKey], is_slow: bool
    ) -> tuple[dict[PartKey, Any], float]:
        task, (_, waiters) = partial(_timed, orders), self._under_way[frozenset(orders)]
        is_slow = is_slow or any(_is_enlarged(order.snapshot) for order in orders)
        try:
            parts, seconds = await pool.run(task, is_slow, lambda: any(x() for x in waiters))
        finally:
            del self._under_way[frozenset(orders)]
        self.store(computed := dict(zip(orders, parts, strict=True)))
        return computed, seconds


def _timed(orders: Sequence[PartKey]) -> tuple[list[Any], float]:
    start = time.thread_time()
    return compute(orders), time.thread_time() - start


def _is_enlarged(snapshot: Snapshot) -> bool:
    """Return whether it has three photons or a raised truncation, which make a frame slow."""
    return any(type(x) is int and x > snapshot.options[k].default for k, x in snapshot.overrides)
