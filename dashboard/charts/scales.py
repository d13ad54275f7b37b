"""Limits and ticks that fit the data."""

import math

import numpy as np

from dashboard.state.schema import COLOUR_SPAN

Limits = tuple[float, float]


def colour_limits(low: float, high: float) -> Limits:
    """Return the ends of a colour bar for values from `low` to `high`, on either side of 1.

    They move in steps, so that the bar rests in a drag.
    """
    below, above = (abs(math.log10(np.clip(x, *COLOUR_SPAN))) for x in (min(low, 1), max(high, 1)))
    least = max(0.002, 0.1 * below, 0.1 * above)
    below, above = (1.25 ** math.ceil(math.log(max(x, least), 1.25)) for x in (below, above))
    ends = np.clip([10**-below, 10**above], *COLOUR_SPAN)
    return float(f"{ends[0]:.4g}"), float(f"{ends[1]:.4g}")


def log_ticks(low: float, high: float, most: int = 7) -> list[float]:
    """Return at `most` so many round values for a logarithmic axis between two ends."""
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    if high / low < 8:
        step = 10 ** math.floor(math.log10((high - low) / 2))
        step *= next(m for m in (1, 2, 5) if (high - low) / (m * step) <= most)
        return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
    for mantissas in ((1, 2, 5), (1, 3)):
        ticks = [m * 10.0**d for d in decades for m in mantissas if low <= m * 10.0**d <= high]
        if len(ticks) <= most:
            return ticks
    stride = -(-(len(decades) - 2) // most) or 1
    return [10.0**d for d in decades if d % stride == 0 and low <= 10.0**d <= high]


def is_ratio(name: str) -> bool:
    """Return whether a number of the readout is shown in decades, around a neutral 1."""
    return name in ("correlation", "cauchy_schwarz")


def spans_decades(name: str) -> bool:
    """Return whether a number of the readout is drawn on a logarithmic scale."""
    return is_ratio(name) or name in ("pairs", "term_time")
