"""The settings under which the numerical work of one public call runs."""

import threading
from collections.abc import Callable
from contextlib import ExitStack
from typing import TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

from corrcore import _progress
from corrcore._linear.arithmetic.maps import LARGEST_DENSE

Result = TypeVar("Result")

# On smaller matrices, BLAS's threads spend more time waiting for each other than they save.
_LARGEST_SERIAL = 1000

_BLAS = ThreadpoolController().select(user_api="blas").lib_controllers

# glibc hands freed memory back to the system once it exceeds twice the largest block freed so far.
# Freeing one untouched block raises that mark, which spares a scan the page faults of its
# temporaries, a fifth of its time. Elsewhere this does nothing.
np.empty(30 * 2**20, np.uint8)


def run(size: int, label: str | None, work: Callable[[], Result]) -> Result:
    """Return the result of work on matrices of up to `size` rows.

    A slow call shows a progress bar, unless `label` is None.
    """
    if _progress.is_running():
        return work()

    # A fast route may overflow or divide by zero. Its results are checked, so that is no error.
    quietly = np.errstate(all="ignore")(work)
    with ExitStack() as undo:
        # The number of threads is the whole process's, so only the main thread changes it.
        if size <= _LARGEST_SERIAL and threading.current_thread() is threading.main_thread():
            for library in _BLAS:
                threads = library.get_num_threads()
                if threads != 1:
                    undo.callback(library.set_num_threads, threads)
                    library.set_num_threads(1)
        return _progress.with_bar(quietly, label, on_thread=size > LARGEST_DENSE)
