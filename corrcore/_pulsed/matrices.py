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


def stacked(matrices: list[Map]) -> Map:
    """Return the matrices one below the other."""
    if any(map(sparse.issparse, matrices)):
        return sparse.vstack([sparse.csr_array(x) for x in matrices], "csr")
    return np.vstack(matrices)


def needed(generator: Map, state: Array, observers: Map) -> Array:
    """Return the variables of dx/dt = Gx that a state can reach, and that an observer can see.

    Only the pattern of zeros decides that, so no rate is too slow to count.
    """
    is_seen = reachable(generator, abs(observers).sum(axis=0) > 0)
    return np.flatnonzero(is_seen & reachable(generator.T, state != 0))
