"""Spectra and correlations on a grid of any size: one axis for each scanned probe."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from corrcore import _progress
from corrcore._hierarchy.blocks import Hierarchy, Probe, floor_of, layout, workload
from corrcore._hierarchy.delays import chain_of
from corrcore._hierarchy.scan import read_out
from corrcore._limits import CHUNK
from corrcore._linear.extended import dot, rounded
from corrcore._linear.picker import Picker
from corrcore._linear.route import Route, State, total
from corrcore._linear.symmetry import Symmetry
from corrcore._types import Array

_LONGEST_EDGE = 256  # of a map's tile, whose rows then stay in the processor's cache


def on_grid(picker: Picker, probes: Sequence[Probe], time: float = 0) -> Array:
    """One probe's population, or the correlation with the last probe clicking `time` later."""
    grid = Grid(picker.symmetry, probes, time)
    return grid.shaped(picker.answer(grid))


class Grid:
    """The question. A map of one sensor against itself has only half its points."""

    def __init__(self, symmetry: Symmetry, probes: Sequence[Probe], time: float = 0) -> None:
        self._probes, self._time, self._sectors = probes, time, layout(symmetry, probes)
        self._scanned = [m for m, probe in enumerate(probes) if probe.frequency.ndim]
        self._shape = tuple(len(probes[m].frequency) for m in self._scanned)
        self._is_symmetric = not time and twins(probes)
        self._own = np.ones(self._shape, bool)
        if self._is_symmetric:
            self._own = np.tri(self._shape[0], dtype=bool)
        self._places, self.floor = np.flatnonzero(self._own), floor_of(probes)
        evolved = time * probes[-1].frequency.size
        self.workload = workload(symmetry, probes, len(self._places), evolved)
        self._solves = len(self.workload.sectors) // 2 + 2 ** (len(probes) - 1) - 1 + bool(time)

    def shaped(self, values: Array) -> Array:
        whole = np.empty(self._shape)
        whole[self._own] = values
        if self._is_symmetric:
            whole.T[self._own] = values
        return np.maximum(whole, 0) if self.floor else whole

    def everywhere(self, route: Route) -> tuple[Array, Array]:
        values, risk = np.empty(self._shape), np.empty(self._shape)
        tiles = [t for t in self._tiles() if not self._is_symmetric or t[0].start >= t[1].start]
        for tile in _progress.each(tiles, self._solves):
            hierarchy = Hierarchy(route, self._tuned_to(tile))
            is_symmetric = self._is_symmetric and tile[0] == tile[1]
            joint = read_out(hierarchy, self._seeds(hierarchy), is_symmetric)
            chance = self._chance(hierarchy)
            values[tile], risk[tile] = joint / chance, np.sqrt(abs(chance)) / abs(joint)
        return values[self._own], risk[self._own]

    def at(self, route: Route, points: Array) -> Array:
        held = sum(4 * sector.size + 16**2 for sector in self._sectors)
        chunks = np.array_split(points, min(len(points), 1 + len(points) * held // CHUNK))
        return np.concatenate(
            [
                np.broadcast_to(self._value(Hierarchy(route, self._at(chunk))), chunk.shape)
                for chunk in _progress.each(chunks, self._solves)
            ]
        )

    def _value(self, hierarchy: Hierarchy[Route]) -> Array:
        if len(self._probes) == 1:
            return hierarchy.population(0)
        if not self._time:
            return np.asarray(hierarchy.coincidences() / hierarchy.chance())
        chain = chain_of(hierarchy)
        seen = hierarchy.route.pull_back(chain.network, chain.observer, self._time)
        parts = [
            dot(seen[node], hierarchy.block(node)) * share for node, share in chain.shares.items()
        ]
        return np.asarray(rounded(total(parts))[..., 0].real / hierarchy.chance())

    def _seeds(self, hierarchy: Hierarchy[Route]) -> State:
        """What each element of the blocks at the first clicks adds to the last click."""
        if not self._time:
            return {hierarchy.top: np.ones(1)}
        chain, route = chain_of(hierarchy), hierarchy.route
        seeds = dict(route.pull_back(chain.network, chain.observer, self._time))
        first, *others = chain.network
        if others:
            seeds[first] = seeds[first] + route.adjoint(hierarchy.sectors[first], seeds[first])
            seeds[hierarchy.top] = seeds[hierarchy.top].ravel()[:1]  # the same at every frequency
        return seeds

    def _chance(self, hierarchy: Hierarchy[Route]) -> Array:
        if len(self._probes) == 1:
            return np.ones(())
        if len(self._scanned) != 1:
            return hierarchy.chance()
        # A cut has no need of the scanned probe's blocks.
        [scanned] = self._scanned
        alone = read_out(Hierarchy(hierarchy.route, [hierarchy.probes[scanned]]), {3: np.ones(1)})
        others = (hierarchy.population(m) for m in range(len(self._probes)) if m != scanned)
        return np.asarray(math.prod(others, start=alone))

    def _at(self, points: Array) -> list[Probe]:
        probes, indices = (
            list(self._probes),
            np.unravel_index(self._places[points], self._shape or 1),
        )
        for m, index in zip(self._scanned, indices, strict=False):
            probes[m] = probes[m].tuned(probes[m].frequency[index])
        return probes

    def _tuned_to(self, tile: tuple[slice, ...]) -> list[Probe]:
        probes = list(self._probes)
        for axis, (m, part) in enumerate(zip(self._scanned, tile, strict=True)):
            shape = [-1 if other == axis else 1 for other in range(len(tile))]
            probes[m] = probes[m].tuned(probes[m].frequency[part].reshape(shape))
        return probes

    def _tiles(self) -> list[tuple[slice, ...]]:
        """A cut holds no blocks along its axis, and a map holds them along its edges."""
        sizes, axes = [sector.size for sector in self._sectors], len(self._shape)
        along = max(1, 2 * CHUNK // sum(sizes))
        if axes == 1 and not self._time:
            edge = max(along // 4, CHUNK // 100 if max(sizes) >= 32 else 1)
        elif axes == 2:  # tiny blocks may be solved at every point
            edge = min(
                along, _LONGEST_EDGE, math.isqrt(along // 4 + 1) if max(sizes) < 32 else along
            )
        else:
            edge = max(1, int((along / 4) ** (1 / max(1, axes))))
        return list(
            product(*([slice(i, i + edge) for i in range(0, n, edge)] for n in self._shape))
        )


def twins(probes: Sequence[Probe]) -> bool:
    """Whether they make a map of one sensor against itself."""
    scanned = [probe for probe in probes if probe.frequency.ndim]
    if len(scanned) != 2:
        return False
    a, b = scanned
    alike = (a.linewidth, a.channel) == (b.linewidth, b.channel)
    return alike and np.array_equal(a.frequency, b.frequency)
