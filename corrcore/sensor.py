"""A filter in front of a photon counter."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, prod

import numpy as np
from numpy.typing import ArrayLike

from corrcore._channels import Channel, Field, checked_channel
from corrcore._checks import frozen, positive_number, real_values, whole_number
from corrcore._copies import ReadOnlyCopies
from corrcore._filters import MOST_STAGES, SHAPES, Filter, filter_of
from corrcore._limits import MAX_BLOCKS, MAX_DELAYS, MAX_ORDER, MAX_POINTS, require_within
from corrcore._types import Array


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Sensor(ReadOnlyCopies):
    """A photon counter behind a filter, which by default is a Lorentzian.

    With x = 2(ω′ − ω)/Γ and n stages, a filter passes this share of the light at ω′:

    ========  =============================  ==========================================
    shape     transmission                   what it stands for
    ========  =============================  ==========================================
    "etalon"  [1 + (2^(1/n) − 1)x²]⁻ⁿ        n equal etalons in a row
    "flat"    1 / (1 + x²ⁿ)                  a flat top (Butterworth), as of a grating
    "notch"   x² / (1 + x²)                  all but one colour, such as the laser's
    ========  =============================  ==========================================

    The arguments are also its attributes. Sensors with equal ones are equal, and hash alike.
    `dataclasses.replace` gives a sensor with some of them changed.

    Args:
        frequency: The centre ω, in the emitter's unit of frequency. A number makes the sensor
            *fixed*. A 1-D array makes it *scanned*, which adds an axis to the result.
        linewidth: The full width at half maximum, Γ > 0, in the same unit. `math.inf` makes a
            *plain counter*, which has no filter and ignores its frequency. That mixes with
            filtered sensors in every correlation.
        channel: The name of the channel that it sees, by default the emitter's first. With a
            mapping such as `{"H": 1, "V": 1j}` the fields add, times these factors, as behind a
            polariser. With a tuple such as `("H", "V")` the intensities add.
        shape: "etalon", "flat" or "notch".
        stages: From 1 to 4, and for a notch 1. More stages make the flanks steeper.

    Example:
        >>> from corrcore import Sensor, Solver
        >>> from corrcore.models import TwoLevelAtom
        >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
        >>> round(atom.spectrum(Sensor(0, linewidth=0.5)), 3)
        0.106
        >>> atom.spectrum(Sensor([-1, 0, 1], linewidth=0.5)).shape
        (3,)

        A flat top keeps the other lines out of a Mollow sideband:

        >>> mollow = Solver(TwoLevelAtom(drive=20, decay=1).emitter())
        >>> plain, flat = Sensor(20, 8), Sensor(20, 8, shape="flat", stages=3)
        >>> round(mollow.correlation(plain, plain), 2), round(mollow.correlation(flat, flat), 2)
        (0.35, 0.06)
    """

    frequency: float | Array
    linewidth: float
    channel: Field | tuple[Field, ...] | None
    shape: str = "etalon"  # these defaults also serve a sensor from an older pickle
    stages: int = 1

    def __init__(
        self,
        frequency: ArrayLike,
        linewidth: float,
        channel: Channel = None,
        *,
        shape: str = "etalon",
        stages: int = 1,
    ) -> None:
        values = real_values("frequency", frequency)
        centre = values if values.ndim else float(values)
        is_plain = isinstance(linewidth, float | np.floating) and linewidth == inf
        width = inf if is_plain else positive_number("linewidth", linewidth)
        count = whole_number("stages", stages, 1, MOST_STAGES)
        if not isinstance(shape, str) or shape not in SHAPES:
            raise ValueError(f"shape must be one of {list(SHAPES)}, but is {shape!r}")
        if shape == "notch" and count > 1:
            raise ValueError(f"stages must be 1 for a notch, but is {count}")
        if shape == "notch" and is_plain:
            raise ValueError("linewidth must be finite for a notch, but is inf: it would pass none")
        vars(self).update(frequency=centre, linewidth=width, channel=checked_channel(channel))
        vars(self).update(shape=shape, stages=count)

    def transmission(self, frequency: ArrayLike) -> float | Array:
        """Return the share of the light at some frequencies that passes the filter.

        Args:
            frequency: A number or a 1-D array, in the emitter's unit of frequency.

        Returns:
            A share from 0 to 1 for each, after the axis of a scan if the sensor has one.

        Example:
            >>> from corrcore import Sensor
            >>> Sensor(0, 2, shape="flat", stages=2).transmission([0, 1, 3]).round(3)
            array([1.   , 0.5  , 0.012])
        """
        distances = np.subtract.outer(self.frequency, real_values("frequency", frequency))
        shares = self._filter.transmission(distances)
        return frozen(shares) if shares.ndim else float(shares)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sensor) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        shown = np.array2string(np.asarray(self.frequency), threshold=4, edgeitems=1)
        form = f", shape={self.shape!r}" if self.shape != "etalon" else ""
        form += f", stages={self.stages}" if self.stages != 1 else ""
        return f"Sensor({shown}, linewidth={self.linewidth:g}, channel={self.channel!r}{form})"

    @property
    def _filter(self) -> Filter:
        """The equations of its filter."""
        return filter_of(self.linewidth, self.shape, self.stages)

    def _key(self) -> tuple[object, ...]:
        values = np.asarray(self.frequency) + 0.0  # so that -0.0 equals 0.0
        return values.shape, values.tobytes(), self.linewidth, self.channel, self.shape, self.stages


def scan_shape(sensors: Sequence[Sensor], fewest: int = 1) -> tuple[int, ...]:
    """Return the shape of the result for some sensors, and refuse a wrong number or type."""
    for sensor in sensors:
        if not isinstance(sensor, Sensor):
            raise ValueError(f"each sensor must be a Sensor, but one is {sensor!r}")
    if len(sensors) < fewest:
        raise ValueError(f"the number of sensors must be at least {fewest}, but is {len(sensors)}")
    require_within("the order (the number of sensors)", len(sensors), MAX_ORDER)
    blocks = prod((sensor._filter.last + 1) ** 2 for sensor in sensors)
    require_within("the number of blocks, (stages + 1)² for each sensor", blocks, MAX_BLOCKS)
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


def require_lorentzian(sensor: Sensor, what: str, reason: str) -> None:
    """Refuse a sensor with no filter, or with one of another shape, for `what` and this reason."""
    require_filter(sensor.linewidth, what)
    if sensor._filter.last > 1:
        raise ValueError(
            f"the filter must be a Lorentzian for {what}, but has shape={sensor.shape!r} and "
            f"stages={sensor.stages}: {reason}"
        )


def spectral_area(sensor: Sensor) -> float:
    """Return the area under a sensor's transmission, by which a spectrum divides the flux."""
    scan_shape([sensor])
    require_filter(sensor.linewidth, "a spectrum")
    if sensor.shape == "notch":
        raise ValueError(
            "shape must be 'etalon' or 'flat' for a spectrum, but is 'notch', whose transmission "
            "has no finite area: ask for the light that passes it"
        )
    return sensor._filter.area


def checked_delays(name: str, tau: ArrayLike, order: int) -> Array:
    """Return the delays for a correlation of this order. Only two sensors allow negative ones."""
    delays = real_values(name, tau, MAX_DELAYS)
    if order > 2 and (delays < 0).any():
        raise ValueError(
            f"{name} must be ≥ 0 with more than two sensors, but reaches {delays.min():g}; "
            "reorder the sensors, or use at_times"
        )
    return delays
