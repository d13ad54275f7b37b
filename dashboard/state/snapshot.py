"""All the settings at one moment: immutable, hashable and always within the limits."""

from __future__ import annotations

import reprlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from corrcore.models import Model
from dashboard.state.options import Number, Option, matching
from dashboard.state.schema import COLOUR_SPAN, FILTERS, RANGES, options_of

# A range may be this narrow against the size of its ends. Beyond it, grid points run together.
_DEEPEST_ZOOM = 1e-9


@dataclass(frozen=True)
class Snapshot:
    """A model, and the settings that differ from their defaults."""

    model_class: type[Model]
    overrides: tuple[tuple[str, Any], ...] = ()

    def __getitem__(self, key: str) -> Any:
        return self._overrides.get(key, self.options[key].default)

    @property
    def options(self) -> Mapping[str, Option]:
        return options_of(self.model_class)

    @cached_property
    def model(self) -> Model:
        return self.model_class(**{name: self[name] for name in self.model_class.parameters})

    @property
    def swept(self) -> Number:
        option = self.options[self["sweep.parameter"]]
        assert isinstance(option, Number)
        return option

    def label(self, key: str) -> str:
        """The key, with the symbol that a parameter or a filter's setting has on the screen."""
        symbol = self.options[key].symbol
        is_physical = "." not in key or key.endswith((".width", ".at"))
        return f"{key} ({symbol})" if is_physical and symbol != key else key

    def range(self, name: str) -> tuple[float, float]:
        """One of the `RANGES`, with the default for each end that is not set."""
        ends = zip(RANGES[name], self._default_range(name), strict=True)
        low, high = (float(default if self[key] is None else self[key]) for key, default in ends)
        return low, high

    def only(self, *prefixes: str) -> Snapshot:
        """The settings whose keys start so, with "model" for its parameters. The rest are reset."""
        parameters = self.model_class.parameters
        return self._with(
            {
                key: value
                for key, value in self.overrides
                if ("model" if key in parameters else key).startswith(prefixes)
            }
        )

    def merged(self, other: Snapshot) -> Snapshot:
        return self._with(self._overrides | other._overrides)

    def changed(self, values: Mapping[str, Any]) -> Snapshot:
        """With all these values, or a `ValueError` that names the bad ones."""
        snapshot, problems = self.changed_where_valid(values)
        if problems:
            raise ValueError("; ".join(problems))
        return snapshot

    def changed_where_valid(self, values: Mapping[str, Any]) -> tuple[Snapshot, list[str]]:
        """With the good values, and a message for each bad one."""
        parsed, problems = {}, []
        for name, value in values.items():
            if (key := matching(name, self.options)) is None:
                problems.append(
                    f"{reprlib.repr(name)} is not a setting of {self.model_class.title}"
                )
            elif key in parsed:
                problems.append(f"{key} is given twice")
            else:
                try:
                    parsed[key] = self.options[key].parse(value)
                except ValueError as error:
                    problems.append(f"{self.label(key)} {error}")
        for keys, problem in self._with(self._overrides | parsed)._conflicts(parsed):
            problems.append(problem)
            parsed = {key: value for key, value in parsed.items() if key not in keys}
        return self._with(self._overrides | parsed), problems

    @cached_property
    def _overrides(self) -> dict[str, Any]:
        return dict(self.overrides)

    def _with(self, values: Mapping[str, Any]) -> Snapshot:
        kept = (
            k for k, option in self.options.items() if k in values and values[k] != option.default
        )
        return Snapshot(self.model_class, tuple((key, values[key]) for key in kept))

    def _default_range(self, name: str) -> tuple[float, float]:
        detection = self.model_class.detection
        reach = detection.delays[self["trace.window"] == "long"]
        special = {"trace": (-reach, reach), "map.colour": COLOUR_SPAN, "sweep": self.swept.span}
        return special.get(name, detection.window)

    def _conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[tuple[str, ...], str]]:
        """What is wrong only in view of other settings, with the keys to blame."""
        for name, keys in RANGES.items():
            (low, high), (first, last) = self.range(name), self.swept.span
            both = " and ".join(keys)
            if high - low <= _DEEPEST_ZOOM * max(abs(low), abs(high), 1e-100):
                yield keys, f"{both} must rise, but are {low:g} and {high:g}"
            elif name == "sweep" and not first <= low < high <= last:
                yield keys, f"{both} must lie between {first:g} and {last:g}"
        for key in (f"filter{n}.at" for n in FILTERS):
            if isinstance(at := given.get(key), str) and at != "auto":
                levels = self.model.eigenstates()
                if at.count(">") != 1 or not set(at.split(">")) <= levels.keys():
                    need = f"a number, or upper>lower with levels among {', '.join(levels)}"
                    yield (key,), f"{key} must be {need}, but is {reprlib.repr(at)}"
