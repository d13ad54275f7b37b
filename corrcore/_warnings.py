"""The library's one way to warn, and to hold its own warnings back.

`warnings.catch_warnings` is never used, since it swaps the filters of the whole process. It would
silence other threads, and two threads that overlap in it can leave a user's filters wrong for good.
"""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_silenced: ContextVar[tuple[type[Warning], ...]] = ContextVar("silenced", default=())


def warn(message: str, category: type[Warning]) -> None:
    """Issue a warning from the line that called the library, unless its category is `silenced`."""
    if issubclass(category, _silenced.get()):
        return
    frame, stacklevel = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "corrcore":
        frame, stacklevel = frame.f_back, stacklevel + 1
    warnings.warn(message, category, stacklevel=stacklevel)


@contextmanager
def silenced(category: type[Warning]) -> Iterator[None]:
    """Make `warn` drop the warnings of a category inside the `with` block, on this thread alone."""
    token = _silenced.set((*_silenced.get(), category))
    try:
        yield
    finally:
        _silenced.reset(token)
