"""How a model declares a parameter: once, for validation, sliders, links and cache keys."""

import math
from dataclasses import dataclass
from typing import Any

from corrcore._checks import real_number


@dataclass(frozen=True)
class Parameter:
    """One parameter's declaration. Make it with `number`, `rate` or `choice`."""

    default: Any
    symbol: str
    meaning: str
    unit: str | None = None  # None stands for the model's frequency unit
    span: tuple[float, float] = (0, 1)  # of its slider
    bounds: tuple[float, float] = (-math.inf, math.inf)  # of what the library accepts
    log: bool = False
    is_rate: bool = False
    is_whole: bool = False
    choices: tuple[str, ...] = ()
    main: bool = True  # on the first screen, and not in the closed section
    label: str = ""  # its name in words, where the attribute's own would not do

    def __post_init__(self) -> None:
        self.checked(f"the default of {self.symbol}", self.default)
        low, high = self.span
        if not self.choices and not (low <= self.default <= high and low < high):
            raise ValueError(
                f"the span of {self.symbol} must rise and hold its default {self.default:g}, "
                f"but is {self.span}"
            )
        if self.log and low <= 0:
            raise ValueError(f"the span of {self.symbol} must be positive, but is {self.span}")

    def checked(self, name: str, value: Any) -> Any:
        if self.choices:
            if not isinstance(value, str) or value not in self.choices:
                raise ValueError(f"{name} must be one of {list(self.choices)}, but is {value!r}")
            return value
        amount, (low, high) = real_number(name, value), self.bounds
        if self.is_whole and not amount.is_integer():
            raise ValueError(f"{name} must be a whole number, but is {amount:g}")
        if amount < low:
            need = "a rate that is not negative" if self.is_rate else f"at least {low:g}"
            raise ValueError(f"{name} must be {need}, but is {amount:g}")
        if amount > high:
            raise ValueError(f"{name} must be at most {high:g}, but is {amount:g}")
        return int(amount) if self.is_whole else amount


def number(
    default: float,
    symbol: str,
    meaning: str,
    *,
    span: tuple[float, float],
    bounds: tuple[float, float] = (-math.inf, math.inf),
    unit: str | None = None,
    log: bool = False,
    whole: bool = False,
    main: bool = True,
    label: str = "",
) -> Any:
    """A number whose slider covers `span`. The library accepts anything within `bounds`."""
    unit = "" if whole and unit is None else unit
    return Parameter(
        default, symbol, meaning, unit, span, bounds, log, is_whole=whole, main=main, label=label
    )


def rate(
    default: float,
    symbol: str,
    meaning: str,
    *,
    span: tuple[float, float],
    main: bool = True,
    label: str = "",
) -> Any:
    """A rate ≥ 0. Its slider is logarithmic unless `span` starts at zero."""
    log = span[0] > 0
    return Parameter(
        default, symbol, meaning, None, span, (0, math.inf), log, True, main=main, label=label
    )


def choice(
    default: str,
    symbol: str,
    meaning: str,
    *,
    among: tuple[str, ...],
    main: bool = True,
    label: str = "",
) -> Any:
    """One of several named forms."""
    return Parameter(default, symbol, meaning, "", choices=tuple(among), main=main, label=label)
