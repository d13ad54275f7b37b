"""What keeps an immutable object so, once it has been pickled or copied."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from corrcore._checks import frozen


class ReadOnlyCopies:
    """A base for a frozen dataclass, whose arrays and mappings are then read-only in any copy.

    Without it NumPy would make the copy's arrays writeable, and a read-only mapping could not be
    pickled at all. A class that holds factorisations has a `__reduce__` in its place, and is
    built again from its arguments.
    """

    def __getstate__(self) -> dict[str, Any]:
        return {k: dict(x) if isinstance(x, MappingProxyType) else x for k, x in vars(self).items()}

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        vars(self).update({name: _read_only(value) for name, value in state.items()})


def _read_only(value: Any) -> Any:
    """Return an array or a dictionary as read-only, and any other value as it is."""
    if isinstance(value, np.ndarray):
        return frozen(value)
    return MappingProxyType(value) if isinstance(value, dict) else value
