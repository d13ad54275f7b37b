"""From time tags, in pieces of times and channels, to the histogram of two channels' pairs."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from corrcore._types import Array
from corrcore.measured._bins import first_uneven, widens
from corrcore.measured._pairs import PairCounter, ascending
from corrcore.measured._reading import header
from corrcore.measured._reading.curves import Binned, Options, listed

Piece = tuple[Array, Array]  # the times of some tags, and their channels

_USUAL_BIN, _USUAL_LONGEST = 0.25, 500.0  # in ns
_FEWEST_TAGS, _MOST_CHANNELS = 8, 20


def runs_like_tags(times: Array) -> bool:
    """Return whether numbers rise as random clicks do: by steps that neither repeat nor widen."""
    if len(times) < _FEWEST_TAGS or not np.isfinite(times).all():
        return False
    steps = np.diff(times.astype(float))
    if np.mean(steps >= 0) < 0.9 or np.mean(steps > 0) < 0.4:
        return False
    changes = abs(np.diff(steps)) > 0.3 * np.maximum(steps[1:], steps[:-1])
    return bool(changes.mean() > 0.4 and first_uneven(times) is not None and not widens(times))


def tag_columns(values: Array) -> tuple[int, int] | None:
    """Return the columns of the times and of the channels, if a table's rows are time tags."""
    columns = range(values.shape[1] if values.shape[1] <= 5 else 0)
    few = min(_MOST_CHANNELS, len(values) // 2)
    labels = {n: len(np.unique(values[:, n])) for n in columns if _are_whole(values[:, n])}
    channels = sorted((n for n in labels if labels[n] <= few), key=lambda n: labels[n] < 2)
    if not channels:
        return None
    channel = values[:, channels[0]]
    for n in (n for n in columns if n != channels[0] and (np.diff(values[:, n]) != 1).any()):
        # All of one channel's tags may come before the other's.
        if runs_like_tags(values[:, n]) or runs_like_tags(values[channel == channel[0], n]):
            return n, channels[0]
    return None


def tick_of(name: str, above: str, options: Options, notes: list[str]) -> float:
    """Return the tags' unit in ns: the given one, or that in their column's name or `above` it."""
    stated = header.unit_in_name(name) or (header.unit_in_prose(above) or [None])[0]
    if not (unit := options.time_unit or stated):
        raise ValueError(
            "the file holds time tags, but does not name their unit: give time_unit, such as 'ps', "
            "or '81 ps' for the ticks of a clock"
        )
    size = "" if options.tick == 1 else f"{options.tick:g} "
    source = "given" if options.time_unit else "the file says"
    notes.append(f"The tags' times are in {size}{unit}, as {source}.")
    return options.tick * 10.0 ** header.UNITS[unit]


def correlated(
    pieces: Iterable[Piece], tick: float, options: Options, notes: list[str], step: float = 0
) -> Binned:
    """Return the histogram of pieces that follow each other in time, whose unit is `tick` ns long.

    The first piece settles the defaults. `step` is the clock's own, in that unit, if it is known.
    """
    pieces = (piece for piece in pieces if len(piece[0]))
    if (start := next(pieces, None)) is None:
        raise ValueError("the file must hold some time tags, but has none")
    is_mask = _are_masks(start[1])
    channels = options.channels or _usual_channels(*start, is_mask)
    width = options.bin_width / tick if options.bin_width else _usual_width(start[0], tick, step)
    longest = (options.longest or max(_USUAL_LONGEST, 200 * width * tick)) / tick
    counter, clicks, latest = PairCounter(width, longest), np.zeros(2, int), -np.inf
    for times, labels in chain([start], pieces):
        own = [ascending(times[labels & n > 0 if is_mask else labels == n]) for n in channels]
        if min((x[0] for x in own if len(x)), default=np.inf) < latest - longest:
            raise ValueError("the tags' times must rise through so long a file, but they jump back")
        counter.add(*own)
        clicks += [len(x) for x in own]
        latest = max([latest, *(x[-1] for x in own if len(x))])
    if not clicks.all():
        present = listed(np.unique(start[1]).tolist())
        raise ValueError(f"channels must be two that have tags ({present}), but are {channels}")
    if not counter.counts.any():
        raise ValueError(
            f"the file's tags must make some pairs within {longest * tick:g} ns, but make none: "
            "check time_unit, or give a longer longest, in ns"
        )
    notes += _what_was_counted(channels, clicks, np.unique(start[1]).tolist(), is_mask)
    notes.append(f"The bins are {width * tick:g} ns wide, and reach ±{longest * tick:g} ns.")
    return Binned(counter.centres * (width * tick), counter.counts)


def _are_whole(values: Array) -> bool:
    return bool(np.isfinite(values).all() and (values == np.rint(values)).all())


def _are_masks(labels: Array) -> bool:
    """Return whether labels are bit masks: mostly single bits, and seldom a sum of those."""
    values, counts = np.unique(labels, return_counts=True)
    is_single = (values > 0) & (values & (values - 1) == 0)
    is_sum = (values > 0) & ~is_single & (values & ~np.bitwise_or.reduce(values[is_single]) == 0)
    if not is_sum.any() or (values[~is_single & ~is_sum] != 0).any():
        return False
    return bool(counts[is_sum].sum() < 0.5 * np.sort(counts[is_single])[-2])


def _usual_channels(times: Array, labels: Array, is_mask: bool) -> tuple[int, int]:
    """Return the two busiest channels, the lower first. One that ticks evenly is a laser's sync."""
    values, counts = np.unique(labels, return_counts=True)
    busiest = [int(x) for x in values[np.argsort(-counts, kind="stable")]]
    busiest = [x for x in busiest if not is_mask or x.bit_count() == 1]

    def is_sync(channel: int) -> bool:
        steps = np.diff(times[labels == channel][:1000])
        return bool(len(steps) > 10 and np.std(steps) < 0.05 * np.mean(steps))

    detectors = [x for x in busiest if not is_sync(x)] if len(busiest) > 2 else busiest
    if len(detectors) < 2:
        raise ValueError(
            f"the file holds time tags, and must have those of two detectors, but starts with "
            f"channel {listed(detectors)} alone: if there are others, give channels"
        )
    low, high = sorted(detectors[:2])
    return low, high


def _usual_width(times: Array, tick: float, step: float) -> float:
    """Return a bin's width in the tags' unit. Whole steps of their clock make all bins alike."""
    if not step and times.dtype.kind == "i":
        step = float(np.gcd.reduce(np.diff(times[:1000])))
    return step * max(1, round(_USUAL_BIN / tick / step)) if step else _USUAL_BIN / tick


def _what_was_counted(
    channels: tuple[int, int], clicks: Array, present: list[int], is_mask: bool
) -> list[str]:
    """Return the notes on the two `channels` that were counted, among those `present`."""
    (first, second), others = channels, [x for x in present if x not in channels]
    notes = [
        f"The file holds time tags. All pairs of channel {first} ({clicks[0]:,} tags) and channel "
        f"{second} ({clicks[1]:,}) were counted, and at a positive delay {first} is the earlier."
    ]
    if is_mask:
        return [*notes, "The channels were taken as bit masks, so that one line can be two tags."]
    return [*notes, f"The tags of channel {listed(others)} were left out."] if others else notes
