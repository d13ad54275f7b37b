"""The hierarchy on a grid of frequencies.

Blocks with few legs depend on few frequencies, and so do the weights with which blocks near
the top enter the result. Solving from both ends leaves only the middle tier to span the grid.
"""

from collections import defaultdict
from typing import Any

import numpy as np

from corrcore._hierarchy.blocks import KETS, Hierarchy, both_legs, legs_of, mirrored
from corrcore._linear.route import State, total
from corrcore._linear.terms import merged, real_dot
from corrcore._types import Array


class _Weights:
    """What each element of a block above the middle tier adds to the result."""

    def __init__(self, hierarchy: Hierarchy[Any], seeds: State, scanned: int) -> None:
        self._hierarchy, self._seeds, self._scanned = hierarchy, dict(seeds), scanned
        for node, seed in seeds.items():
            self._seeds.setdefault(
                mirrored(node), hierarchy.route.adjoint(hierarchy.sectors[node], seed)
            )
        self._known: dict[int, Array | None] = {}

    def above(self, node: int) -> bool:
        high = 2 * (node & self._scanned).bit_count() > self._scanned.bit_count()
        return high or bool(node & self._hierarchy.plain)

    def demands(self, node: int, paired: bool = False) -> list[Array]:
        """A node's seed, and its weights through each leg that leads above the middle.

        If `paired`, each ket leg stands for its bra leg too.
        """
        hierarchy, terms = self._hierarchy, [self._seeds[node]] if node in self._seeds else []
        for leg in legs_of(hierarchy.top & ~node & (KETS if paired else -1)):
            fed = node | 1 << leg
            leads_up = self.above(fed) and hierarchy.fed_by(fed) >> leg & 1
            if leads_up and (weight := self._weight(fed)) is not None:
                link = hierarchy.leg(node, leg)
                terms.append(
                    hierarchy.route.pull(weight, link._replace(gain=link.gain * (1 + paired)))
                )
        return terms

    def _weight(self, node: int) -> Array | None:
        if node not in self._known:
            hierarchy, mirror, weight = self._hierarchy, mirrored(node), None
            if mirror < node:
                if (known := self._weight(mirror)) is not None:
                    weight = hierarchy.route.adjoint(hierarchy.sectors[mirror], known)
            elif hierarchy.sectors[node].size and (terms := self.demands(node)):
                weight = hierarchy.settled(node, total(terms), transposed=True)
            self._known[node] = weight
        return self._known[node]


def read_out(hierarchy: Hierarchy[Any], seeds: State, symmetric: bool = False) -> Array:
    """Σ seed · block over the nodes, where each scanned probe has an axis of its own.

    Of two mirror nodes only one needs a seed. A `symmetric` map is one of a sensor against itself.
    """
    probes = hierarchy.probes
    masks = [both_legs(m) for m, probe in enumerate(probes) if probe.frequency.ndim]
    weights, spanning = _Weights(hierarchy, seeds, sum(masks)), defaultdict[int, list[int]](list)
    result = np.zeros(np.broadcast_shapes(*(probe.frequency.shape for probe in probes)))
    for node in range(hierarchy.top + 1):
        pattern, hermitian = node & sum(masks), mirrored(node) == node
        if weights.above(node) or not hierarchy.sectors[node].size:
            continue
        if masks and all(pattern & mask for mask in masks):
            spanning[pattern].append(node)
        elif mirrored(node) >= node and not (symmetric and pattern == masks[1]):
            for left in merged(weights.demands(node, paired=hermitian)):
                term = real_dot(left, hierarchy.block(node)) * (1 if hermitian else 2)
                # The transpose is the second probe's term.
                result += term + term.T if symmetric and pattern == masks[0] else term
    for pattern, nodes in spanning.items():
        if pattern < mirrored(pattern):
            network = hierarchy.network(nodes, pattern, hierarchy.shift(nodes[0], pattern))
            starts = {node: hierarchy.sources(node, pattern) for node in nodes}
            observers = {node: weights.demands(node) for node in nodes}
            if any(observers.values()):
                shift = hierarchy.shift(nodes[0])
                result += 2 * hierarchy.route.transfer(network, starts, observers, shift, symmetric)
    # That is right on and above the diagonal only.
    return np.where(np.tri(len(result), dtype=bool), result.T, result) if symmetric else result
