"""The progress bar of a long call, and the points at which Ctrl+C stops it.

Work reports its progress in one way: it wraps a long loop in `track`.
"""

import os
import sys
import threading
import time
import traceback
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Future, wait
from contextvars import ContextVar, copy_context
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any, TypeVar

Item = TypeVar("Item")

SILENT_SECONDS = 2.0
_REDRAW_SECONDS = 0.1
_FORMAT = "{desc}: {percentage:3.0f}%|{bar}| {elapsed} gone"

# The first steps of a call are its slowest, so the time left is not estimated before this share is
# done, or this many seconds have gone.
_SHARE_TO_ESTIMATE, _SECONDS_TO_ESTIMATE = 0.1, 60.0


class _Bar:
    """The state of one call. The current step runs from `done` to `step_end`, as shares of 1."""

    def __init__(self, label: str | None) -> None:
        self.done, self.step_end = 0.0, 1.0
        self.is_cancelled = False
        self._label, self._began, self._thread = label, time.monotonic(), threading.get_ident()
        self._next_draw = self._began + SILENT_SECONDS
        self._shown: Any = None

    def draw(self) -> None:
        """Redraw if that is due. Only the caller's thread draws."""
        now = time.monotonic()
        if self._label is None or now < self._next_draw or threading.get_ident() != self._thread:
            return
        self._next_draw = now + _REDRAW_SECONDS
        if self._shown is None:
            self._shown = _tqdm_class()(
                desc=self._label, total=1, bar_format=_FORMAT, smoothing=0, leave=False
            )
            self._shown.start_t = time.time() - (now - self._began)
        self._shown.n = max(self._shown.n, self.done)
        if self.done >= _SHARE_TO_ESTIMATE or now - self._began >= _SECONDS_TO_ESTIMATE:
            self._shown.bar_format = _FORMAT + ", {remaining} left"
        self._shown.refresh()

    def close(self) -> None:
        self.is_cancelled = True
        if self._shown is not None:
            self._shown.close()


def _can_show_widgets() -> bool:
    """Return whether this runs in a notebook that has ipywidgets, and not in a Qt console."""
    is_console = any(name == "QT_API" or name.startswith("SPYDER") for name in os.environ)
    return "ipykernel.zmqshell" in sys.modules and not is_console and bool(find_spec("ipywidgets"))


@cache
def _tqdm_class() -> Any:
    """Return the class that draws a bar: a widget in a notebook, and otherwise text.

    `tqdm.auto` would choose too, but changes the process's warning filters while it does. And
    tqdm's own classes start a thread that stays, and fix the start method of `multiprocessing`.
    """
    text = import_module("tqdm.std")
    base = import_module("tqdm.notebook").tqdm if _can_show_widgets() else text.tqdm
    bar_class: Any = type("Bar", (base,), {"monitor_interval": 0})
    bar_class.set_lock(text.TqdmDefaultWriteLock.th_lock)  # which the user's own bars take too
    return bar_class


_bar: ContextVar[_Bar | None] = ContextVar("bar", default=None)


def track(items: Collection[Item], share: float = 0.2) -> Iterator[Item]:
    """Yield the items, and advance the bar over that `share` of what is left of the current step.

    Each item is then the current step for any loop inside.
    """
    if (bar := _bar.get()) is None:
        yield from items
        return
    start, outer_end = bar.done, bar.step_end
    width = share * (outer_end - start) / max(1, len(items))
    try:
        for count, item in enumerate(items, start=1):
            if bar.is_cancelled:
                raise KeyboardInterrupt
            bar.draw()
            bar.step_end = start + count * width
            yield item
            bar.done = bar.step_end
    finally:
        bar.step_end = outer_end


def is_running() -> bool:
    """Return whether this code already runs inside `with_bar`."""
    return _bar.get() is not None


def with_bar(work: Callable[[], Item], label: str | None, on_thread: bool) -> Item:
    """Return the result of the work, and show a bar if it is slow, unless `label` is None.

    A call into LAPACK can neither draw nor be interrupted. So work that makes long ones runs
    `on_thread`, while the caller's thread draws and waits for Ctrl+C.
    """
    bar, context = _Bar(label), copy_context()
    context.run(_bar.set, bar)
    try:
        return _wait_for(lambda: context.run(work), bar) if on_thread else context.run(work)
    finally:
        bar.close()


def _wait_for(work: Callable[[], Item], bar: _Bar) -> Item:
    """Return the result of work that runs on a new thread, while this one draws the bar."""
    future = Future[Item]()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            traceback.clear_frames(error.__traceback__)  # SuperLU frees only on its own thread
            future.set_exception(error)

    threading.Thread(target=run, name="corrcore", daemon=True).start()
    while wait([future], _REDRAW_SECONDS).not_done:
        bar.draw()
    return future.result()
