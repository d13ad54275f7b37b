"""The read-only records that solvers return, and the last check on their values."""

from collections.abc import Sequence
from dataclasses import InitVar, dataclass, fields

import numpy as np

from corrcore._checks import frozen
from corrcore._copies import ReadOnlyCopies
from corrcore._types import Array
from corrcore.sensor import Sensor, scan_shape, spectral_area


@dataclass(frozen=True, eq=False, repr=False)
class Curve(ReadOnlyCopies):
    """Values against the delay `tau`. Every array has its shape, after the axis of any scan."""

    tau: Array

    def __post_init__(self) -> None:
        for field in fields(self):
            values = getattr(self, field.name)
            values = np.reshape(values, (*np.shape(values)[:-1], *np.shape(self.tau)))
            object.__setattr__(self, field.name, frozen(np.asarray(values)))

    def __repr__(self) -> str:
        span = f" from {self.tau.min():g} to {self.tau.max():g}" if self.tau.size else ""
        names = ", ".join(field.name for field in fields(self)[1:])
        return f"<{type(self).__name__} of {names} at {self.tau.size} delays{span}>"


@dataclass(frozen=True, eq=False, repr=False)
class TotalTrace(Curve):
    """A normalised correlation against the delay, g(τ), with no split into parts.

    `PulsedSolver.delayed` and `FiniteCoupling.delayed` return one.

    Args:
        tau: The delays, in the unit of time.
        total: The correlation, in the shape of `tau`. For pulses it is per unit of time.

    Example:
        >>> from corrcore import FiniteCoupling, Sensor
        >>> from corrcore.models import TwoLevelAtom
        >>> atom = FiniteCoupling(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
        >>> trace = atom.delayed(Sensor(0, 1.5), Sensor(0, 1.5), tau=[0, 20])
        >>> trace.tau.tolist(), trace.total.round(3).tolist()
        ([0.0, 20.0], [0.5, 1.0])
    """

    total: Array


@dataclass(frozen=True, eq=False, repr=False)
class Trace(TotalTrace):
    """A correlation against the delay, and its parts: g(τ) = I0 + I1 + I2.

    `Solver.delayed` returns one. The parts tell where the later photon was at the first click.
    Each has the shape of `tau`, after the axis of a scanned sensor if there is one, and no unit.

    Args:
        tau: The delays, in the unit of time.
        total: The correlation g(τ).
        i0: The photon was already in its filter. This part is g(0) exp(−Γ|τ|).
        i1: The interference of the other two, of either sign. It starts and ends at 0.
        i2: The photon was not yet in its filter. This starts at 0, and for two sensors tends to 1.

    Example:
        >>> from corrcore import Sensor, Solver
        >>> from corrcore.models import TwoLevelAtom
        >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
        >>> trace = atom.delayed(Sensor(0, 1.5), Sensor(0, 1.5), tau=1)
        >>> [round(float(x), 3) for x in (trace.total, trace.i0, trace.i1, trace.i2)]
        [0.596, 0.112, 0.167, 0.317]
    """

    i0: Array
    i1: Array
    i2: Array


@dataclass(frozen=True, eq=False, repr=False)
class Asymptotes(Curve):
    """The limiting forms of the parts I1 and I2 of a `Trace`. Each holds only in its regime.

    `Solver.asymptotes` returns one. Each limit has the shape of `tau`, and no unit. Γ is the
    width of the later filter, and γ that of a line of the emitter.

    Args:
        tau: The delays, in the unit of time.
        i1_short: I1 ∝ τ, for τ below every lifetime and every beat period.
        i2_short: I2 ∝ τ², likewise.
        i1_fast_emitter: I1 ∝ exp(−Γτ), the filter's ring-down, for γ ≫ Γ and γτ ≫ 1. It is NaN
            if a line is exactly as fast as the filter.
        i1_slow_emitter: The beat of the main line against the filter, for γ ≪ Γ.
        i2_long: The filtered intensity of the state that the first click left, for Γτ ≫ 1.

    Example:
        >>> from corrcore import Sensor, Solver
        >>> from corrcore.models import TwoLevelAtom
        >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
        >>> limits = atom.asymptotes(Sensor(0, 1000), Sensor(0, 1000), tau=[1, 9])
        >>> limits.i2_long.round(2).tolist()  # nearly 1 − exp(−(γ + P)τ)
        [0.78, 1.0]
    """

    i1_short: Array
    i2_short: Array
    i1_fast_emitter: Array
    i1_slow_emitter: Array
    i2_long: Array


@dataclass(frozen=True)
class Line:
    """A line of the unfiltered spectrum, (weight·h + skew·x) / π(h² + x²).

    Here h = width/2 and x = ω − frequency. `Solver.lines` returns a tuple of them.

    Args:
        frequency: Its centre, in the unit of frequency.
        width: Its full width, in the same unit. An elastic line has none.
        weight: Its area, which is a part of ⟨a†a⟩. Where lines overlap, it can be negative.
        skew: The weight of the dispersive curve that goes with its Lorentzian.

    Example:
        >>> from corrcore import Solver
        >>> from corrcore.models import TwoLevelAtom
        >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
        >>> (line,) = atom.lines()
        >>> round(line.width, 3), round(line.weight, 3)  # γ + P, and P/(γ + P)
        (1.5, 0.333)
    """

    frequency: float
    width: float
    weight: float
    skew: InitVar[float] = 0.0  # no field, so that a line still unpacks into three numbers

    def __post_init__(self, skew: float) -> None:
        object.__setattr__(self, "skew", skew)

    def spectrum(self, sensor: Sensor) -> float | Array:
        """Return this line's term of the filtered spectrum, (weight·h + skew·x) / π(h² + x²).

        Here h = (width + Γ)/2. A filter of another shape convolves the line with its own
        transmission. The terms of a channel's lines add up to `Solver.spectrum`. Where lines
        overlap they interfere, so one term can be negative, or larger than the sum.

        Args:
            sensor: A fixed or scanned sensor, which must have a filter. Its channel is not used.

        Returns:
            The term per unit of frequency: a float, or the shape (n,) for a scan of n frequencies.

        Example:
            >>> from corrcore import Sensor, Solver
            >>> from corrcore.models import TwoLevelAtom
            >>> mollow, sensor = Solver(TwoLevelAtom(drive=20).emitter()), Sensor(20, 2)
            >>> sideband = max(mollow.lines(), key=lambda line: line.frequency)
            >>> round(sideband.spectrum(sensor) / mollow.spectrum(sensor), 2)  # its share
            0.98
        """
        area, chain = spectral_area(sensor), sensor._filter
        fields = chain.fields(self.width / 2 + 1j * (np.asarray(sensor.frequency) - self.frequency))
        passed = np.sum([weight * fields[j] for j, weight in chain.yields.items()], axis=0)
        return as_result(2 * np.real(complex(self.weight, vars(self)["skew"]) * passed) / area)


def with_plain_axes(values: Array, sensors: Sequence[Sensor]) -> Array:
    """Return a result with an axis for each scanned plain counter, along which it is constant."""
    scanned = [sensor for sensor in sensors if np.ndim(sensor.frequency)]
    solved = [1 if x.linewidth == np.inf else np.size(x.frequency) for x in scanned]
    return np.broadcast_to(values.reshape(solved), scan_shape(sensors)).copy()


def as_result(values: Array) -> float | Array:
    """Return a read-only array, or a float if it has no axis."""
    return frozen(values) if np.ndim(values) else float(values)


def within_physical_range(name: str, values: Array, rounding: float, most: float = np.inf) -> Array:
    """Return values between 0 and `most`, and refuse any that lie beyond by more than `rounding`.

    The values have passed their numerical check, so the cause is the emitter's own equation.
    """
    excess = np.maximum(-values, values - most)
    if not (excess <= rounding).all():
        worst = np.ravel(values)[np.argmax(excess)]
        need = "at least 0" if most == np.inf else f"between 0 and {most:g}"
        raise ValueError(
            f"{name} must be {need}, but is {worst:.6g}: the emitter's equation does not keep ρ "
            "positive here. A Bloch–Redfield tensor needs the secular approximation or a weaker "
            "bath, and a HEOM bath a larger max_depth or more exponents"
        )
    return np.asarray(np.clip(values, 0, most))
