"""Linear maps on row vectors: dense, sparse or with no matrix. `rows @ map` applies any of them."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from corrcore._limits import CHUNK
from corrcore._linear.extended import Extended, lift_of, rounded
from corrcore._types import Array, Lift, Numbers

Map: TypeAlias = Any

LARGEST_DENSE = 256  # elements of a sector whose maps are held dense
MOST_STORED = 12_000_000  # entries of a sparse map

# What one core does, roughly. Only their ratios steer anything.
FLOP_SECONDS = 4e-11
ENTRY_SECONDS = 2e-9  # of a sparse product
CALL_SECONDS = 2e-5


class Unstored(ABC):
    """A map with no matrix."""

    __array_ufunc__ = None  # makes `array @ map` call __rmatmul__
    shape: tuple[int, int]

    @abstractmethod
    def applied(self, rows: Numbers) -> Numbers: ...

    @property
    @abstractmethod
    def seconds(self) -> float: ...

    def __rmatmul__(self, rows: Numbers) -> Numbers:
        return self.applied(flat(rows)).reshape(*rows.shape[:-1], self.shape[1])


@dataclass(frozen=True)
class Products(Unstored):
    """X → Σ A X B + `diagonal`·X, from some elements of a stack of matrices to others.

    A term is (Aᵀ, B), and None stands for the identity.
    """

    terms: Sequence[tuple[Map, Map]]
    source: Array
    target: Array
    stack: tuple[int, int, int]
    diagonal: complex = 0

    def __post_init__(self) -> None:
        vars(self)["shape"] = len(self.source), len(self.target)

    @cached_property
    def T(self) -> Products:
        terms = [(a if a is None else a.T, b if b is None else b.T) for a, b in self.terms]
        return replace(self, terms=terms, source=self.target, target=self.source)

    @property
    def seconds(self) -> float:
        layers, d, _ = self.stack
        factors = (rounded(x) for term in self.terms for x in term if x is not None)
        costs = (
            x.nnz * ENTRY_SECONDS if sparse.issparse(x) else 8 * d * d * FLOP_SECONDS
            for x in factors
        )
        return float(
            sum(CALL_SECONDS + layers * d * (cost + 3 * d * ENTRY_SECONDS) for cost in costs)
        )

    def applied(self, rows: Numbers) -> Numbers:
        lift, size, count = lift_of(rows), math.prod(self.stack), rows.shape[0]
        result, most = lift(np.empty((count, len(self.target)), complex)), 1 + CHUNK // (8 * size)
        for first in range(0, count, most):
            some = rows[first : first + most]
            whole = lift(np.zeros((some.shape[0], size), complex))
            whole[:, self.source] = some
            whole = whole.reshape(-1, *self.stack[1:])
            image: Numbers = whole * self.diagonal
            for left, right in self.terms:
                term = whole if right is None else times(whole, right)
                image = image + (term if left is None else times(term.mT, left).mT)
            result[first : first + most] = image.reshape(-1, size)[:, self.target]
        return result


def flat(rows: Numbers) -> Numbers:
    return rows.reshape(math.prod(rows.shape[:-1]), rows.shape[-1])


def times(rows: Numbers, matrix: Map, factor: complex = 1) -> Numbers:
    """factor · rows @ matrix as one product, where NumPy would loop over the leading axes."""
    product = flat(rows) @ matrix
    if factor != 1:
        product *= factor
    return product.reshape(*rows.shape[:-1], matrix.shape[1])


def lifted(matrix: Map, lift: Lift) -> Map:
    return Extended(matrix) if lift is Extended and not isinstance(matrix, Unstored) else matrix


def compact(operator: Numbers) -> Map:
    """An operator on the emitter's states, sparse where that is faster."""
    high = rounded(operator)
    if isinstance(operator, Extended) or 12 * np.count_nonzero(high) > high.size:
        return operator
    return sparse.csc_array(high)


def dense(matrix: Map) -> Array:
    if isinstance(matrix, Unstored):
        return np.asarray(np.eye(matrix.shape[0]) @ matrix)
    return np.asarray(matrix.toarray() if sparse.issparse(matrix) else matrix)


def seconds_of(matrix: Map) -> float:
    """To apply a map to one row."""
    if isinstance(matrix, Unstored):
        return matrix.seconds
    stored = rounded(matrix)
    entries = stored.nnz if sparse.issparse(stored) else stored.size / 3
    return float(CALL_SECONDS + entries * ENTRY_SECONDS) * (1 if stored is matrix else 20)


def norm_of(matrix: Map, lift: Lift = np.asarray) -> float:
    """How much a map can stretch a row. With no matrix, it is estimated by the power method."""
    if not isinstance(matrix, Unstored):
        return float(abs(rounded(matrix)).sum(axis=1).max(initial=0))
    row, size = noise(matrix.shape[0])[None], 0.0
    for turn in (matrix, matrix.T) * 4:  # type: ignore[attr-defined]
        row = rounded(lift(row / (np.linalg.norm(row) or 1)) @ turn).conj()
        size = float(np.linalg.norm(row))
    return 1.2 * size


def noise(*shape: int) -> Array:
    """The same random numbers each time, of unit variance."""
    pairs = np.random.default_rng(0).normal(scale=0.5**0.5, size=(*shape, 2))
    return pairs.view(complex)[..., 0]
