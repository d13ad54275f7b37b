"""The last probe's click against its delay after all the others: I0, I1 and I2."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from corrcore._hierarchy.blocks import Hierarchy, Probe, floor_of, workload
from corrcore._linear.curves import CheckedCurve
from corrcore._linear.picker import Picker
from corrcore._linear.route import Network, Route, Signals
from corrcore._types import Array, Numbers


class Chain(NamedTuple):
    """Blocks (0,0) → (1,0) → (1,1) of the last probe, or with no filter only the first."""

    network: Network
    observer: Numbers
    shares: dict[int, int]  # from I0 to I2; the path through (0,1) doubles the one through (1,0)


def chain_of(hierarchy: Hierarchy[Route]) -> Chain:
    empty, ket, route = hierarchy.top >> 2, 2 * len(hierarchy.probes) - 2, hierarchy.route
    half, observer = empty | 1 << ket, route.lift(np.ones(1, complex))
    if not hierarchy.probes[-1].is_plain:
        network = hierarchy.network((empty, half, hierarchy.top), empty)
        return Chain(network, observer, {hierarchy.top: 1, half: 2, empty: 2})
    for node, leg in (half, ket + 1), (empty, ket):
        observer = route.pull(observer, hierarchy.leg(node, leg))
    return Chain(hierarchy.network([empty], empty), observer, {empty: 1})


class Delays:
    """The trace for fixed probes. Times are in radians per unit of frequency."""

    def __init__(
        self,
        picker: Picker,
        probes: Sequence[Probe],
        hierarchy: Callable[[Route], Hierarchy[Route]] | None = None,
    ) -> None:
        self._picker, self._probes = picker, probes
        self._hierarchy = cache(hierarchy or partial(Hierarchy, probes=probes))
        load, pose = workload(picker.symmetry, probes), partial(_signals, self._hierarchy)
        self.curve = CheckedCurve(picker, pose, load, floor_of(probes))

    @cached_property
    def reversed(self) -> "Delays":
        """The other sign of the delay for two probes. It starts from the same steady blocks."""
        return Delays(self._picker, self._probes[::-1], partial(_reversed, self._hierarchy))

    def __call__(self, times: Array) -> Array:
        """I0, I1 and I2 at times ≥ 0, one row for each."""
        return _three_parts(self.curve(times))

    def blurred(self, before: "Delays", times: Array, sigma: float) -> Array:
        """Both signs of the delay, as detectors with Gaussian timing noise record them."""
        sides = (self.curve, times), (before.curve, -times)
        return CheckedCurve.blurred(sides, sigma, _three_parts)


def _three_parts(parts: Array) -> Array:
    """With no filter, no photon is on its way at the first click, and I2 is all there is."""
    return parts if parts.shape[1] == 3 else np.c_[np.zeros((len(parts), 2)), np.maximum(parts, 0)]


def _reversed(hierarchy: Callable[[Route], Hierarchy[Route]], route: Route) -> Hierarchy[Route]:
    known = hierarchy(route)
    known.block(known.top)
    return known.reversed()


def _signals(on: Callable[[Route], Hierarchy[Route]], route: Route) -> Signals:
    hierarchy = on(route)
    chain, chance = chain_of(hierarchy), hierarchy.chance()
    starts = [(node, hierarchy.block(node) * (x / chance)) for node, x in chain.shares.items()]
    return Signals(chain.network, starts, chain.observer)
