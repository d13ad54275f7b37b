"""Type aliases shared by the package."""

from collections.abc import Callable
from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

# An array, a SciPy sparse matrix or a QuTiP object.
Operator: TypeAlias = Any

# An `Array` or an `Extended`: the careful routes run the same code on both.
Numbers: TypeAlias = Any

# Turns doubles into `Numbers` of one precision.
Lift: TypeAlias = Callable[[Any], Numbers]
