"""Sums of exponentials, Re Σ c·exp(zt), on many times."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from corrcore._limits import CHUNK, MAX_DELAYS, require_within
from corrcore._linear.propagation.blur import GAUSSIAN_REACH, blur_factor, blurred_exponentials
from corrcore._types import Array

_SHORTEST_RUN = 16  # of evenly spaced times that is summed by a matrix product
_SERIES_TERMS = 16  # enough for rounding accuracy, since the series serves only |zt| < 1/2

VISIBLE = 1e-3  # of a curve's height; a grid for plotting need not resolve anything smaller

# From the faintest beat to the strongest, so that chords stay within 2% of the curve's height.
_SAMPLES_PER_BEAT = 6, 16


@dataclass(frozen=True)
class Exponentials:
    """Several sums with the same exponents z.

    Attributes:
        exponents: The z.
        amplitudes: The c, with one row for each sum.
        orders: For each sum, the lowest power of t in its Taylor series.
    """

    exponents: Array
    amplitudes: Array
    orders: Array

    def __call__(self, times: Array) -> Array:
        """Return the sums at ascending times ≥ 0, one row for each time."""
        values = np.empty((len(times), len(self.amplitudes)))
        fastest = float(abs(self.exponents).max()) or 1.0
        short = int(np.searchsorted(times, 0.5 / fastest))
        values[:short] = self._series(times[:short], fastest)
        for run, even in _runs(times[short:], CHUNK // (4 * len(self.exponents))):
            part = times[short:][run]
            values[short:][run] = self._on_even_steps(part) if even else self._directly(part)
        return values

    def transform(self, s: Array) -> Array:
        """Return the Laplace transform Σ c/(s − z) of each complex sum, with a row for each s."""
        return np.asarray(1 / (s[:, None] - self.exponents) @ self.amplitudes.T)

    def blurred(self, times: Array, sigma: float) -> Array:
        """Return the sums, taken as zero before t = 0, convolved with a Gaussian."""
        values = np.zeros((len(times), len(self.amplitudes)))
        near = np.flatnonzero(times > -GAUSSIAN_REACH * sigma)
        z = self.exponents
        for part in np.array_split(near, 1 + 8 * len(near) * len(z) // CHUNK):
            terms = blurred_exponentials(z, times[part], sigma)
            values[part] = (terms @ self.amplitudes.T).real
        return values

    def grid(self, start: float, stop: float, step: float, sigma: float) -> Array:
        """Return times from `start` ≥ 0 to `stop`, in even stretches that resolve what shows."""
        z = self.exponents
        height = abs(self(np.linspace(start, stop, 33))).max()
        strength = abs(self.amplitudes).sum(axis=0) * np.exp(-((z.imag * sigma) ** 2) / 2)
        fewest, most = _SAMPLES_PER_BEAT
        decay = fewest * np.minimum(-4 * z.real, 1 / sigma if sigma else np.inf)

        pieces, edge, count = [], start, 0
        while edge < stop:
            # A beat is a conjugate pair of terms, and a chord errs as its length squared.
            share = 2 * strength * np.exp(z.real * edge) / height
            per_beat = np.maximum(fewest, most * np.sqrt(np.fmin(share, 1)))
            pace = np.maximum(per_beat * abs(z.imag), decay)[share > VISIBLE]
            spacing = min(step, 2 * np.pi / pace.max(initial=1 / stop))
            end = stop if spacing == step else min(stop, max(4 * edge, edge + 256 * spacing))
            samples = int(np.ceil((end - edge) / spacing))
            count += samples
            require_within("the number of delays that resolve every beat", count, MAX_DELAYS)
            pieces.append(np.linspace(edge, end, samples, endpoint=False))
            edge = end
        return np.concatenate([*pieces, [stop]])

    def _directly(self, times: Array) -> Array:
        return np.asarray((np.exp(np.outer(times, self.exponents)) @ self.amplitudes.T).real)

    def _on_even_steps(self, times: Array) -> Array:
        """Return the sums at evenly spaced times, by one product: exp(za + zb) = exp(za)exp(zb)."""
        width = math.isqrt(len(times)) + 1
        step = (times[-1] - times[0]) / (len(times) - 1)
        fine = _powers(np.exp(self.exponents * step), width)
        coarse = _powers(np.exp(self.exponents * (step * width)), -(-len(times) // width))
        scaled = self.amplitudes * np.exp(self.exponents * times[0])
        table = (coarse * scaled[:, None]).reshape(-1, len(self.exponents)) @ fine.T
        return np.asarray(table.real.reshape(len(scaled), -1)[:, : len(times)].T)

    def _series(self, times: Array, scale: float) -> Array:
        """Return the sums at short times, by Taylor's series without the powers below `orders`.

        Those vanish exactly, and their rounding errors would hide a sum that starts as t or t².
        """
        moments = (_powers(self.exponents / scale, _SERIES_TERMS) @ self.amplitudes.T).real
        factorials = np.cumprod(np.r_[1.0, 1:_SERIES_TERMS])
        coefficients = moments * (np.arange(_SERIES_TERMS)[:, None] >= self.orders)
        coefficients /= factorials[:, None]
        return np.asarray(_powers(times * scale, _SERIES_TERMS).T @ coefficients)


def on_scan(sums: Exponentials, times: Array, sigma: float) -> Array:
    """Return sums whose arrays have a first axis of a scan, with the axes (scan, time, sum).

    Along the scan, all the exponents that change must do so by the same amount. With a `sigma` the
    sums are `blurred`, and otherwise the times must be ≥ 0.
    """
    z = np.broadcast_to(sums.exponents, sums.amplitudes[:, 0].shape)
    values = np.zeros((len(z), len(sums.orders), len(times)))
    # Near t = 0, each point needs its own Taylor series, or the edge of its Gaussian.
    is_far = times >= (GAUSSIAN_REACH * sigma or 0.5 / (abs(z).max() or 1))
    near = np.flatnonzero(~is_far)[np.argsort(times[~is_far])]
    for n in range(len(z) if len(near) else 0):
        one = Exponentials(z[n], sums.amplitudes[n], sums.orders)
        values[n][:, near] = (one.blurred(times[near], sigma) if sigma else one(times[near])).T
    # Further on, the blur only multiplies each term.
    amplitudes = sums.amplitudes * blur_factor(z, sigma)[:, None]
    is_moving = (z != z[0]).any(axis=0)
    far, most = np.flatnonzero(is_far), max(1, CHUNK // (4 * int(np.max(z.shape))))
    for group in (x for x in (is_moving, ~is_moving) if x.any()):
        first, own = z[0, group], amplitudes[..., group]
        for some in (far[n : n + most] for n in range(0, len(far), most)):
            phases = np.exp(np.outer(z[:, group][:, 0] - first[0], times[some]))
            terms = own.reshape(-1, len(first)) @ np.exp(np.outer(first, times[some]))
            values[..., some] += (terms.reshape(len(z), -1, len(some)) * phases[:, None]).real
    return values.mT


def _powers(base: Array, count: int) -> Array:
    return np.vander(base, count, increasing=True).T


def _runs(times: Array, longest: int) -> Iterator[tuple[slice, bool]]:
    """Yield slices of at most `longest` ascending times, each with whether it is evenly spaced."""
    slack = 8 * np.finfo(float).eps * times.max(initial=0)
    bends = np.flatnonzero(abs(np.diff(times, 2)) > slack) + 2
    bounds = np.r_[0, bends, len(times)]
    long = np.flatnonzero(np.diff(bounds) >= _SHORTEST_RUN)
    cuts = np.unique(np.r_[bounds[long], bounds[long + 1], 0 : len(times) : longest, len(times)])
    for start, stop in pairwise(cuts):
        part = times[start:stop]
        drift = abs(part - np.linspace(part[0], part[-1], len(part))).max()
        yield slice(start, stop), len(part) >= _SHORTEST_RUN and drift <= slack
