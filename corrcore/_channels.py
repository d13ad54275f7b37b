"""The light that one sensor sees: a channel, a sum of fields, or a sum of intensities."""

import cmath
from collections.abc import Iterator, Mapping, Sequence
from numbers import Complex
from typing import Any, TypeAlias

import numpy as np

from corrcore._types import Array

# The matrices that are kept for the emission operators of one emitter. A polariser that is turned
# would otherwise leave some behind at every angle.
MOST_KEPT = 512


class FieldSum(Mapping[str, complex]):
    """The factor on each channel in a sum of fields. Unlike a dictionary, it can be a key."""

    def __init__(self, factors: Mapping[str, complex]) -> None:
        self._factors = dict(factors)

    def __getitem__(self, name: str) -> complex:
        return self._factors[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._factors)

    def __len__(self) -> int:
        return len(self._factors)

    def __hash__(self) -> int:
        return hash(frozenset(self._factors.items()))

    def __repr__(self) -> str:
        return repr(self._factors)


# One mode of the light, with one emission operator.
Field: TypeAlias = str | FieldSum

# What a caller may give as a `channel`.
Channel: TypeAlias = str | Mapping[str, complex] | Sequence[str | Mapping[str, complex]] | None


class Operators(Mapping[Field, Array]):
    """The emission operator of any `Field`. It lists only the channels themselves."""

    def __init__(self, channels: Mapping[str, Array]) -> None:
        self._channels = channels

    def __getitem__(self, field: Field) -> Array:
        if isinstance(field, str):
            return self._channels[field]
        return np.asarray(sum(factor * self._channels[name] for name, factor in field.items()))

    def __iter__(self) -> Iterator[str]:
        return iter(self._channels)

    def __len__(self) -> int:
        return len(self._channels)


def checked_channel(channel: Any) -> Field | tuple[Field, ...] | None:
    """Return the argument `channel` as None, one field, or several whose intensities add."""
    if channel is None:
        return None
    if not isinstance(channel, tuple | list):
        return _checked_field(channel)
    fields = tuple(map(_checked_field, channel))
    if not fields or len(set(fields)) < len(fields):
        raise ValueError(f"channel must list one or more channels, each once, but is {channel!r}")
    return fields


def fields_in(channel: Channel) -> tuple[Field | None, ...]:
    """Return the fields whose intensities a `channel` adds, which is mostly only one."""
    checked = checked_channel(channel)
    return checked if isinstance(checked, tuple) else (checked,)


def _checked_field(field: Any) -> Field:
    """Return a channel's name as it is, or a mapping of names to factors as a `FieldSum`."""
    if isinstance(field, str | FieldSum):
        return field
    if not isinstance(field, Mapping) or not all(isinstance(name, str) for name in field):
        raise ValueError(
            "channel must be a name or None, a mapping of names to the factors on their fields, "
            f"or a tuple of channels whose intensities add, but is {field!r}"
        )
    for name, factor in field.items():
        if not isinstance(factor, Complex) or not cmath.isfinite(factor):
            raise ValueError(f"channel[{name!r}] must be a finite number, but is {factor!r}")
    if not any(field.values()):
        raise ValueError(f"channel must have a factor that is not 0, but is {field!r}")
    factors = {name: complex(factor) for name, factor in field.items()}
    return FieldSum({name: x if x.imag else x.real for name, x in factors.items()})
