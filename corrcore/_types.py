"""Type aliases shared by the package."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

# An array, a SciPy sparse matrix or a QuTiP object.
Operator: TypeAlias = Any

# An `Array` or an `Extended`: the direct route runs the same code on both.
Numbers: TypeAlias = Any

# A SciPy sparse array, which has no types of its own.
Sparse: TypeAlias = Any
