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


def widens(times: Array) -> bool:
    """Return whether rising times have steps that grow away from some place, as lags often do.

    A missing row makes one long step among shorter ones, and so is no such case.
    """
    with np.errstate(over="ignore", invalid="ignore"):
        steps = np.diff(times)
    if len(steps) < 6 or not (np.isfinite(steps) & (steps > 0)).all():
        return False
    steps = steps[(times[:-1] > 0) | (times[1:] < 0)]  # a logarithmic axis has a gap at 0
    least = int(steps.argmin())
    sides = steps[least::-1], steps[least:]
    never_shrink = all((x >= 0.7 * np.maximum.accumulate(x)).all() for x in sides)
    return bool(never_shrink and np.count_nonzero(steps > 1.3 * steps[least]) >= 4)


def edges_around(tau: Array) -> Array:
    """Return the edges of adjoining bins that have these centres, or that come closest to it."""
    if first_uneven(tau) is None:
        width = (tau[-1] - tau[0]) / (len(tau) - 1)
        return np.asarray(tau[0] + width * (np.arange(len(tau) + 1) - 0.5))
    steps = np.diff(tau)
    # Where the width doubles, true centres make one step of the two widths' mean.
    before, after = np.r_[steps[0], steps[:-1]], np.r_[steps[1:], steps[-1]]
    is_mean = abs(steps - (before + after) / 2) < 0.05 * abs(after - before)
    inner = tau[:-1] + np.where(is_mean, steps * before / (before + after), steps / 2)
    return np.asarray(np.r_[2 * tau[0] - inner[0], inner, 2 * tau[-1] - inner[-1]])
