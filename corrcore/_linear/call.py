"""The surroundings that one public call runs in."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import TypeVar

import numpy as np

from corrcore import _progress
from corrcore._linear.heap import keep_heap
from corrcore._linear.inverses import sharing_inverses
from corrcore._linear.maps import LARGEST_DENSE
from corrcore._linear.symmetry import Symmetry
from corrcore._linear.threads import one_thread

Result = TypeVar("Result")

_LARGEST_SERIAL = 1000  # elements of a block, beyond which BLAS gains by its threads


def run(symmetry: Symmetry, label: str | None, work: Callable[[], Result]) -> Result:
    """With a progress bar once it is slow, unless `label` is None."""
    if _progress.is_running():
        return work()
    keep_heap()

    def surrounded() -> Result:
        # A fast route may overflow or divide by zero. Its results are checked, so that is no error.
        with np.errstate(all="ignore"), sharing_inverses():
            return work()

    with one_thread() if symmetry.largest <= _LARGEST_SERIAL else nullcontext():
        return _progress.watched(surrounded, label, apart=symmetry.largest > LARGEST_DENSE)
