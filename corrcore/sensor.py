"""A Lorentzian filter in front of a photon counter."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, prod

import numpy as np
from numpy.typing import ArrayLike

from corrcore._checks import positive_number, real_values
from corrcore._copies import ReadOnlyCopies
from corrcore._limits import MAX_DELAYS, MAX_ORDER, MAX_POINTS, require_within
from corrcore._types import Array


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Sensor(ReadOnlyCopies):
    """A photon counter behind a filter, of transmission (Γ/2)² / [(Γ/2)² + (ω′ − ω)²] at ω′.

    The arguments are also its attributes. Sensors with equal ones are equal, and hash alike.

    Args:
        frequency: The centre ω, in the emitter's unit of frequency. A number makes the sensor
            *fixed*. A 1-D array makes it *scanned*, which adds an axis to the result.
        linewidth: The full width at half maximum, Γ > 0, in the same unit. `math.inf` makes a
            *plain counter*, which has no filter and ignores its frequency. That mixes with
            filtered sensors in every correlation.
        channel: The name of the channel that it sees, by default the emitter's first.

    Example:
        >>> from corrcore import Sensor, Solver
        >>> from corrcore.models import TwoLevelAtom
        >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
        >>> round(atom.spectrum(Sensor(0, linewidth=0.5)), 3)
        0.106
        >>> atom.spectrum(Sensor([-1, 0, 1], linewidth=0.5)).shape
        (3,)
    """

    frequency: float | Array
    linewidth: float
    channel: str | None

    def __init__(self, frequency: ArrayLike, linewidth: float, channel: str | None = None) -> None:
        values = real_values("frequency", frequency)
        if channel is not None and not isinstance(channel, str):
            raise ValueError(f"channel must be a name or None, but is {channel!r}")
        centre = values if values.ndim else float(values)
        is_plain = isinstance(linewidth, float | np.floating) and linewidth == inf
        width = inf if is_plain else positive_number("linewidth", linewidth)
        vars(self).update(frequency=centre, linewidth=width, channel=channel)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sensor) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        shown = np.array2string(np.asarray(self.frequency), threshold=4, edgeitems=1)
        return f"Sensor({shown}, linewidth={self.linewidth:g}, channel={self.channel!r})"

    def _key(self) -> tuple[object, ...]:
        values = np.asarray(self.frequency) + 0.0  # so that -0.0 equals 0.0
        return values.shape, values.tobytes(), self.linewidth, self.channel


def scan_shape(sensors: Sequence[Sensor], fewest: int = 1) -> tuple[int, ...]:
    """Return the shape of the result for some sensors, and refuse a wrong number or type."""
    for sensor in sensors:
        if not isinstance(sensor, Sensor):
            raise ValueError(f"each sensor must be a Sensor, but one is {sensor!r}")
    if len(sensors) < fewest:
        raise ValueError(f"the number of sensors must be at least {fewest}, but is {len(sensors)}")
    require_within("the order (the number of sensors)", len(sensors), MAX_ORDER)
    shape = tuple(length for sensor in sensors for length in np.shape(sensor.frequency))
    require_within("the number of grid points", prod(shape), MAX_POINTS)
    return shape


def require_fixed(sensors: Sequence[Sensor], fewest: int = 2) -> None:
    if shape := scan_shape(sensors, fewest):
        raise ValueError(f"each sensor must have one frequency here, but they scan {shape} points")


def require_filter(linewidth: float, what: str) -> None:
    if linewidth == inf:
        raise ValueError(
            f"linewidth must be finite for {what}, but is inf: a counter with no filter can't "
            "tell one frequency from another"
        )


def checked_delays(name: str, tau: ArrayLike, order: int) -> Array:
    """Return the delays for a correlation of this order. Only two sensors allow negative ones."""
    delays = real_values(name, tau, MAX_DELAYS)
    if order > 2 and (delays < 0).any():
        raise ValueError(
            f"{name} must be ≥ 0 with more than two sensors, but reaches {delays.min():g}; "
            "reorder the sensors, or use at_times"
        )
    return delays
