"""How the solver got a part's numbers: by which routes, and with what estimated error."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import lru_cache, wraps
from typing import Any, NamedTuple, TypeVar

from corrcore import diagnostics

Result = TypeVar("Result")

# The entries of `diagnostics` that the innermost `with_accuracy` is gathering.
_calls: ContextVar[list[Any]] = ContextVar("calls")


class Accuracy(NamedTuple):
    """The routes of some solver calls, and the largest relative error that they estimate."""

    routes: frozenset[str] = frozenset()
    error: float = 0.0


class Computed(NamedTuple):
    """Some data, and how they were got."""

    data: Any
    accuracy: Accuracy


def with_accuracy(compute: Callable[[], Any]) -> Computed:
    """Return what a function computes, with the routes and the error of its solver calls."""
    with diagnostics() as calls:
        token = _calls.set(calls)
        try:
            data = compute()
        finally:
            _calls.reset(token)
    error = max((call.error for call in calls), default=0.0)
    return Computed(data, Accuracy(frozenset(call.route for call in calls), error))


def last_two_cached(function: Callable[..., Result]) -> Callable[..., Result]:
    """Return the function with a cache whose results still count towards `with_accuracy`."""

    @lru_cache(maxsize=2)
    def with_calls(*arguments: Any) -> tuple[Result, list[Any]]:
        with diagnostics() as calls:
            return function(*arguments), calls

    @wraps(function)
    def cached(*arguments: Any) -> Result:
        result, calls = with_calls(*arguments)
        _calls.get([]).extend(calls)
        return result

    return cached
