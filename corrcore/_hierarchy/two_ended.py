"""The hierarchy on a grid of frequencies, solved from both of its ends.

A block's tier is the number of its j and j' above 0. Blocks of low tiers depend on few frequencies,
and are solved upwards from the steady state. The weights with which blocks of high tiers enter the
result also depend on few, and are solved downwards by the transposed equations. Only the middle
tier then spans the grid, so that a map of n × n points needs few solves at all n² of them.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np

from corrcore._cache import cached
from corrcore._hierarchy.blocks import Hierarchy
from corrcore._linear.arithmetic.grids import real_dot, sums_by_shape
from corrcore._linear.routes.interface import State, total
from corrcore._types import Array


class _Weights:
    """What each element of a block adds to the result, through the blocks above the middle.

    Attributes:
        is_above: By label, whether a block is above the middle, and so enters only by its weight.
            That is so if the `scanned` sensors take it over half way to the top, or if any sensor
            is at a stage with no lag.
    """

    def __init__(self, hierarchy: Hierarchy, observers: State, scanned: list[int]) -> None:
        self._hierarchy, self._observers, labels = hierarchy, dict(observers), hierarchy.labels
        for label, observer in observers.items():
            adjoint = hierarchy.route.adjoint(hierarchy.sectors[label], observer)
            self._observers.setdefault(labels.adjoint[label], adjoint)
        self.is_above = [
            sum([stage > 0 for m in scanned for stage in values[m]]) > len(scanned)
            or bool(hierarchy.instant_in(label))
            for label, values in enumerate(labels.values)
        ]

    def terms(self, label: int, is_hermitian: bool = False) -> list[Array]:
        """Return a block's own observer, and a weight for each block above that it feeds.

        For the real part of a Hermitian block, each ket's term stands for its bra's too.
        """
        hierarchy, terms = self._hierarchy, []
        if label in self._observers:
            terms.append(self._observers[label])
        for link in hierarchy.labels.above[label]:
            leads_up = self.is_above[link.target] and link in hierarchy.origins(link.target)
            if not leads_up or (is_hermitian and link.moved.on_bra):
                continue
            weight = self._of_source(link.target)
            if weight is not None:
                coupling = hierarchy.coupling(link).T
                if is_hermitian:
                    coupling = coupling._replace(strength=2 * coupling.strength)
                terms.append(hierarchy.route.couple(weight, coupling))
        return terms

    @cached()
    def _of_source(self, label: int) -> Array | None:
        """Return the weight of whatever feeds a block, or None if that adds nothing."""
        hierarchy, adjoint = self._hierarchy, self._hierarchy.labels.adjoint[label]
        if adjoint < label:
            known = self._of_source(adjoint)
            sector = hierarchy.sectors[adjoint]
            return None if known is None else hierarchy.route.adjoint(sector, known)
        terms = self.terms(label) if hierarchy.sectors[label].size else []
        if not terms:
            return None
        return np.asarray(hierarchy.response(label, total(terms), transposed=True))


def observe_on_grid(hierarchy: Hierarchy, observers: State, symmetric: bool = False) -> Array:
    """Return Σ observer · block over the labels, with an axis for each scanned sensor.

    An observer is a vector whose dot product with a block is that block's share of the result.
    Of two adjoint blocks only one needs an observer. A `symmetric` map is of two equal sensors.
    """
    sensors = hierarchy.sensors
    scanned = [m for m, sensor in enumerate(sensors) if sensor.frequency.ndim]
    weights = _Weights(hierarchy, observers, scanned)
    lower, middle = _lower_and_middle(hierarchy, weights, scanned)
    result = np.zeros(np.broadcast_shapes(*(sensor.frequency.shape for sensor in sensors)))
    for term in _lower_terms(hierarchy, weights, lower, scanned if symmetric else None):
        result += term
    for term in _middle_terms(hierarchy, weights, middle, scanned, symmetric):
        result += term
    if symmetric:  # only the upper triangle was solved
        return np.where(np.tri(len(result), dtype=bool), result.T, result)
    return result


def _lower_and_middle(
    hierarchy: Hierarchy, weights: _Weights, scanned: list[int]
) -> tuple[list[int], list[list[int]]]:
    """Return the labels of the blocks below the middle, and of those that span the whole grid.

    The latter come in groups, within which each scanned sensor has the same index above 0. Of
    two adjoint blocks, or groups, only one is returned.
    """
    labels, lower, middle = hierarchy.labels, [], defaultdict[int, list[int]](list)
    for label, values in enumerate(labels.values):
        if weights.is_above[label] or not hierarchy.sectors[label].size:
            continue
        if scanned and all(any(values[m]) for m in scanned):
            pattern = labels.values[labels.patterns[label]]
            middle[sum(labels.label(m, *pattern[m]) for m in scanned)].append(label)
        elif label <= labels.adjoint[label]:
            lower.append(label)
    return lower, [group for key, group in middle.items() if key < labels.adjoint[key]]


def _lower_terms(
    hierarchy: Hierarchy, weights: _Weights, lower: list[int], equal: list[int] | None
) -> Iterator[Array]:
    """Yield what each of the `lower` blocks adds to the result, together with its adjoint.

    If two scanned sensors are `equal`, the second's term is the transpose of the first's.
    """
    labels = hierarchy.labels
    for label in lower:
        is_hermitian, values = labels.adjoint[label] == label, labels.values[label]
        has_first, has_second = [min(values[m]) > 0 for m in equal] if equal else (False, False)
        if has_second:
            continue
        for weight in sums_by_shape(weights.terms(label, is_hermitian)):
            term = real_dot(weight, hierarchy.block(label)) * (1 if is_hermitian else 2)
            yield term + term.T if has_first else term


def _middle_terms(
    hierarchy: Hierarchy,
    weights: _Weights,
    middle: list[list[int]],
    scanned: list[int],
    symmetric: bool,
) -> Iterator[Array]:
    """Yield what each group of `middle` blocks adds to the result, together with its adjoint."""
    indices = hierarchy.labels.indices_of(scanned)

    def shift_from(first: int, label: int) -> Array:
        """Return a block's shift less the first one's, which is the same all over the grid."""
        detuning = hierarchy.detuning(label, indices) - hierarchy.detuning(first, indices)
        return np.asarray(detuning + (hierarchy.damping(label) - hierarchy.damping(first)))

    for group in middle:
        system = hierarchy.system(group, partial(shift_from, group[0]))
        entering = {
            label: [x for x in hierarchy.origins(label) if x.moved in indices and not x.before]
            for label in group
        }
        starts = {label: hierarchy.sources(links) for label, links in entering.items()}
        ends = {label: weights.terms(label) for label in group}
        if any(ends.values()) and any(starts.values()):
            shift = hierarchy.shift(group[0])
            yield 2 * hierarchy.route.transfer(system, starts, ends, shift, symmetric)
