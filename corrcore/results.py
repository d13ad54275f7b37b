"""The read-only records that solvers return."""

from dataclasses import InitVar, dataclass, fields

import numpy as np

from corrcore._checks import frozen
from corrcore._types import Array


@dataclass(frozen=True, eq=False, repr=False)
class Curve:
    """Values against the delay `tau`. Every array has its shape."""

    tau: Array

    def __post_init__(self) -> None:
        for field in fields(self):
            values = np.reshape(getattr(self, field.name), np.shape(self.tau))
            object.__setattr__(self, field.name, frozen(np.asarray(values)))

    def __repr__(self) -> str:
        span = f" from {self.tau.min():g} to {self.tau.max():g}" if self.tau.size else ""
        names = ", ".join(field.name for field in fields(self)[1:])
        return f"<{type(self).__name__} of {names} at {self.tau.size} delays{span}>"


@dataclass(frozen=True, eq=False, repr=False)
class TotalTrace(Curve):
    """A normalised correlation against the delay."""

    total: Array


@dataclass(frozen=True, eq=False, repr=False)
class Trace(TotalTrace):
    """A correlation and its parts: `total = i0 + i1 + i2`.

    At the first click the later photon was already in its filter (`i0`), partly in it
    (`i1`, an interference term of either sign), or not yet emitted (`i2`).
    """

    i0: Array
    i1: Array
    i2: Array


@dataclass(frozen=True, eq=False, repr=False)
class Asymptotes(Curve):
    """The limiting forms of I1 and I2. Each holds only in its own regime."""

    i1_short: Array
    i2_short: Array
    i1_fast_emitter: Array
    i1_slow_emitter: Array
    i2_long: Array


@dataclass(frozen=True)
class Line:
    """A Lorentzian in the unfiltered spectrum, with its full width and its area.

    Overlapping lines interfere, so a weight can be negative, and a line has a `skew`: the weight
    of the dispersive curve that goes with its Lorentzian. An elastic line has no width.
    """

    frequency: float
    width: float
    weight: float
    skew: InitVar[float] = 0.0  # no field, so that a line still unpacks into three numbers

    def __post_init__(self, skew: float) -> None:
        object.__setattr__(self, "skew", skew)


def as_result(values: Array) -> float | Array:
    """Return a read-only array, or a float if it has no axis."""
    return frozen(values) if np.ndim(values) else float(values)
