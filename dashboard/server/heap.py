"""Hands freed memory back to the system. glibc keeps it for the process until it is asked."""

import ctypes
import threading
import time
from collections.abc import Callable
from contextlib import suppress

# In seconds of the processor's time, between two looks a second apart.
_IDLE, _BUSY = 0.02, 0.1


def trim_heap_when_idle() -> None:
    """Give the free pages back in each pause after some work. Other C libraries need no asking.

    During the work they would be taken again at once, and each would cost a page fault.
    """
    with suppress(OSError, AttributeError, TypeError):
        threading.Thread(target=_watch, args=[ctypes.CDLL(None).malloc_trim], daemon=True).start()


def _watch(trim: Callable[[int], int]) -> None:
    """Call glibc's `malloc_trim` in each pause, for as long as the process lives."""
    trimmed_at = 0.0
    while True:
        before = time.process_time()
        time.sleep(1)
        now = time.process_time()
        if now - before < _IDLE and now - trimmed_at > _BUSY:
            trim(0)
            trimmed_at = time.process_time()
