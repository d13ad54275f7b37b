"""The mean count in a bin, and its derivatives by the parameters that vary."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from corrcore._cache import cached
from corrcore._types import Array
from corrcore.measured._fitting.bins import Bins
from corrcore.measured._fitting.correlation import Pair, tabulate, tabulate_like
from corrcore.measured._fitting.piecewise import Piecewise
from corrcore.models import Model, Parameter

# The parameters of the measurement. A point holds their coordinates in this order, and then those
# of the model's parameters that vary.
INSTRUMENT = ("plateau", "zero", "signal", "jitter", "unit")
PLATEAU, ZERO, SIGNAL, JITTER, UNIT = range(len(INSTRUMENT))

_STEP = 1e-4  # of a model's coordinate, for a derivative
_ROUNDING = 1e-11  # the largest change of g² that may be no more than rounding
_LARGEST_LOGARITHM = 60


def distinct_name(parameter: str, taken: tuple[str, ...] = INSTRUMENT) -> str:
    """Return the name of a model's parameter in a fit: "model.jitter", if "jitter" is `taken`."""
    return f"model.{parameter}" if parameter in taken else parameter


def bin_means(table: Piecewise, edges: Array, unit: float | Array) -> Array:
    """Return a curve's average between each pair of edges, if its unit of time is `unit` long."""
    return np.asarray(np.diff(table.integral(edges / unit)) * unit / np.diff(edges))


@dataclass(frozen=True)
class Coordinate:
    """A smooth measure of a parameter, in which the deviance is close to a parabola.

    Attributes:
        kind: "linear", "log", "square", or "asinh", which is like a logarithm but reaches 0.
        scale: The value that is divided out first.
        bounds: The lowest and highest value of the parameter itself.
    """

    kind: str
    scale: float = 1.0
    bounds: tuple[float, float] = (-math.inf, math.inf)

    @classmethod
    def of_parameter(cls, declared: Parameter, start: float) -> "Coordinate":
        """Return the coordinate for a model's parameter that starts at a value."""
        span = declared.span[1] - declared.span[0]
        if declared.bounds[0] < 0:
            return cls("linear", span / 10, declared.bounds)
        return cls("asinh", (start or span) / 30, declared.bounds)

    def of(self, value: float) -> float:
        """Return the coordinate of a value."""
        ratio = value / self.scale
        if self.kind == "log":
            return math.log(ratio) if ratio > 0 else -math.inf
        return {"linear": ratio, "square": ratio * ratio, "asinh": math.asinh(ratio)}[self.kind]

    def value(self, coordinate: float) -> float:
        """Return the value at a coordinate, within the bounds."""
        if self.kind == "square":
            ratio = math.sqrt(max(coordinate, 0))
        elif self.kind == "linear":
            ratio = coordinate
        else:
            limited = min(max(coordinate, -_LARGEST_LOGARITHM), _LARGEST_LOGARITHM)
            ratio = math.exp(limited) if self.kind == "log" else math.sinh(limited)
        return float(min(max(self.scale * ratio, self.bounds[0]), self.bounds[1]))


class Formula:
    """plateau · [1 + signal² · (g²(τ − zero) − 1)], blurred and averaged over each bin.

    Args:
        held: The parameters of the measurement that don't vary, with the plateau in counts.
        bins: The data, which set the scale of `zero` and the largest `jitter`.

    Attributes:
        names: The parameters, in the order of a point's coordinates.
        given: The point of the model as it was given, with the values that are held.
        free: The indices of the coordinates that vary.
        redundant: Those of them that searches and profiles leave alone, since others do the same.
    """

    def __init__(
        self,
        model: Model,
        vary: tuple[str, ...],
        sensors: Pair,
        held: Mapping[str, float],
        bins: Bins,
    ) -> None:
        self.model, self.sensors, self.vary = model, sensors, vary
        self.names = INSTRUMENT + tuple(map(distinct_name, vary))
        start, stop = bins.edges[[0, -1]]
        self.coordinates = [
            Coordinate("log", bounds=(0, math.inf)),
            # A histogram of positive delays alone may begin some way after zero.
            Coordinate("linear", bins.width, (start - bins.span, stop + bins.span)),
            Coordinate("square", bounds=(0, 1)),
            Coordinate("square", bins.width, (0, bins.span)),
            Coordinate("log", bounds=(0, math.inf)),
            *(Coordinate.of_parameter(model.parameters[x], getattr(model, x)) for x in vary),
        ]
        for n, name in enumerate(INSTRUMENT):
            if name in held:
                own = self.coordinates[n]
                self.coordinates[n] = Coordinate(own.kind, own.scale, (held[name], held[name]))
        usual = {"plateau": 1, "zero": 0, "signal": 1, "jitter": 0, "unit": 1, **held}
        values = [usual[name] for name in INSTRUMENT] + [getattr(model, name) for name in vary]
        self.given = np.array([x.of(v) for x, v in zip(self.coordinates, values, strict=True)])
        self.lower, self.upper = np.transpose([[*map(x.of, x.bounds)] for x in self.coordinates])
        self.free = [n for n in range(len(self.names)) if n > UNIT or self.names[n] not in held]
        self.redundant: list[int] = []

    @property
    def moving(self) -> list[int]:
        """The indices of the coordinates that vary and are not `redundant`."""
        return [n for n in self.free if n not in self.redundant]

    def value(self, point: Array, index: int) -> float:
        return self.coordinates[index].value(point[index])

    def moved(self, point: Array, index: int, value: float) -> Array:
        """Return a point with one parameter at a value, or as near to that as it may be."""
        moved = point.copy()
        moved[index] = self.coordinates[index].of(value)
        return np.asarray(np.clip(moved, self.lower, self.upper))

    def model_at(self, point: Array) -> Model:
        """Return the model with the values that a point gives its parameters."""
        changes = {name: self.value(point, n) for n, name in enumerate(self.vary, UNIT + 1)}
        return type(self.model)(**{**self.model.values(), **changes})

    def table(self, point: Array) -> Piecewise:
        """Return g² − 1 with no jitter, in the model's unit of time."""
        return self._table(self.model_at(point))

    def shape(self, point: Array, edges: Array) -> Array:
        """Return the blurred g² − 1, averaged between each pair of edges."""
        blurred = self._blurred(self.model_at(point), self._sigma(point))
        return bin_means(blurred, edges - self.value(point, ZERO), self.value(point, UNIT))

    def means(self, point: Array, bins: Bins) -> Array:
        """Return the mean count in each bin, at a point."""
        contrast = point[SIGNAL] * self.shape(point, bins.edges)
        return np.asarray(self.value(point, PLATEAU) * bins.sizes * (1 + contrast))

    def derivatives(
        self, point: Array, bins: Bins, indices: list[int], is_precise: bool = False
    ) -> Array:
        """Return the derivatives of the means, with a row for each of these coordinates.

        Those of the measurement are exact: a shift differentiates the curve once, and a change of
        the jitter's variance does so twice. The model's are finite differences, which are central
        if `is_precise`.
        """
        unit, sigma = self.value(point, UNIT), self._sigma(point)
        table = self._blurred(self.model_at(point), sigma)
        delays, widths = bins.edges - self.value(point, ZERO), np.diff(bins.edges)
        times, shape = delays / unit, bin_means(table, delays, unit)
        heights, slopes = table(times), table(times, 1)

        def of_shape(index: int) -> Array:
            if index == ZERO:
                return np.asarray(-np.diff(heights) * bins.width / widths)
            if index == JITTER:
                return np.asarray(np.diff(slopes) * bins.width**2 / (2 * unit * widths))
            if index == UNIT:
                stretch = np.diff(times * heights + sigma**2 * slopes)
                return np.asarray(shape - stretch * unit / widths)
            change = self.change_of_table(point, index, is_precise)
            return bin_means(change.blurred(sigma), delays, unit)

        own = {PLATEAU: 1 + point[SIGNAL] * shape, SIGNAL: shape}
        rows = [own[n] if n in own else point[SIGNAL] * of_shape(n) for n in indices]
        levels = self.value(point, PLATEAU) * bins.sizes
        return np.asarray(np.reshape(rows, (-1, len(widths))) * levels)

    def change_of_table(self, point: Array, index: int, is_precise: bool = False) -> Piecewise:
        """Return the derivative of the `table` by one of the model's coordinates."""
        return self._change_of_table(tuple(point[UNIT + 1 :]), index, is_precise)

    def _sigma(self, point: Array) -> float:
        return self.value(point, JITTER) / self.value(point, UNIT)

    @cached(keep=8)
    def _table(self, model: Model) -> Piecewise:
        # Trial models are built afresh, so that they don't crowd others out of the models' cache.
        return tabulate(model.emitter() if model == self.model else model.build(), self.sensors)

    @cached(keep=2)
    def _blurred(self, model: Model, sigma: float) -> Piecewise:
        return self._table(model).blurred(sigma)

    @cached(keep=16)
    def _change_of_table(self, own: tuple[float, ...], index: int, is_precise: bool) -> Piecewise:
        """Return `change_of_table` where the model's coordinates are `own`."""
        point = np.append(self.given[: UNIT + 1], own)
        table = self.table(point)

        def change(step: float) -> Array:
            moved = point + step * (np.arange(len(point)) == index)
            other = tabulate_like(table, self.model_at(moved).build(), self.sensors)
            return np.asarray(other.values - table.values)

        # A value far below its coordinate's scale takes a smaller step, unless that has no effect.
        full = -_STEP if point[index] + 2 * _STEP > self.upper[index] else _STEP
        for step in dict.fromkeys([full * min(abs(point[index]) or 1, 1), full]):
            ahead = change(step)
            if abs(ahead).max() > 1000 * _ROUNDING:
                break
        if is_precise and self.lower[index] <= point[index] - step <= self.upper[index]:
            ahead = (ahead - change(-step)) / 2
        elif is_precise:
            ahead = 2 * ahead - change(2 * step) / 2
        return Piecewise(table.edges, ahead / step * (abs(ahead).max() > _ROUNDING))
