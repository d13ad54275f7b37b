"""The kinds of setting, and how each reads what a person, a link or a lesson gives it."""

import math
import re
import reprlib
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from textwrap import shorten
from typing import Any

_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_ARROW = re.compile("->|→|>")
_SWITCH_WORDS = {"true": True, "on": True, "1": True, "false": False, "off": False, "0": False}


@dataclass(frozen=True, kw_only=True)
class Option(ABC):
    default: Any
    symbol: str
    meaning: str
    name: str = ""  # in words, where the symbol is none

    @abstractmethod
    def parse(self, value: Any) -> Any:
        """Return a value in its own type, or raise a `ValueError`: "must be …, but is …"."""


@dataclass(frozen=True, kw_only=True)
class Number(Option):
    """A number within `span`. If the default is None, it may be left empty."""

    span: tuple[float, float]
    unit: str = ""
    log: bool = False
    whole: bool = False
    is_rate: bool = False

    def parse(self, value: Any) -> Any:
        if self.default is None and (value is None or not str(value).strip()):
            return None
        amount, (low, high) = self._amount(value), self.span
        if not low <= amount <= high:
            raise _refusal(f"between {low:g} and {high:g} {self.unit}".strip(), value)
        if self.whole and not amount.is_integer():
            raise _refusal("a whole number", value)
        return int(amount) if self.whole else amount + 0.0

    def stops(
        self, span: tuple[float, float], fixed: Sequence[float], count: int
    ) -> tuple[float, ...]:
        """Return round values in at most `count` even steps, with the ends and the `fixed` ones."""
        (low, high), scale = span, math.log if self.log else float
        step = (scale(high) - scale(low)) / count
        if self.log:
            even = [float(f"{low * math.exp(n * step):.2g}") for n in range(1, count)]
        else:
            power = 10 ** math.floor(math.log10(step))
            step = max(self.whole, power * next(x for x in (1, 2, 2.5, 5, 10) if x * power >= step))
            multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
            even = [float(f"{n * step:.12g}") for n in multiples]
        kept = {low, high, *fixed}
        free = {
            x
            for x in even
            if low < x < high and all(abs(scale(x) - scale(y)) > step / 2 for y in kept)
        }
        return tuple(sorted({self.parse(round(x) if self.whole else x) for x in kept | free}))

    def _amount(self, value: Any) -> float:
        """Return the number that a value spells. A comma that could mark thousands is refused."""
        text = str(value).strip().replace("−", "-")
        if not _NUMBER.fullmatch(text):
            raise _refusal("a number", value)
        amount, (low, high) = float(text.replace(",", ".")), self.span
        if _MAYBE_THOUSANDS.fullmatch(text) and low <= 1000 * amount <= high:
            raise _refusal(f"written as {amount:g} or as {1000 * amount:g}", value)
        return amount


@dataclass(frozen=True, kw_only=True)
class Position(Number):
    """A filter's frequency, or the transition "upper>lower" that it follows, or "auto"."""

    def parse(self, value: Any) -> Any:
        if isinstance(value, str):
            ends = _ARROW.split(value)
            if len(ends) > 1:
                return ">".join(end.strip() for end in ends)
            if matching(value, ["auto"]):
                return "auto"
        return super().parse(value)


@dataclass(frozen=True, kw_only=True)
class Choice(Option):
    labels: Mapping[Any, str] = field(hash=False)

    def parse(self, value: Any) -> Any:
        by_text = {str(choice): choice for choice in self.labels}
        text = matching(str(value), by_text)
        if text is None:
            raise _refusal(f"one of {shorten(', '.join(by_text), 200, placeholder=' …')}", value)
        return by_text[text]


@dataclass(frozen=True, kw_only=True)
class Switch(Option):
    def parse(self, value: Any) -> bool:
        word = matching(str(value), _SWITCH_WORDS)
        if word is None:
            raise _refusal("true or false", value)
        return _SWITCH_WORDS[word]


def matching(text: str, names: Collection[str]) -> str | None:
    """Return the name that `text` spells, in any letter case where that leaves no doubt."""
    for spelling in (text, text.strip()):
        if spelling in names:
            return spelling
    alike = [name for name in names if _loosely(name) == _loosely(text)]
    return alike[0] if len(alike) == 1 else None


def spelled(value: Any) -> str:
    """Return the shortest text that `parse` reads back exactly."""
    if isinstance(value, bool):
        return str(value).lower()
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def rounded(value: float, resolution: float) -> float:
    """Return a value picked with the mouse, without the digits that no one could have aimed at."""
    return round(value, -math.floor(math.log10(resolution)))


def _loosely(name: str) -> str:
    """Return a name in one letter case and one Unicode form.

    Python and macOS each store some letters in another form than a keyboard gives.
    """
    return unicodedata.normalize("NFKC", name).strip().casefold()


def _refusal(need: str, value: Any) -> ValueError:
    """Return the error for a value that is not what it needs to be."""
    return ValueError(f"must be {need}, but is {reprlib.repr(value)}")
