"""Vectors on a grid, held as sums of terms that each depend on only some of its axes.

On a map of n × n frequencies, x(ω₁) + y(ω₂) then takes 2n vectors and not n².
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from corrcore._linear.arithmetic.maps import flat
from corrcore._types import Array


def sums_by_shape(terms: Iterable[Array]) -> list[Array]:
    """Add up the terms that depend on the same axes, and return one sum for each shape."""
    sums: dict[tuple[int, ...], Array] = {}
    for term in terms:
        sums[term.shape] = sums[term.shape] + term if term.shape in sums else term
    return list(sums.values())


def real_dot(a: Array, b: Array) -> Array:
    """Return Re Σ a·b over the last axis, by one matrix product if their other axes differ."""
    a, b = (np.ascontiguousarray(x, complex).view(float) for x in (a.conj(), b))
    shape, length = np.broadcast_shapes(a.shape[:-1], b.shape[:-1]), a.shape[-1]
    if a.size * b.size != math.prod(shape) * length**2:
        return np.asarray(np.vecdot(a, b))
    table = a.reshape(-1, length) @ b.reshape(-1, length).T
    return np.asarray(table[_flat_indices(a.shape[:-1]), _flat_indices(b.shape[:-1])])


def _flat_indices(shape: tuple[int, ...]) -> Array:
    return np.arange(math.prod(shape)).reshape(shape)


def broadcast_indices(own: tuple[int, ...], shape: tuple[int, ...]) -> Array:
    """Return, for each point of a grid, its flat index in an array of the shape `own`."""
    return np.ravel(_flat_indices(own) + np.zeros(shape, int))


def scattered(length: int, count: int) -> Array:
    """Return up to `count` indices that start at 0, and keep to no period of a grid."""
    if length <= count:
        return np.arange(length)
    return np.unique((np.arange(count) * 0.6180339887 % 1 * length).astype(int))  # the golden ratio


@dataclass(frozen=True)
class GridVectors:
    """One vector of some `length` for each point of a grid.

    Each term is a table of rows, the row that each point takes, and the part of the vector that
    this row is added to.
    """

    terms: Sequence[tuple[Array, Array, slice]]
    length: int

    @classmethod
    def of(
        cls,
        terms: Mapping[int, Sequence[Array]],
        places: Mapping[int, slice],
        shape: tuple[int, ...],
    ) -> "GridVectors":
        """Return the vectors on a grid of a `shape`, in which each key's terms add to its place."""
        found = [
            (flat(term), broadcast_indices(term.shape[:-1], shape), place)
            for key, place in places.items()
            for term in sums_by_shape(terms.get(key, ()))
        ]
        return cls(found, max(place.stop for place in places.values()))

    def at(self, points: Array) -> Array:
        """Return the vectors at some points, which are flat indices into the grid."""
        rows = np.zeros((len(points), self.length), complex)
        for table, index, place in self.terms:
            rows[:, place] += table[index[points]]
        return rows

    def __matmul__(self, matrix: Array) -> "GridVectors":
        terms = [(table @ matrix[place], index, slice(None)) for table, index, place in self.terms]
        return GridVectors(terms, matrix.shape[1])
