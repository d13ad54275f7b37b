"""Which code stands behind a model's class, as a short text that every cache's key includes.

| The model comes from | Its version is |
|---|---|
| corrcore | its module's name, so all sessions share its results |
| a file | its module's name, which holds a digest of the file and of its helpers |
| a level scheme | a digest of its text |
| a notebook or a script | new each time that it is offered |

The last has no source that could be read: `build` may use any helper, global or data file, and
these can change while the class stays the same object.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import wraps
from hashlib import sha256
from itertools import count
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

from corrcore.models import Model, Scheme

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class _Version:
    name: str
    results: dict[Hashable, Any] = field(default_factory=dict)


# Weak, since a served script may define its class anew for every visitor.
_newest: WeakKeyDictionary[type[Model], _Version] = WeakKeyDictionary()
_offers = count(1)


def version_of(model: type[Model]) -> str:
    """Return the name of a class's newest version."""
    return _version(model).name


def start_new_version(model: type[Model]) -> None:
    """Give a class a version that none has had, so that no earlier result is used for it."""
    _newest[model] = _Version(f"{model.__module__} #{next(_offers)}")


def results_for(model: type[Model]) -> dict[Hashable, Any]:
    """Return the store of what is known of a class's newest version. It must not hold the class."""
    return _version(model).results


def once_per_version(function: Function) -> Function:
    """Return a function of a model's class that keeps its results until the next version."""

    @wraps(function)
    def remembered(model: type[Model], *arguments: Hashable) -> Any:
        key = function, arguments
        try:  # in one expression, since each reading of a setting passes here
            return _newest[model].results[key]
        except KeyError:
            results = results_for(model)
        return results.setdefault(key, function(model, *arguments))

    return cast(Function, remembered)


def _version(model: type[Model]) -> _Version:
    """Return a class's newest version, and give it a first one if it has none."""
    if model not in _newest:
        text = model.text if issubclass(model, Scheme) else ""
        name = sha256(text.encode()).hexdigest() if text else model.__module__
        _newest.setdefault(model, _Version(name))
    return _newest[model]
