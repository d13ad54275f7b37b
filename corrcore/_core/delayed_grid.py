"""A correlation on a grid of frequencies, at one delay of the last probe."""

from collections.abc import Sequence

import numpy as np

from corrcore._core.delays import Chain, Delays
from corrcore._core.extended import rounded
from corrcore._core.grid import Grid
from corrcore._core.hierarchy import Hierarchy, Probe
from corrcore._core.routes import DirectRoute, Routes
from corrcore._core.scan import read_out
from corrcore._core.verify import agree, carefully, suspects
from corrcore._types import Array


def delayed_grid(routes: Routes, probes: Sequence[Probe], time: float, rtol: float) -> Array:
    grid = Grid(routes, probes)
    values, risk = grid.unverified(lambda hierarchy: read_out(hierarchy, _seeds(hierarchy, time)))
    if not values.size:
        return values
    flat, sample = values.reshape(-1), next(suspects(risk.reshape(-1)))
    truth = [Delays(routes, grid.at(point), rtol)(np.array([time])).sum() for point in sample]
    if agree(flat[sample], np.array(truth), rtol):
        return values

    def evaluate(route: DirectRoute, points: Array) -> Array:
        # The evolution depends on the last probe alone, so points that share it share the work.
        last = np.broadcast_to(grid.at(points)[-1].frequency, points.shape)
        result = np.empty(len(points))
        for frequency in np.unique(last):
            group = last == frequency
            result[group] = _by_steps(grid, route, points[group], time)
        return result

    order = np.argsort(np.nan_to_num(risk.reshape(-1)))  # so that the sample spans every risk
    flat[order] = carefully(evaluate, order, [routes.inverted], routes, rtol)
    return values


def _by_steps(grid: Grid, route: DirectRoute, points: Array, time: float) -> Array:
    chain = Chain(Hierarchy(route, grid.at(points[0])))
    responses = chain.responses(np.array([time]))

    def read(hierarchy: Hierarchy) -> Array:
        full, half, empty = (
            hierarchy.block(node) @ responses[node].T for node in chain.nodes[::-1]
        )
        return np.asarray(rounded(full + (half + empty) * 2)[..., 0].real / hierarchy.chance())

    return grid.pointwise(route, points, read)


def _seeds(hierarchy: Hierarchy, time: float) -> dict[int, Array]:
    """What each mode of the last probe's blocks adds to its population after `time`."""
    chain, probe = Chain(hierarchy), hierarchy.probes[-1]
    modes = hierarchy.route.symmetry.modes
    slow = chain.exponents(chain.empty)
    fast = modes(hierarchy.sector(chain.half)).rates
    fast = fast - hierarchy.shift(chain.half, chain.empty)[..., None]
    rise, gain = hierarchy.leg(chain.empty, chain.ket_leg)
    fill = hierarchy.leg(chain.half, chain.ket_leg + 1)[0][:, 0] * gain

    from_fast = _filled(fast, probe.linewidth, time)
    from_slow = _filled(slow, probe.linewidth, time)
    paths, from_empty = rise * fill * gain, np.empty((*fast.shape[:-1], len(slow)), complex)
    for index in np.ndindex(fast.shape[:-1]):
        weights = paths / (slow[:, None] - fast[index])
        from_empty[index] = from_slow * weights.sum(axis=1) - weights @ from_fast[index]
    return {
        chain.full: np.exp([-probe.linewidth * time]),
        chain.half: fill * from_fast,
        chain.empty: from_empty
        + hierarchy.route.adjoint(hierarchy.sector(chain.empty), from_empty),
    }


def _filled(z: Array, linewidth: float, time: float) -> Array:
    """∫ exp(zs − Γ(t − s)) ds from 0 to t, exact even where z = −Γ."""
    gap = (z + linewidth) * time
    outlasts = gap.real > 0
    gap = np.where(outlasts, -gap, gap)
    ratio = np.divide(np.expm1(gap), gap, out=np.ones_like(gap), where=gap != 0)
    return np.asarray(time * ratio * np.exp(np.where(outlasts, z, -linewidth) * time))
