"""The hierarchy on a grid of frequencies, by the modal route.

Blocks with few legs depend on few frequencies, and so do the weights with which blocks near
the top enter the result. Solving from both ends leaves only the middle tier to span the grid.
"""

import math
from collections.abc import Mapping

import numpy as np

from corrcore._core.cross_term import cross_term
from corrcore._core.evolution import Evolution
from corrcore._core.hierarchy import KETS, Hierarchy, both_legs, legs_of, mirrored, total
from corrcore._core.routes import times
from corrcore._types import Array


class _Weights:
    """What each element of a block above the middle tier adds to the result."""

    def __init__(self, hierarchy: Hierarchy, seeds: Mapping[int, Array]) -> None:
        self._hierarchy, self._seeds = hierarchy, seeds
        probes = enumerate(hierarchy.probes)
        self._scanned = sum(both_legs(m) for m, probe in probes if probe.frequency.ndim)
        self._known: dict[int, Array] = {}

    def above(self, node: int) -> bool:
        high = 2 * (node & self._scanned).bit_count() > self._scanned.bit_count()
        return high and self._hierarchy.sector(node).size > 0

    def demands(self, node: int, paired: bool = False) -> list[Array]:
        """A node's seed, and its weights through each leg that leads above the middle.

        If `paired`, each ket leg stands for its bra leg too.
        """
        terms = [self._seeds[node]] if node in self._seeds else []
        for leg in legs_of(self._hierarchy.top & ~node & (KETS if paired else -1)):
            if self.above(node | 1 << leg):
                matrix, gain = self._hierarchy.leg(node, leg)
                terms.append(times(self._weight(node | 1 << leg), matrix.T, gain * (1 + paired)))
        return terms

    def _weight(self, node: int) -> Array:
        if node not in self._known:
            hierarchy, mirror = self._hierarchy, mirrored(node)
            if mirror < node:
                weight = hierarchy.route.adjoint(hierarchy.sector(mirror), self._weight(mirror))
            else:
                sector = hierarchy.sector(node)
                terms = self.demands(node) or [np.zeros(sector.size)]
                weight = hierarchy.route.solve(sector, hierarchy.shift(node), total(terms))
            self._known[node] = weight
        return self._known[node]


def read_out(hierarchy: Hierarchy, seeds: Mapping[int, Array], symmetric: bool = False) -> Array:
    """Σ seed · block over the nodes, where each scanned probe has an axis of its own.

    Of two mirror nodes only the lower needs a seed. A `symmetric` map is one of a sensor
    against itself.
    """
    weights, frequencies = _Weights(hierarchy, seeds), [p.frequency for p in hierarchy.probes]
    result = np.zeros(np.broadcast_shapes(*(f.shape for f in frequencies)))
    is_map = len(frequencies) == result.ndim == 2 and min(result.shape) > 1
    for node in range(hierarchy.top + 1):
        if mirrored(node) < node or weights.above(node) or not hierarchy.sector(node).size:
            continue
        if is_map and symmetric and node == both_legs(1):
            continue
        hermitian = mirrored(node) == node
        if not (lefts := weights.demands(node, paired=hermitian)):
            continue
        if is_map and node.bit_count() == 2 and not hermitian:
            rates = hierarchy.route.symmetry.modes(hierarchy.sector(node)).rates
            rounding = 4 * np.spacing(max(abs(f).max() for f in frequencies))
            rights, shift = hierarchy.sources(node), hierarchy.shift(node)
            result += 2 * cross_term(lefts, rights, shift, rates, rounding, symmetric)
        elif is_map and symmetric and node == both_legs(0):
            term = _real_dot(total(lefts), hierarchy.block(node))
            result += term + term.T  # the transpose is the second probe's term
        else:
            for left in lefts:
                result += (1 if hermitian else 2) * _real_dot(left, hierarchy.block(node))
    # The cross term is right on and above the diagonal only.
    return np.where(np.tri(len(result), dtype=bool), result.T, result) if symmetric else result


def read_cut(hierarchy: Hierarchy) -> Array:
    """The coincidences along the only scanned probe, as a sum of poles.

    The blocks with just its ket leg respond to its frequency as a Laplace transform of their
    evolution, so a long cut needs no matrix product for each point.
    """
    probes = list(hierarchy.probes)
    [m] = (m for m, probe in enumerate(probes) if probe.frequency.ndim)
    frequency, ket = probes[m].frequency, 1 << 2 * m
    probes[m] = probes[m].tuned(np.asarray(frequency[len(frequency) // 2]))
    centred = Hierarchy(hierarchy.route, probes)
    nodes = [node for node in range(centred.top) if node & both_legs(m) == ket]
    evolution, weights = Evolution(centred, 0, nodes), _Weights(hierarchy, at_once(hierarchy))
    starts = {n: centred.push(centred.block(n ^ ket), n ^ ket, 2 * m) for n in evolution.nodes}
    demands = {node: weights.demands(node) for node in evolution.nodes}
    result, detuning = np.zeros(len(frequency)), frequency - probes[m].frequency
    for exponents, parts in evolution.expansion(starts):
        residues = (part @ left for node, part in parts.items() for left in demands[node])
        result += 2 * _sum_of_poles(sum(residues, 0 * exponents), exponents, detuning)
    return result


def read_population(hierarchy: Hierarchy) -> Array:
    """Tr ρ[1, 1] of the only probe, as a sum of poles."""
    [probe], sector = hierarchy.probes, hierarchy.sector(1)
    trace, gain = hierarchy.leg(1, 1)
    residues = hierarchy.push(hierarchy.block(0), 0, 0) * trace[:, 0] * gain
    poles = hierarchy.route.symmetry.modes(sector).rates - probe.linewidth / 2
    flux = _sum_of_poles(residues, poles, probe.frequency.ravel() - sector.carrier)
    return flux.reshape(probe.frequency.shape) * (2 / probe.linewidth)


def at_once(hierarchy: Hierarchy) -> Mapping[int, Array]:
    """The seeds of a correlation at zero delay."""
    return {hierarchy.top: np.ones(1)}


def _sum_of_poles(residues: Array, poles: Array, detuning: Array) -> Array:
    """Re Σ residue / (i·detuning − pole), in real arithmetic."""
    gaps = detuning[:, None] - poles.imag.copy()
    scale = np.square(gaps)
    scale += poles.real**2
    np.reciprocal(scale, out=scale)
    gaps *= scale
    return np.asarray(gaps @ residues.imag.copy() - scale @ (residues.real * poles.real))


def _real_dot(a: Array, b: Array) -> Array:
    """Re Σ a·b over the last axis, as one matrix product where the other axes are disjoint."""
    a, b = sorted((a, b), key=np.size)
    a, b = (np.ascontiguousarray(x, complex).view(float) for x in (a.conj(), b))
    if a.ndim == 1:
        return np.asarray(b @ a)
    shape, length = np.broadcast_shapes(a.shape[:-1], b.shape[:-1]), a.shape[-1]
    if a.size * b.size != math.prod(shape) * length**2:
        return np.asarray(np.vecdot(a, b))
    table = a.reshape(-1, length) @ b.reshape(-1, length).T
    rows, columns = (np.arange(x.size // length).reshape(x.shape[:-1]) for x in (a, b))
    return np.asarray(table.take(rows * table.shape[1] + columns))
