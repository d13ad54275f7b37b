"""Spectra and correlations on a grid of any size, computed in tiles and then verified."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product

import numpy as np

from corrcore._core.heap import keep_heap
from corrcore._core.hierarchy import Hierarchy, Probe
from corrcore._core.routes import DirectRoute, Route, Routes
from corrcore._core.scan import read_out
from corrcore._core.verify import mend
from corrcore._limits import CHUNK
from corrcore._types import Array

Seeds = Callable[[Hierarchy], Mapping[int, Array]]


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
            values[tile] = self._hierarchy(tile).population(0)
        self._mend(values, 1 / abs(values), lambda hierarchy: hierarchy.population(0), rtol)
        return values

    def correlation(self, rtol: float) -> Array:
        values, risk = self.unverified(lambda hierarchy: {hierarchy.top: np.ones(1)}, self._twins())
        self._mend(values, risk, lambda h: h.coincidences() / h.chance(), rtol)
        return values

    def unverified(self, seeds: Seeds, symmetric: bool = False) -> tuple[Array, Array]:
        """The modal route's normalised values, and how much cancellation threatens each."""
        values, risk = np.empty(self.shape), np.empty(self.shape)
        for tile in self._tiles():
            if symmetric and tile[0].start > tile[1].start:
                values[tile], risk[tile] = values[tile[::-1]].T, risk[tile[::-1]].T
                continue
            hierarchy = self._hierarchy(tile)
            joint = read_out(hierarchy, seeds(hierarchy), symmetric and tile[0] == tile[1])
            chance = hierarchy.chance()
            values[tile], risk[tile] = joint / chance, np.sqrt(abs(chance)) / abs(joint)
        return values, risk

    def at(self, points: Array) -> list[Probe]:
        """The probes at some flat indices of the grid."""
        probes = list(self.probes)
        for m, index in zip(self.scanned, np.unravel_index(points, self.shape or 1), strict=False):
            probes[m] = probes[m].tuned(probes[m].frequency[index])
        return probes

    def pointwise(self, route: Route, points: Array, read: Callable[[Hierarchy], Array]) -> Array:
        held = 4 * sum(sector.size for sector in self._sectors)
        cost = held + max(self.routes.cost(route, sector) for sector in self._sectors)
        chunks = np.array_split(points, min(len(points), 1 + len(points) * cost // CHUNK))
        return np.concatenate(
            [np.broadcast_to(read(Hierarchy(route, self.at(c))), c.shape) for c in chunks]
        )

    def _mend(
        self, values: Array, risk: Array, read: Callable[[Hierarchy], Array], rtol: float
    ) -> None:
        def evaluate(route: DirectRoute, points: Array) -> Array:
            return self.pointwise(route, points, read)

        if values.size:
            mend(values.reshape(-1), np.reshape(risk, -1), evaluate, self.routes, rtol)

    def _twins(self) -> bool:
        """Whether this is a map of one sensor against itself."""
        if len(self.scanned) != 2:
            return False
        a, b = (self.probes[m] for m in self.scanned)
        alike = (a.linewidth, a.channel) == (b.linewidth, b.channel)
        return alike and np.array_equal(a.frequency, b.frequency)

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
