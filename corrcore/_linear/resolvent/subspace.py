"""A small subspace that holds the solutions of x(z − G) = y for a whole family of z and y.

With an observer o it holds those of (z − G)w = o too. The error of x·o is then the product of two
residuals, so each needs only half the digits.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr, schur

from corrcore._limits import CHUNK
from corrcore._linear.arithmetic.grids import GridVectors
from corrcore._linear.arithmetic.maps import Map
from corrcore._linear.arithmetic.rounding import noise
from corrcore._types import Array

_SKETCH = 8  # random directions, which give a residual's norm to about 20%


@dataclass(frozen=True)
class Approximations:
    """Galerkin's solutions at some points, in the subspace's coordinates."""

    coordinates: Array
    residuals: Array  # their norms
    sources: Array  # their norms


class Side:
    """The sources y, or if it `is_dual` the observers o, in the coordinates of a subspace."""

    def __init__(self, given: GridVectors, sketch: Array, matrix: Map, is_dual: bool) -> None:
        self.given, self.is_dual, self.matrix = given, is_dual, matrix.T if is_dual else matrix
        self._sketched = given @ sketch
        self._probes = np.hstack([sketch, (sketch.T @ self.matrix.T).T])

    def project(self, basis: Array, rotation: Array, upper: Array) -> None:
        """Adopt a new basis, and the `rotation` in which the projected G is `upper` triangular."""
        # The dual side has the conjugate basis, in reverse order so that it is triangular too.
        if self.is_dual:
            self._rotation, self._upper = rotation.conj()[:, ::-1], upper.T[::-1, ::-1].copy()
            self._sources = self.given @ basis.T @ self._rotation
            seen = (basis @ self._probes.conj()).conj()
        else:
            self._rotation, self._upper = rotation, upper
            self._sources = (self.given.conj() @ basis.T).conj() @ rotation
            seen = basis @ self._probes
        self._seen = self._rotation.conj().T @ seen

    def approximations(self, shifts: Array, points: Array) -> Approximations:
        """Return the solutions within the subspace at some points, and the residuals' norms."""
        columns = np.ascontiguousarray(self.projected(points).T)
        _substitute(self._upper, shifts[points], columns)
        own, moved = np.hsplit(columns.T @ self._seen, 2)
        sources = self._sketched.at(points)
        residuals = sources - shifts[points, None] * own + moved
        return Approximations(columns.T, *(np.linalg.norm(x, axis=1) for x in (residuals, sources)))

    def projected(self, points: Array) -> Array:
        """Return the coordinates of the given vectors at some points."""
        return self._sources.at(points)

    def vectors(self, coordinates: Array, basis: Array) -> Array:
        """Return the full vectors that have these coordinates."""
        weights = coordinates @ self._rotation.conj().T
        return np.asarray((weights.conj() @ basis).conj() if self.is_dual else weights @ basis)


class Subspace:
    """An orthonormal `basis` of up to `most` rows, and its one or two `sides`."""

    def __init__(
        self, matrix: Map, sources: GridVectors, observers: GridVectors | None, most: int
    ) -> None:
        sketch = noise(matrix.shape[0], _SKETCH) / _SKETCH**0.5
        self.sides = [Side(sources, sketch, matrix, False)]
        if observers:
            self.sides.append(Side(observers, sketch, matrix, True))
        self._whole, self._memory = matrix, np.empty((most, matrix.shape[0]), complex)
        self.basis, self._projected = self._memory[:0], np.empty((0, 0), complex)
        self._project()

    @property
    def room(self) -> int:
        return len(self._memory) - len(self.basis)

    def add(self, rows: Array) -> bool:
        """Extend the basis by some rows, and return whether any of them was new."""
        known = len(self.basis)
        rows = rows[np.isfinite(rows).all(axis=1) & rows.any(axis=1)]
        rows = rows / np.linalg.norm(rows, axis=1, keepdims=True)
        for least in (1e-10, 0.3):  # a second pass of Gram–Schmidt removes the first's rounding
            rows = rows - (rows.conj() @ self.basis.T).conj() @ self.basis
            rows = _orthonormal(rows, least)
        self.basis = self._memory[: known + len(rows)]
        self.basis[known:] = rows
        if len(rows):
            below = ((rows @ self._whole).conj() @ self.basis.T).conj()
            beside = self.basis[:known] @ (rows.conj() @ self._whole.T).T
            self._projected = np.vstack([np.hstack([self._projected, beside]), below])
            self._project()
        return bool(len(rows))

    def chunks(self, points: Array) -> list[Array]:
        """Return the points in batches whose coordinates fit in memory."""
        return np.array_split(points, 1 + 8 * len(points) * len(self.basis) // CHUNK)

    def _project(self) -> None:
        upper, rotation = (
            schur(self._projected, "complex") if len(self.basis) else [self._projected] * 2
        )
        for side in self.sides:
            side.project(self.basis, rotation, upper)


def _orthonormal(rows: Array, least: float) -> Array:
    """Return orthonormal rows for the directions whose singular value exceeds `least`."""
    if not len(rows):
        return rows
    columns, upper = qr(rows.T, mode="economic", check_finite=False)
    directions, reaches, _ = np.linalg.svd(upper, full_matrices=False)
    return np.asarray(directions[:, reaches > least].T @ columns.T)


def _substitute(upper: Array, shifts: Array, columns: Array) -> None:
    """Solve x(shift − T) = y in place, for every column with its own shift."""
    if len(upper) < 2:
        columns /= shifts - upper.diagonal()[:, None]
        return
    half = len(upper) // 2
    _substitute(upper[:half, :half], shifts, columns[:half])
    columns[half:] += upper[:half, half:].T @ columns[:half]
    _substitute(upper[half:, half:], shifts, columns[half:])
