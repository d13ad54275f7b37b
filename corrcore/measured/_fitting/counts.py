"""Which bins of a histogram were recording, and how many coincidences their values stand for."""

import math
from typing import NamedTuple

import numpy as np

from corrcore._types import Array

_MISSING_COUNTS = 12  # that an empty end must lack to be dead; by chance, once in 10⁴ to 10⁵
_MOST_PARTLY_DEAD = 3  # bins beside a dead end
_FEWEST_TO_JUDGE = 20  # values, among which a common factor is no chance
_MEDIAN_SQUARE = 0.455  # of a standard normal number


class Scale(NamedTuple):
    """What one coincidence adds to a bin's value.

    Attributes:
        note: How that was found, or nothing if the values are counts.
        is_estimated: Whether it comes from the scatter, which then can't also test the fit.
        is_doubtful: Whether the errors rest on it, so that the note is a caution too.
    """

    quantum: float
    note: str = ""
    is_estimated: bool = False
    is_doubtful: bool = False


def scale_of(values: Array, response: Array, sizes: Array) -> Scale:
    """Return the scale of some values, which may have been divided by their plateau.

    Uncorrelated light makes the values follow the `response`, and the true counts the `sizes`.
    """
    recorded = np.flatnonzero(values)
    live = np.arange(recorded[0], recorded[-1] + 1) if len(recorded) else recorded
    live = live[sizes[live] > 0]
    levels, sizes = values[live] / response[live], sizes[live]
    if (values == np.rint(values)).all() and (response[live] == sizes).all():
        return _scale_of_whole(values[live], levels, sizes)
    opening = "The values are not whole counts"
    step = _common_step(values[live] * sizes / response[live])
    scatter = _scatter(levels, sizes)
    if step and not _is_only_last_digit(step, scatter, values):
        found = f"but all are multiples of {step:.4g}, which was taken as one count"
        return Scale(step, f"{opening}, as if already normalised, {found}.", is_doubtful=True)
    if scatter:
        found = f"so they were weighted by their scatter, which makes {scatter:.3g} one count"
        return Scale(scatter, f"{opening}, as if already normalised, {found}.", True, True)
    quantum = 1.0 if np.median(values) > 2 else 1e-4 * float(values.mean())
    found = f"so {quantum:.3g} was taken as one count, and the errors rest on that guess"
    return Scale(quantum, f"{opening} and show no noise, {found}.", is_doubtful=True)


def live_bins(counts: Array) -> slice:
    """Return the bins between the dead ends, which are too long to be empty by chance."""
    if not counts.any():
        return slice(0, len(counts))
    start, stop = _dead_bins(counts), len(counts) - _dead_bins(counts[::-1])
    return slice(start, stop) if start < stop else slice(0, len(counts))


def _scale_of_whole(values: Array, levels: Array, sizes: Array) -> Scale:
    """Return the scale of whole numbers, which are counts unless they show a multiplier."""
    if np.count_nonzero(values) < _FEWEST_TO_JUDGE or values.max() >= 2**53:
        return Scale(1.0)
    step = int(np.gcd.reduce(values.astype(np.int64)))
    if step > 1 and (_scatter(levels, sizes) or 0) > step / 3:
        return Scale(step, f"All the values are multiples of {step}, which was taken as one count.")
    # Fourth differences, and their median, feel little of even the sharpest peaks.
    squares = np.diff(levels, 4) ** 2 * sizes[2:-2] / (70 * np.maximum(levels[2:-2], 1))
    typical = (np.median(part) / _MEDIAN_SQUARE for part in np.array_split(squares, 4))
    if len(values) >= 8 * _FEWEST_TO_JUDGE and min(typical) > 2:
        scatter = _scatter(levels, sizes) or 1
        note = (
            "The values scatter by more than counts do, as if scaled or from uneven bins. They "
            f"were weighted by their scatter, which makes {scatter:.3g} one count."
        )
        return Scale(scatter, note, is_estimated=True, is_doubtful=True)
    return Scale(1.0)


def _is_only_last_digit(step: float, scatter: float | None, values: Array) -> bool:
    """Return whether the values' common step, such as 0.001, comes only from printing them."""
    is_power_of_ten = abs(math.log10(step) - round(math.log10(step))) < 1e-4
    is_coarse = np.median(values) < 20 * step
    if not is_power_of_ten or is_coarse or not scatter:
        return False
    return not 0.7 < scatter / step < 1.4


def _dead_bins(counts: Array) -> int:
    """Return how many of the first bins were not recording, or only for part of their width."""
    empty = int(np.argmax(counts > 0))
    rest = counts[empty:]
    nearby = max(8, int(np.searchsorted(np.cumsum(rest), 40)) + 1)
    if empty * rest[:nearby].mean() < _MISSING_COUNTS:
        return 0
    level = float(np.median(rest[: 4 * _MOST_PARTLY_DEAD]))
    is_low = rest[:_MOST_PARTLY_DEAD] < level - 4 * math.sqrt(level)
    return empty + int(np.cumprod(is_low).sum())


def _common_step(values: Array) -> float | None:
    """Return the step of which all values are multiples, but for their printed digits."""
    levels = np.unique(values)
    levels = levels[np.append(True, np.diff(levels) > 1e-9 * levels[-1])]
    # Unless values repeat, their least gap says nothing.
    if not 2 <= len(levels) <= 0.9 * np.count_nonzero(values) + 1:
        return None
    gaps = np.diff(levels)
    for slack in (1.5, 2.5):  # rounding may make one step look like one digit, or like two
        step = gaps[gaps < slack * gaps.min()].mean()
        multiples = np.rint(gaps / step)
        is_short = multiples <= 3
        step = gaps[is_short].sum() / multiples[is_short].sum()
        for _ in range(2):
            whole = np.rint(levels / step)
            step = levels @ whole / max(whole @ whole, 1)
        if step and abs(levels / step - whole).max() < 0.2:
            return float(step)
    return None


def _scatter(values: Array, sizes: Array) -> float | None:
    """Return the variance over the mean, from second differences, or None if there is no noise.

    The values are per unit of size, and the result is that for a bin of size 1.
    """
    if len(values) < 8:
        return None
    second, fourth = np.diff(values, 2), np.diff(values, 4)
    # Noise makes each difference larger than the last, and a smooth curve makes it smaller.
    is_smooth = np.median(abs(fourth)) <= max(np.median(abs(second)), 1e-9 * np.median(values))
    if is_smooth and np.count_nonzero(values) > 0.8 * len(values):
        return None
    each = values / sizes
    sums = each[:-2] + 4 * each[1:-1] + each[2:]  # the variance of `second`, in counts
    squares, sums = ((x * sizes[1:-1])[sums > 0] for x in (second**2, sums))
    # A sharp dip or a spike is no scatter. The cut is at about 4.7 standard deviations.
    is_kept = squares <= 8 * np.quantile(squares / sums, 0.9) * sums
    return float(squares[is_kept].sum() / sums[is_kept].sum()) or None
