"""Keeps BLAS to one thread where more would only wait for each other."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

from threadpoolctl import LibController, ThreadpoolController


@contextmanager
def one_thread() -> Iterator[None]:
    """The setting is the whole process's, so only the main thread changes it, and puts it back."""
    with ExitStack() as undo:
        if threading.current_thread() is threading.main_thread():
            for library in _libraries():
                if (threads := library.get_num_threads()) != 1:
                    undo.callback(library.set_num_threads, threads)
                    library.set_num_threads(1)
        yield


@cache
def _libraries() -> list[LibController]:
    return list(ThreadpoolController().select(user_api="blas").lib_controllers)
