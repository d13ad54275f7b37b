"""One number of the readout at many states: what previews, sweeps and planes are made of."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from dashboard.arrays import Array
from dashboard.cards.readout import areas
from dashboard.cards.registry import readout_for
from dashboard.charts import words
from dashboard.compute.bench import DARK, Bench
from dashboard.compute.counting import chance_pairs, pairs_at_one_delay, per_second
from dashboard.compute.lines import stray_light
from dashboard.compute.sources import RTOL
from dashboard.failures import Failure, attempt
from dashboard.state.needs import FEW_STAGES, FILTERS_IN, Absent, Shortcut
from dashboard.state.options import Number
from dashboard.state.schema import OF_TERMS
from dashboard.state.snapshot import Snapshot

# Why a number has no value although there is light.
_UNDEFINED = {
    "asymmetry": "The asymmetry is 0/0, since there are no coincidences in either order.",
    "cauchy_schwarz": "The Cauchy–Schwarz ratio is 0/0, since g²(0) is 0 both between the two "
    "counters and at one of them.",
    "term_time": "g² is 1 at every delay, so no term leads.",
}


class Point(NamedTuple):
    value: float = math.nan
    has_stray_light: bool = False  # whether some filter mostly sees another line than its own
    absent: Absent | None = None  # why the value is NaN, if it is
    pairs: float = math.nan  # in a second at ideal counters, from which it is measured


def physics_of(snapshot: Snapshot) -> Snapshot:
    """Return the settings on which the readout depends."""
    return snapshot.only("model", "filter")


def with_numbers(snapshot: Snapshot, names: Iterable[str]) -> Snapshot:
    """Return a state whose readout has these numbers. Those of the terms need Why to be open."""
    return snapshot.with_value("view.why", any(name in OF_TERMS for name in names))


def points(name: str, snapshots: Sequence[Snapshot]) -> list[Point]:
    """Return a number of the readout at each state. One that fails in any way is a gap."""
    found = (attempt(partial(_solved, name, x)) for x in snapshots)
    return [Point(absent=refused(x.text)) if isinstance(x, Failure) else x for x in found]


def point_at(bench: Bench, name: str, value: float) -> Point:
    """Return the value of a number of the readout, with what must be said about it in a state."""
    if math.isnan(value):
        return Point(absent=DARK if bench.is_dark else _undefined(bench.snapshot, name))
    strays = (stray_light(bench, one) for one in bench.filters)
    has_stray_light = any(x and not x.is_in_band for x in strays)
    return Point(value, has_stray_light, pairs=_pairs_behind(bench, name, value))


def refused(cause: str) -> Absent:
    """Return the reason for a gap, from the text of the error that left it."""
    return Absent(f"The solver gives no result: {cause.rstrip('.')}.")


def commonest(reasons: Iterable[Absent | None]) -> Absent | None:
    """Return the reason that is given most often, or None if none is given."""
    counts = Counter(filter(None, reasons))
    return counts.most_common(1)[0][0] if counts else None


def is_flat(name: str, values: Array) -> bool:
    """Return whether values of a number differ by no more than the solver's error. NaN is none."""
    known = values[~np.isnan(values)]
    # The asymmetry is a difference of two shares, so its error does not shrink with it.
    margin = RTOL if name == "asymmetry" else 0
    return bool(known.size and np.allclose(known, known[0], RTOL, margin))


def ends_if_flat(name: str, values: Array) -> tuple[float, float] | None:
    """Return ends for the axis of a flat curve, on which the solver's error does not show.

    Any other curve gets None, so that its axis is fitted to it.
    """
    if not is_flat(name, values):
        return None
    level = float(np.nanmean(values))
    is_scaled = name in ("correlation", "pairs", "term_time") and level > 0
    return (level / 2, 2 * level) if is_scaled else (level - 1, level + 1)


def why_featureless(snapshot: Snapshot, name: str, solved: Sequence[Point]) -> Absent | None:
    """Return why some points of a number make no picture, being all gaps or all alike, or None."""
    values = np.array([x.value for x in solved])
    known = values[~np.isnan(values)]
    if not known.size:
        return commonest(x.absent for x in solved)
    if known.size < 2 or not is_flat(name, known):
        return None
    label, value = words.readout_label(snapshot, name), words.readout_value(name, known[0])
    lead = "With the filters out, it" if snapshot["filter.out"] else "It"
    reason = f"{label} does not change. {lead} is {value} at every state that was solved."
    return Absent(reason, _remedy(snapshot, name))


def spread(option: Number, ends: tuple[float, float], count: int) -> Array:
    """Return values that are even along a slider: `count` of them, or fewer whole numbers."""
    low, high = ends
    if option.whole:
        whole = range(math.ceil(low), math.floor(high) + 1)
        return np.array(whole[:: math.ceil(len(whole) / count) or 1], float)
    spaced = np.geomspace(low, high, count) if option.log else np.linspace(low, high, count)
    return np.asarray(spaced.clip(*ends))


def _pairs_behind(bench: Bench, name: str, value: float) -> float:
    """Return the pairs in a second from which a number is measured, or NaN if it takes no pairs."""
    if bench.photons == 3 or name in ("light", "photons"):
        return math.nan
    if name == "pairs":
        return value
    first, second = (one.sensor for one in bench.filters)
    chance = chance_pairs(bench, first, second)
    if name not in ("correlation", "cauchy_schwarz", "indistinguishability"):
        return float(per_second(bench, chance * sum(areas(bench))))
    correlation = value if name == "correlation" else bench.source.solver.correlation(first, second)
    return float(pairs_at_one_delay(bench, chance, correlation))


def _solved(name: str, snapshot: Snapshot) -> Point:
    """Return a number of the readout at one state."""
    bench = Bench(snapshot)
    return point_at(bench, name, readout_for(snapshot.model_class).number(bench, name))


def _undefined(snapshot: Snapshot, name: str) -> Absent:
    """Return why a number has no value in a state that has light."""
    if not FEW_STAGES.is_met(snapshot):
        return FEW_STAGES.otherwise
    reason = _UNDEFINED.get(name, f"{words.readout_label(snapshot, name)} is undefined.")
    return Absent(reason, FILTERS_IN.otherwise.remedy if snapshot["filter.out"] else None)


def _remedy(snapshot: Snapshot, name: str) -> Shortcut | None:
    """Return a click that may give more to see, where a number never changes."""
    if snapshot["filter.out"]:
        return FILTERS_IN.otherwise.remedy
    if name == "correlation":
        return None
    return Shortcut(f"Show {words.at_once(snapshot)}", {"view.readout": "correlation"})
