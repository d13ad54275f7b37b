"""Vectors on a grid, held as sums of terms that each follow only some of its axes."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from corrcore._linear.maps import flat
from corrcore._types import Array


def merged(terms: Iterable[Array]) -> list[Array]:
    """One term for each shape."""
    sums: dict[tuple[int, ...], Array] = {}
    for term in terms:
        sums[term.shape] = sums[term.shape] + term if term.shape in sums else term
    return list(sums.values())


def real_dot(a: Array, b: Array) -> Array:
    """Re Σ a·b over the last axis, as one matrix product where the other axes are disjoint."""
    a, b = sorted((a, b), key=np.size)
    a, b = (np.ascontiguousarray(x, complex).view(float) for x in (a.conj(), b))
    if a.ndim == 1:
        return np.asarray(b @ a)
    shape, length = np.broadcast_shapes(a.shape[:-1], b.shape[:-1]), a.shape[-1]
    if a.size * b.size != math.prod(shape) * length**2:
        return np.asarray(np.vecdot(a, b))
    table = a.reshape(-1, length) @ b.reshape(-1, length).T
    return np.asarray(
        table.take(places_in(a.shape[:-1]) * table.shape[1] + places_in(b.shape[:-1]))
    )


def places_in(shape: tuple[int, ...]) -> Array:
    return np.arange(math.prod(shape)).reshape(shape)


def spread(own: tuple[int, ...], shape: tuple[int, ...]) -> Array:
    """For each point of a grid, its flat index in an array that broadcasts to it."""
    return np.broadcast_to(places_in(own), shape).ravel()


@dataclass(frozen=True)
class Family:
    """A vector for each point. A term is a table, its row at each point, and its place."""

    terms: Sequence[tuple[Array, Array, slice]]
    length: int

    @classmethod
    def of(
        cls,
        terms: Mapping[int, Sequence[Array]],
        places: Mapping[int, slice],
        shape: tuple[int, ...],
    ) -> "Family":
        found = [
            (flat(term), spread(term.shape[:-1], shape), place)
            for key, place in places.items()
            for term in merged(terms.get(key, ()))
        ]
        return cls(found, max(place.stop for place in places.values()))

    def at(self, points: Array) -> Array:
        rows = np.zeros((len(points), self.length), complex)
        for table, index, place in self.terms:
            rows[:, place] += table[index[points]]
        return rows

    def conj(self) -> "Family":
        return Family([(x.conj(), index, place) for x, index, place in self.terms], self.length)

    def __matmul__(self, matrix: Array) -> "Family":
        terms = [(table @ matrix[place], index, slice(None)) for table, index, place in self.terms]
        return Family(terms, matrix.shape[1])
