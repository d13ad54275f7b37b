"""Spectra and correlations on a grid of any size, computed in tiles and then verified."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product

import numpy as np

from corrcore._core.heap import keep_heap
from corrcore._core.hierarchy import Hierarchy, Probe
from corrcore._core.routes import DirectRoute, Routes
from corrcore._core.scan import at_once, read_cut, read_out, read_population
from corrcore._core.verify import mend
from corrcore._limits import CHUNK
from corrcore._types import Array

Read = Callable[[Hierarchy], Array]

# In a smaller sector, a cut costs more by its poles than point by point.
_FEWEST_POLES = 32


class Grid:
    """All combinations of the probes' frequencies: one axis for each scanned probe."""

    def __init__(self, routes: Routes, probes: Sequence[Probe]) -> None:
        keep_heap()
        self.routes, self.probes = routes, probes
        self.scanned = [m for m, probe in enumerate(probes) if probe.frequency.ndim]
        self.shape = tuple(len(probes[m].frequency) for m in self.scanned)
        self._sectors = routes.symmetry.layout(tuple(probe.channel for probe in probes))

    def population(self, rtol: float) -> Array:
        """Tr ρ[1, 1] of the only probe."""
        values = np.empty(self.shape)
        for tile in self._tiles():
            values[tile] = read_population(self._hierarchy(tile))
        self._mend(values, 1 / abs(values), lambda hierarchy: hierarchy.population(0), rtol)
        return values

    def correlation(self, rtol: float) -> Array:
        values, risk = self.estimate()
        self._mend(values, risk, lambda h: h.coincidences() / h.chance(), rtol)
        return values

    def estimate(self) -> tuple[Array, Array]:
        """`unverified`, for the correlation at zero delay."""
        is_cut = len(self.probes) == 2 and len(self.shape) == 1
        if is_cut and _FEWEST_POLES <= max(x.size for x in self._sectors) < self.shape[0]:
            return self.unverified(read_cut)
        return self.unverified(
            lambda h: read_out(h, at_once(h), _twins(h.probes)), _twins(self.probes)
        )

    def unverified(self, read: Read, symmetric: bool = False) -> tuple[Array, Array]:
        """The modal route's normalised values, and how much cancellation threatens each."""
        values, risk = np.empty(self.shape), np.empty(self.shape)
        for tile in self._tiles():
            if symmetric and tile[0].start > tile[1].start:
                values[tile], risk[tile] = values[tile[::-1]].T, risk[tile[::-1]].T
                continue
            hierarchy = self._hierarchy(tile)
            joint, chance = read(hierarchy), hierarchy.chance()
            values[tile], risk[tile] = joint / chance, np.sqrt(abs(chance)) / abs(joint)
        return values, risk

    def at(self, points: Array) -> list[Probe]:
        """The probes at some flat indices of the grid."""
        probes = list(self.probes)
        for m, index in zip(self.scanned, np.unravel_index(points, self.shape or 1), strict=False):
            probes[m] = probes[m].tuned(probes[m].frequency[index])
        return probes

    def pointwise(self, route: DirectRoute, points: Array, read: Read) -> Array:
        held = 4 * sum(sector.size for sector in self._sectors)
        cost = held + max(map(route.cost, self._sectors))
        chunks = np.array_split(points, min(len(points), 1 + len(points) * cost // CHUNK))
        return np.concatenate(
            [np.broadcast_to(read(Hierarchy(route, self.at(c))), c.shape) for c in chunks]
        )

    def _mend(self, values: Array, risk: Array, read: Read, rtol: float) -> None:
        if not values.size:
            return
        twins = _twins(self.probes)
        own = np.tri(len(values), dtype=bool) if twins else np.ones(self.shape, bool)
        places, found = np.flatnonzero(own), values[own]

        def evaluate(route: DirectRoute, points: Array) -> Array:
            return self.pointwise(route, places[points], read)

        mend(found, np.asarray(risk)[own], evaluate, self.routes, rtol)
        values[own] = found
        if twins:
            values.T[own] = found

    def _tiles(self) -> Iterator[tuple[slice, ...]]:
        sizes = [sector.size for sector in self._sectors]
        # A two-photon map holds one table; anything else may hold every block at every point.
        is_pair = len(self.probes) == len(self.scanned) == 2 and min(self.shape) > 1
        points = max(1, CHUNK // (max(sizes) if is_pair else 2 * sum(sizes)))
        edges = {}
        for done, length in enumerate(sorted(self.shape)):
            if length not in edges:
                edges[length] = max(1, min(length, int(points ** (1 / (len(self.shape) - done)))))
            points = max(1, points // edges[length])
        if is_pair:  # a thin map is bounded by the blocks along its long side
            edges = {n: min(edge, max(2, CHUNK // sum(sizes))) for n, edge in edges.items()}
        return product(
            *([slice(i, i + edges[n]) for i in range(0, n, edges[n])] for n in self.shape)
        )

    def _hierarchy(self, tile: tuple[slice, ...]) -> Hierarchy:
        probes = list(self.probes)
        for axis, (m, part) in enumerate(zip(self.scanned, tile, strict=True)):
            shape = [-1 if other == axis else 1 for other in range(len(tile))]
            probes[m] = probes[m].tuned(probes[m].frequency[part].reshape(shape))
        return Hierarchy(self.routes.modal, probes)


def _twins(probes: Sequence[Probe]) -> bool:
    """Whether they make a map of one sensor against itself."""
    scanned = [probe for probe in probes if probe.frequency.ndim]
    if len(scanned) != 2:
        return False
    a, b = scanned
    alike = (a.linewidth, a.channel) == (b.linewidth, b.channel)
    return alike and np.array_equal(a.frequency.ravel(), b.frequency.ravel())
