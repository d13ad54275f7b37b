"""A drive that lasts for a while."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from corrcore._checks import dense_operator, positive_number, real_number
from corrcore._copies import ReadOnlyCopies
from corrcore._pulsed.timeline import Drive
from corrcore._types import Array, Operator

_GAUSSIAN_REACH = 3.1  # full widths from the centre, beyond which lies 3e-13 of the area
_SAMPLES = 2**17  # of an envelope whose shape is not known


@dataclass(frozen=True)
class _Shape:
    """An envelope that is given by its area, and so takes its size from an emitter's units."""

    profile: Callable[[Array], Array]  # of unit area, against the time since `origin`
    area: float
    frequency: float
    origin: float
    span: tuple[float, float]

    def __call__(self, time: Any, radians: float = 1) -> Any:
        return self.since(np.asarray(time) - self.origin, radians)

    def since(self, time: Array, radians: float) -> Array:
        """Return the envelope at times since `origin`, in units that make so many `radians`."""
        turn = self.frequency * radians
        phase = np.exp(-1j * turn * self.origin) * np.exp(-1j * turn * time)
        return np.asarray(self.area / radians * self.profile(time) * phase)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Pulse(ReadOnlyCopies):
    """A drive that adds (envelope(t)·operator† + h.c.)/2 to H, between `start` and `stop`.

    The arguments are also its attributes. `gaussian` and `square` make the usual shapes.

    Args:
        operator: The lowering operator that is driven, of shape (d, d).
        envelope: Any function of time, real or complex, in the emitter's unit of frequency. It is
            first sampled at 131,072 times, which must touch each of its features.
        start: When it begins, in the emitter's unit of time.
        stop: When it ends.

    Example:
        >>> from math import inf, pi
        >>> from corrcore import Emitter, Pulse, PulsedSolver, Sensor
        >>> sigma = [[0, 1], [0, 0]]
        >>> atom = Emitter([[0, 0], [0, 0]], [sigma], sigma)
        >>> ramp = Pulse(sigma, lambda t: 2e6 * pi * t, start=0, stop=0.001)  # of area π
        >>> round(PulsedSolver(atom, [ramp]).photons(Sensor(0, inf)), 2)
        1.0
    """

    operator: Array
    envelope: Callable[[Any], Any]
    start: float
    stop: float

    def __init__(
        self, operator: Operator, envelope: Callable[[Any], Any], start: float, stop: float
    ) -> None:
        if not callable(envelope):
            raise ValueError(f"envelope must be a function of time, but is {envelope!r}")
        if not real_number("start", start) < real_number("stop", stop):
            raise ValueError(f"stop must be later than start, but they are {stop:g} and {start:g}")
        matrix = dense_operator("operator", operator)
        vars(self).update(operator=matrix, envelope=envelope, start=float(start), stop=float(stop))

    @classmethod
    def gaussian(
        cls, operator: Operator, area: float, fwhm: float, centre: float = 0, frequency: float = 0
    ) -> Pulse:
        """Return a pulse with the envelope Ω₀ exp(−4 ln 2·(t − centre)²/fwhm² − i·frequency·t).

        Args:
            operator: The lowering operator that is driven, of shape (d, d).
            area: ∫|envelope| dt in radians, which sets Ω₀. An area of π inverts an atom.
            fwhm: The full width in time of the envelope, not of its square.
            centre: The time of its peak.
            frequency: The frequency of its carrier, in the emitter's frame.

        Returns:
            A `Pulse` that is cut 3.1 `fwhm` from its centre.

        Example:
            >>> from math import inf, pi
            >>> from corrcore import Emitter, Pulse, PulsedSolver, Sensor
            >>> sigma = [[0, 1], [0, 0]]
            >>> atom = Emitter([[0, 0], [0, 0]], [sigma], sigma)
            >>> half = Pulse.gaussian(sigma, area=pi / 2, fwhm=0.001)
            >>> round(PulsedSolver(atom, [half]).photons(Sensor(0, inf)), 2)  # sin²(area/2)
            0.5
        """
        reach = _GAUSSIAN_REACH * positive_number("fwhm", fwhm)
        area, frequency = real_number("area", area), real_number("frequency", frequency)
        profile, centre = partial(_gaussian, float(fwhm)), real_number("centre", centre)
        shape = _Shape(profile, area, frequency, centre, (-reach, reach))
        return cls(operator, shape, centre - reach, centre + reach)

    @classmethod
    def square(
        cls, operator: Operator, area: float, length: float, start: float = 0, frequency: float = 0
    ) -> Pulse:
        """Return a pulse with the envelope (area/length) exp(−i·frequency·t).

        Args:
            operator: The lowering operator that is driven, of shape (d, d).
            area: ∫|envelope| dt in radians. An area of π inverts an atom.
            length: How long it lasts, in the unit of time.
            start: When it begins.
            frequency: The frequency of its carrier, in the emitter's frame.

        Returns:
            A `Pulse` from `start` to `start + length`.

        Example:
            >>> from math import inf, pi
            >>> from corrcore import Emitter, Pulse, PulsedSolver, Sensor
            >>> sigma = [[0, 1], [0, 0]]
            >>> atom = Emitter([[0, 0], [0, 0]], [sigma], sigma)
            >>> third = Pulse.square(sigma, area=pi / 3, length=0.001)
            >>> round(PulsedSolver(atom, [third]).photons(Sensor(0, inf)), 2)  # sin²(area/2)
            0.25
        """
        length, start = positive_number("length", length), real_number("start", start)
        area, frequency = real_number("area", area), real_number("frequency", frequency)
        shape = _Shape(partial(_flat, length), area, frequency, start, (0, length))
        return cls(operator, shape, start, start + length)

    def __repr__(self) -> str:
        return f"<Pulse from {self.start:g} to {self.stop:g}>"

    def _drive(self, radians: float, rtol: float) -> Drive:
        """Return this pulse as a `Drive`, whose times are in radians for a unit of frequency."""
        shape = self.envelope
        if isinstance(shape, _Shape):
            origin, (start, stop) = Fraction(shape.origin) * Fraction(radians), shape.span
            envelope, samples, slack = partial(shape.since, radians=radians), 64, rtol
            if (self.start, self.stop) != (shape.origin + start, shape.origin + stop):
                # It is another pulse's, and may fill only a sliver of this one.
                start, stop, samples = self.start - shape.origin, self.stop - shape.origin, _SAMPLES
        else:  # it may jump, and the error at a jump need not show between two levels
            origin, start, stop = Fraction(), self.start, self.stop
            envelope, samples, slack = partial(self._values), _SAMPLES, rtol / 1000
        span = start * radians, stop * radians
        return Drive(lambda t: envelope(t / radians), origin, *span, self.operator, samples, slack)

    def _values(self, times: Array) -> Array:
        """Return the envelope at an array of times, and refuse all but finite numbers."""
        try:
            values = np.asarray(self.envelope(times), complex)
        except Exception:  # it takes one time only, or fails again below in its own words
            values = np.empty(0)
        if values.shape != times.shape:
            found = [self.envelope(time) for time in times.tolist()]
            for value in found:
                if np.ndim(value) or np.asarray(value).dtype.kind not in "biufc":
                    raise ValueError(f"envelope must give one number, but gives {value!r}")
            values = np.array(found, complex)
        bad = np.flatnonzero(~np.isfinite(values))
        if len(bad):
            value, time = np.real_if_close(values[bad[0]]), times[bad[0]]
            raise ValueError(f"envelope must be finite, but is {value} at t = {time:g}")
        return values


def _gaussian(fwhm: float, time: Array) -> Array:
    sharpness = 4 * math.log(2) / fwhm**2
    return np.asarray(math.sqrt(sharpness / math.pi) * np.exp(-sharpness * time**2))


def _flat(length: float, time: Array) -> Array:
    return np.full(np.shape(time), 1 / length)
