"""How far a call has come: the bar of a long one, and the points at which Ctrl+C stops it.

Work divides its own share of the call among its steps, and needs to know nothing of its caller.
"""

import threading
import time
import traceback
import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar, copy_context
from dataclasses import dataclass
from typing import Any, TypeVar

Item = TypeVar("Item")

SILENT_SECONDS = 2.0
_REDRAW_SECONDS = 0.1
_FORMAT = "{desc}: {percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} left"


@dataclass(slots=True)
class _Span:
    start: float
    end: float
    done: float
    steps: int = 0  # that are still to come
    since: float = 0.0
    seconds: float = 0.0  # that a native call should take, since it can't report


class _Meter:
    def __init__(self, label: str | None) -> None:
        self.label, self.spans = label, [_Span(0, 1, 0)]
        self.began, self.is_cancelled, self.is_watched = time.monotonic(), False, False
        self._bar: Any = None
        self._next_draw = self.began + SILENT_SECONDS

    def tick(self) -> None:
        if self.is_cancelled:
            raise KeyboardInterrupt
        if not self.is_watched:
            self.draw()

    def draw(self) -> None:
        if self.label is None or (now := time.monotonic()) < self._next_draw:
            return
        self._next_draw, span = now + _REDRAW_SECONDS, self.spans[-1]
        if self._bar is None:
            with warnings.catch_warnings(action="ignore"):  # with no ipywidgets, text will do
                from tqdm.auto import tqdm

                self._bar = tqdm(
                    desc=self.label, total=1, bar_format=_FORMAT, smoothing=0, leave=False
                )
            self._bar.start_t = time.time() - (now - self.began)
        waited = now - span.since
        guess = waited / (waited + span.seconds / 3) if span.seconds else 0
        self._bar.n = max(self._bar.n, span.done + guess * (span.end - span.done))
        self._bar.refresh()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


_meter: ContextVar[_Meter | None] = ContextVar("meter", default=None)


def is_running() -> bool:
    return _meter.get() is not None


def watched(work: Callable[[], Item], label: str | None, apart: bool) -> Item:
    """Do the work, with a bar unless `label` is None.

    A native call can neither draw nor be interrupted, so work that has long ones runs `apart`.
    """
    meter, context = _Meter(label), copy_context()
    context.run(_meter.set, meter)
    try:
        if not apart:
            return context.run(work)
        meter.is_watched = True
        return _on_a_thread(lambda: context.run(work), meter)
    finally:
        meter.is_cancelled = True
        meter.close()


def _on_a_thread(work: Callable[[], Item], meter: _Meter) -> Item:
    results, errors, ended = list[Item](), list[BaseException](), threading.Event()

    def run() -> None:
        try:
            results.append(work())
        except BaseException as error:
            traceback.clear_frames(error.__traceback__)  # SuperLU frees only on its own thread
            errors.append(error)
        ended.set()

    threading.Thread(target=run, name="corrcore", daemon=True).start()
    while not ended.wait(_REDRAW_SECONDS):
        meter.draw()
    if errors:
        raise errors.pop()
    return results[0]


@contextmanager
def share(fraction: float, steps: int = 0, seconds: float = 0) -> Iterator[None]:
    """What is inside takes this fraction of the work that is left, in so many `steps`."""
    if (meter := _meter.get()) is None:
        yield
        return
    meter.tick()
    outer = meter.spans[-1]
    end = outer.done + fraction * (outer.end - outer.done)
    meter.spans.append(_Span(outer.done, end, outer.done, steps, time.monotonic(), seconds))
    try:
        yield
    finally:
        outer.done = end
        meter.spans.pop()


def step(steps: int = 0) -> AbstractContextManager[None]:
    """One of the steps that were announced. One that was not takes a third of what is left."""
    if (meter := _meter.get()) is None or not (left := meter.spans[-1].steps):
        return share(1 / 3, steps)
    meter.spans[-1].steps -= 1
    return share(1 / left, steps)


def each(items: Collection[Item], steps: int = 0) -> Iterator[Item]:
    """Items that share the work that is left."""
    for done, item in enumerate(items):
        with share(1 / (len(items) - done), steps):
            yield item


def reach(fraction: float) -> None:
    """The innermost step has come this far."""
    if (meter := _meter.get()) is not None:
        span = meter.spans[-1]
        span.done = max(span.done, span.start + min(fraction, 1) * (span.end - span.start))
        meter.tick()
