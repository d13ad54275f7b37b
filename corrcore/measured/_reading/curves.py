"""What a file gives, and the choice among several curves that each have their own bins."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from corrcore._types import Array
from corrcore.measured._bins import MAX_BINS

Curve: TypeAlias = int | Literal["sum"] | None


class Options(NamedTuple):
    """The checked arguments of `Histogram.read`. A `time_unit` is a key of `header.UNITS`.

    For time tags it may be a `tick` of so many such units.
    """

    time_unit: str | None = None
    bin_width: float | None = None
    curve: Curve = None
    decimal: str | None = None
    channels: tuple[int, int] | None = None
    longest: float | None = None
    tick: float = 1.0


class Binned(NamedTuple):
    """The centres of some bins in ns, their counts, and their edges if the file states them."""

    tau: Array
    counts: Array
    edges: Array | None = None


def evenly_binned(counts: Array, width: float, options: Options, notes: list[str]) -> Binned:
    """Return counts whose bins have the width that their file states in ns, or the given one."""
    source = "as given" if options.bin_width else "as the file says"
    width = options.bin_width or width
    if not 1e-7 < width < 1e12:
        raise ValueError("the file does not say how wide its bins are: give bin_width, in ns")
    if not 2 <= len(counts) <= MAX_BINS:
        raise ValueError(f"a curve must have 2 to {MAX_BINS:,} bins, but has {len(counts):,}")
    notes.append(f"The bins are {width:g} ns wide, {source}. The first was put at 0 ns.")
    return Binned(width * np.arange(len(counts)), counts)


def chosen_numbers(is_filled: Sequence[bool], curve: Curve, notes: list[str]) -> list[int]:
    """Return the indices of the curves whose sum is the histogram, given which hold counts."""
    filled = [n for n, has_counts in enumerate(is_filled) if has_counts]
    numbers = listed([n + 1 for n in filled])
    if not filled:
        raise ValueError("the file must hold some counts, but they are all zero")
    if isinstance(curve, int):
        if curve - 1 not in filled:
            raise ValueError(f"curve must be one that holds counts ({numbers}), but is {curve}")
        filled = [curve - 1]
    if len(filled) > 1 and curve is None:
        raise ValueError(
            f"the file holds {len(filled)} curves with counts ({numbers}): give curve, as one of "
            "these numbers or 'sum'"
        )
    if len(filled) > 1:
        notes.append(f"The counts are the sum of {len(filled)} curves.")
    elif len(is_filled) > 1:
        notes.append(f"The counts are curve {filled[0] + 1} of {len(is_filled)}, counted from 1.")
    return filled


def summed(curves: Sequence[Binned], notes: list[str]) -> Binned:
    """Return the sum of curves that have the same bins, and leave each of the notes once."""
    if not all(np.array_equal(one.tau, curves[0].tau) for one in curves):
        raise ValueError("curves with different bins can't be summed: give curve as a number")
    notes[:] = dict.fromkeys(notes)
    return curves[0]._replace(counts=np.sum([one.counts for one in curves], axis=0, dtype=float))


def listed(items: Sequence[int] | Sequence[str], most: int = 8) -> str:
    """Return items as "a, b and c", or with "…" if there are more than `most`."""
    words = [str(item) for item in items] or ["none"]
    if len(words) > most:
        return f"{words[0]}, {words[1]}, …, {words[-1]}"
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
