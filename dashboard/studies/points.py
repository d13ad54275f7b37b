"""One number of the readout at many states: what a slider's preview and a plane are made of."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from dashboard.arrays import Array
from dashboard.cards.registry import readout_for
from dashboard.compute.bench import Bench
from dashboard.compute.lines import stray_light
from dashboard.failures import Failure, attempt
from dashboard.state.options import Number
from dashboard.state.snapshot import Snapshot


class Point(NamedTuple):
    value: float = math.nan
    has_stray_light: bool = False  # whether some filter mostly sees another line than its own


def physics_of(snapshot: Snapshot) -> Snapshot:
    """Return the settings on which the readout depends."""
    return snapshot.only("model", "filter")


def points(name: str, snapshots: Sequence[Snapshot]) -> list[Point]:
    """Return a number of the readout at each state. One that fails in any way is a gap."""
    found = (attempt(partial(_point, name, x)) for x in snapshots)
    return [Point() if isinstance(x, Failure) else x for x in found]


def spread(option: Number, ends: tuple[float, float], count: int) -> Array:
    """Return values that are even along a slider: `count` of them, or fewer whole numbers."""
    low, high = ends
    if option.whole:
        whole = range(math.ceil(low), math.floor(high) + 1)
        return np.array(whole[:: math.ceil(len(whole) / count) or 1], float)
    return np.asarray((np.geomspace if option.log else np.linspace)(low, high, count).clip(*ends))


def _point(name: str, snapshot: Snapshot) -> Point:
    bench = Bench(snapshot)
    value = readout_for(snapshot.model_class).number(bench, name)
    strays = (stray_light(bench, one) for one in bench.filters)
    return Point(value, any(x and not x.is_in_band for x in strays))
