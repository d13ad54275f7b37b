"""Life inside a worker process: how it starts, how long a task may take, and how it ends."""

import _thread
import gc
import math
import multiprocessing
import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import psutil

_WATCH_SECONDS = 0.2

_deadline = math.inf  # of the present task, in processor time


class Overtime(BaseException):
    """Not an `Exception`, so that no task can catch it by accident."""


def start(model_files: Sequence[Path], slow: bool) -> None:
    signal.signal(signal.SIGINT, _interrupted)
    threading.Thread(target=_watch, daemon=True).start()
    if slow:
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 19))

    from dashboard.catalogue import models_in  # late: it loads NumPy

    hush_warnings()
    for path in model_files:
        models_in(path)
    gc.freeze()


def within(seconds: float, task: Callable[..., Any], *arguments: Any) -> Any:
    """Raises `Overtime` once the task has had that much processor time. Threads have no limit."""
    global _deadline
    _deadline = time.process_time() + seconds
    try:
        return task(*arguments)
    finally:
        _deadline = math.inf


def hush_warnings() -> None:
    """The page shows these itself."""
    from corrcore import CouplingWarning, TruncationWarning

    for category in (CouplingWarning, TruncationWarning):
        warnings.filterwarnings("ignore", category=category, module="dashboard")


def _interrupted(*_: object) -> None:
    """A real Ctrl+C finds no deadline passed, and is left to the server."""
    global _deadline
    if time.process_time() > _deadline:
        _deadline = math.inf
        raise Overtime


def _watch() -> None:
    server = multiprocessing.parent_process()
    while server and server.is_alive():
        server.join(_WATCH_SECONDS)
        if time.process_time() > _deadline:
            _thread.interrupt_main()
    os._exit(0)
