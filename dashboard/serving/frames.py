"""The frames that visitors share."""

import asyncio
import pickle
import threading
import time
from collections.abc import Sequence
from typing import Any

from cachetools import LRUCache

from dashboard.frame.parts import Frame, Order, assemble, compute, orders_for
from dashboard.serving.workers import Workers
from dashboard.state.snapshot import Snapshot

_CACHE_BYTES = 96 * 2**20

# A visitor whose frame took more processor time than this has the next one in the slow lane.
_SLOW_SECONDS = 0.4


class Frames:
    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._lock = threading.Lock()  # a page may be built off the event loop
        self._parts: LRUCache[Order, Any] = LRUCache(_CACHE_BYTES, _footprint)
        self._under_way: dict[Order, asyncio.Task[tuple[dict[Order, Any], float]]] = {}

    def cached(self, snapshot: Snapshot, held: Sequence[Snapshot]) -> Frame | None:
        known = self._known(orders := orders_for(snapshot, held))
        is_whole = known.keys() >= set(orders)
        return assemble(snapshot, held, [known[order] for order in orders]) if is_whole else None

    def store(self, parts: dict[Order, Any]) -> None:
        with self._lock:
            self._parts.update(parts)

    async def get(
        self, snapshot: Snapshot, held: Sequence[Snapshot], slow: bool
    ) -> tuple[Frame, bool]:
        """A frame, and whether it was slow. Only parts that no one has asked for are solved."""
        orders = orders_for(snapshot, held)
        parts = self._known(orders)
        missing = [order for order in dict.fromkeys(orders) if order not in parts]
        if new := [order for order in missing if order not in self._under_way]:
            large = any(_is_enlarged(order.snapshot) for order in new)
            task = asyncio.create_task(self._compute(new, slow or large))
            self._under_way |= dict.fromkeys(new, task)
        # Shielded, since another visitor may be waiting for the same task.
        results = await asyncio.gather(*map(asyncio.shield, {self._under_way[o] for o in missing}))
        for computed, _ in results:
            parts |= computed
        slow = sum(seconds for _, seconds in results) > _SLOW_SECONDS if results else slow
        return assemble(snapshot, held, [parts[order] for order in orders]), slow

    def _known(self, orders: Sequence[Order]) -> dict[Order, Any]:
        with self._lock:
            return {order: self._parts[order] for order in orders if order in self._parts}

    async def _compute(self, orders: list[Order], slow: bool) -> tuple[dict[Order, Any], float]:
        try:
            parts, seconds = await self._workers.run(timed_parts, orders, slow=slow)
        finally:
            for order in orders:
                del self._under_way[order]
        self.store(computed := dict(zip(orders, parts, strict=True)))
        return computed, seconds


def timed_parts(orders: Sequence[Order]) -> tuple[list[Any], float]:
    start = time.thread_time()
    return compute(orders), time.thread_time() - start


def _is_enlarged(snapshot: Snapshot) -> bool:
    """Whether it has three photons, or a truncation above its default: a slow frame to come."""
    options = snapshot.options
    return any(
        type(value) is int and value > options[key].default for key, value in snapshot.overrides
    )


def _footprint(part: Any) -> int:
    return 4000 + len(pickle.dumps(part))
