"""dx/dt = x·(G(t) − shift) + source, by collocation on the panels of a timeline.

Arrays have the axes (panel, node, row, element). A shift is a number for each row, so it goes into
a phase, and all the rows share one propagator.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from corrcore import _progress
from corrcore._limits import CHUNK
from corrcore._linear.maps import Map, dense, times
from corrcore._linear.timeline import FRACTIONS, INTEGRAL, NODES, WEIGHTS, Timeline
from corrcore._types import Array
from corrcore.errors import PrecisionError

LARGEST_SOLVED = 16  # elements, up to which a panel is one linear system and needs no iteration
_LARGEST_TABULATED = 64
_MOST_ITERATIONS, _MOST_KNOWN = 300, 1000

# Propagators, by a panel's length and, under a drive, its start.
Panels = dict[tuple[float, float], tuple[Array, Array]]


class Evolution:
    """G is `constant`, plus each drive's two maps times its envelope and the conjugate of that.

    `skip` gives the propagator of a skipped pause. Timelines of one G can share what is `known`.
    """

    def __init__(
        self,
        timeline: Timeline,
        constant: Map,
        drives: Sequence[tuple[Map, Map]],
        skip: Callable[[float], Array],
        known: Panels | None = None,
    ) -> None:
        self._known = Panels() if known is None else known
        self._timeline, self._constant, self._skip = timeline, constant, skip
        self.size: int = constant.shape[0]
        self._parts = [
            part
            for maps, values in zip(drives, timeline.envelopes, strict=False)
            for part in zip(maps, (values, values.conj()), strict=True)
        ]

    def forward(self, start: Array, source: Array, shift: Array) -> tuple[Array, Array]:
        """The states at the nodes, and at the end."""
        (phases, decays), steps = self._phases(shift), self._timeline.lengths[:, None, None, None]
        if self._is_tabulated:
            ahead, back, across = self._tables
            source = source @ back * phases
            states, gains = _over_nodes(INTEGRAL, source) * steps, _summed(source) * steps[:, 0]
            for panel, state in enumerate(states):
                state += start
                start = (start + gains[panel]) * decays[panel] @ across[panel]
            return states / phases @ ahead, start
        states, source = np.empty(source.shape, complex), source * phases * steps
        for panel in _progress.each(range(len(states))):
            state = self._iterated(panel, start + _over_nodes(INTEGRAL, source[panel]))
            start = start + _summed(self._change(panel, state) + source[panel])
            states[panel], start = (
                state / phases[panel],
                self._skipped(panel, start * decays[panel]),
            )
        return states, start

    def backward(self, end: Array, observer: Array, shift: Array) -> Array:
        """The transpose: what the source adds to observer·states + end·(the state at the end)."""
        (phases, decays), steps = self._phases(shift), self._timeline.lengths[:, None, None, None]
        weights = WEIGHTS[:, None, None]
        if self._is_tabulated:
            ahead, back, across = self._tables
            seen = observer @ ahead.mT / phases
            result, sums = _over_nodes(INTEGRAL.T, seen), seen.sum(axis=1)
            for panel in reversed(range(len(result))):
                end = end @ across[panel].T * decays[panel]
                result[panel] += weights * end
                end = end + sums[panel]
            return np.asarray(result * phases * steps @ back.mT)
        result = np.empty(observer.shape, complex)
        for panel in _progress.each(range(len(result))[::-1]):
            end = self._skipped(panel, end, True) * decays[panel]
            seen = observer[panel] / phases[panel] + self._change(panel, weights * end, True)
            seen = self._iterated(panel, seen, True)
            result[panel], end = _over_nodes(INTEGRAL.T, seen) + weights * end, end + seen.sum(0)
        return np.asarray(result * phases * steps)

    def propagators(self) -> Iterator[tuple[Array, Array]]:
        """For each panel: from its start to each node, and to the start of the next."""
        line, last = self._timeline, Panels()
        is_driven = line.envelopes.any(axis=(0, 2)) & bool(self._parts)
        keys = zip(
            line.lengths.tolist(), np.where(is_driven, line.starts, -1).tolist(), strict=True
        )
        for panel, key in enumerate(keys):
            _progress.reach(panel / len(line))
            if (found := last.get(key) or self._known.get(key)) is None:
                found = self._propagator(panel)
                if self.size <= LARGEST_SOLVED and len(self._known) < _MOST_KNOWN:
                    self._known[key] = found
            last = {key: found}
            yield found[0], self._skipped(panel, found[1])

    def _propagator(self, panel: int) -> tuple[Array, Array]:
        identity = np.eye(self.size, dtype=complex)
        everywhere = np.repeat(identity[None], NODES, axis=0)
        if self.size > LARGEST_SOLVED:
            ahead = self._iterated(panel, everywhere)
            return ahead, identity + _summed(self._change(panel, ahead))
        changes = self._change(panel, everywhere)
        system = -INTEGRAL[:, None, :, None] * changes.transpose(2, 0, 1)
        system = system.reshape(NODES * self.size, -1)
        system.flat[:: len(system) + 1] += 1
        ahead = np.linalg.solve(system, everywhere.reshape(-1, self.size)).reshape(changes.shape).mT
        return ahead, identity + _summed(ahead @ changes)

    @cached_property
    def _is_tabulated(self) -> bool:
        elements = len(self._timeline) * NODES * self.size**2
        return self.size <= _LARGEST_TABULATED and elements <= CHUNK

    @cached_property
    def _tables(self) -> tuple[Array, Array, Array]:
        ahead, across = map(np.array, zip(*self.propagators(), strict=True))
        return ahead, np.linalg.inv(ahead), across

    def _phases(self, shift: Array) -> tuple[Array, Array]:
        lengths, place = np.unique(self._timeline.lengths, return_inverse=True)
        phases = np.exp(np.outer(lengths, FRACTIONS)[..., None] * shift)
        return phases[place, ..., None], np.exp(-np.outer(lengths, shift))[place, :, None]

    def _change(self, panel: int, states: Array, transposed: bool = False) -> Array:
        """states·G at the nodes, times the panel's length."""
        change = times(states, self._constant.T if transposed else self._constant)
        for matrix, values in self._parts:
            if values[panel].any():
                change += (
                    times(states, matrix.T if transposed else matrix) * values[panel, :, None, None]
                )
        return np.asarray(change * self._timeline.lengths[panel])

    def _iterated(self, panel: int, given: Array, transposed: bool = False) -> Array:
        """The sum of Picard's series."""
        term, total = given, given.astype(complex)
        for _ in range(_MOST_ITERATIONS):
            if transposed:
                term = self._change(panel, _over_nodes(INTEGRAL.T, term), True)
            else:
                term = _over_nodes(INTEGRAL, self._change(panel, term))
            total += term
            if (abs(term).max(axis=(0, 2)) <= 1e-15 * abs(total).max(axis=(0, 2))).all():
                return np.asarray(total)
        raise PrecisionError("the evolution under the pulses must converge, but does not")

    def _skipped(self, panel: int, rows: Array, transposed: bool = False) -> Array:
        if not (pause := self._timeline.skips[panel]):
            return rows
        matrix = dense(self._skip(float(pause)))
        return np.asarray(rows @ (matrix.T if transposed else matrix))


def _over_nodes(matrix: Array, values: Array) -> Array:
    """In real arithmetic, which takes half the work."""
    parts = np.ascontiguousarray(values, complex).view(float).reshape(*values.shape[:-2], -1)
    return np.asarray(
        (matrix @ parts).view(complex).reshape(*values.shape[:-3], -1, *values.shape[-2:])
    )


def _summed(values: Array) -> Array:
    return _over_nodes(WEIGHTS[None], values)[..., 0, :, :]
