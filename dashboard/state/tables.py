"""Reading a TOML table, with errors that name the key."""

import math
import reprlib
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, TypeVar

from dashboard.state.options import Number, Switch, matching

Item = TypeVar("Item")

_ANY_NUMBER = Number(default=None, symbol="", meaning="", span=(-1e300, 1e300))


def fields_of(table: Any, names: tuple[str, ...]) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise ValueError(
            f"a table of {', '.join(names)} is needed, but this is {reprlib.repr(table)}"
        )
    fields = {}
    for key, value in table.items():
        if (name := matching(key, names)) is None:
            raise ValueError(f"a key must be one of {', '.join(names)}, but is {key!r}")
        if name in fields:
            raise ValueError(f"{name} is spelled in two ways, one of them {key!r}: keep to one")
        fields[name] = value
    return fields


def text_in(fields: Mapping[str, Any], name: str) -> str:
    if not isinstance(text := fields.get(name), str) or not text.strip():
        found = "missing" if text is None else repr(text)
        raise ValueError(f"{name} must be text in quotes, but is {found}")
    return text.strip()


def number_in(fields: Mapping[str, Any], name: str, default: float = math.nan) -> float:
    try:
        number = _ANY_NUMBER.parse(fields.get(name))
    except ValueError as error:
        raise ValueError(f"{name} {error}") from None
    return default if number is None else float(number)


def switch_in(fields: Mapping[str, Any], name: str, default: bool) -> bool:
    try:
        return bool(Switch(default=default, symbol="", meaning="").parse(fields.get(name, default)))
    except ValueError as error:
        raise ValueError(f"{name} {error}") from None


def each_in(fields: Mapping[str, Any], name: str, read: Callable[[Any], Item]) -> tuple[Item, ...]:
    """Return each item of the list under a key, as `read` gives it. One alone needs no brackets."""
    items, found = fields.get(name, []), []
    for number, item in enumerate(items if isinstance(items, list) else [items], start=1):
        try:
            found.append(read(item))
        except ValueError as error:
            raise ValueError(f"{name}, item {number}: {error}") from None
    return tuple(found)


def one_of(value: Any, names: Collection[str], what: str) -> str:
    if not isinstance(value, str) or (name := matching(value, names)) is None:
        raise ValueError(f"{what} must be one of {', '.join(names)}, but is {reprlib.repr(value)}")
    return name


def flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
