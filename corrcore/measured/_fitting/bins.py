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


def are_even(edges: Array) -> bool:
    """Return whether the bins between some edges all have one width."""
    widths = np.diff(edges)
    return bool(np.ptp(widths) < 1e-3 * widths.min())


class Bins(NamedTuple):
    """Counts between edges in ns.

    Attributes:
        width: That of the histogram's narrowest bin.
        sizes: The counts that uncorrelated light would put in each, over those in one such bin.
            A bin that is left out has the size 0.
    """

    edges: Array
    counts: Array
    width: float
    sizes: Array

    @property
    def span(self) -> float:
        return float(self.edges[-1] - self.edges[0])

    @property
    def centres(self) -> Array:
        return np.asarray((self.edges[1:] + self.edges[:-1]) / 2)

    @property
    def is_even(self) -> bool:
        return are_even(self.edges)

    @property
    def level(self) -> float:
        """The mean count in a bin of size 1."""
        return float(self.counts.sum() / (self.sizes.sum() or 1))

    @property
    def excess(self) -> Array:
        """The counts, less those of uncorrelated light at the same `level`."""
        return np.asarray(self.counts - self.level * self.sizes)

    def deviance(self, means: Array) -> float:
        return float(deviances(self.counts, means).sum())

    def part(self, wanted: slice) -> "Bins":
        edges = self.edges[wanted.start : wanted.stop + 1]
        return Bins(edges, self.counts[wanted], self.width, self.sizes[wanted])

    def slope(self, rate: float, zero: float) -> Array:
        """Return exp(−rate·(τ − zero)) at each bin."""
        return np.asarray(np.exp(np.clip(rate * (zero - self.centres), -50, 50)))

    def sloping(self, rate: float, zero: float) -> "Bins":
        """Return the bins with their sizes on that `slope`."""
        return self._replace(sizes=self.sizes * self.slope(rate, zero))

    def merged(self, zero: float, per_e_fold: int) -> "Bins":
        """Return bins that stay as they are near `zero`, and widen in proportion further out.

        A sum of Poisson counts is one too, so these can be fitted in the same way, and faster.
        """
        total, centre = len(self.counts), int(np.searchsorted(self.edges, zero))
        far = per_e_fold * np.exp(np.arange(0, np.log(1 + total / per_e_fold), 1 / per_e_fold))
        steps = np.append(np.arange(per_e_fold), np.rint(far).astype(int))
        gaps = 1 + np.flatnonzero(np.diff(self.sizes > 0))
        cuts = np.unique(np.clip(np.r_[0, centre - steps, centre + steps, gaps, total], 0, total))
        counts, sizes = (np.add.reduceat(x, cuts[:-1]) for x in (self.counts, self.sizes))
        return Bins(self.edges[cuts], counts, self.width, sizes)
