"""What only building a model can tell: its size, and the names of its channels and its levels."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

from corrcore.models import Model
from dashboard.failures import Failed, Failure, attempt, result_of

# Runs a task within so many seconds, and gives its result or its `Failure`.
Call = Callable[[Callable[[], Any], float], Any]
Names = tuple[str, ...]

SECONDS_AT_DEFAULTS, SECONDS_AT_LARGEST = 60, 10

_channels: WeakKeyDictionary[type[Model], tuple[str, ...]] = WeakKeyDictionary()
_levels: WeakKeyDictionary[type[Model], tuple[str, ...]] = WeakKeyDictionary()
_dimensions: WeakKeyDictionary[type[Model], int] = WeakKeyDictionary()


def call_here(task: Callable[[], Any], seconds: float) -> Any:
    """A `Call` with no worker, and so with no limit."""
    return attempt(task)


def inspect_model(model: type[Model], call: Call = call_here) -> None:
    """Learn all of it now, so that no later request builds the model in the server."""
    found = call(partial(_facts, model, {}), SECONDS_AT_DEFAULTS)
    if isinstance(found, Failure):
        raise Failed(found.text)
    declared = model.parameters.items()
    whole: dict[str, Any] = {
        name: int(min(x.span[1], x.bounds[1])) for name, x in declared if x.is_whole
    }
    forms = [whole | {name: choice} for name, x in declared for choice in x.choices]
    levels: list[str] = []
    for values in [whole, *forms] if whole else forms:
        with suppress(Failed):  # whoever goes to that state is told why
            levels += result_of(call(partial(_facts, model, values), SECONDS_AT_LARGEST))[1]
    _channels[model], _levels[model] = found[0], tuple(dict.fromkeys([*levels, *found[1]]))
    _dimensions[model] = found[2]


def channels_of(model: type[Model]) -> tuple[str, ...]:
    if model not in _channels:
        _channels[model] = tuple(model().emitter().channels)
    return _channels[model]


def dimension_of(model: type[Model]) -> int:
    """Return the number of its states at its defaults."""
    if model not in _dimensions:
        _dimensions[model] = model().emitter().dimension
    return _dimensions[model]


def levels_of(model: type[Model]) -> tuple[str, ...]:
    """The levels that a filter can name: those of the largest truncation, in each of its forms."""
    if model not in _levels:
        inspect_model(model)
    return _levels[model]


def _facts(model: type[Model], values: dict[str, Any]) -> tuple[Names, Names, int]:
    built = model(**values)
    emitter = built.emitter()
    return tuple(emitter.channels), tuple(map(str, built.eigenstates())), emitter.dimension
