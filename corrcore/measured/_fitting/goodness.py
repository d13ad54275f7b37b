"""Whether counts scatter about their means as Poisson's law says, however sparse they are.

The deviance of sparse bins is not χ²-distributed, and a sum over all bins hides a narrow misfit.
So bins are summed in groups of 1, 2, 4, …, and only groups that expect several counts are tested:
all of them together, and those nearest to zero delay. Single bins are tested for spikes.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, gammainc, gammaincc

from corrcore._types import Array
from corrcore.measured._fitting.bins import positive, signed_roots

_FEWEST_COUNTS = 5
_NEAREST = (4, 16, 64, 256)


class Goodness(NamedTuple):
    """The outcome of the tests.

    Attributes:
        chance: At most this share of histograms that follow the curve would look as bad.
        dispersion: The residuals' variance over Poisson's, in the groups where that is largest.
    """

    chance: float
    dispersion: float


def goodness(counts: Array, means: Array, centre: int, smallest_group: int = 1) -> Goodness:
    """Return how well counts follow their means, with zero delay in the bin `centre`."""
    means = positive(means)
    chances, dispersion = [_chance_of_spike(counts, means)], 1.0
    sums = [np.append(0, np.cumsum(x)) for x in (counts, means)]
    doublings = np.arange(np.log2(len(counts) / smallest_group / 2)).astype(int)
    for size in smallest_group * 2**doublings:
        cuts = np.arange((centre - size // 2) % size, len(counts) + 1, size)
        seen, expected = (np.diff(x[cuts]) for x in sums)
        is_tested = expected >= _FEWEST_COUNTS
        tested = int(is_tested.sum())
        if not tested:
            continue
        seen, expected = seen[is_tested], expected[is_tested]
        middle = int(np.searchsorted(cuts[:-1][is_tested], centre))
        chances += _chances_near_zero(seen, expected, middle)
        pearson = float(((seen - expected) ** 2 / expected).sum())
        if tested > _NEAREST[-1]:
            # Each term has the mean 1 and the variance 2 + 1/μ, which a scaled χ² is given too.
            scale = 1 + np.mean(1 / expected) / 2
            chances.append(chdtrc(tested / scale, pearson / scale))
        if tested >= 16:
            dispersion = max(dispersion, pearson / tested)
    return Goodness(min(1.0, float(min(chances)) * len(chances)), dispersion)


def _chances_near_zero(seen: Array, expected: Array, middle: int) -> Iterator[float]:
    """Yield the chance of so bad a fit in the 4, 16, … groups around the one of index `middle`."""
    for count in _NEAREST:
        near = slice(max(middle - count // 2, 0), middle + count // 2)
        roots = signed_roots(seen[near], expected[near]) + 1 / (6 * np.sqrt(expected[near]))
        yield chdtrc(len(roots), roots @ roots)
        if len(roots) == len(seen):
            return


def _chance_of_spike(counts: Array, means: Array) -> float:
    """Return the chance that any bin lies as far out in its Poisson tail as the worst one does."""
    worst = np.argmax(abs(signed_roots(counts, means)))
    count, mean = counts[worst], means[worst]
    tail = gammainc(count, mean) if count > mean else gammaincc(count + 1, mean)
    return float(2 * len(counts) * tail)
