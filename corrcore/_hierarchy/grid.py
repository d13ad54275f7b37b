"""Spectra and correlations on a grid of any size, with an axis for each scanned sensor."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from corrcore._hierarchy.blocks import Hierarchy, sectors_of, tolerance_for, workload
from corrcore._hierarchy.delays import LastSensor
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._hierarchy.two_ended import observe_on_grid
from corrcore._limits import CHUNK
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.accuracy.verifier import solve_verified
from corrcore._linear.arithmetic.extended import dot, rounded
from corrcore._linear.routes.interface import Route, State, total
from corrcore._progress import track
from corrcore._types import Array

_LONGEST_EDGE = 256  # of a map's tile, whose rows then stay in the processor's cache


def on_grid(routes: Routes, sensors: Sequence[HierarchySensor], time: float = 0) -> Array:
    """Return one sensor's population, or g⁽ᴹ⁾ with the last sensor clicking a `time` later."""
    grid = Grid(routes, sensors, time)
    return grid.shaped(solve_verified(routes, grid))


class Grid:
    """A spectrum or a correlation on a grid of frequencies, as a `Request` for `solve_verified`.

    If two sensors are equal their map is symmetric, and only one triangle of it is solved.
    """

    def __init__(self, routes: Routes, sensors: Sequence[HierarchySensor], time: float = 0) -> None:
        self._sensors, self._time = sensors, time
        self._sectors = sectors_of(routes.symmetry, sensors)
        self._scanned = [m for m, sensor in enumerate(sensors) if sensor.frequency.ndim]
        self._shape = tuple(len(sensors[m].frequency) for m in self._scanned)
        scans = [sensors[m] for m in self._scanned]
        self._is_symmetric = not time and len(scans) == 2 and scans[0] == scans[1]
        self._is_point = np.ones(self._shape, bool)
        if self._is_symmetric:
            self._is_point = np.tri(self._shape[0], dtype=bool)
        self._pixels = np.flatnonzero(self._is_point)
        evolved = time * sensors[-1].frequency.size
        self.workload = workload(routes.symmetry, sensors, len(self._pixels), evolved)
        self.tolerance = tolerance_for(sensors, routes.rtol)

    def shaped(self, values: Array) -> Array:
        """Return the values at all the points as the whole grid."""
        whole = np.empty(self._shape)
        whole[self._is_point] = values
        if self._is_symmetric:
            whole.T[self._is_point] = values
        return whole

    def everywhere(self, route: Route) -> tuple[Array, Array]:
        """Return the values at all the points, by one scan in tiles, and the risk of each.

        The risk grows as the coincidences get fainter. It only orders the points for the check.
        """
        values, risk = np.empty(self._shape), np.empty(self._shape)
        for tile in track(self._tiles(), share=0.8):
            hierarchy = Hierarchy(route, self._tuned(np.ix_(*(np.r_[part] for part in tile))))
            is_symmetric = self._is_symmetric and tile[0] == tile[1]
            joint = observe_on_grid(hierarchy, self._observers(hierarchy), is_symmetric)
            normalisation = self._normalisation(hierarchy)
            values[tile] = joint / normalisation
            risk[tile] = np.sqrt(abs(normalisation)) / abs(joint)
        return values[self._is_point], risk[self._is_point]

    def at(self, route: Route, points: Array) -> Array:
        """Return the values at some points, each from its own hierarchy, solved bottom to top."""
        held, values = sum(4 * sector.size for sector in self._sectors), []
        chunks = np.array_split(points, min(len(points), 1 + len(points) * held // CHUNK))
        for chunk in track(chunks, share=0.9):
            sensors = self._tuned(np.unravel_index(self._pixels[chunk], self._shape or 1))
            values.append(np.broadcast_to(self._value(Hierarchy(route, sensors)), chunk.shape))
        return np.concatenate(values)

    def _value(self, hierarchy: Hierarchy) -> Array:
        """Return the population or the correlation at the frequencies of a hierarchy's sensors."""
        if len(self._sensors) == 1:
            return hierarchy.population(0)
        if not self._time:
            return hierarchy.correlation()
        last = LastSensor.of(hierarchy)
        if not last.system:
            return np.zeros(())
        seen = last.observers(hierarchy.route, self._time)
        parts = [dot(seen[x], hierarchy.block(x)) * n for p in last.parts for x, n in p.items()]
        return np.asarray(rounded(total(parts))[..., 0].real / hierarchy.normalisation())

    def _observers(self, hierarchy: Hierarchy) -> State:
        """Return what each element of the blocks at the first clicks adds to the last click."""
        if not self._time:
            return {hierarchy.top: np.ones(1)}
        last, route = LastSensor.of(hierarchy), hierarchy.route
        if not last.system:
            return {}
        observers, (in_c, _, in_a) = dict(last.observers(route, self._time)), last.parts
        for label in in_a:  # add the path from A through B†
            own = observers[label]
            observers[label] = own + route.adjoint(hierarchy.sectors[label], own)
        for label in in_c:  # the filter empties alike at any ω
            observers[label] = observers[label].ravel()[:1]
        return observers

    def _normalisation(self, hierarchy: Hierarchy) -> Array:
        """Return ⟨n₁⟩…⟨n_M⟩ on the tile that a hierarchy is tuned to, or 1 for a spectrum."""
        if len(self._sensors) == 1:
            return np.ones(())
        if len(self._scanned) != 1:
            return hierarchy.normalisation()
        # A cut has no need of the scanned sensor's blocks, only of its spectrum.
        [scanned] = self._scanned
        alone = Hierarchy(hierarchy.route, [hierarchy.sensors[scanned]])
        others = (hierarchy.population(m) for m in range(len(self._sensors)) if m != scanned)
        return np.asarray(math.prod(others, start=observe_on_grid(alone, {alone.top: np.ones(1)})))

    def _tuned(self, indices: Sequence[Array]) -> list[HierarchySensor]:
        """Return the sensors, with each scanned one at the frequencies that its indices pick."""
        sensors = list(self._sensors)
        for m, index in zip(self._scanned, indices, strict=False):
            sensors[m] = sensors[m].at(index)
        return sensors

    def _tiles(self) -> list[tuple[slice, ...]]:
        """Return the slices of tiles whose blocks fit in memory, without any mirror images."""
        axes, sets = len(self._shape), max(1, 2 * CHUNK // sum(x.size for x in self._sectors))
        if axes == 1 and not self._time:  # a cut holds no blocks along its axis
            edge = 1 + CHUNK // 100
        elif axes == 2:  # and a map holds them only along its edges
            edge = min(sets, _LONGEST_EDGE)
        else:
            edge = 1 + int((sets / 4) ** (1 / max(1, axes)))
        cuts = ([slice(i, min(n, i + edge)) for i in range(0, n, edge)] for n in self._shape)
        return [x for x in product(*cuts) if not self._is_symmetric or x[0].start >= x[1].start]
