"""Matrices that are dense if small, since SciPy's overhead would then exceed the work itself."""

import numpy as np
from scipy import sparse

from corrcore._linear.arithmetic.maps import ALWAYS_DENSE, Map
from corrcore._linear.generators.graphs import reachable
from corrcore._types import Array


def assembled(entries: Array, rows: Array, columns: Array, shape: tuple[int, int]) -> Map:
    """Return the matrix with these entries. Those at the same place add up."""
    if max(shape) > ALWAYS_DENSE:
        return sparse.csr_array((entries, (rows, columns)), shape)
    matrix = np.zeros(shape, complex)
    np.add.at(matrix, (rows, columns), entries)
    return matrix


def joined(matrices: list[Map], axis: int = 0) -> Map:
    """Return the matrices one below the other, or along axis 1 side by side."""
    if any(map(sparse.issparse, matrices)):
        return (sparse.hstack if axis else sparse.vstack)([*map(sparse.csr_array, matrices)], "csr")
    return np.concatenate(matrices, axis)


def needed(generator: Map, state: Array, observers: Map) -> Array:
    """Return the variables of dx/dt = Gx that a state can reach, and that an observer can see.

    Only the pattern of zeros decides that, so no rate is too slow to count.
    """
    is_seen = reachable(generator, abs(observers).sum(axis=0) > 0)
    return np.flatnonzero(is_seen & reachable(generator.T, state != 0))
