"""When two computations agree, and which points of a scan are the first to be compared.

Error bounds are too pessimistic to use: they let the dimer's map lose eight digits, not its four.
So errors are measured, as the difference between two computations that round differently.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from corrcore._linear.arithmetic.grids import scattered
from corrcore._types import Array

SAMPLE = 8  # points that are checked first; if they all pass, the whole scan is accepted

# Two results must agree this much better than is asked, since their errors may be alike by luck.
MARGIN = 0.1

_FAINTEST_COLUMN = 1e-18  # below which extended precision leaves a column too few digits of its own


class Tolerance(NamedTuple):
    """An error may be rtol·(|value| + floor), so a `floor` of 1 makes it absolute near zero.

    Two results agree if they differ by no more than MARGIN times that.

    Attributes:
        zero: Below this, a value that even extended precision can't tell from 0 is returned as 0.
        last_resort: An absolute error that is accepted once extended precision has been tried.
        own_digits: The columns of a row that must each be right relative to themselves too.
    """

    rtol: float
    floor: float = 0.0
    zero: float = 0.0
    last_resort: float = 0.0
    own_digits: tuple[int, ...] = ()

    def stricter(self, factor: float = MARGIN) -> "Tolerance":
        return self._replace(rtol=self.rtol * factor)

    def allowed(self, values: Array) -> Array:
        """Return the difference allowed at each point. A row may hold several parts of one sum."""
        size = abs(values.sum(axis=1) if values.ndim > 1 else values)
        return np.asarray(MARGIN * self.rtol * (size + self.floor))

    def differences(self, values: Array, others: Array) -> Array:
        """Return by how much two results differ at each point."""
        gaps = abs(values - others).reshape(len(others), -1)
        if self.own_digits:
            own = list(self.own_digits)
            gaps[:, own] *= 1 + self.floor / (abs(others[:, own]) + _FAINTEST_COLUMN)
        return np.asarray(gaps.sum(axis=1))

    def agree(self, values: Array, others: Array) -> Array:
        """Return, for each point, whether two results agree. NaN agrees with nothing."""
        differences = self.differences(values, others)
        return np.asarray(np.isfinite(differences) & (differences <= self.allowed(others)))

    def error(self, values: Array, others: Array) -> float:
        """Return the least `rtol` to which two results would agree at every point."""
        return self.relative(self.differences(values, others), others)

    def relative(self, differences: Array, values: Array) -> float:
        """Return the least `rtol` that would allow a difference at each point of some values."""
        shares = differences[differences > 0] / self.allowed(values)[differences > 0]
        return self.rtol * float(shares.max(initial=0))


def suspects(risk: Array, size: int = SAMPLE) -> Iterator[Array]:
    """Yield every point, in growing batches that start with those most likely to be wrong.

    Cancellation ruins the faintest points, and an inexact eigenvalue the brightest, so batches
    draw on both ends of `risk`, and on points spread between them.
    """
    risk = np.where(np.isfinite(risk), risk, np.inf)
    waiting = np.ones(len(risk), bool)
    left = np.arange(len(risk))
    while len(left) > size:
        bright = max(1, size // 8)
        ends = np.argpartition(risk[left], (bright, len(left) - size // 2))
        spread = scattered(len(left), 1 + size * 3 // 8)[1:]
        batch = left[np.unique(np.r_[ends[:bright], ends[-size // 2 :], spread])]
        yield batch
        waiting[batch], size = False, size * 4
        left = np.flatnonzero(waiting)
    yield left
