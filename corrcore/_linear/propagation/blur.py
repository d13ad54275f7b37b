"""The convolution of a curve with a Gaussian of standard deviation σ, as a timing jitter makes it.

A sum of exponentials has a closed form. Any other curve is blurred from its values at the nodes of
a quadrature. The solver's `jitter` and a fit's both come here.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import as_strided
from scipy.special import erfcx

from corrcore._types import Array

# Standard deviations beyond which a Gaussian is below rounding error.
GAUSSIAN_REACH = 8.5

_PAIRS = 2**14  # of a time and a node that are weighted at once, within the processor's cache


def blur_factor(z: Array, sigma: float) -> Array:
    """Return the factor by which the blur multiplies each exp(zt), far from where that starts.

    It is 0 for a decay so fast that nothing is left there.
    """
    return np.asarray(np.where(-z.real * sigma < GAUSSIAN_REACH, np.exp((z * sigma) ** 2 / 2), 0))


def blurred_exponentials(z: Array, times: Array, sigma: float) -> Array:
    """Return each exp(zt), taken as zero before t = 0, blurred. There is a row for each time."""
    t = times[:, None]
    argument = -(t / sigma + z * sigma) / math.sqrt(2)
    past = argument.real < 0  # where erfcx would overflow, reflect it
    terms: Array = np.exp(z * t + (z * sigma) ** 2 / 2, out=np.zeros_like(argument), where=past)
    edge = times < GAUSSIAN_REACH * sigma
    sign = np.where(past[edge], -1, 1)
    gaussian = np.exp(-((t[edge] / sigma) ** 2) / 2)
    terms[edge] += sign * gaussian * erfcx(sign * argument[edge]) / 2
    return terms


def blurred_samples(
    nodes: Array, areas: Array, times: Array, sigma: float, reach: float = GAUSSIAN_REACH
) -> Array:
    """Return some curves, blurred, with a row for each time and a column for each curve.

    Args:
        nodes: The ascending nodes of a quadrature that resolves both the curves and the Gaussian.
        areas: For each node, the curves' values times its weight.
        reach: The standard deviations beyond which the Gaussian is neglected.
    """
    firsts, stops = np.searchsorted(nodes, [times - reach * sigma, times + reach * sigma])
    counts, sums = stops - firsts, np.zeros((len(times), areas.shape[1]))
    # The times go in groups that reach about equally many nodes, the most first.
    waiting = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    while len(waiting):
        width = counts[waiting[0]]
        size = 1 + _PAIRS // width
        some, waiting = waiting[:size], waiting[size:]
        starts = np.minimum(firsts[some], len(nodes) - width)
        squares = _windows(nodes, width)[starts] - times[some, None]
        squares *= squares
        gaussian = np.exp(squares * (-0.5 / sigma**2))
        if reach < GAUSSIAN_REACH:  # the further nodes that a group brings in would then show
            gaussian *= squares <= (reach * sigma) ** 2
        sums[some] = (gaussian[:, None] @ _windows(areas, width)[starts])[:, 0]
    return sums / (sigma * math.sqrt(2 * math.pi))


def _windows(rows: Array, width: int) -> Array:
    """Return a view of every run of `width` adjacent rows, with a new first axis for its start."""
    shape = len(rows) - width + 1, width, *rows.shape[1:]
    return as_strided(rows, shape, (rows.strides[0], *rows.strides), writeable=False)
