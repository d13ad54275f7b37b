"""A trace as detectors with Gaussian timing noise record it."""

import numpy as np

from corrcore._core.delays import Delays
from corrcore._core.exponentials import GAUSSIAN_REACH
from corrcore._limits import MAX_DELAYS, require_within
from corrcore._types import Array

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


def blurred(after: Delays, before: Delays, times: Array, sigma: float) -> Array:
    """I0, I1 and I2 of both signs of the delay, convolved with a Gaussian."""
    sides = (after, times), (before, -times)
    parts = sum(side.closed_form.blurred(t, sigma) for side, t in sides)
    totals = np.sum(parts, axis=1)
    if any(len(side.doubtful(np.hypot(times, sigma), totals)) for side, _ in sides):
        parts = sum(_by_quadrature(side, t, sigma) for side, t in sides)
    return np.asarray(parts)


def _by_quadrature(side: Delays, times: Array, sigma: float) -> Array:
    """For when there is no trustworthy sum of exponentials, as at an exceptional point."""
    reach, z = GAUSSIAN_REACH * sigma, side.closed_form.exponents
    starts, widths, edge = [], [], 0.0
    for time in np.sort(times):
        edge = max(edge, time - reach)
        while edge < time + reach:
            fastest = abs(z[z.real * edge > -30]).max(initial=0)
            width = 2 * sigma / max(1, fastest * sigma / 3)
            starts.append(edge)
            widths.append(width)
            edge += width
            require_within("the number of delays behind jitter", len(starts) * 12, MAX_DELAYS)
    parts = np.zeros((len(times), 3))
    if starts:
        half = np.array(widths)[:, None] / 2
        nodes = (np.array(starts)[:, None] + half * (_NODES + 1)).ravel()
        weighted = side(nodes) * (half * _WEIGHTS).reshape(-1, 1) / (sigma * np.sqrt(2 * np.pi))
        for row, time in zip(parts, times, strict=True):
            near = slice(*np.searchsorted(nodes, [time - reach, time + reach]))
            row[:] = np.exp(-(((nodes[near] - time) / sigma) ** 2) / 2) @ weighted[near]
    return parts
