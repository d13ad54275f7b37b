"""The peaks of a comb: their areas, and the shape that says how much of each is its neighbours'.

A peak is exp(−|τ|/lifetime), blurred by a Gaussian. Only that shape is fitted. The areas are sums
of counts, from which the background and the neighbours' tails are taken off.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_banded
from scipy.optimize import least_squares
from scipy.special import log_ndtr, ndtr

from corrcore._types import Array
from corrcore.measured._fitting.bins import Bins, signed_roots

_MOST_FITTED = 15  # periods nearest to zero delay, and as many of the furthest, for the shape
_BINS_IN_A_PEAK = 12  # across its half height. Finer ones are merged for the fit.


class Shape(NamedTuple):
    """A comb but for its areas. Times are in ns, and the `background` is in counts per ns."""

    zero: float
    period: float
    lifetime: float
    variance: float
    background: float

    @property
    def reach(self) -> float:
        """The distance from a peak beyond which it has nothing left."""
        return 14 * self.lifetime + 5 * math.sqrt(self.variance)

    def share_before(self, delays: Array) -> Array:
        """Return the share of a peak's area that lies before each delay from its centre."""
        shares, is_near = (delays > 0).astype(float), abs(delays) < self.reach
        sigma = max(math.sqrt(self.variance), 1e-6 * self.lifetime)
        scaled, ratio = delays[is_near] / sigma, sigma / self.lifetime
        early, late = (
            np.exp(ratio**2 / 2 + sign * scaled * ratio + log_ndtr(-sign * scaled - ratio))
            for sign in (1, -1)
        )
        shares[is_near] = ndtr(scaled) + (early - late) / 2
        return np.asarray(shares)


class Peaks:
    """The peaks of some `orders`, which are counted from zero delay and lie wholly in the bins.

    Attributes:
        is_far: Which of them are in the outer half, and so stand for uncorrelated pulses.
    """

    def __init__(self, bins: Bins, orders: Array) -> None:
        self.bins, self.orders = bins, orders
        self.is_far = abs(orders) >= max(abs(orders).max() / 2, 1)
        self._sums = np.append(0, np.cumsum(bins.counts))

    def raw_areas(self, shape: Shape) -> Array:
        """Return the counts within half a period of each peak."""
        cuts = shape.zero + shape.period * (np.append(self.orders, self.orders[-1] + 1) - 0.5)
        return np.asarray(np.diff(np.interp(cuts, self.bins.edges, self._sums)))

    def areas(self, shape: Shape) -> Array:
        """Return each peak's own counts. Peaks beyond the data are taken to be like far ones."""
        own = self.raw_areas(shape) - shape.background * shape.period
        usual = own[self.is_far].mean()
        return np.asarray(usual + self.unmixed(shape, own - usual))

    def unmixed(self, shape: Shape, in_periods: Array) -> Array:
        """Return the areas of the peaks that put so many counts into each period."""
        count = min(math.ceil(shape.reach / shape.period), len(self.orders) - 1)
        shares = np.diff(shape.share_before(shape.period * (np.arange(-count, count + 2) - 0.5)))
        bands = np.tile(shares[:, None], len(self.orders))
        return np.asarray(solve_banded((count, count), bands, in_periods))

    def means(self, shape: Shape, starts: Array, ends: Array) -> Array:
        """Return the mean count between each of some `starts` and its end."""
        areas = np.maximum(self.areas(shape), 0)
        padded = np.pad(areas, 1, constant_values=areas[self.is_far].mean())
        nearest = np.rint(((starts + ends) / 2 - shape.zero) / shape.period).astype(int)
        means, count = shape.background * (ends - starts), round(shape.reach / shape.period + 0.2)
        for orders in (nearest + n for n in range(-count, count + 1)):
            centres = shape.zero + shape.period * orders
            shares = shape.share_before(ends - centres) - shape.share_before(starts - centres)
            means += shares * np.take(padded, orders - self.orders[0] + 1, mode="clip")
        return np.asarray(means)

    def fitted(self, start: Shape) -> tuple[Shape, Array, Array, Array]:
        """Return the best shape and its covariance, and the counts that it fits with their means.

        The central peak is left out, since it often has a shape of its own.
        """
        starts, ends, counts = self._side_bins(start)
        width, period = start.lifetime, start.period
        level = self._sums[-1] / self.bins.span
        scales = np.array([width, width / abs(self.orders).max(), width, width**2, level])
        lower = [start.zero - period / 4, 0.95 * period, self.bins.width / 100, 0, 0]
        upper = [start.zero + period / 4, 1.05 * period, period, (period / 3) ** 2, math.inf]

        def shape_at(steps: Array) -> Shape:
            return Shape(*np.clip(start + scales * steps, lower, upper).tolist())

        def residuals(steps: Array) -> Array:
            return signed_roots(counts, self.means(shape_at(steps), starts, ends) + 1e-6)

        bounds = [(np.array(x) - start) / scales for x in (lower, upper)]
        found = least_squares(residuals, np.zeros(len(scales)), bounds=bounds, max_nfev=60)
        shape = shape_at(found.x)
        means = self.means(shape, starts, ends) + 1e-6
        # Fisher's information, which unlike the residuals' own curvature holds for sparse counts.
        steps = 1e-5 * np.where(found.x + 1e-5 < bounds[1], 1, -1)
        rows = [self.means(shape_at(found.x + x), starts, ends) + 1e-6 for x in np.diag(steps)]
        slopes = (np.array(rows) - means) / steps[:, None]
        information = slopes / (means + 1 / len(means)) @ slopes.T + 1e-2 * np.eye(len(scales))
        return shape, np.linalg.inv(information) * np.outer(scales, scales), counts, means

    def _side_bins(self, shape: Shape) -> tuple[Array, Array, Array]:
        """Return the starts, ends and counts of the merged bins from which the shape is fitted."""
        step = max(1, int(1.4 * shape.lifetime / self.bins.width / _BINS_IN_A_PEAK))
        edges, counts = self.bins.edges[::step], np.diff(self._sums[::step])
        orders = np.rint(((edges[1:] + edges[:-1]) / 2 - shape.zero) / shape.period)
        raw = self.raw_areas(shape)
        # A tall central peak's own tails would spoil its neighbours.
        is_tall = raw[-self.orders[0]] > 1.3 * raw[self.is_far].mean() and len(raw) > 4
        sides = sorted(self.orders[abs(self.orders) > bool(is_tall)], key=abs)
        is_used = np.isin(orders, [*sides[:_MOST_FITTED], *sides[-_MOST_FITTED:]])
        return edges[:-1][is_used], edges[1:][is_used], counts[is_used]
