"""Life inside a worker process. It takes tasks on its input, and answers each on its output."""

import faulthandler
import gc
import os
import pickle
import signal
import sys
import threading
import time
from contextlib import suppress
from functools import partial

import psutil

from dashboard.console import escape_unprintable
from dashboard.server.heap import trim_heap_when_idle

# An answer starts with this. All else is the stack of a worker that crashed or ran out of time.
ANSWER = b"\0"


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the server's, which ends its workers
    threading.Thread(target=_follow, args=[psutil.Process(int(sys.argv[1]))], daemon=True).start()
    tasks, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # A model's `input` and `print` must not reach those.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    escape_unprintable()
    faulthandler.enable(answers, all_threads=False)

    from dashboard.compute.bench import hush_warnings
    from dashboard.failures import Failure, attempt  # late: it loads NumPy, which takes a while

    hush_warnings()
    gc.freeze()
    trim_heap_when_idle()
    with suppress(EOFError, BrokenPipeError):
        while True:
            seconds, task = pickle.load(tasks)
            # This timer needs no turn in the interpreter, so it also ends a long native call.
            faulthandler.dump_traceback_later(seconds, file=answers, exit=True)
            answer = attempt(partial(_carry_out, task))
            faulthandler.cancel_dump_traceback_later()
            answers.write(ANSWER)
            pickle.dump(pickle.dumps(answer) if isinstance(answer, Failure) else answer, answers)
            answers.flush()


def _carry_out(task: bytes) -> bytes:
    return pickle.dumps(pickle.loads(task)())


def _follow(server: psutil.Process) -> None:
    """End with the server, even one that was killed."""
    with suppress(psutil.Error):
        while server.is_running() and server.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(0)


if __name__ == "__main__":
    main()
