"""The bins of a histogram: as few as resolve the curve that its bars grow towards."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dashboard.arrays import Array
from dashboard.compute.bench import Bench
from dashboard.compute.delays import GRID_POINTS, jitter_of, one_side, orders, sides

# Each is odd, so that one bin is centred on τ = 0. A phone has no room for more.
COUNTS = (41, 81, 161)

_TOLERANCE = 0.08  # between a bar and the curve at its middle, in g² or in half the curve's peak


@dataclass(frozen=True)
class Bins:
    edges: Array
    means: Array  # of g² over each bin
    is_resolved: bool  # whether each mean is close to the curve at the middle of its bin


def steady_bins(bench: Bench) -> Bins:
    """Return the bins of the delays in view, for steady light."""
    ends, delays, values = bench.snapshot.range("trace"), [], []
    for sign, near, far, _ in sides(*ends):
        pair, jitter = orders(bench)[sign], jitter_of(bench.snapshot)
        trace = one_side(bench.solver, pair, near, far, 2 * GRID_POINTS, jitter)
        delays.append(sign * trace.tau[::sign])
        values.append(trace.total[::sign])
    return bins_for(np.concatenate(delays), np.concatenate(values), ends, COUNTS)


def bins_for(tau: Array, values: Array, ends: tuple[float, float], counts: Sequence[int]) -> Bins:
    """Return the first of these numbers of bins that resolves a curve, or else the last.

    The delays `tau` rise, and follow the curve closely. One may come twice, where the curve jumps.
    """
    for count in counts:
        edges = np.linspace(*ends, count + 1)
        width, middles = edges[1] - edges[0], (edges[1:] + edges[:-1]) / 2
        means = np.diff(_areas(tau, values, edges)) / width
        either_side = [np.interp(middles + way * 1e-6 * width, tau, values) for way in (-1, 1)]
        gap = abs(means - np.mean(either_side, axis=0)).max()
        if is_resolved := bool(gap <= _TOLERANCE * max(1, values.max() / 2)):
            break
    return Bins(edges, means, is_resolved)


def _areas(tau: Array, values: Array, ends: Array) -> Array:
    """Return the area under a curve of straight pieces, from its start to each of some `ends`."""
    running = np.r_[0, np.cumsum(np.diff(tau) * (values[1:] + values[:-1]) / 2)]
    before = np.clip(np.searchsorted(tau, ends, side="right") - 1, 0, None)
    last_piece = (ends - tau[before]) * (values[before] + np.interp(ends, tau, values)) / 2
    return np.asarray(running[before] + last_piece)
