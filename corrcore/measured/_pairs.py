"""Counts the pairs among two detectors' time tags by their delay, a piece at a time."""

from collections.abc import Iterator

import numpy as np

from corrcore._types import Array
from corrcore.measured._bins import MAX_BINS

_CHUNK = 2**15  # tags at a time, so that their arrays stay in the processor's cache
_MOST_PAIRS_A_TAG = 100_000


class PairCounter:
    """A histogram of second − first, with one bin centred on 0 and as many as reach `longest`.

    Times are in any one unit. Whole numbers stay exact, however large they are.
    """

    def __init__(self, width: float, longest: float) -> None:
        if not width / 2 < longest <= width * (MAX_BINS // 2 - 1):
            raise ValueError(
                f"the longest delay must be from 1 to {MAX_BINS // 2 - 1:,} bins long, but is "
                f"{longest / width:.3g}"
            )
        self._width, self._half = width, round(longest / width)
        self._reach = (self._half + 0.5) * width
        self.counts = np.zeros(2 * self._half + 1, np.int64)
        self._recent: list[Array] = []  # of each detector: the tags that a later piece can reach

    @property
    def centres(self) -> Array:
        """The middle of each bin, as a number of bins from zero delay."""
        return np.arange(-self._half, self._half + 1)

    def add(self, first: Array, second: Array) -> None:
        """Count a piece's pairs, within itself and with those before. Both arrays ascend."""
        earlier = self._recent or [first[:0], second[:0]]
        every = [np.concatenate(x) for x in zip(earlier, (first, second), strict=True)]
        every = [ascending(x) for x in every] if self._recent else every
        self._count(first, every[1])
        self._count(earlier[0], second)
        end = max((x[-1] for x in every if len(x)), default=0)
        self._recent = [x[np.searchsorted(x, end - 2 * self._margin(x)) :] for x in every]

    def _margin(self, times: Array) -> float:
        """Return a length beyond which no pair counts, in the type of some times."""
        return self._reach * 1.001 if times.dtype.kind == "f" else int(self._reach) + 1

    def _count(self, first: Array, second: Array) -> None:
        """Add all the pairs of two ascending arrays."""
        waiting, size = list[Array](), 0
        for delays in self._delays(first, second) if len(second) else ():
            # The small shift sends a delay that lies just on an edge to the same side each time.
            waiting.append((delays / self._width + (self._half + 2.5 + 1e-9)).astype(np.intp))
            size += len(delays)
            if size > max(len(self.counts), _CHUNK):
                self._tally(waiting)
                waiting, size = [], 0
        self._tally(waiting)

    def _tally(self, places: list[Array]) -> None:
        """Add one count for each index, among bins that have two spare ones at either end."""
        if places:
            indices = np.concatenate(places).clip(0, len(self.counts) + 3)
            self.counts += np.bincount(indices, minlength=len(self.counts) + 4)[2:-2]

    def _delays(self, first: Array, second: Array) -> Iterator[Array]:
        """Yield the delays to each tag's first partner within reach, then to its second, …"""
        margin = self._margin(first)
        for start in range(0, len(first), _CHUNK):
            times = first[start : start + _CHUNK]
            low, high = np.searchsorted(second, [times[0] - margin, times[-1] + margin])
            # A last partner beyond every tag's reach ends each one's turn.
            partners = np.append(second[low:high], times[-1] + 2 * margin)
            places = np.searchsorted(partners, times - margin)
            if (
                partners[np.minimum(places + _MOST_PAIRS_A_TAG, high - low)] < times + margin
            ).any():
                raise ValueError(
                    f"a tag must have at most {_MOST_PAIRS_A_TAG:,} others within the longest "
                    "delay, but some have more: check the unit of time, or shorten that delay"
                )
            while len(times):
                delays = partners[places] - times
                near = np.flatnonzero(delays < margin)
                yield delays[near]
                times, places = times[near], places[near] + 1


def ascending(times: Array) -> Array:
    """Return times in order, and the very same array if they are already."""
    return times if (times[1:] >= times[:-1]).all() else np.sort(times, kind="stable")
