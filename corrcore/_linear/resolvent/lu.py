"""(z − L)⁻¹ by LU factorisation, which keeps small elements but fills in for many bodies."""

import math

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import zgetrf, zgetrs
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from corrcore._linear.arithmetic.maps import CALL_SECONDS, ENTRY_SECONDS, FLOP_SECONDS, Map, dense
from corrcore._linear.arithmetic.rounding import noise
from corrcore._types import Array

_MOST_ENTRIES = 45_000_000  # of the factors, which then take about a gigabyte
_MOST_DENSE_ROWS = 4096  # rows of a dense factorisation, which then takes 270 MB
_SYMMETRIC = {"SymmetricMode": True}


class LU:
    """The factors of one matrix M. If it is singular, every solve gives NaN."""

    corrections = 1  # by the residual, after which the small elements of a solution are right

    def __init__(self, matrix: Map) -> None:
        self._sparse = None
        if not sparse.issparse(matrix):
            self._dense, self.entries = zgetrf(matrix)[:2], matrix.size
            return
        try:
            # A pivot stays on the diagonal unless it is under 1% of its column. That limits fill.
            self._sparse = splu(matrix.T.tocsc(), "MMD_AT_PLUS_A", 0.01, options=_SYMMETRIC)
            self.entries = self._sparse.nnz
        except RuntimeError:
            self.entries = 0

    def solve(self, rows: Array, transposed: bool = False, tolerance: float = 0) -> Array:
        """Return x such that x @ M = rows, or x @ Mᵀ = rows."""
        if not self.entries:
            return rows * np.nan
        if self._sparse is None:
            # SciPy changes the pivots in place while it solves, so threads can't share them.
            factors, pivots = self._dense
            return np.asarray(zgetrs(factors, pivots.copy(), rows.T, int(not transposed))[0].T)
        return np.asarray(self._sparse.solve(rows.T, "T" if transposed else "N").T)

    def inverse_norm(self, size: int) -> float:
        """Return an estimate of ‖M⁻¹‖, by one step of the power method."""
        image = self.solve(noise(1, size))
        return float(np.linalg.norm(self.solve(image.conj() / np.linalg.norm(image), True)))


class LUPlan:
    """Whether to factorise z − L as a dense or as a sparse matrix, and what that would cost.

    Attributes:
        seconds: The estimated time of one factorisation, which is infinite if it would not fit.
    """

    def __init__(self, matrix: Map, layers: Array) -> None:
        """Plan for the `matrix` L. `layers` says in which matrix of HEOM each element lies."""
        self._matrix, size = matrix, matrix.shape[0]
        self.seconds, self._entries, self._is_sparse = math.inf, math.inf, False
        if size <= _MOST_DENSE_ROWS:
            self.seconds, self._entries = CALL_SECONDS + 4 * size**3 * FLOP_SECONDS, size**2
        if sparse.issparse(matrix):
            least, entries, width = _fill_heom(matrix, layers) if layers.any() else _fill(matrix)
            seconds = 20 * CALL_SECONDS + entries * (5e-8 + 12 * width * FLOP_SECONDS)
            if least <= _MOST_ENTRIES and seconds < self.seconds:
                self.seconds, self._entries, self._is_sparse = seconds, entries, True

    def cost(self, shifts: int, rows: int) -> float:
        """Return the estimated seconds to factorise at some shifts, and solve for some rows."""
        return shifts * self.seconds + rows * 2 * self._entries * ENTRY_SECONDS

    def stored(self) -> Map:
        """Return L, dense or sparse as it is to be factorised."""
        return self._matrix if self._is_sparse else dense(self._matrix)

    def factorise(self, shift: complex) -> LU:
        """Return the factors of shift − L."""
        if self._is_sparse:
            return LU(shift * sparse.eye_array(self._matrix.shape[0], format="csc") - self._matrix)
        shifted = -self.stored()
        shifted.flat[:: len(shifted) + 1] += shift
        return LU(shifted)


def _fill(matrix: sparse.csc_array) -> tuple[float, float, float]:
    """Return the fewest entries that the factors can have, the likely number, and the bandwidth.

    The widest cut through the sector's graph ends as a dense corner. One mode's graph is a plane,
    which fills in little beyond that, and any other may fill its whole band.
    """
    size, width = matrix.shape[0], _bandwidth(matrix)
    least = matrix.nnz + 4 * size * math.log2(width + 1)
    if matrix.nnz <= 7.5 * size:
        return least + 3 * width**2, least + 3 * width**2, width
    return least + 8 * width**2, max(least, 1.4 * size * width), width


def _fill_heom(matrix: sparse.csc_array, layers: Array) -> tuple[float, float, float]:
    """Return the fewest and the likely entries of HEOM's factors, and their number in a row.

    HEOM's graph is more like a tree than a band, so the small graph of its layers is factorised.
    A pair of layers fills in to about a quarter.
    """
    (rows, columns), count = matrix.nonzero(), layers.max() + 1
    links = sparse.csr_array((np.ones(len(rows)), (layers[rows], layers[columns])), (count, count))
    pairs = LU(links + len(rows) * sparse.eye_array(count)).entries
    entries = max(matrix.nnz, pairs * (len(layers) / count) ** 2 / 4)
    return entries, entries, entries / len(layers)


def _bandwidth(matrix: sparse.csc_array) -> int:
    """Return how far from the diagonal a matrix reaches, once its rows are well ordered."""
    pattern = type(matrix)((np.ones(matrix.nnz, bool), matrix.indices, matrix.indptr), matrix.shape)
    place = np.argsort(reverse_cuthill_mckee(pattern)).astype(np.int32)
    gaps = np.repeat(place, np.diff(matrix.indptr)) - place[matrix.indices]
    return int(abs(gaps).max(initial=0))
