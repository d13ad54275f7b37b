"""All the settings at one moment: immutable, hashable and always within the limits."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

from corrcore.models import Model, PulsedModel
from dashboard.state.inspection import levels_of
from dashboard.state.model_versions import once_per_version, version_of
from dashboard.state.options import Number, Option, Position, matching
from dashboard.state.schema import COLOUR_SPAN, DATA_SPAN, RANGES, SCALE_OF, SWEPT, options_of

# A range may be this narrow against the size of its ends. Beyond it, grid points run together.
_DEEPEST_ZOOM = 1e-9

# What a held curve remembers. It follows the live curves in all else.
HELD = ("model", "filter", "trace.jitter")
MOST_HELD = 3


@dataclass(frozen=True)
class Snapshot:
    """A model, and the settings that differ from their defaults.

    Attributes:
        model_version: Which code stands behind the class, by default the newest. States of two
            versions are never equal, so they share no result.
    """

    model_class: type[Model]
    overrides: tuple[tuple[str, Any], ...] = ()
    model_version: str = field(default="", hash=False)

    def __post_init__(self) -> None:
        if not self.model_version:
            vars(self)["model_version"] = version_of(self.model_class)

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def __reduce__(self) -> tuple[Any, ...]:
        return Snapshot, (self.model_class, self.overrides, self.model_version)

    @property
    def options(self) -> Mapping[str, Option]:
        return options_of(self.model_class)

    @property
    def is_pulsed(self) -> bool:
        return issubclass(self.model_class, PulsedModel)

    @cached_property
    def model(self) -> Model:
        return _model(self.only("model"))

    def swept(self, name: str = "sweep") -> Number:
        """Return the parameter along one of the `SWEPT` axes. With none, its span is endless."""
        option = self.options.get(self[SWEPT[name]], self.options[RANGES[name][0]])
        assert isinstance(option, Number)
        is_frequency = isinstance(option, Position)  # which may go far beyond the light
        return replace(option, span=self.model_class.detection.window) if is_frequency else option

    def snapped(self, frequency: float) -> float:
        """Return 0 for a frequency that differs from it only by rounding."""
        low, high = self.model_class.detection.window
        return 0.0 if abs(frequency) < 1e-12 * (high - low) else frequency

    def label(self, key: str) -> str:
        """Return a key, with the symbol on the screen if it is a parameter's or a filter's."""
        symbol = self.options[key].symbol
        is_physical = "." not in key or key.endswith((".width", ".at", "_angle", "_phase"))
        return f"{key} ({symbol})" if is_physical and symbol != key else key

    def range(self, name: str) -> tuple[float, float]:
        """Return one of the `RANGES`, with the default for each end that is not set."""
        ends = zip(RANGES[name], self._default_range(name), strict=True)
        low, high = (float(default if self[key] is None else self[key]) for key, default in ends)
        return low, high

    def span(self, name: str) -> tuple[float, float]:
        """Return how far one of the `RANGES` may reach."""
        option = self.options[RANGES[name][0]]
        assert isinstance(option, Number)
        return option.span

    def only(self, *prefixes: str) -> Snapshot:
        """Return a state with only the keys that start so. "model" stands for its parameters."""
        parameters = self.model_class.parameters
        kept = tuple(
            (key, value)
            for key, value in self.overrides
            if ("model" if key in parameters else key).startswith(prefixes)
        )
        return Snapshot(self.model_class, kept, self.model_version)

    def merged(self, other: Snapshot) -> Snapshot:
        return self._with(self._overrides | other._overrides)

    def following(self, live: Snapshot) -> Snapshot:
        """Return a held state with the settings of a `live` one, and so over the same windows."""
        ends = dict[str, float]()
        if live.model_class is not self.model_class:  # an earlier scheme, with other defaults
            for name in "spectrum", "trace":
                ends |= dict(zip(RANGES[name], live.range(name), strict=True))
        return self._with(self._overrides | dict(live.overrides) | ends)

    def with_value(self, key: str, value: Any) -> Snapshot:
        """Return the state with one unchecked value, ten times quicker than `changed` does."""
        return self._with(self._overrides | {key: value})

    def changed(self, values: Mapping[str, Any]) -> Snapshot:
        """Return the state with all these values, or raise a `ValueError` that names bad ones."""
        snapshot, problems = self.changed_where_valid(values.items())
        if problems:
            raise ValueError("; ".join(problems))
        return snapshot

    def changed_where_valid(self, pairs: Iterable[tuple[str, Any]]) -> tuple[Snapshot, list[str]]:
        """Return the state with the good values, and a message for each bad one."""
        parsed, problems = dict[str, Any](), []
        for name, value in pairs:
            if (key := matching(name, self.options)) is None:
                problems.append(
                    f"{reprlib.repr(name)} is not a setting of {self.model_class.title}"
                )
                continue
            try:
                value = self._parsed(key, value)
            except ValueError as error:
                problems.append(f"{self.label(key)} {error}")
            else:
                if parsed.setdefault(key, value) != value:
                    problems.append(f"{key} is given twice, with different values")
        rescaled = [
            name for name, key in SCALE_OF.items() if parsed.get(key, self[key]) != self[key]
        ]
        kept = self._overrides | {end: None for name in rescaled for end in RANGES[name]}
        for keys, problem in self._with(kept | parsed)._bad_ranges():
            problems.append(problem)
            parsed = {key: value for key, value in parsed.items() if key not in keys}
        return self._with(kept | parsed), problems

    def _parsed(self, key: str, value: Any) -> Any:
        value = self.options[key].parse(value)
        if not (isinstance(self.options[key], Position) and ">" in str(value)):
            return value
        # Not the levels of this state: what is valid must not depend on the order of changes.
        levels = levels_of(self.model_class)
        ends = [matching(end, levels) or "" for end in value.split(">")]
        if len(ends) != 2 or not all(ends):
            lines = f", or upper>lower with levels among {', '.join(levels)}" if levels else ""
            raise ValueError(f"must be a number{lines}, but is {reprlib.repr(value)}")
        return ">".join(ends)

    @cached_property
    def _overrides(self) -> dict[str, Any]:
        return dict(self.overrides)

    @cached_property
    def _values(self) -> dict[str, Any]:
        return _defaults(self.model_class) | self._overrides

    def _with(self, values: Mapping[str, Any]) -> Snapshot:
        defaults = _defaults(self.model_class).items()
        overrides = tuple([(k, values[k]) for k, x in defaults if k in values and values[k] != x])
        return Snapshot(self.model_class, overrides, self.model_version)

    def _default_range(self, name: str) -> tuple[float, float]:
        detection = self.model_class.detection
        reach = detection.delays[self["trace.window"] == "long"]
        if name in SWEPT:
            return self.swept(name).span
        spans = {"trace": (-reach, reach), "map.colour": COLOUR_SPAN, "data": DATA_SPAN}
        return spans.get(name, detection.window)

    def _bad_ranges(self) -> Iterator[tuple[tuple[str, str], str]]:
        """Yield the keys of each range that is wrong as a whole, and why."""
        for name, keys in RANGES.items():
            if not any(key in self._overrides for key in keys):
                continue
            (low, high), (first, last) = self.range(name), self._default_range(name)
            both, found = " and ".join(keys), f"but are {low:.12g} and {high:.12g}"
            if name in SWEPT and not (first <= low <= last and first <= high <= last):
                yield keys, f"{both} must lie between {first:g} and {last:g}, {found}"
            elif high <= low:
                yield keys, f"{both} must rise, {found}"
            elif high - low <= _DEEPEST_ZOOM * max(abs(low), abs(high), 1e-100):
                yield keys, f"{both} must be further apart, {found}"


@once_per_version
def _defaults(model: type[Model]) -> dict[str, Any]:
    """Return the default of each of a model's settings, by its key."""
    return {key: option.default for key, option in options_of(model).items()}


@lru_cache(maxsize=8)
def _model(parameters: Snapshot) -> Model:
    """Return the model with a state's parameters: one instance for all the parts of a frame."""
    return parameters.model_class(**dict(parameters.overrides))
