"""A histogram as counts that follow Poisson's law, with what the apparatus did to each bin."""

from typing import NamedTuple

import numpy as np

from corrcore._types import Array
from corrcore.measured._fitting.bins import Bins, are_even
from corrcore.measured._fitting.comb import comb_period
from corrcore.measured._fitting.counts import Scale, live_bins, scale_of
from corrcore.measured._fitting.widths import repeating_widths, unequal_widths
from corrcore.measured._histogram import Histogram

_DEEPEST_PATTERN = 0.25  # the narrowest bin over the widest. What is deeper may be a comb.
_SHORTEST_COMB = 8  # bins in a period, above which even a shallow comb is no pattern


class Recording(NamedTuple):
    """All the bins of a histogram, and which of them are to be fitted.

    Attributes:
        whole: Every bin. Those that are dead or excluded have no size and no counts.
        used: The live bins in the window.
        response: The value that each bin would have for uncorrelated light, over the plateau.
        pattern: The part of the `response` that repeats, and is 1 where there is none.
    """

    whole: Bins
    used: slice
    response: Array
    pattern: Array
    scale: Scale
    notes: tuple[str, ...]

    @property
    def bins(self) -> Bins:
        """The bins to fit."""
        return self.whole.part(self.used)

    @property
    def for_finding_a_comb(self) -> Array:
        """The counts to fit, with any mild pattern taken out and excluded bins filled in."""
        bins, pattern = self.bins, self.pattern[self.used]
        is_mild = pattern.min() >= _DEEPEST_PATTERN * pattern.max()
        counts = bins.counts / pattern if is_mild else bins.counts
        return np.where((bins.sizes > 0) | (pattern == 0), counts, bins.level)


def recording_of(
    data: Histogram, window: slice, is_excluded: Array, seeks_pattern: bool
) -> Recording:
    """Return the recording of a histogram, of which a `window` is wanted, but for some bins."""
    edges, values, notes = data.edges, data.counts, list[str]()
    sizes, pattern, are_rates = np.ones(len(values)), np.ones(len(values)), False
    is_even = are_even(edges)
    if not is_even:
        sizes, are_rates = unequal_widths(data.tau, edges, values)
        kind = "already divided by them" if are_rates else "counts. The plateau is the narrowest's"
        notes.append(f"The bins have unequal widths, and their values were taken as {kind}.")
    elif seeks_pattern:
        sizes = pattern = _pattern_of(values, notes)
    response = np.ones(len(values)) if are_rates else sizes
    scale = scale_of(values, response, sizes)
    counts = values / scale.quantum * (sizes if are_rates else 1)
    live = live_bins(counts)
    used = _live_in(window, live, notes)
    is_left_out = is_excluded.copy()
    is_left_out[: min(live.start, used.start)] = is_left_out[max(live.stop, used.stop) :] = True
    width = float(np.diff(edges).mean() if is_even else np.diff(edges).min())
    whole = Bins(edges, counts * ~is_left_out, width, sizes * ~is_left_out)
    notes += [scale.note] if scale.note else []
    return Recording(whole, used, response, pattern, scale, tuple(notes))


def _pattern_of(values: Array, notes: list[str]) -> Array:
    """Return each bin's true width over its stated one. A pattern gets a note."""
    recorded = np.flatnonzero(values)
    cycle = repeating_widths(values[recorded[0] : recorded[-1] + 1]) if len(recorded) else None
    ones = np.ones(len(values))
    if cycle is None:
        return ones
    # A comb's harmonics may repeat in a few bins too.
    period = comb_period(values / scale_of(values, ones, ones).quantum)
    if period and period > min(len(cycle), _SHORTEST_COMB) + 0.5:
        return ones
    notes.append(
        f"The counts have a pattern that repeats every {len(cycle)} bins, as a converter with "
        f"uneven bins gives. It was allowed for, by widths from {cycle.min():.3g} to "
        f"{cycle.max():.3g} times the stated one."
    )
    return np.asarray(cycle[(np.arange(len(values)) - recorded[0]) % len(cycle)])


def _live_in(window: slice, live: slice, notes: list[str]) -> slice:
    """Return the live bins in a window, or all if none is. Dead ones get a note."""
    start, stop = max(window.start, live.start), min(window.stop, live.stop)
    if start >= stop or (start, stop) == (window.start, window.stop):
        return window
    dead = {"start": start - window.start, "end": window.stop - stop}
    where = " and ".join(f"{count} at the {end}" for end, count in dead.items() if count)
    notes.append(f"Dead bins, which recorded nothing, were left out: {where}.")
    return slice(start, stop)
