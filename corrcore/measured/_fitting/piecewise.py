"""A curve as polynomials on adjoining intervals, and its convolution with a Gaussian."""

import math

import numpy as np
from numpy.polynomial import hermite_e, legendre

from corrcore._linear.propagation.blur import blurred_samples
from corrcore._types import Array

DEGREE = 8
BLUR_REACH = 6  # standard deviations, beyond which a Gaussian is neglected

_FRACTIONS = np.linspace(0, 1, DEGREE + 1)
_TO_POWERS = np.linalg.inv(np.vander(_FRACTIONS))
_LEGENDRE_NODES, _LEGENDRE_WEIGHTS = legendre.leggauss(8)
_HERMITE_NODES, _HERMITE_WEIGHTS = hermite_e.hermegauss(6)


def nodes(edges: Array) -> Array:
    """Return the evenly spaced times that fix each polynomial, with a row for each interval."""
    return np.asarray(edges[:-1, None] + np.diff(edges)[:, None] * _FRACTIONS)


class Piecewise:
    """The polynomials through some `values` at the `nodes` of the `edges`, and zero outside."""

    def __init__(self, edges: Array, values: Array) -> None:
        from scipy.interpolate import PPoly  # late: it takes 15 MB, and only a fit needs it

        self.edges, self.values = edges, values
        # Differences from each row's first value lose fewer digits than the values would.
        powers = _TO_POWERS @ (values - values[:, :1]).T
        powers[-1] = values[:, 0]
        powers /= np.vander(np.diff(edges), DEGREE + 1).T
        self._polynomials = PPoly.construct_fast(powers, edges)
        self._integral = self._polynomials.antiderivative()

    def __call__(self, times: Array, derivative: int = 0) -> Array:
        values = np.zeros(times.shape)
        is_inside = (times >= self.edges[0]) & (times <= self.edges[-1])
        values[is_inside] = self._polynomials(times[is_inside], derivative)
        return values

    def integral(self, times: Array, order: int = 1) -> Array:
        """Return the area under the curve up to each time, or that integrated again."""
        integral = self._integral.antiderivative(order - 1) if order > 1 else self._integral
        return np.asarray(integral(np.clip(times, self.edges[0], self.edges[-1])))

    def blurred(self, sigma: float) -> "Piecewise":
        """Return the convolution with a Gaussian. The curve may jump or bend sharply only at 0.

        Around 0, as far out as the curve has detail as fine as σ, this is a quadrature over the
        curve's own intervals. Further out, Gauss–Hermite quadrature takes only six values.
        """
        widths = np.diff(self.edges)
        if sigma < 1e-12 * widths.min():
            return self
        is_fine = widths < 4 * sigma
        detail = np.maximum(-self.edges[:-1], self.edges[1:])[is_fine].max(initial=0)
        count = math.ceil((detail / sigma + BLUR_REACH) / 2)
        near = 2 * sigma * np.arange(-count, count + 1)
        left = self.edges[self.edges < near[0] - sigma]
        right = self.edges[self.edges > near[-1] + sigma]
        edges = np.concatenate([left, near, right])
        times = nodes(edges)
        outer = np.concatenate([times[: len(left)], times[len(left) + 2 * count :]])
        smooth = self._blur_of_smooth_part(outer, sigma)
        parts = smooth[: len(left)], self._blur_of_detail(count, sigma), smooth[len(left) :]
        return Piecewise(edges, np.concatenate(parts))

    def _blur_of_smooth_part(self, times: Array, sigma: float) -> Array:
        """Return the blurred curve at times around which it has no detail as fine as σ."""
        samples = self(times[..., None] + sigma * _HERMITE_NODES)
        return np.asarray(samples @ _HERMITE_WEIGHTS / _HERMITE_WEIGHTS.sum())

    def _blur_of_detail(self, count: int, sigma: float) -> Array:
        """Return the blurred curve at the nodes of `count` intervals of 2σ on each side of 0."""
        outer = count + BLUR_REACH // 2
        cuts = 2 * sigma * np.arange(-outer, outer + 1)
        cuts = np.union1d(cuts, self.edges[abs(self.edges) < cuts[-1]])
        halves = np.diff(cuts)[:, None] / 2
        samples = (cuts[:-1, None] + halves * (_LEGENDRE_NODES + 1)).ravel()
        areas = self(samples) * (halves * _LEGENDRE_WEIGHTS).ravel()
        times = 2 * sigma / DEGREE * np.arange(-count * DEGREE, count * DEGREE + 1)
        blurred = blurred_samples(samples, areas[:, None], times, sigma, BLUR_REACH)[:, 0]
        # Neighbouring intervals share the node between them.
        return np.take(blurred, DEGREE * np.arange(2 * count)[:, None] + np.arange(DEGREE + 1))
