"""Results that are kept for as long as their owner lives."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

Method = TypeVar("Method", bound=Callable[..., Any])


def once(method: Method) -> Method:
    """Run a function once for each tuple of arguments. The first has the `memo` and the `lock`.

    Only for arguments that the owner's size bounds, such as its own sectors and channels.
    No result may refer to the owner, which would then outlive its last use.
    """

    @wraps(method)
    def remembered(owner: Any, *arguments: Any) -> Any:
        key = method, arguments
        try:
            return owner.memo[key]
        except KeyError:
            pass
        with owner.lock:
            if key not in owner.memo:
                owner.memo[key] = method(owner, *arguments)
            return owner.memo[key]

    return cast(Method, remembered)


def is_known(function: Any, owner: Any, *arguments: Any) -> bool:
    return (function.__wrapped__, arguments) in owner.memo
