"""What the bins of a histogram must satisfy, whether they come from arrays or from a file."""

import numpy as np

from corrcore._types import Array

MAX_BINS = 1_000_000

# What the rounding of times in a file may do: the ratio of the longest step to the shortest, which
# a missing bin makes 2, and the distance of a time from its place on an even grid, in steps.
_STEP_RATIO = 1.55
_OFFSET = 0.35


def first_uneven(times: Array) -> int | None:
    """Return the index of a time that spoils a rising, even grid, or None if there is none."""
    with np.errstate(over="ignore", invalid="ignore"):
        steps = np.diff(times)
        rises = np.isfinite(steps) & (steps > 0)
        if not rises.all():
            return int(rises.argmin()) + 1
        if steps.max() <= _STEP_RATIO * steps.min():
            even = np.linspace(times[0], times[-1], len(times))
            if abs(times - even).max() <= _OFFSET * steps.mean():
                return None
        usual = np.sort(steps)[(len(steps) - 1) // 2]
        departure = abs(steps - usual)
        return int((departure >= departure.max() / 2).argmax()) + 1
