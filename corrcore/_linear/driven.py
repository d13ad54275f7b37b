"""The route under pulses. A solve integrates through them, and is a static one after the last."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from cachetools import LRUCache
from scipy import linalg, sparse

from corrcore._linear.evolution import Evolution, Panels
from corrcore._linear.joint import Joint
from corrcore._linear.maps import Map, dense, times
from corrcore._linear.route import Leg, Network, Route, Solving, Terms, total
from corrcore._linear.symmetry import TRACE, Sector, Symmetry
from corrcore._linear.terms import real_dot
from corrcore._linear.timeline import NODES, Timeline
from corrcore._types import Array

_LASTING = 1e-12  # of the norm of L: a mode that decays more slowly stays for good
_CACHED = 60_000  # elements that the processor keeps at hand


class Rest:
    """The emitter with no drive: the modes that last, and how fast the others go.

    Those that last give no light, where a count is asked for. So damping them changes no count,
    and makes every integral to infinity finite.
    """

    def __init__(self, symmetry: Symmetry) -> None:
        self.matrix = dense(symmetry.matrix(symmetry.home, np.asarray))
        norm = symmetry.norm(symmetry.home) or 1.0
        rates, left, right = linalg.eig(self.matrix, left=True)
        if rates.real.max() > 1e-7 * norm:
            growth = rates.real.max()
            raise ValueError(
                f"the emitter must have no negative rate, but a mode grows at {growth:.3g}"
            )
        lasts = rates.real > -_LASTING * norm
        self.lasting, self._turns = left[:, lasts].conj().T, rates[lasts].imag
        self._turns[abs(self._turns) < _LASTING * norm] = 0
        self._amounts = right[:, lasts] @ np.linalg.inv(self.lasting @ right[:, lasts])
        self.slowest = float((-rates.real[~lasts]).min(initial=np.inf))
        self.fastest = float(max(abs(rates).max(), norm / 2))
        self.damping = self.fastest * self._amounts @ self.lasting

    @cached_property
    def integral(self) -> Array:
        """Takes a state to its integral over all later time."""
        return np.linalg.inv(self.damping - self.matrix)

    def pause(self, time: float) -> Array:
        """What a time does to a state that has settled."""
        turned = self._amounts * np.expm1(1j * self._turns * time) @ self.lasting
        return np.asarray(np.eye(len(self.matrix)) + turned)


class Driven(Solving):
    """A state is a history, laid end to end: before the timeline, at each node, and integrated
    over all later time. A drive is the two maps that its envelope and the conjugate multiply.

    If `is_primed`, the `initial` state has always been there, and has filled the sensors.
    """

    def __init__(
        self,
        static: Route,
        rest: Rest,
        timeline: Timeline,
        drives: Sequence[tuple[Map, Map]],
        initial: Array,
        is_primed: bool,
        known: Panels,
    ) -> None:
        super().__init__(static.symmetry)
        self.static, self.timeline, self._rest, self._drives = static, timeline, rest, drives
        self._initial, self._is_primed = initial, is_primed
        self.weights = np.r_[0, timeline.weights.ravel(), 1]  # of the integral over all time
        self.recent: LRUCache[Any, Any] = LRUCache(16)  # for what is solved on this timeline
        home = self.symmetry.home
        self._evolutions = {
            home: Evolution(
                timeline, self.symmetry.matrix(home, np.asarray), drives, rest.pause, known
            ),
            TRACE: Evolution(timeline, np.zeros((1, 1)), [], lambda _: np.eye(1)),
        }

    def steady(self) -> Array:
        """The emitter's own history."""
        return self._history

    def leg(self, leg: Leg) -> tuple[Map, complex]:
        return self.static.leg(leg)

    def push(self, state: Array, leg: Leg) -> Array:
        return _joined(times(self._split(state), *self.leg(leg)))

    def pull(self, observer: Array, leg: Leg) -> Array:
        matrix, factor = self.leg(leg)
        return _joined(times(self._split(observer), matrix.T, factor))

    def adjoint(self, sector: Sector, state: Array) -> Array:
        return _joined(self.static.adjoint(sector, self._split(state)))

    def nothing(self, sector: Sector) -> Array:
        return np.zeros(len(self.weights) * sector.size, complex)

    def solve(self, sector: Sector, shift: Array, source: Array, transposed: bool = False) -> Array:
        shape = np.broadcast_shapes(shift.shape, source.shape[:-1])
        shifts = np.broadcast_to(shift, shape).ravel()
        rows = np.broadcast_to(source, (*shape, source.shape[-1]))
        slots = rows.reshape(len(shifts), len(self.weights), -1).swapaxes(0, 1)
        result, evolution = np.zeros(slots.shape, complex), self._evolutions[sector]
        inner = np.ascontiguousarray(slots[1:-1]).reshape(-1, NODES, *slots.shape[1:])
        if transposed:
            result[-1] = self._after(sector, shifts, slots[-1], True)
            inner = evolution.backward(result[-1], inner, shifts)
        else:
            if self._is_primed:
                result[0] = self.static.solve(sector, shifts, slots[0])
            inner, end = evolution.forward(result[0], inner, shifts)
            result[-1] = self._after(sector, shifts, end + slots[-1], False)
        result[1:-1] = inner.reshape(result[1:-1].shape)
        return result.swapaxes(0, 1).reshape(*shape, -1)

    def transfer(
        self, network: Network, starts: Terms, observers: Terms, shift: Array, symmetric: bool
    ) -> Array:
        result, length = np.zeros(shift.shape), len(self.weights) * self.symmetry.home.size
        chosen = np.tri(len(shift), dtype=bool).T if symmetric else np.ones(shift.shape, bool)
        points = np.flatnonzero(chosen)
        for some in np.array_split(points, min(len(points), 1 + len(points) * length // _CACHED)):
            index = np.unravel_index(some, shift.shape)

            def picked(terms: Sequence[Array], index: tuple[Array, ...] = index) -> Array:
                whole = (np.broadcast_to(x, (*shift.shape, x.shape[-1])) for x in terms)
                return np.asarray(total([x[index] for x in whole]))

            state = self.respond(
                network, {k: picked(x) for k, x in starts.items() if x}, shift[index]
            )
            result[index] = sum(
                real_dot(picked(observers[k]), state[k]) for k in state if observers[k]
            )
        return result

    def on_nodes(self, state: Array) -> Array:
        """With the axes (…, panel, node, element)."""
        inner = self._split(state)[..., 1:-1, :]
        return inner.reshape(*inner.shape[:-2], -1, NODES, inner.shape[-1])

    def afterwards(self, state: Array) -> Array:
        """Its integral past the timeline."""
        return self._split(state)[..., -1, :]

    def joined(self, network: Network, timeline: Timeline) -> Evolution:
        """A network of fixed shifts, as one system."""
        sectors = [stage.sector for stage in network.values()]

        def spread(matrix: Map, on_trace: int = 0) -> Map:
            blocks = [[[on_trace]] if x is TRACE else matrix for x in sectors]
            whole = sparse.block_diag([sparse.coo_array(x) for x in blocks], "csc")
            return whole if whole.shape[0] > 64 else whole.toarray()

        constant = dense(Joint(self.static, network))
        drives = [(spread(one), spread(other)) for one, other in self._drives]
        constant = sparse.csc_array(constant) if len(constant) > 64 else constant
        return Evolution(timeline, constant, drives, lambda time: spread(self._rest.pause(time), 1))

    def decaying(self, network: Network) -> Array:
        """Its G after the pulses, with what would last in the first stage damped."""
        matrix, size = dense(Joint(self.static, network)), self.symmetry.home.size
        matrix[:size, :size] -= self._rest.damping
        return matrix

    @cached_property
    def _history(self) -> Array:
        home, start = self.symmetry.home, self._initial[None]
        source = np.zeros((len(self.timeline), NODES, 1, home.size), complex)
        inner, end = self._evolutions[home].forward(start, source, np.zeros(1))
        before = start * self._is_primed
        return np.concatenate([before, inner, end @ self._rest.integral], axis=None)

    def _after(self, sector: Sector, shifts: Array, rows: Array, transposed: bool) -> Array:
        if shifts.any():
            return np.asarray(self.static.solve(sector, shifts, rows, transposed))
        return np.asarray(rows @ (self._rest.integral.T if transposed else self._rest.integral))

    def _split(self, state: Array) -> Array:
        return state.reshape(*state.shape[:-1], len(self.weights), -1)


def _joined(state: Array) -> Array:
    return state.reshape(*state.shape[:-2], -1)
