"""A small subspace that holds the solutions of x(z − G) = y for a whole family of z and y.

With an observer o it holds those of (z − G)w = o too. The error of x·o is then the product of two
residuals, so each needs only half the digits.
"""

import numpy as np
from scipy.linalg import qr, schur

from corrcore._linear.arithmetic.grids import GridVectors
from corrcore._linear.arithmetic.maps import Map
from corrcore._linear.arithmetic.rounding import noise
from corrcore._types import Array

_SKETCH = 8  # random directions, which give a residual's norm to about 20%


class Subspace:
    """An orthonormal `basis` of rows, in which the projection of G is `upper` triangular."""

    def __init__(self, matrix: Map) -> None:
        self._matrix, self.upper = matrix, np.empty((0, 0), complex)
        self.basis = np.empty((0, matrix.shape[0]), complex)

    def add(self, rows: Array) -> bool:
        """Extend the basis by some rows, and return whether any of them was new."""
        rows = rows[np.isfinite(rows).all(axis=1) & rows.any(axis=1)]
        rows = rows / np.linalg.norm(rows, axis=1, keepdims=True)
        for least in (1e-10, 0.3):  # twice is enough for Gram and Schmidt
            outside = rows - _overlaps(rows, self.basis) @ self.basis
            columns, upper = qr(outside.T, mode="economic")
            directions, sizes, _ = np.linalg.svd(upper, full_matrices=False)
            rows = directions[:, sizes > least].T @ columns.T
        if len(rows):
            beside = self.basis @ (rows.conj() @ self._matrix.T).T
            self.basis = np.vstack([self.basis, rows])
            below = _overlaps(rows @ self._matrix, self.basis)
            self.upper, rotation = schur(np.block([[self.upper, beside], [below]]), "complex")
            self.basis = rotation.conj().T @ self.basis
        return bool(len(rows))


class Projection:
    """Galerkin's method for x(z − G) = y in a subspace, with a `given` y at each point.

    If it `is_dual`, the `matrix` is Gᵀ and each y is an observer. The basis is then conjugated, and
    reversed so that the projection of Gᵀ is upper triangular too.
    """

    def __init__(self, space: Subspace, matrix: Map, given: GridVectors, is_dual: bool) -> None:
        self._basis, self.matrix, self.given, self.is_dual = space.basis, matrix, given, is_dual
        self._upper = space.upper.T[::-1, ::-1].copy() if is_dual else space.upper
        self.sources = given @ (space.basis[::-1] if is_dual else space.basis.conj()).T
        # A residual is measured along a few random directions, without ever being formed.
        sketch = noise(matrix.shape[0], _SKETCH) / _SKETCH**0.5
        probes, self._sketched = np.hstack([sketch, (sketch.T @ matrix.T).T]), given @ sketch
        self._seen = (space.basis @ probes.conj()).conj()[::-1] if is_dual else space.basis @ probes

    def solve(self, shifts: Array, points: Array) -> tuple[Array, Array, Array]:
        """Return the coordinates of x at some points, and the norms of its residual and of y."""
        columns, sources = self.sources.at(points).T.copy(), self._sketched.at(points)
        _substitute(self._upper, shifts, columns)
        own, moved = np.hsplit(columns.T @ self._seen, 2)
        residuals = sources - shifts[:, None] * own + moved
        return columns.T, np.linalg.norm(residuals, axis=1), np.linalg.norm(sources, axis=1)

    def vectors(self, coordinates: Array) -> Array:
        """Return the full vectors that have these coordinates."""
        if self.is_dual:
            return np.asarray(coordinates[:, ::-1].conj() @ self._basis).conj()
        return np.asarray(coordinates @ self._basis)


def _overlaps(rows: Array, basis: Array) -> Array:
    """Return rows @ basis†, with no copy of the large basis."""
    return np.asarray(rows.conj() @ basis.T).conj()


def _substitute(upper: Array, shifts: Array, columns: Array) -> None:
    """Solve x(shift − T) = y in place, for every column with its own shift."""
    if len(upper) < 2:
        columns /= shifts - upper.diagonal()[:, None]
        return
    half = len(upper) // 2
    _substitute(upper[:half, :half], shifts, columns[:half])
    columns[half:] += upper[:half, half:].T @ columns[:half]
    _substitute(upper[half:, half:], shifts, columns[half:])
