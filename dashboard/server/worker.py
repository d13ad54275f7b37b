"""One worker process, from the outside. Whatever becomes of it, a task gets an answer."""

import os
import pickle
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import psutil

from dashboard.failures import attempt, cause_of_death
from dashboard.server.worker_process import ANSWER

# Each core has a worker already.
_ENVIRONMENT = {
    f"{name}_THREADS": "1" for name in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM")
}
# Not the lowest: limits go by the clock, so slow work must get on while a class drags.
_LOW_PRIORITY = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 10)
_GRACE_SECONDS = 10  # for a start, and for a worker whose own timer has failed


class Worker:
    def __init__(self) -> None:
        # Not by `multiprocessing`, which would run the server's main script again.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-u", "-m", "dashboard.server.worker_process", str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ENVIRONMENT | {"PYTHONPATH": _search_path()},
        )
        self._server = os.getpid()
        self.end = weakref.finalize(self, _end, self._process, self._server)  # at exit too

    @property
    def is_usable(self) -> bool:
        """Whether it is alive and ours. One that a forked server inherits is still its parent's."""
        return self._server == os.getpid() and self.end.alive and self._process.poll() is None

    def lower_priority(self) -> None:
        """Lower it for the process's children too: on Windows, a venv's python.exe only launches
        the real one. A child that starts after its parent was lowered inherits the priority."""
        with suppress(psutil.Error):
            (process := psutil.Process(self._process.pid)).nice(_LOW_PRIORITY)
            for child in process.children(recursive=True):
                child.nice(_LOW_PRIORITY)

    def ask(self, task: Callable[[], Any], seconds: float) -> Any:
        """Return a task's result or its `Failure`. It blocks, for these seconds at most."""
        request, process = pickle.dumps((seconds, pickle.dumps(task))), self._process
        assert process.stdin and process.stdout
        backstop = threading.Timer(seconds + _GRACE_SECONDS, self.end)
        backstop.daemon = True
        backstop.start()
        last_words = b""
        with suppress(OSError, ValueError, EOFError, pickle.UnpicklingError):
            process.stdin.write(request)
            process.stdin.flush()
            if (last_words := process.stdout.read(1)) == ANSWER:
                answer = pickle.load(process.stdout)
                backstop.cancel()
                return attempt(partial(pickle.loads, answer))
            last_words += process.stdout.read()
        code, was_overdue = process.wait(), not self.end.alive
        backstop.cancel()
        self.end()
        return cause_of_death(last_words.decode(errors="replace"), code, seconds, was_overdue)


def in_background(task: Callable[[], Any]) -> Future[Any]:
    """Return the future outcome of a task, on a thread that can't keep the server from stopping."""
    future: Future[Any] = Future()
    future.set_running_or_notify_cancel()
    threading.Thread(target=lambda: future.set_result(attempt(task)), daemon=True).start()
    return future


def _search_path() -> str:
    """Return the server's own, after the copy that `panel serve` may have loaded from elsewhere."""
    own = [] if (home := str(Path(__file__).parents[2])) in sys.path else [home]
    return os.pathsep.join(entry or os.curdir for entry in (*own, *sys.path))


def _end(process: subprocess.Popen[bytes], server: int) -> None:
    if server == os.getpid():  # a forked server only lets go of its parent's workers
        family = []
        with suppress(psutil.Error):
            family = psutil.Process(process.pid).children(True) if process.poll() is None else []
        process.kill()
        for member in family:
            with suppress(psutil.Error):
                member.kill()
    process.wait()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()
