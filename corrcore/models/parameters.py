"""How a model declares a parameter: once, for validation, sliders, links and cache keys."""

import math
from dataclasses import dataclass
from typing import Any

from corrcore._checks import real_number


@dataclass(frozen=True)
class Parameter:
    """The declaration of one parameter of a `Model`. Make it with `number`, `rate` or `choice`.

    Args:
        default: Its value where none is given.
        symbol: Its symbol in equations.
        meaning: A sentence that says what it is.
        unit: The name of its unit. None stands for the model's unit of frequency.
        span: The range of its slider, which must hold the default.
        bounds: The range that the library accepts.
        log: Whether the slider is logarithmic.
        is_rate: Whether it is a rate.
        is_whole: Whether it must be a whole number.
        choices: The strings that it may be, or none if it is a number.
        main: Whether its slider is on the first screen, and not in the closed section.
        label: Its name in words, by default made from the attribute's.
        is_decay: Whether it is a rate whose inverse is the lifetime of a level or a mode.

    Example:
        >>> from corrcore.models import TwoLevelAtom
        >>> drive = TwoLevelAtom.parameters["drive"]
        >>> drive.symbol, drive.default, drive.span
        ('Ω', 20.0, (0, 35))
    """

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
    is_decay: bool = False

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

    def checked(self, name: str, value: Any) -> float | str:
        """Return a value in this parameter's type, or refuse it.

        Args:
            name: What a refusal calls the parameter.
            value: The value to check.

        Returns:
            A float, an int for a whole number, or a string for a choice.

        Raises:
            ValueError: If the value is out of bounds, of the wrong kind, or none of the choices.

        Example:
            >>> from corrcore.models import TwoLevelAtom
            >>> TwoLevelAtom.parameters["pump"].checked("pump", 2)
            2.0
            >>> TwoLevelAtom.parameters["pump"].checked("pump", -1)
            Traceback (most recent call last):
            ValueError: pump must be a rate that is not negative, but is -1
        """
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


# `number`, `rate` and `choice` return Any on purpose. In a model's body each stands for the
# attribute's value, so that `drive: float = number(...)` passes a type checker.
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
    """Declare a real or whole number as a parameter of a `Model`.

    Args:
        default: Its value where none is given.
        symbol: Its symbol in equations.
        meaning: A sentence that says what it is.
        span: The range of its slider, which must hold the default.
        bounds: The range that the library accepts.
        unit: The name of its unit. None stands for the model's unit of frequency, or for no unit
            if the number is whole.
        log: Whether the slider is logarithmic, which needs a positive span.
        whole: Whether it must be a whole number.
        main: False puts the slider in the closed section.
        label: Its name in words, by default made from the attribute's.

    Returns:
        A `Parameter`. On an instance of the model, the attribute is a float, or an int if whole.

    Example:
        >>> from corrcore.models import number
        >>> levels = number(5, "N", "Levels kept.", span=(2, 15), bounds=(1, 99), whole=True)
        >>> levels.checked("levels", 40.0)  # beyond the slider, but within the bounds
        40
    """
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
    decay: bool = False,
) -> Any:
    """Declare a rate ≥ 0, in the model's unit of frequency, as a parameter of a `Model`.

    Args:
        default: Its value where none is given.
        symbol: Its symbol in equations.
        meaning: A sentence that says what it is.
        span: The range of its slider, which must hold the default. The slider is logarithmic
            unless this starts at 0.
        main: False puts the slider in the closed section.
        label: Its name in words, by default made from the attribute's.
        decay: Whether it is the whole rate at which a level or a mode decays. The dashboard then
            calls its inverse a lifetime, and otherwise a time scale.

    Returns:
        A `Parameter`. On an instance of the model, the attribute is a float.

    Example:
        >>> from corrcore.models import rate
        >>> decay = rate(1.0, "γ", "Spontaneous emission.", span=(0.1, 10), decay=True)
        >>> decay.bounds, decay.log
        ((0, inf), True)
    """
    declared = default, symbol, meaning, None, span, (0, math.inf), span[0] > 0
    return Parameter(*declared, is_rate=True, main=main, label=label, is_decay=decay)


def choice(
    default: str,
    symbol: str,
    meaning: str,
    *,
    among: tuple[str, ...],
    main: bool = True,
    label: str = "",
) -> Any:
    """Declare one of several strings as a parameter of a `Model`.

    Args:
        default: Its value where none is given.
        symbol: Its symbol, or a short name.
        meaning: A sentence that says what it is.
        among: The strings that it may be.
        main: False puts its control in the closed section.
        label: Its name in words, by default made from the attribute's.

    Returns:
        A `Parameter`. On an instance of the model, the attribute is a string.

    Example:
        >>> from corrcore.models import choice
        >>> choice("atom", "Drive", "What the laser drives.", among=("atom", "cavity")).choices
        ('atom', 'cavity')
    """
    return Parameter(default, symbol, meaning, "", choices=tuple(among), main=main, label=label)
