"""Where computation runs: one lane for live frames, and a low-priority one for all that is slow."""

from __future__ import annotations

import asyncio
import multiprocessing
import os
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from dashboard.serving import process

# The processor time that one task may take, in the live lane and in the slow one.
SECONDS = (1, 60)

_BLAS_THREADS = ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM")


def tune_environment() -> None:
    """For this process, if it has not loaded NumPy yet, and for those that it starts."""
    # Each core has a worker already, and at these sizes BLAS threads only compete.
    os.environ.update({f"{library}_THREADS": "1" for library in _BLAS_THREADS})
    # glibc would hand every large temporary back to the system, and fault it in again.
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32 * 2**20))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(64 * 2**20))


def core_count() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


class Workers:
    def __init__(self, new_pool: Callable[[bool], Executor]) -> None:
        process.hush_warnings()
        self._new_pool = new_pool
        self._pools: dict[bool, Executor] = {}

    @classmethod
    def processes(cls, model_files: Sequence[Path] = ()) -> Workers:
        """Spawned, as on Windows and macOS, and only as the load calls for them."""
        tune_environment()
        context = multiprocessing.get_context("spawn")

        def new_pool(slow: bool) -> Executor:
            count = max(2, core_count() // 2) if slow else core_count()
            # Windows can't wait on more than 61.
            return ProcessPoolExecutor(min(count, 61), context, process.start, (model_files, slow))

        return cls(new_pool)

    @classmethod
    def threads(cls) -> Workers:
        """For a notebook, whose own models no other process could import."""
        return cls(lambda slow: ThreadPoolExecutor(2))

    def pool(self, slow: bool) -> Executor:
        if slow not in self._pools:
            self._pools[slow] = self._new_pool(slow)
        return self._pools[slow]

    async def run(self, task: Callable[..., Any], *arguments: Any, slow: bool) -> Any:
        """A task that overstays the live lane starts again in the slow one."""
        for lane in (False, True)[slow:]:
            with suppress(process.Overtime):
                return await self._run(
                    lane, partial(process.within, SECONDS[lane], task, *arguments)
                )
        raise ValueError(
            f"it takes more than the {SECONDS[True]} s that the dashboard allows; the library has "
            "no such limit"
        )

    async def _run(self, slow: bool, task: Callable[[], Any]) -> Any:
        """A pool that has lost a process is replaced, and the task gets one more try."""
        for _ in range(2):
            pool = self.pool(slow)
            try:
                return await asyncio.wrap_future(pool.submit(task))
            except BrokenExecutor:
                if self._pools.get(slow) is pool:
                    del self._pools[slow]
        raise ValueError("the worker process stopped, perhaps for lack of memory")

    def close(self) -> None:
        for pool in self._pools.values():
            pool.shutdown(wait=False, cancel_futures=True)
