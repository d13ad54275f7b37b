"""Grids and convolutions of a curve with no closed form, by adaptive Gauss–Legendre quadrature."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from corrcore._limits import MAX_DELAYS, require_within
from corrcore._linear.propagation.blur import GAUSSIAN_REACH, blurred_samples
from corrcore._linear.propagation.exponentials import VISIBLE
from corrcore._types import Array

# Takes times to values, with one row for each time.
Curve = Callable[[Array], Array]

_ORDER = 16
_NODES, _WEIGHTS = legendre.leggauss(_ORDER)
_TO_SERIES = np.linalg.inv(legendre.legvander(_NODES, _ORDER - 1))


def grid(
    curve: Curve, start: float, stop: float, step: float, sigma: float, shortest: float
) -> Array:
    """Return times at most `step` apart that resolve a curve, blurred by a jitter of `sigma`.

    No change of the curve takes less than the time `shortest`.
    """
    edges = np.linspace(start, stop, int(np.ceil((stop - start) / (_ORDER * step))) + 1)
    height = abs(curve(edges)).max()
    finest = max(shortest, 4 * sigma)
    allowed = VISIBLE * height / 10
    intervals, values = _split(curve, _graded(edges, finest), finest, lambda _: allowed)
    # An interval now holds at most three periods of any beat that shows.
    detail = abs(_TO_SERIES[5:] @ values).sum(axis=(1, 2))
    counts = np.where(detail > VISIBLE * height, 3 * _ORDER, _ORDER)
    pieces = (np.linspace(a, b, n, False) for (a, b), n in zip(intervals, counts, strict=True))
    return np.concatenate([*pieces, [stop]])


def blurred(curve: Curve, times: Array, sigma: float, shortest: float, rtol: float) -> Array:
    """Return the curve, taken as zero before t = 0, convolved with a Gaussian of width `sigma`."""
    reach, width = GAUSSIAN_REACH * sigma, 3 * sigma
    near = np.arange(-1, 2 * reach / width + 1)
    slots = np.unique(np.floor((times - reach) / width)[:, None] + near)
    slots = np.union1d(slots[slots >= 0], [0])
    first = _graded(np.array([0, width]), shortest)
    intervals = np.vstack([first, np.c_[slots, slots + 1][1:] * width])

    def allowed(values: Array) -> Array:
        return np.asarray(rtol * abs(values.sum(axis=2)).max(axis=1))

    intervals, values = _split(curve, intervals, 4 * shortest, allowed)
    nodes, weights = _nodes(intervals).ravel(), np.diff(intervals) * _WEIGHTS / 2
    areas = (values * weights[..., None]).reshape(len(nodes), -1)
    return blurred_samples(nodes, areas, times, sigma)


def _graded(edges: Array, shortest: float) -> Array:
    """Return intervals between the edges, shrinking towards t = 0, where fast changes hide."""
    if edges[0] == 0 and edges[1] > 8 * shortest:
        edges = np.union1d(edges, edges[1] / 4 ** np.arange(np.log2(edges[1] / shortest) / 2 - 1))
    return np.column_stack([edges[:-1], edges[1:]])


def _nodes(intervals: Array) -> Array:
    return np.asarray(intervals[:, :1] + np.diff(intervals) * (_NODES + 1) / 2)


def _split(
    curve: Curve, intervals: Array, finest: float, allowed: Callable[[Array], Array]
) -> tuple[Array, Array]:
    """Return intervals, halved until a polynomial fits each, and the values at their nodes."""
    done: list[tuple[Array, Array]] = []
    while len(intervals):
        count = len(intervals) + sum(len(some) for some, _ in done)
        require_within("the number of delays that resolve every beat", count * _ORDER, MAX_DELAYS)
        values = curve(_nodes(intervals).ravel()).reshape(len(intervals), _ORDER, -1)
        tail = abs(_TO_SERIES[-2:] @ values).sum(axis=(1, 2))
        rough = (tail > allowed(values)) & (np.diff(intervals)[:, 0] > finest)
        done.append((intervals[~rough], values[~rough]))
        starts, ends = intervals[rough].T
        intervals = np.c_[starts, (starts + ends) / 2, (starts + ends) / 2, ends].reshape(-1, 2)
    intervals, values = (np.concatenate(parts) for parts in zip(*done, strict=True))
    order = np.argsort(intervals[:, 0])
    return intervals[order], values[order]
