"""A scheme's table as checked parameters, levels and arrows. Each refusal names its place."""

import keyword
import math
import reprlib
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Real
from typing import Any, cast

from corrcore.models._scheme import arithmetic
from corrcore.models._scheme.arithmetic import Formula, nearest
from corrcore.models.parameters import Parameter
from corrcore.units import WAVENUMBERS, Units

FORMAT = 1
MOST_LEVELS, MOST_ARROWS, MOST_PARAMETERS, MOST_CHANNELS = 32, 200, 24, 32
LONGEST_NAME, LONGEST_TEXT = 60, 300

UNITS = {
    "natural": Units(),
    "wavenumbers": WAVENUMBERS,
    "ueV": Units("µeV", "ns", 1 / 0.6582119569),  # ħ in µeV·ns
    "MHz": Units("MHz", "ns", 2e-3 * math.pi),
}

# For each kind of arrow: the keys that name its levels, its strength, and any others.
_KEYS = {
    "laser": (("between",), "rabi", ("detuning", "frequency")),
    "coupling": (("between",), "strength", ()),
    "decay": (("from", "to"), "rate", ("channel",)),
    "pump": (("from", "to"), "rate", ()),
    "dephasing": (("level",), "rate", ()),
}

Values = Mapping[str, float]


@dataclass(frozen=True)
class Amount:
    """A number or a formula, as it was `written` at a `place` such as "decay 2 (e→g): rate"."""

    formula: Formula
    written: float | str
    place: str

    def at(self, values: Values) -> float:
        """Return its value for these parameters."""
        try:
            return self.formula.value(values)
        except ValueError as error:
            raise ValueError(f"{self.place} = {self.written!r} {error}") from None


@dataclass(frozen=True)
class Arrow:
    """A laser, a coupling, a decay, a pump or a dephasing.

    Attributes:
        index: Its place among those of its kind, from 0.
        ends: The names of its two levels: from and to. A dephasing's are the same.
        amounts: Its numbers by their keys, its `strength` first.
        channel: That of a decay which gives light, or "".
    """

    kind: str
    index: int
    ends: tuple[str, str]
    amounts: Mapping[str, Amount]
    channel: str = ""

    @property
    def strength(self) -> Amount:
        """Its Rabi frequency, its coupling or its rate."""
        return next(iter(self.amounts.values()))

    @property
    def is_coherent(self) -> bool:
        """Whether it is a term of H, and not a jump."""
        return self.kind in ("laser", "coupling")

    def __str__(self) -> str:
        return _arrow_name(self.kind, self.index, self.ends)


@dataclass(frozen=True)
class Parts:
    """All that a scheme says. `table` has the same with every key and name in its plain form."""

    table: dict[str, Any]
    parameters: Mapping[str, Parameter]
    levels: Mapping[str, Amount]
    arrows: tuple[Arrow, ...]

    @property
    def defaults(self) -> dict[str, float]:
        return {name: declared.default for name, declared in self.parameters.items()}

    def energies(self, values: Values) -> dict[str, float]:
        """Return each level's energy in the laboratory's frame."""
        return {name: energy.at(values) for name, energy in self.levels.items()}


def parts_of(source: Mapping[str, Any], taken: Collection[str]) -> Parts:
    """Return the parts of a table, whose parameters may have none of the `taken` names."""
    fields = _fields(source, ("format", "title", "units", "parameters", "levels", *_KEYS))
    if fields.get("format") not in (FORMAT, str(FORMAT)) or fields["format"] is True:
        found = _short(fields["format"]) if "format" in fields else "missing from its top"
        raise ValueError(f"format must be {FORMAT} for this release of corrcore, but is {found}")
    table: dict[str, Any] = {"format": FORMAT}
    if "title" in fields:
        table["title"] = _text(fields["title"], "title", LONGEST_TEXT)
    if "units" in fields:
        spelled = arithmetic.plain_name(str(fields["units"])).replace("μ", "u")
        table["units"] = _one_of(spelled, UNITS, "units")
    declared = _named(fields, "parameters", MOST_PARAMETERS)
    sliders = {_parameter_name(name, taken): _slider(name, x) for name, x in declared.items()}
    energies = _named(fields, "levels", MOST_LEVELS)
    levels = {
        _level_name(name): _amount(x, sliders, f"level {name}: its energy")
        for name, x in energies.items()
    }
    if len(levels) < len(energies) or len(sliders) < len(declared):
        raise ValueError("two levels, or two parameters, have names that can't be told apart")
    arrows = tuple(_arrows(fields, levels, sliders))
    table |= {"parameters": sliders} if sliders else {}
    table["levels"] = {name: energy.written for name, energy in levels.items()}
    for arrow in arrows:
        table.setdefault(arrow.kind, []).append(_as_table(arrow))
    parameters = {name: _parameter(name, x, arrows) for name, x in sliders.items()}
    return Parts(table, parameters, levels, arrows)


def _arrows(
    fields: Mapping[str, Any], levels: Collection[str], parameters: Collection[str]
) -> Iterator[Arrow]:
    """Yield the arrows of every kind. One alone needs no list around it."""
    lists = {kind: fields.get(kind, []) for kind in _KEYS}
    lists = {kind: x if isinstance(x, list | tuple) else [x] for kind, x in lists.items()}
    if (count := sum(map(len, lists.values()))) > MOST_ARROWS:
        raise ValueError(f"there must be at most {MOST_ARROWS} arrows, but there are {count}")
    channels = set()
    for kind, items in lists.items():
        for index, item in enumerate(items):
            arrow = _arrow(kind, index, item, levels, parameters)
            channels.add(arrow.channel)
            if len(channels - {""}) > MOST_CHANNELS:
                raise ValueError(f"{arrow}: there must be at most {MOST_CHANNELS} channels")
            yield arrow


def _arrow(
    kind: str, index: int, item: Any, levels: Collection[str], parameters: Collection[str]
) -> Arrow:
    """Return one arrow, from its table."""
    end_keys, strength, others = _KEYS[kind]
    with _at(f"{kind} {index + 1}"):
        fields = _fields(item, (*end_keys, strength, *others))
        for key in (x for x in (*end_keys, strength) if x not in fields):
            raise ValueError(f"{key} is missing")
        names = fields.get("between", [fields[key] for key in end_keys])
        if "between" in fields and not (isinstance(names, list | tuple) and len(names) == 2):
            raise ValueError(f'between must be two levels, as ["g", "e"], but is {_short(names)}')
        ends = _known_level(names[0], levels), _known_level(names[-1], levels)
        if kind != "dephasing" and ends[0] == ends[1]:
            raise ValueError(f"it must join two levels, but both of its ends are {ends[0]}")
        if fields.keys() >= {"detuning", "frequency"}:
            raise ValueError("it has both a detuning and a frequency: keep one")
        channel = _text(fields["channel"], "channel", LONGEST_NAME) if "channel" in fields else ""
    place = _arrow_name(kind, index, ends)
    keys = [key for key in (strength, *others) if key in fields and key != "channel"]
    amounts = {key: _amount(fields[key], parameters, f"{place}: {key}") for key in keys}
    return Arrow(kind, index, ends, amounts, channel)


def _arrow_name(kind: str, index: int, ends: tuple[str, str]) -> str:
    """Return what a message calls an arrow, such as "decay 2 (e→g)"."""
    link = "–" if _KEYS[kind][0] == ("between",) else "→"
    return f"{kind} {index + 1} ({link.join(dict.fromkeys(ends))})"


def _as_table(arrow: Arrow) -> dict[str, Any]:
    """Return an arrow's table, with its keys in their plain form."""
    end_keys = _KEYS[arrow.kind][0]
    ends = [list(arrow.ends)] if arrow.is_coherent else arrow.ends
    numbers = {key: amount.written for key, amount in arrow.amounts.items()}
    channel = {"channel": arrow.channel} if arrow.channel else {}
    return {**dict(zip(end_keys, ends, strict=False)), **numbers, **channel}


def _slider(name: str, item: Any) -> dict[str, Any]:
    """Return a parameter's table. A bare number is its default, and the span may be left out."""
    with _at(f"parameter {name}"):
        keys = "default", "span", "log", "symbol", "help"
        fields = _fields(item if isinstance(item, Mapping) else {"default": item}, keys)
        if "default" not in fields:
            raise ValueError("default is missing")
        default, is_log = _constant(fields["default"], "default"), fields.get("log", False)
        if not isinstance(is_log, bool):
            raise ValueError(f"log must be true or false, but is {_short(is_log)}")
        usual = [default / 30, default * 30] if is_log else sorted([0, 4 * default or 10])
        span = fields.get("span", usual)
        if not (isinstance(span, list | tuple) and len(span) == 2):
            raise ValueError(f"span must be two numbers, as [0, 10], but is {_short(span)}")
        low, high = (_constant(end, "span") for end in span)
        if not (low <= default <= high and low < high) or (is_log and low <= 0):
            need = "be positive for a log scale, rise" if is_log else "rise"
            found = f"[{low:g}, {high:g}]"
            raise ValueError(f"span must {need} and hold the default {default:g}, but is {found}")
        words = {"symbol": LONGEST_NAME, "help": LONGEST_TEXT}
        texts = {key: _text(fields[key], key, most) for key, most in words.items() if key in fields}
    return {"default": default, "span": [low, high], **({"log": True} if is_log else {}), **texts}


def _parameter(name: str, slider: Mapping[str, Any], arrows: Collection[Arrow]) -> Parameter:
    """Return a slider's `Parameter`. One that stands alone as a rate is declared as a rate."""
    users = [x for x in arrows if x.strength.formula == Formula(name) and not x.is_coherent]
    low, high = slider["span"]
    is_rate = bool(users) and low >= 0
    return Parameter(
        slider["default"],
        slider.get("symbol", name),
        slider.get("help", ""),
        span=(low, high),
        bounds=(0 if is_rate else -arithmetic.LARGEST, arithmetic.LARGEST),
        log=slider.get("log", False),
        is_rate=is_rate,
    )


def _parameter_name(name: str, taken: Collection[str]) -> str:
    """Return a parameter's name in its plain form, or refuse one that Python could not pass."""
    plain = arithmetic.plain_name(name)
    if not plain.isidentifier() or plain.startswith("_") or len(plain) > LONGEST_NAME:
        need = "start with a letter, and go on with a few letters, digits or _"
        raise ValueError(f"a parameter's name must {need}, but is {_short(name)}")
    if keyword.iskeyword(plain) or plain in (*taken, *arithmetic.RESERVED):
        raise ValueError(f"a parameter can't be named {plain}, which has another use: rename it")
    return plain


def _level_name(name: Any) -> str:
    """Return a level's name, with a ⟩ for any >, since a line is named "upper>lower"."""
    text = str(name) if type(name) is int else name
    return _text(text, "a level's name", LONGEST_NAME).replace(">", "⟩").replace("→", "⟶")


def _known_level(name: Any, levels: Collection[str]) -> str:
    """Return the level that an arrow names."""
    if (plain := _level_name(name)) not in levels:
        raise ValueError(f"there is no level {plain!r}{nearest(plain, levels)}")
    return plain


def _amount(value: Any, parameters: Collection[str], place: str) -> Amount:
    """Return the number or the formula at a place."""
    if isinstance(value, str):
        try:
            return Amount(arithmetic.parsed(value, parameters), " ".join(value.split()), place)
        except ValueError as error:
            raise ValueError(f"{place} = {_short(value)} {error}") from None
    if (
        isinstance(value, bool)
        or not isinstance(value, Real)
        or not abs(cast(float, value)) <= arithmetic.LARGEST
    ):
        need = f"a number below {arithmetic.LARGEST:g} in size, or a formula in quotes"
        raise ValueError(f"{place} must be {need}, but is {_short(value)}")
    return Amount(Formula(float(value)), float(value) + 0.0, place)


def _constant(value: Any, place: str) -> float:
    """Return the value of a number, or of a formula with no parameter."""
    return _amount(value, (), place).at({})


def _fields(table: Any, names: Collection[str]) -> dict[str, Any]:
    """Return a table with its keys as `names` spells them. Their letter case does not matter."""
    if not isinstance(table, Mapping):
        raise ValueError(f"a table of {', '.join(names)} is needed, but this is {_short(table)}")
    fields = {_one_of(str(key), names, "a key"): value for key, value in table.items()}
    if len(fields) < len(table):
        raise ValueError("a key is spelled in two ways: keep to one")
    return fields


def _named(fields: Mapping[str, Any], key: str, most: int) -> dict[str, Any]:
    """Return the table of names under a key, which may have at `most` so many."""
    if not isinstance(table := fields.get(key, {}), Mapping):
        raise ValueError(f"{key} must be a table under [{key}], but is {_short(table)}")
    if len(table) > most:
        raise ValueError(f"there must be at most {most} {key}, but there are {len(table)}")
    return {str(name): value for name, value in table.items()}


def _one_of(word: str, names: Collection[str], what: str) -> str:
    """Return the one of `names` that a word spells, in any letter case."""
    for name in (x for x in names if x.casefold() == word.strip().casefold()):
        return name
    raise ValueError(f"{what} can't be {_short(word)}{nearest(word[:LONGEST_NAME], names)}")


def _text(value: Any, what: str, longest: int) -> str:
    """Return a text on one line, with no control character."""
    text = " ".join(value.split()) if isinstance(value, str) else ""
    if not 0 < len(text) <= longest or any(unicodedata.category(x) in ("Cc", "Cs") for x in text):
        need = f"a text in quotes, of 1 to {longest} printable letters"
        raise ValueError(f"{what} must be {need}, but is {_short(value)}")
    return unicodedata.normalize("NFC", text)


def _short(value: Any) -> str:
    """Return a value as a message quotes it, cut short if it is long."""
    return reprlib.repr(value)


@contextmanager
def _at(place: str) -> Iterator[None]:
    """Put a place in front of any refusal from inside."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None
