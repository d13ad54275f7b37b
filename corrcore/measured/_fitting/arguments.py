"""Checks the arguments of `fit`, and fills in their defaults."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from corrcore._checks import positive_number, real_number
from corrcore._types import Array
from corrcore.measured._fitting.correlation import Pair
from corrcore.measured._fitting.formula import INSTRUMENT
from corrcore.measured._histogram import Histogram
from corrcore.models import Model, PulsedModel
from corrcore.sensor import Sensor, require_fixed

_NANOSECONDS = {"fs": 1e-6, "ps": 1e-3, "ns": 1.0, "ms": 1e6, "s": 1e9}
_NANOSECONDS |= dict.fromkeys(["us", "\N{MICRO SIGN}s", "\N{GREEK SMALL LETTER MU}s"], 1e3)


def require_histogram(data: Any) -> None:
    if not isinstance(data, Histogram):
        raise ValueError(f"data must be a Histogram, but is of type {type(data).__name__}")


def physical_unit(model: Model) -> float | None:
    """Return a steady model's unit of time in ns, or None if it has no physical units."""
    if not isinstance(model, Model):
        raise ValueError(f"model must be a Model, such as TwoLevelAtom(), but is {model!r}")
    if isinstance(model, PulsedModel):
        raise ValueError(f"model must give steady light, but {type(model).__name__} is pulsed")
    return _NANOSECONDS.get(model.units.time)


def checked_vary(model: Model, vary: Any, instrument: tuple[str, ...]) -> tuple[str, ...]:
    """Return the names that vary, each once. One name may stand alone."""
    if not isinstance(vary, Iterable):
        raise ValueError(f"vary must be names of the model's parameters, but is {vary!r}")
    names = [vary] if isinstance(vary, str) else list(vary)
    allowed = [name for name, x in model.parameters.items() if not (x.is_whole or x.choices)]
    for name in names:
        if name not in allowed:
            if isinstance(name, str) and name in model.parameters:
                reason = "is a choice" if model.parameters[name].choices else "is a whole number"
            else:
                reason = "varies anyway, unless it is fixed" if name in instrument else "is unknown"
            raise ValueError(
                f"vary must hold continuous parameters of {type(model).__name__}, which are "
                f"{allowed}, but {name!r} {reason}"
            )
    return tuple(dict.fromkeys(names))


def checked_fixed(model: Model, fixed: Any, instrument: tuple[str, ...]) -> dict[str, float]:
    """Return the values at which parameters of the `instrument` are held, or refuse them."""
    if fixed is None:
        return {}
    if not isinstance(fixed, Mapping):
        raise ValueError(f"fixed must be a mapping from names to values, but is {fixed!r}")
    held = {}
    for name, value in fixed.items():
        if name not in instrument:
            reason = f"has {name!r}{_why_not_fixed(model, name)}"
            raise ValueError(f"fixed must hold only some of {list(instrument)}, but {reason}")
        check = positive_number if name in ("plateau", "unit") else real_number
        held[name] = check(f"the fixed {name}", value)
    if not 0 <= held.get("signal", 0) <= 1:
        raise ValueError(f"the fixed signal must be from 0 to 1, but is {held['signal']:g}")
    if held.get("jitter", 0) < 0:
        raise ValueError(f"the fixed jitter must be ≥ 0, but is {held['jitter']:g}")
    return held


def _why_not_fixed(model: Model, name: str) -> str:
    """Return the end of the refusal of a name in `fixed`, which is empty for an unknown name."""
    if name in INSTRUMENT:
        return f", and this model's unit of time is already 1 {model.units.time}"
    if name in model.parameters:
        return ": a parameter of the model keeps its value unless it is in vary"
    return ""


def checked_sensors(model: Model, sensors: Any) -> Pair:
    """Return the pair, by default plain counters on the channels that the model declares."""
    if sensors is None:
        channels = model.detection.channels if hasattr(model, "detection") else ()
        first, second = (Sensor(0, math.inf, channel) for channel in [*channels, None, None][:2])
        return first, second
    pair = tuple(sensors) if isinstance(sensors, Iterable) else ()
    if len(pair) != 2:
        raise ValueError(f"sensors must be a pair of Sensors, but is {sensors!r}")
    require_fixed(pair)
    return pair[0], pair[1]


def bins_in_window(tau: Array, window: Any) -> slice:
    """Return the bins whose centres lie in the window, which may have an infinite end."""
    if window is None:
        return slice(0, len(tau))
    try:
        low, high = np.asarray(window, float).reshape(2)
    except (TypeError, ValueError):
        raise ValueError(f"window must be two delays, (low, high), but is {window!r}") from None
    if not low < high:
        raise ValueError(f"window must rise from low to high, but is ({low:g}, {high:g})")
    slack = 1e-9 * (tau[1] - tau[0])
    start, stop = np.searchsorted(tau, [low - slack, high + slack]).tolist()
    if start == stop:
        raise ValueError(
            f"window must hold some of the delays, which run from {tau[0]:g} to {tau[-1]:g} ns, "
            f"but is ({low:g}, {high:g})"
        )
    return slice(start, stop)


def excluded_bins(tau: Array, exclude: Any) -> Array:
    """Return whether each bin's centre lies in one of some stretches. One may stand alone."""
    try:
        stretches = np.asarray([] if exclude is None else exclude, float)
        is_valid = not stretches.size or (stretches.ndim <= 2 and stretches.shape[-1:] == (2,))
    except (TypeError, ValueError):
        is_valid = False
    if not is_valid:
        raise ValueError(f"exclude must be pairs of delays, as [(20, 24)], but is {exclude!r}")
    is_excluded, slack = np.zeros(len(tau), bool), 1e-9 * (tau[1] - tau[0])
    for low, high in stretches.reshape(-1, 2):
        if not low < high:
            raise ValueError(f"exclude must rise from low to high, but has ({low:g}, {high:g})")
        is_excluded |= (low - slack <= tau) & (tau <= high + slack)
    return is_excluded
