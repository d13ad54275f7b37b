"""Photons counted over a whole shot.

A sensor whose block (1, 1) is left undamped gathers there all that it has caught. With every sensor
counting so, the top block ends as the integral of G over all its times.
"""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import product
from typing import TypeVar, cast

import numpy as np

from corrcore import _progress
from corrcore._hierarchy.blocks import KETS, Hierarchy, Probe, both_legs, mirrored
from corrcore._hierarchy.grid import twins
from corrcore._hierarchy.scan import read_out
from corrcore._limits import CHUNK, MAX_HISTORIES, require_within
from corrcore._linear.driven import Driven
from corrcore._types import Array

Item = TypeVar("Item")


class Counting(Hierarchy[Driven]):
    def shift(self, node: int, without: int = 0) -> Array:
        full = node & mirrored(node) & KETS
        return np.asarray(super().shift(node, without | 3 * full))

    def fed_by(self, node: int) -> int:
        """A plain counter is half full for no time, so that block follows the one below at once."""
        passing = self._passing(node)
        return node if not passing else passing if passing.bit_count() == 1 else 0

    def settled(self, node: int, source: Array, transposed: bool = False) -> Array:
        if node == self.top:
            return source
        if self._passing(node):
            return source / 2  # the ket and the bra each bring half of aρa†
        return self.route.solve(self.sectors[node], self.shift(node), source, transposed)

    def gathered(self, symmetric: bool = False) -> Array:
        """The integral of the damped top block's trace over every sensor's time."""
        widths = math.prod(probe.linewidth for probe in self.probes if not probe.is_plain)
        return np.asarray(read_out(self, {self.top: self.route.weights}, symmetric) / widths)

    def _passing(self, node: int) -> int:
        return node & ~mirrored(node) & self.plain


def remembered(solve: Callable[[Driven, Probe], Item]) -> Callable[[Driven, Probe], Item]:
    """Most questions about a shot start from the same few probes alone."""

    def recalled(route: Driven, probe: Probe) -> Item:
        frequency = probe.frequency
        key = solve, frequency.shape, frequency.tobytes(), probe.linewidth, probe.channel
        with route.symmetry.lock:
            if key not in route.recent:
                route.recent[key] = solve(route, probe)
            return cast(Item, route.recent[key])

    return recalled


@remembered
def count(route: Driven, probe: Probe) -> Array:
    return Counting(route, [probe]).gathered()


def counts(route: Driven, probes: Sequence[Probe]) -> Array:
    """One probe's count, or the coincidences of several over chance. Each scan has an axis."""
    scanned = [m for m, probe in enumerate(probes) if probe.frequency.ndim]
    values, are_twins = np.empty([len(probes[m].frequency) for m in scanned]), twins(probes)
    held = 4 ** len(probes) * len(route.weights) * route.symmetry.home.size
    require_within("the size of these sensors' blocks at all times", held, MAX_HISTORIES)
    edge = max(1, int((CHUNK / held) ** (1 / max(1, len(scanned) - 1))))
    tiles = product(*([slice(i, i + edge) for i in range(0, n, edge)] for n in values.shape))
    for tile in _progress.each([x for x in tiles if not are_twins or x[0].start <= x[1].start]):
        tuned = list(probes)
        for axis, (m, part) in enumerate(zip(scanned, tile, strict=True)):
            shape = [-1 if other == axis else 1 for other in range(len(tile))]
            tuned[m] = probes[m].tuned(probes[m].frequency[part].reshape(shape))
        alone = (
            count(route, x.tuned(x.frequency.squeeze())).reshape(x.frequency.shape) for x in tuned
        )
        found = reduce(np.multiply, alone)
        if len(tuned) > 1:
            found = Counting(route, tuned).gathered(are_twins and tile[0] == tile[1]) / found
        values[tile] = found
        if are_twins:
            values[tile[::-1]] = found.T
    return values


def flux(route: Driven, probe: Probe, times: Array) -> Array:
    """Tr ρ[1, 1] at some times from the start of the timeline, on the last axis."""
    held = 8 * len(route.weights) * route.symmetry.home.size + 40 * len(times)
    frequencies, parts = np.atleast_1d(probe.frequency), []
    pieces = min(len(frequencies), 1 + len(frequencies) * held // CHUNK)
    for some in _progress.each(np.array_split(frequencies, pieces)):
        block = Hierarchy(route, [probe.tuned(some)]).block(both_legs(0)).real
        block = np.broadcast_to(block, (len(some), block.shape[-1]))
        inside = route.timeline.at(route.on_nodes(block)[..., 0], times)
        parts.append(np.where(times < 0, block[:, :1], inside))
    return np.concatenate(parts).reshape(*probe.frequency.shape, len(times))
