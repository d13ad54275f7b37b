"""The frames that visitors share."""

import asyncio
import pickle
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from cachetools import LRUCache

from dashboard.failures import Failure
from dashboard.frame.parts import Detail, Frame, Order, Request, compute
from dashboard.state.snapshot import Snapshot
from dashboard.work.crews import Crew, Wanted

_CACHE_BYTES = 96 * 2**20


@dataclass(frozen=True)
class _Batch:
    """Parts that are being solved together, and so fail together."""

    orders: frozenset[Order]
    waiters: list[Wanted]
    task: asyncio.Task[tuple[dict[Order, Any], float]]


class Frames:
    def __init__(self) -> None:
        self._lock = threading.Lock()  # a page may be built off the event loop
        self._parts: LRUCache[Order, Any] = LRUCache(_CACHE_BYTES, _footprint)
        self._under_way: dict[frozenset[Order], _Batch] = {}

    def cached(self, request: Request, detail: Detail = Detail.FULL) -> Frame | None:
        known = self._known(orders := request.orders(detail))
        if known.keys() >= set(orders):
            return request.frame([known[order] for order in orders], detail)
        return None

    def store(self, parts: dict[Order, Any]) -> None:
        for part in parts.values():
            if isinstance(part, Failure):
                part.log()
        with self._lock:
            self._parts.update(parts)

    async def get(
        self, crew: Crew, request: Request, detail: Detail, slow: bool, wanted: Wanted
    ) -> tuple[Frame, float | None]:
        """A frame, and the processor's seconds for any parts that no one had asked for before."""
        orders = request.orders(detail)
        parts = self._known(orders)
        missing, batches = set(orders) - parts.keys(), []
        for batch in self._under_way.values():
            if batch.orders <= missing:  # so that no one waits on, or fails by, another's state
                batches.append(batch)
                missing -= batch.orders
        if missing:
            batches.append(
                self._start(crew, [o for o in dict.fromkeys(orders) if o in missing], slow)
            )
        for batch in batches:
            batch.waiters.append(wanted)
        # Shielded, since another visitor may be waiting for the same task.
        results = await asyncio.gather(*(asyncio.shield(batch.task) for batch in batches))
        for computed, _ in results:
            parts |= computed
        seconds = sum(seconds for _, seconds in results) if results else None
        return request.frame([parts[order] for order in orders], detail), seconds

    def _known(self, orders: Sequence[Order]) -> dict[Order, Any]:
        with self._lock:
            return {order: self._parts[order] for order in orders if order in self._parts}

    def _start(self, crew: Crew, orders: list[Order], slow: bool) -> _Batch:
        key, waiters = frozenset(orders), list[Wanted]()
        slow = slow or any(_is_enlarged(order.snapshot) for order in orders)

        async def solve() -> tuple[dict[Order, Any], float]:
            try:
                parts, seconds = await crew.run(
                    partial(_timed, orders), slow, lambda: any(wanted() for wanted in waiters)
                )
            finally:
                self._under_way.pop(key, None)
            self.store(computed := dict(zip(orders, parts, strict=True)))
            return computed, seconds

        batch = self._under_way[key] = _Batch(key, waiters, asyncio.create_task(solve()))
        batch.task.add_done_callback(_mark_as_seen)
        return batch


def _mark_as_seen(task: asyncio.Task[Any]) -> None:
    """Its visitors may all have left, and asyncio would log a failure that no one took."""
    if not task.cancelled():
        task.exception()


def _timed(orders: Sequence[Order]) -> tuple[list[Any], float]:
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
