"""The axis of a swept parameter. Its `name` is that of its range, one of `SWEPT`."""

import numpy as np

from dashboard.arrays import Array
from dashboard.state.options import Number, rounded
from dashboard.state.schema import SWEPT
from dashboard.state.snapshot import Snapshot
from dashboard.studies.points import spread


def is_log(option: Number) -> bool:
    return option.log and not option.whole


def swept_values(snapshot: Snapshot, name: str, count: int) -> Array:
    low, high = snapshot.range(name)
    if len(values := spread(snapshot.swept(name), (low, high), count)) < 2:
        raise ValueError(f"a sweep must cover two whole numbers, but runs from {low:g} to {high:g}")
    return values


def edges(option: Number, values: Array) -> tuple[float, float]:
    """Return the outer ends of a row of pixels with these centres."""
    if is_log(option):
        half = np.sqrt(values[1] / values[0])
        return values[0] / half, values[-1] * half
    half = (values[1] - values[0]) / 2
    return values[0] - half, values[-1] + half


def swept_to(study: Snapshot, name: str, place: float) -> dict[str, float]:
    """Return the setting for a click at this place along an axis."""
    (low, high), option = study.range(name), study.swept(name)
    value = min(max(place, low), high)
    value = rounded(value, 1 if option.whole else (value if option.log else high - low) / 300)
    return {study[SWEPT[name]]: min(max(value, option.span[0]), option.span[1])}
