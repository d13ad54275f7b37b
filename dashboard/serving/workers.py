"""Where computation runs: one lane for live frames, and a low-priority one for all that is slow."""

from __future__ import annotations

import asyncio
import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import psutil

Result = TypeVar("Result")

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
            return ProcessPoolExecutor(min(count, 61), context, _start_process, (model_files, slow))

        return cls(new_pool)

    @classmethod
    def threads(cls) -> Workers:
        """For a notebook, whose own models no other process could import."""
        return cls(lambda slow: ThreadPoolExecutor(2, initializer=_hush_warnings))

    def pool(self, slow: bool) -> Executor:
        if slow not in self._pools:
            self._pools[slow] = self._new_pool(slow)
        return self._pools[slow]

    async def run(self, task: Callable[..., Result], *arguments: Any, slow: bool) -> Result:
        """A pool that has lost a process is replaced, and the task gets one more try."""
        for _ in range(2):
            pool = self.pool(slow)
            try:
                return await asyncio.wrap_future(pool.submit(task, *arguments))
            except BrokenExecutor:
                if self._pools.get(slow) is pool:
                    del self._pools[slow]
        raise ValueError("the worker process stopped, perhaps for lack of memory")

    def close(self) -> None:
        for pool in self._pools.values():
            pool.shutdown(wait=False, cancel_futures=True)


def _start_process(model_files: Sequence[Path], slow: bool) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server to handle
    threading.Thread(target=_end_with_parent, daemon=True).start()
    if slow:
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 19))

    from dashboard.catalogue import models_in  # late: it loads NumPy

    _hush_warnings()
    for path in model_files:
        models_in(path)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def _hush_warnings() -> None:
    """The page shows these itself."""
    from corrcore import CouplingWarning, TruncationWarning

    for category in (CouplingWarning, TruncationWarning):
        warnings.filterwarnings("ignore", category=category, module="dashboard")
