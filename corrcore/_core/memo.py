"""Results that are kept for as long as their owner lives."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

Method = TypeVar("Method", bound=Callable[..., Any])


def once(method: Method) -> Method:
    """Run a method once for each tuple of arguments, under its owner's `lock`.

    Only for arguments that the owner's size bounds, such as its own sectors and channels.
    """

    @wraps(method)
    def remembered(self: Any, *arguments: Any) -> Any:
        key = method, arguments
        try:
            return self.memo[key]
        except KeyError:
            pass
        with self.lock:
            if key not in self.memo:
                self.memo[key] = method(self, *arguments)
            return self.memo[key]

    return cast(Method, remembered)
