"""The hierarchy on a grid of frequencies, by the modal route.

Blocks with few legs depend on few frequencies, and so do the weights with which blocks near
the top enter the result. Solving from both ends leaves only the middle tier to span the grid.
"""

from collections.abc import Mapping
from functools import cache

import numpy as np

from corrcore._core.hierarchy import Hierarchy, both_legs, legs_of, mirrored, total
from corrcore._core.routes import times
from corrcore._types import Array


def read_out(hierarchy: Hierarchy, seeds: Mapping[int, Array], upper_only: bool = False) -> Array:
    """Σ seed · block over the nodes, where each scanned probe has an axis of its own.

    Of two mirror nodes only the lower needs a seed. With `upper_only`, a map is wanted
    only on and above its diagonal.
    """
    route = hierarchy.route
    scanned = sum(both_legs(m) for m, p in enumerate(hierarchy.probes) if p.frequency.ndim)
    middle = scanned.bit_count() // 2

    def above(node: int) -> bool:
        return (node & scanned).bit_count() > middle and hierarchy.sector(node).size > 0

    def demands(node: int) -> list[Array]:
        terms = [seeds[node]] if node in seeds else []
        for leg in legs_of(hierarchy.top & ~node):
            if above(node | 1 << leg):
                matrix, gain = hierarchy.leg(node, leg)
                terms.append(times(weight(node | 1 << leg), matrix.T) * gain)
        return terms

    @cache
    def weight(node: int) -> Array:
        sector, mirror = hierarchy.sector(node), mirrored(node)
        if mirror < node:
            return np.asarray(route.adjoint(hierarchy.sector(mirror), weight(mirror)))
        terms = demands(node) or [np.zeros(sector.size)]
        return np.asarray(route.solve(sector, hierarchy.shift(node), total(terms)))

    result = np.zeros(np.broadcast_shapes(*(p.frequency.shape for p in hierarchy.probes)))
    for node in range(hierarchy.top + 1):
        if mirrored(node) < node or above(node) or not hierarchy.sector(node).size:
            continue
        lefts, count = demands(node), 1 if mirrored(node) == node else 2
        if not lefts:
            continue
        shift = hierarchy.shift(node)
        if len(hierarchy.probes) == 2 and shift.ndim == 2 and min(shift.shape) > 1:
            rates = route.symmetry.modes(hierarchy.sector(node)).rates
            result += count * _cross_term(lefts, shift, rates, hierarchy.sources(node), upper_only)
        else:
            for left in lefts:
                result += count * _dot(left, hierarchy.block(node)).real
    weight.cache_clear()  # the closures form a cycle, which would keep the arrays until collected
    return result


def _dot(a: Array, b: Array) -> Array:
    """Σ a·b over the last axis, as one matrix product where the other axes are disjoint."""
    shape = np.broadcast_shapes(a.shape[:-1], b.shape[:-1])
    size, modes = int(np.prod(shape)), a.shape[-1]
    if a.size * b.size != size * modes**2:
        return np.asarray((a[..., None, :] @ b[..., None])[..., 0, 0])
    table = a.reshape(-1, modes) @ b.reshape(-1, modes).T
    rows, columns = (np.arange(x.size // modes).reshape(x.shape[:-1]) for x in (a, b))
    return np.asarray(table[rows, columns])


def _cross_term(
    lefts: list[Array], shift: Array, rates: Array, rights: list[Array], upper_only: bool
) -> Array:
    """Re Σ left · right / (shift − rate) on a map, a row at a time so that it stays in cache.

    The shift is ω1 ± ω2, which takes few distinct values on an even grid.
    """
    rows, columns = shift.shape
    wanted = np.triu(np.ones(shift.shape, bool)) if upper_only else np.ones(shift.shape, bool)
    detunings, inverse = np.unique(shift.imag[wanted], return_inverse=True)
    table = _reciprocal(shift.real[0, 0] - rates.real, detunings[:, None] - rates.imag)

    def by_axis(terms: list[Array]) -> tuple[Array, Array]:
        down, across = (np.zeros((length, len(rates)), complex) for length in shift.shape)
        for term in terms:
            target = down if term.ndim == 3 and term.shape[0] > 1 else across
            target += term.reshape(-1, len(rates))
        return down, across

    (left_down, left_across), (right_down, right_across) = by_axis(lefts), by_axis(rights)
    left_across = left_across.conj()  # vecdot conjugates it back
    result, done = np.zeros(shift.shape), 0
    for row in range(rows):
        first = row if upper_only else 0
        block = right_across[first:] + right_down[row]
        block *= table[inverse[done : done + columns - first]]
        result[row, first:] = (block @ left_down[row] + np.vecdot(left_across[first:], block)).real
        done += columns - first
    return result


def _reciprocal(real: Array, imaginary: Array) -> Array:
    """1/(real + i·imaginary), without the overflow guards that slow NumPy's division."""
    scale = imaginary * imaginary
    scale += real * real
    np.divide(-1, scale, out=scale)
    result = np.empty(imaginary.shape, complex)
    np.multiply(scale, -real, out=result.real)
    np.multiply(scale, imaginary, out=result.imag)
    return result
