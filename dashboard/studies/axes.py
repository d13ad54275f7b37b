"""The axis of a swept parameter. Its `name` is that of its range, one of `SWEPT`."""

import numpy as np

from dashboard.arrays import Array
from dashboard.state.options import Number, rounded
from dashboard.state.schema import NONE, SWEPT
from dashboard.state.snapshot import Snapshot
from dashboard.studies.points import spread


def is_log(option: Number) -> bool:
    """Return whether a parameter is swept in geometric steps, along a logarithmic axis."""
    return option.log and not option.whole


def swept_values(snapshot: Snapshot, name: str, count: int) -> Array:
    """Return `count` values along an axis, or fewer if it has fewer whole numbers."""
    low, high = snapshot.range(name)
    values = spread(snapshot.swept(name), (low, high), count)
    if len(values) < 2:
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
    pixel = (value if option.log else high - low) / 300  # about what a pointer can aim at
    value = rounded(value, 1 if option.whole else pixel)
    return {study[SWEPT[name]]: min(max(value, option.span[0]), option.span[1])}


def swept_keys(snapshot: Snapshot) -> tuple[str, ...]:
    """Return the key of the swept parameter, and for a plane that of the second one too."""
    return tuple(snapshot[key] for key in SWEPT.values() if snapshot[key] != NONE)
