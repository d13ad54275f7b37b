"""A hint to the memory allocator."""

from functools import cache

import numpy as np


@cache
def keep_heap() -> None:
    """Spare a scan the page faults of its temporaries, which can cost a tenth of its time.

    glibc hands freed memory back to the system once it exceeds twice the largest block freed
    so far. Freeing one untouched block raises that mark, and elsewhere does nothing.
    """
    np.empty(16 * 2**20, np.uint8)
