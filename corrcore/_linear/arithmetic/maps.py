"""Linear maps on row vectors: dense, sparse or with no matrix. `rows @ map` applies any of them."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from corrcore._cache import cached
from corrcore._linear.arithmetic.extended import Extended, as_numbers, rounded, zeros_like
from corrcore._linear.arithmetic.rounding import noise
from corrcore._types import Array, Numbers

Map: TypeAlias = Any

LARGEST_DENSE = 256  # elements of a sector, up to which dense products and LU beat sparse ones
ALWAYS_DENSE = 100  # rows, up to which a sparse product costs more in overhead than it saves
MOST_STORED = 12_000_000  # entries of a sparse map, beyond which it would take gigabytes

# Rough costs on one core, by which methods are compared. Their ratios pick a method, and
# their sizes only enter the limits that are set in seconds.
FLOP_SECONDS = 4e-11
ENTRY_SECONDS = 2e-9  # of a sparse product
CALL_SECONDS = 2e-5
EXTENDED_COST = 20  # a factor on all of these


class MatrixFree(ABC):
    """A map that is known only by its action."""

    __array_ufunc__ = None  # makes `array @ map` call __rmatmul__
    shape: tuple[int, int]

    @abstractmethod
    def applied(self, rows: Numbers) -> Numbers:
        """Return the image of each row of a two-dimensional array."""

    @property
    @abstractmethod
    def seconds(self) -> float:
        """The estimated time to apply it to one row."""

    def __rmatmul__(self, rows: Numbers) -> Numbers:
        return self.applied(flat(rows)).reshape(*rows.shape[:-1], self.shape[1])


@dataclass(frozen=True)
class OperatorProducts(MatrixFree):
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

    @property
    @cached()
    def T(self) -> OperatorProducts:
        terms = [(a if a is None else a.T, b if b is None else b.T) for a, b in self.terms]
        return replace(self, terms=terms, source=self.target, target=self.source)

    @property
    def seconds(self) -> float:
        factors = (rounded(x) for term in self.terms for x in term if x is not None)
        rows = self.stack[0] * self.stack[1]
        return sum(CALL_SECONDS + rows * (seconds_of(x) - CALL_SECONDS) for x in factors)

    def applied(self, rows: Numbers) -> Numbers:
        whole = zeros_like(rows, (rows.shape[0], math.prod(self.stack)))
        whole[:, self.source] = rows
        whole = whole.reshape(-1, *self.stack[1:])
        image: Numbers = whole * self.diagonal
        for left, right in self.terms:
            term = whole if right is None else apply_map(whole, right)
            image = image + (term if left is None else apply_map(term.mT, left).mT)
        return image.reshape(rows.shape[0], -1)[:, self.target]


def flat(rows: Numbers) -> Numbers:
    """Return the rows with all their leading axes joined into one."""
    return rows.reshape(math.prod(rows.shape[:-1]), rows.shape[-1])


def apply_map(rows: Numbers, matrix: Map, factor: complex = 1) -> Numbers:
    """Return factor · rows @ matrix by one product, where NumPy would loop over leading axes."""
    product = flat(rows) @ matrix
    if factor != 1:
        product *= factor
    return product.reshape(*rows.shape[:-1], matrix.shape[1])


def with_entries(matrix: Map, change: Callable[[Array, Array, Array], Array]) -> Map:
    """Return a map whose entries, or those of its factors, are `change(entries, rows, columns)`."""
    if isinstance(matrix, OperatorProducts):
        changed = ([x if x is None else with_entries(x, change) for x in t] for t in matrix.terms)
        return replace(matrix, terms=[(left, right) for left, right in changed])
    if isinstance(matrix, Extended):
        return Extended(with_entries(matrix.high, change), with_entries(matrix.low, change))
    if not sparse.issparse(matrix):
        return change(matrix, np.arange(matrix.shape[0])[:, None], np.arange(matrix.shape[1]))
    outer = np.repeat(np.arange(len(matrix.indptr) - 1), np.diff(matrix.indptr))
    rows, columns = (outer, matrix.indices) if matrix.format == "csr" else (matrix.indices, outer)
    entries = change(matrix.data, rows, columns)
    return type(matrix)((entries, matrix.indices, matrix.indptr), matrix.shape)


def compact(operator: Numbers) -> Map:
    """Return an operator on the emitter's states, sparse where that is faster."""
    high = rounded(operator)
    if isinstance(operator, Extended) or 12 * np.count_nonzero(high) > high.size:
        return operator
    return sparse.csc_array(high)


def submatrix(matrix: Map, rows: Array | slice, columns: Array | slice) -> Map:
    """Return part of a stored map. A small part is dense, which spares SciPy's overhead."""
    part = matrix[rows][:, columns]
    return dense(part) if math.prod(part.shape) <= ALWAYS_DENSE**2 else part


def dense(matrix: Map) -> Array:
    """Return any map as a NumPy array."""
    if isinstance(matrix, MatrixFree):
        return np.asarray(np.eye(matrix.shape[0]) @ matrix)
    return np.asarray(matrix.toarray() if sparse.issparse(matrix) else matrix)


def seconds_of(matrix: Map) -> float:
    """Return the estimated time to apply a map to one row."""
    if isinstance(matrix, MatrixFree):
        return matrix.seconds
    stored = rounded(matrix)
    entries = stored.nnz if sparse.issparse(stored) else stored.size / 3
    return float(CALL_SECONDS + entries * ENTRY_SECONDS) * (
        1 if stored is matrix else EXTENDED_COST
    )


def norm_of(matrix: Map, is_extended: bool = False) -> float:
    """Return a norm of a map, which bounds its eigenvalues. With no matrix, it is an estimate."""
    if not isinstance(matrix, MatrixFree):
        sizes = abs(rounded(matrix))
        return float(min(sizes.sum(axis=axis).max(initial=0) for axis in (0, 1)))
    # The power method approaches the norm from below, so its result is raised by a margin.
    row, size = noise(matrix.shape[0])[None], 0.0
    for turn in (matrix, matrix.T) * 4:  # type: ignore[attr-defined]
        row = rounded(as_numbers(row / (np.linalg.norm(row) or 1), is_extended) @ turn).conj()
        size = float(np.linalg.norm(row))
    return 1.2 * size
