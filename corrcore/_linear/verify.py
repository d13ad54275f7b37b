"""How a sample of points vouches for the rest.

Error bounds are too gloomy to use: the dimer's map cancels eight digits on paper and loses
four. So errors are measured, on the points that are most at risk.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from corrcore._types import Array

SAMPLE = 8

# A sample has to agree this much better than is asked, to vouch for the points around it.
MARGIN = 0.1


class Accuracy(NamedTuple):
    """An error may be `rtol` times the value's size, to which `floor` is added."""

    rtol: float
    floor: float = 0.0

    def times(self, factor: float) -> "Accuracy":
        return Accuracy(self.rtol * factor, self.floor)

    def allowed(self, values: Array) -> Array:
        """For each point of a sample. A row may hold several parts of one sum."""
        size = abs(values.sum(axis=1) if values.ndim > 1 else values)
        return np.asarray(MARGIN * self.rtol * (size + self.floor))

    def agree(self, values: Array, truth: Array) -> bool:
        error = abs(values - truth).reshape(len(truth), -1).sum(axis=1)
        return bool((error < self.allowed(truth)).all())


def with_doubt(risk: Array, values: Array, rejected: Array) -> Array:
    """A risk that is also high where a rejected scan differs most, since either may be wrong."""
    with np.errstate(all="ignore"):
        gaps = abs(values - rejected) / abs(values)
    return np.asarray(np.maximum(*(np.argsort(np.argsort(x)) for x in (risk, gaps))), float)


def suspects(risk: Array, size: int = SAMPLE) -> Iterator[Array]:
    """Every point, in growing batches.

    Cancellation ruins the faintest points, and an inexact eigenvalue the brightest, so batches
    draw on both ends of `risk`, and on points spread between them.
    """
    count = len(risk)
    if count <= size:
        yield np.arange(count)
        return
    risk = np.where(np.isfinite(risk), risk, np.inf)
    waiting = np.ones(count, bool)
    while len(left := np.flatnonzero(waiting)) > size:
        bright = max(1, size // 8)
        ends = np.argpartition(risk[left], (bright, len(left) - size // 2))
        spread = (np.arange(1, size * 3 // 8 + 1) * 0.6180339887 % 1 * len(left)).astype(int)
        batch = left[np.unique(np.r_[ends[:bright], ends[-size // 2 :], spread])]
        yield batch
        waiting[batch], size = False, size * 4
    yield left
