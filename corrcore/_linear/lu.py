"""(z − L)⁻¹ by LU factorisation, which keeps small elements but fills in for many bodies."""

import math

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import zgetrf, zgetrs
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from corrcore import _progress
from corrcore._linear.maps import CALL_SECONDS, ENTRY_SECONDS, FLOP_SECONDS, Map, dense, noise
from corrcore._types import Array

_MOST_ENTRIES = 45_000_000  # of the factors, which then take about a gigabyte
_LARGEST_DENSE = 4096


class Lu:
    """Of one matrix, for row vectors. If it is singular, every solve gives NaN."""

    corrections = 1  # that a solve needs before small elements are right

    def __init__(self, matrix: Map) -> None:
        self._sparse = None
        if not sparse.issparse(matrix):
            self._dense, self.entries = zgetrf(matrix)[:2], matrix.size
            return
        try:
            self._sparse = splu(
                matrix.T.tocsc(),
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=0.01,
                options={"SymmetricMode": True},
            )
            self.entries = self._sparse.nnz
        except RuntimeError:
            self.entries = 0

    def __call__(self, rows: Array, transposed: bool, tolerance: float = 0) -> Array:
        if not self.entries:
            return rows * np.nan
        if self._sparse is None:
            return np.asarray(zgetrs(*self._dense, rows.T, trans=int(not transposed))[0].T)
        return np.asarray(self._sparse.solve(rows.T.astype(complex), "T" if transposed else "N").T)

    def stretch(self, size: int) -> float:
        """The norm of the inverse, by one step of the power method."""
        image = self(noise(1, size), False)
        return float(np.linalg.norm(self(image.conj() / np.linalg.norm(image), True)))


class Factoriser:
    """LU factorisations of one block at any shift, and what they would cost."""

    def __init__(self, matrix: Map) -> None:
        self._matrix, size = matrix, matrix.shape[0]
        self.seconds, self._entries = math.inf, math.inf
        self._is_sparse = False
        if size <= _LARGEST_DENSE:
            self.seconds, self._entries = CALL_SECONDS + 4 * size**3 * FLOP_SECONDS, size**2
        if sparse.issparse(matrix):
            least, entries, width = _fill(matrix)
            seconds = 20 * CALL_SECONDS + entries * (5e-8 + 12 * width * FLOP_SECONDS)
            if least <= _MOST_ENTRIES and seconds < self.seconds:
                self.seconds, self._entries, self._is_sparse = seconds, entries, True

    def cost(self, shifts: int, rows: int) -> float:
        return shifts * self.seconds + rows * 2 * self._entries * ENTRY_SECONDS

    def stored(self) -> Map:
        return self._matrix if self._is_sparse else dense(self._matrix)

    def of(self, matrix: Map) -> Lu:
        """Of a matrix that is like the block."""
        with _progress.share(0.9, seconds=self.seconds):
            return Lu(matrix)

    def at(self, shift: complex) -> Lu:
        size = self._matrix.shape[0]
        identity = sparse.eye_array(size, format="csc") if self._is_sparse else np.eye(size)
        return self.of(shift * identity - self.stored())


def _fill(matrix: sparse.csc_array) -> tuple[float, float, float]:
    """The fewest entries that the factors can have, the likely number, and the bandwidth.

    The widest cut through the block's graph ends as a dense corner. One mode's graph is a plane,
    which fills in little beyond that, and any other may fill its whole band.
    """
    size, width = matrix.shape[0], _bandwidth(matrix)
    least = matrix.nnz + 4 * size * math.log2(width + 1)
    if matrix.nnz <= 7.5 * size:
        return least + 3 * width**2, least + 3 * width**2, width
    return least + 8 * width**2, max(least, 1.4 * size * width), width


def _bandwidth(matrix: sparse.csc_array) -> int:
    pattern = type(matrix)((np.ones(matrix.nnz, bool), matrix.indices, matrix.indptr), matrix.shape)
    place = np.argsort(reverse_cuthill_mckee(pattern)).astype(np.int32)
    gaps = np.repeat(place, np.diff(matrix.indptr)) - place[matrix.indices]
    return int(abs(gaps).max(initial=0))
