"""Counters that add the intensities of several channels, and can't tell them apart.

Coincidences add, and so do those of chance. So a normalised result is the mean of those for one
channel at each counter, weighted by the product of the fluxes.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from functools import reduce
from itertools import product
from typing import Any, TypeVar

import numpy as np

from corrcore._channels import fields_in
from corrcore._types import Array
from corrcore.results import Curve, as_result
from corrcore.sensor import Sensor, scan_shape

Result = TypeVar("Result")
Light = Callable[[Sensor], float | Array]  # the flux or the photons behind a sensor


def adds_intensities(sensors: Sequence[Sensor]) -> bool:
    """Return whether any of some sensors sees several channels apart. This checks their type."""
    scan_shape(sensors, fewest=0)
    return any(isinstance(sensor.channel, tuple) for sensor in sensors)


def by_channel(sensor: Sensor) -> list[Sensor]:
    """Return a sensor for each of the channels whose intensities one adds."""
    return [replace(sensor, channel=field) for field in fields_in(sensor.channel)]


def added(value: Light, sensor: Sensor) -> float | Array:
    """Return the sum of a value, such as the flux, over a sensor's channels."""
    return as_result(np.sum([value(x) for x in by_channel(sensor)], axis=0))


def weighted(light: Light, sensors: Sequence[Sensor]) -> list[tuple[Array, tuple[Sensor, ...]]]:
    """Return each choice of one bright channel for every sensor, after its share of chance.

    A share has an axis for each scanned sensor. A sensor with no light keeps its first channel, for
    the solver to refuse.
    """
    options = []
    for sensor in sensors:
        parts = by_channel(sensor)
        fluxes = np.array([light(x) for x in parts])
        total = fluxes.sum(axis=0)
        shares = np.divide(fluxes, total, out=np.zeros_like(fluxes), where=total > 0)
        bright = [(share, x) for share, x in zip(shares, parts, strict=True) if share.any()]
        options.append(bright or [(np.ones_like(total), parts[0])])
    choices = (zip(*choice, strict=True) for choice in product(*options))
    return [(np.asarray(reduce(np.multiply.outer, shares)), chosen) for shares, chosen in choices]


def mean(light: Light, sensors: Sequence[Sensor], solve: Callable[..., Result]) -> Result:
    """Return a normalised result for some sensors, from `solve(*sensors)` for single channels."""
    results = [(share, solve(*chosen)) for share, chosen in weighted(light, sensors)]
    return like(results[0][1], sum(times(share, result) for share, result in results))


def times(weight: Array, result: Any) -> Array:
    """Return a result's numbers times a weight for each point of its scan.

    The arrays of a `Curve` are stacked on a new first axis.
    """
    is_curve = isinstance(result, Curve)
    values = np.array([getattr(result, x.name) for x in fields(result)[1:]] if is_curve else result)
    trailing = values.ndim - is_curve - weight.ndim
    return np.asarray(values * weight.reshape(weight.shape + (1,) * trailing))


def like(result: Result, values: Any) -> Result:
    """Return numbers in the form that `times` gives as a result of the same kind as this one."""
    made: Any = as_result(np.asarray(values))
    if isinstance(result, Curve):
        scan = made.shape[: made.ndim - result.tau.ndim]
        made = type(result)(result.tau, *made.reshape(*scan, math.prod(result.tau.shape)))
    return made  # type: ignore[no-any-return]
