"""The hierarchy on a grid of frequencies, solved from both of its ends.

A block's tier is the number of 1s in its j and j'. Blocks of low tiers depend on few frequencies,
and are solved upwards from the steady state. The weights with which blocks of high tiers enter the
result also depend on few, and are solved downwards by the transposed equations. Only the middle
tier then spans the grid, so that a map of n × n points needs few solves at all n² of them.
"""

from collections import defaultdict

import numpy as np

from corrcore._cache import cached
from corrcore._hierarchy.blocks import KETS, Hierarchy, adjoint_label, bits_of, excited
from corrcore._linear.arithmetic.grids import real_dot, sums_by_shape
from corrcore._linear.routes.interface import State, total
from corrcore._types import Array


class _Weights:
    """What each element of a block adds to the result, through the blocks above the middle."""

    def __init__(self, hierarchy: Hierarchy, observers: State, scanned: int) -> None:
        self._hierarchy, self._observers, self._scanned = hierarchy, dict(observers), scanned
        for label, observer in observers.items():
            adjoint = hierarchy.route.adjoint(hierarchy.sectors[label], observer)
            self._observers.setdefault(adjoint_label(label), adjoint)

    def is_above(self, label: int) -> bool:
        """Return whether a block is above the middle, and so enters only through its weight.

        That is so if it has over half of the scanned sensors' bits, or any of a plain counter's.
        """
        is_high = 2 * (label & self._scanned).bit_count() > self._scanned.bit_count()
        return is_high or bool(label & self._hierarchy.plain)

    def terms(self, label: int, is_hermitian: bool = False) -> list[Array]:
        """Return a block's own observer, and a weight for each block above that it feeds.

        For the real part of a Hermitian block, each ket's term stands for its bra's too.
        """
        hierarchy, terms = self._hierarchy, []
        if label in self._observers:
            terms.append(self._observers[label])
        for bit in bits_of(~label & hierarchy.top & (KETS if is_hermitian else hierarchy.top)):
            fed = label | 1 << bit
            leads_up = self.is_above(fed) and hierarchy.feeding_bits(fed) >> bit & 1
            if leads_up and (weight := self._of_source(fed)) is not None:
                coupling = hierarchy.coupling(label, bit).T
                if is_hermitian:
                    coupling = coupling._replace(strength=2 * coupling.strength)
                terms.append(hierarchy.route.couple(weight, coupling))
        return terms

    @cached()
    def _of_source(self, label: int) -> Array | None:
        """Return the weight of whatever feeds a block, or None if that adds nothing."""
        hierarchy, adjoint = self._hierarchy, adjoint_label(label)
        if adjoint < label:
            known = self._of_source(adjoint)
            sector = hierarchy.sectors[adjoint]
            return None if known is None else hierarchy.route.adjoint(sector, known)
        if hierarchy.sectors[label].size and (terms := self.terms(label)):
            return np.asarray(hierarchy.response(label, total(terms), transposed=True))
        return None


def observe_on_grid(hierarchy: Hierarchy, observers: State, symmetric: bool = False) -> Array:
    """Return Σ observer · block over the labels, with an axis for each scanned sensor.

    An observer is a vector whose dot product with a block is that block's share of the result.
    Of two adjoint blocks only one needs an observer. A `symmetric` map is of two equal sensors.
    """
    sensors = hierarchy.sensors
    masks = [excited(m) for m, sensor in enumerate(sensors) if sensor.frequency.ndim]
    weights = _Weights(hierarchy, observers, sum(masks))
    result = np.zeros(np.broadcast_shapes(*(sensor.frequency.shape for sensor in sensors)))
    middle = defaultdict[int, list[int]](list)  # the blocks that span the grid, by scanned bits
    for label in range(hierarchy.top + 1):
        scanned, is_hermitian = label & sum(masks), adjoint_label(label) == label
        if weights.is_above(label) or not hierarchy.sectors[label].size:
            continue
        if masks and all(scanned & mask for mask in masks):
            middle[scanned].append(label)
        elif adjoint_label(label) >= label and not (symmetric and scanned == masks[1]):
            for weight in sums_by_shape(weights.terms(label, is_hermitian)):
                term = real_dot(weight, hierarchy.block(label)) * (1 if is_hermitian else 2)
                # The transpose is the second sensor's term.
                result += term + term.T if symmetric and scanned == masks[0] else term
    for scanned, labels in middle.items():
        if scanned < adjoint_label(scanned):
            system = hierarchy.system(labels, scanned, hierarchy.shift(labels[0], scanned))
            starts = {label: hierarchy.sources(label, scanned) for label in labels}
            ends = {label: weights.terms(label) for label in labels}
            if any(ends.values()) and any(starts.values()):
                shift = hierarchy.shift(labels[0])
                result += 2 * hierarchy.route.transfer(system, starts, ends, shift, symmetric)
    if symmetric:  # only the upper triangle was solved
        return np.where(np.tri(len(result), dtype=bool), result.T, result)
    return result
