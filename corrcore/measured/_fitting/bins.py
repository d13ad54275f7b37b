"""Counts in adjoining bins, and their Poisson deviance from some means."""

from typing import NamedTuple

import numpy as np
from scipy.special import xlog1py

from corrcore._types import Array

_LEAST_MEAN = 1e-12  # so that a count where none is expected has a finite deviance


def positive(means: Array) -> Array:
    """Return the means, with any that is zero or negative raised to a tiny positive one."""
    return np.asarray(np.maximum(means, _LEAST_MEAN))


def deviances(counts: Array, means: Array) -> Array:
    """Return 2[n ln(n/μ) − n + μ] for each count n with the mean μ."""
    means = positive(means)
    excess = counts - means
    return np.asarray(np.maximum(2 * (xlog1py(counts, excess / means) - excess), 0))


def signed_roots(counts: Array, means: Array) -> Array:
    """Return the roots of the deviances, which are positive where a count is above its mean."""
    return np.asarray(np.sign(counts - means) * np.sqrt(deviances(counts, means)))


class Bins(NamedTuple):
    """Counts between edges in ns. A bin may join several of the data's, each `width` wide."""

    edges: Array
    counts: Array
    width: float

    @property
    def span(self) -> float:
        return float(self.edges[-1] - self.edges[0])

    @property
    def sizes(self) -> Array:
        """How many of the histogram's bins each of these holds."""
        return np.asarray(np.rint(np.diff(self.edges) / self.width))

    def deviance(self, means: Array) -> float:
        return float(deviances(self.counts, means).sum())

    def merged(self, zero: float, per_e_fold: int) -> "Bins":
        """Return bins that stay as they are near `zero`, and widen in proportion further out.

        A sum of Poisson counts is one too, so these can be fitted in the same way, and faster.
        """
        total, centre = len(self.counts), int(np.searchsorted(self.edges, zero))
        far = per_e_fold * np.exp(np.arange(0, np.log(1 + total / per_e_fold), 1 / per_e_fold))
        steps = np.append(np.arange(per_e_fold), np.rint(far).astype(int))
        cuts = np.unique(np.clip(np.r_[0, centre - steps, centre + steps, total], 0, total))
        return Bins(self.edges[cuts], np.add.reduceat(self.counts, cuts[:-1]), self.width)
