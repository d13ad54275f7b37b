"""A small subspace that holds the solutions of x(z − G) = y for a whole family of z and y.

With an observer o it holds those of (z − G)w = o too. The error of x·o is then the product of two
residuals, so each needs only half the digits.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr, schur

from corrcore._limits import CHUNK
from corrcore._linear.joint import Joint
from corrcore._linear.maps import noise
from corrcore._linear.terms import Family
from corrcore._types import Array

_SKETCH = 8  # random directions, which give a residual's norm to about 20%


@dataclass(frozen=True)
class Guesses:
    """Galerkin's solutions at some points, in the subspace's coordinates."""

    coordinates: Array
    residuals: Array  # their norms
    sources: Array  # their norms


class Side:
    """The sources or the observers of a family, as a subspace sees them."""

    def __init__(self, family: Family, sketch: Array, joint: Joint, is_dual: bool) -> None:
        self.family, self.is_dual, self.joint = family, is_dual, joint.T if is_dual else joint
        self._sketched = family @ sketch
        self._probes = np.hstack([sketch, (sketch.T @ self.joint.T).T])

    def project(self, basis: Array, rotation: Array, upper: Array) -> None:
        """The dual side has the conjugate basis, in reverse order so that it is triangular too."""
        if self.is_dual:
            self._rotation, self._upper = rotation.conj()[:, ::-1], upper.T[::-1, ::-1].copy()
            self._sources = self.family @ basis.T @ self._rotation
            seen = (basis @ self._probes.conj()).conj()
        else:
            self._rotation, self._upper = rotation, upper
            self._sources = (self.family.conj() @ basis.T).conj() @ rotation
            seen = basis @ self._probes
        self._seen = self._rotation.conj().T @ seen

    def guesses(self, shifts: Array, points: Array) -> Guesses:
        columns = np.ascontiguousarray(self.projected(points).T)
        _substitute(self._upper, shifts[points], columns)
        own, moved = np.hsplit(columns.T @ self._seen, 2)
        sources = self._sketched.at(points)
        residuals = sources - shifts[points, None] * own + moved
        return Guesses(columns.T, *(np.linalg.norm(x, axis=1) for x in (residuals, sources)))

    def projected(self, points: Array) -> Array:
        return self._sources.at(points)

    def vectors(self, coordinates: Array, basis: Array) -> Array:
        weights = coordinates @ self._rotation.conj().T
        return np.asarray((weights.conj() @ basis).conj() if self.is_dual else weights @ basis)


class Subspace:
    def __init__(self, joint: Joint, sources: Family, observers: Family | None, most: int) -> None:
        sketch = noise(joint.size, _SKETCH) / _SKETCH**0.5
        self.sides = [Side(sources, sketch, joint, False)]
        self.sides += [Side(observers, sketch, joint, True)] if observers else []
        self._joint, self._memory = joint, np.empty((most, joint.size), complex)
        self.basis, self._matrix = self._memory[:0], np.empty((0, 0), complex)
        self._project()

    @property
    def room(self) -> int:
        return len(self._memory) - len(self.basis)

    def add(self, rows: Array) -> bool:
        """Whether any of them was new."""
        known = len(self.basis)
        rows = rows[np.isfinite(rows).all(axis=1) & rows.any(axis=1)]
        rows = rows / np.linalg.norm(rows, axis=1, keepdims=True)
        for least in (1e-10, 0.3):  # twice is enough for Gram and Schmidt
            rows = rows - (rows.conj() @ self.basis.T).conj() @ self.basis
            rows = _orthonormal(rows, least)
        self.basis = self._memory[: known + len(rows)]
        self.basis[known:] = rows
        if len(rows):
            below = ((rows @ self._joint).conj() @ self.basis.T).conj()
            beside = self.basis[:known] @ (rows.conj() @ self._joint.T).T
            self._matrix = np.vstack([np.hstack([self._matrix, beside]), below])
            self._project()
        return bool(len(rows))

    def chunks(self, points: Array) -> list[Array]:
        return np.array_split(points, 1 + 8 * len(points) * len(self.basis) // CHUNK)

    def _project(self) -> None:
        upper, rotation = schur(self._matrix, "complex") if len(self.basis) else [self._matrix] * 2
        for side in self.sides:
            side.project(self.basis, rotation, upper)


def _orthonormal(rows: Array, least: float) -> Array:
    """Those directions of their span in which they reach at least so far."""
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
