"""The library's one way to remember a result."""

import math
import threading
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from cachetools import LRUCache

Function = TypeVar("Function", bound=Callable[..., Any])


def cached(
    keep: float = math.inf, weigh: Callable[[Any], float] = lambda _: 1
) -> Callable[[Function], Function]:
    """Store a function's results on its first argument, which owns them, by the other arguments.

    The results live as long as their owner, and must not refer to it. Threads that want the same
    result wait for one computation.

    Args:
        keep: The most results to keep, or the most weight. The least recently used go first.
        weigh: The weight of a result.
    """

    def decorate(function: Function) -> Function:
        @wraps(function)
        def remembered(owner: Any, *arguments: Any) -> Any:
            stores = vars(owner).setdefault("_cache", {})
            if remembered not in stores:
                empty: Any = {} if keep == math.inf else LRUCache(keep, weigh)
                stores.setdefault(remembered, (empty, threading.RLock()))
            store, lock = stores[remembered]
            with lock:
                if arguments in store:
                    return store[arguments]
                result = function(owner, *arguments)
                if weigh(result) <= keep:
                    store[arguments] = result
                return result

        return cast(Function, remembered)

    return decorate


def is_cached(function: Any, owner: Any, *arguments: Any) -> bool:
    """Return whether a `cached` function already has its result for these arguments."""
    store, _ = vars(owner).get("_cache", {}).get(function, ((), None))
    return arguments in store


def clear_cache(owner: Any) -> None:
    """Drop all the results that are stored on an owner."""
    vars(owner).pop("_cache", None)
