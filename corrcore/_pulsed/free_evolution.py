"""dx/dt = Gx with a constant G, over times that may be many decades longer than its fastest."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from corrcore._cache import cached
from corrcore._limits import MAX_PULSED_PAIRS, require_within
from corrcore._linear.arithmetic.maps import Map, submatrix
from corrcore._linear.generators.graphs import reachable
from corrcore._linear.propagation.taylor import HOPEFUL_SECONDS, TaylorCurve, TaylorPropagator
from corrcore._pulsed.matrices import needed
from corrcore._types import Array

_GONE = 1e-18  # of a variable's own peak

# A start and a stop, the variables that move between them, and their propagator.
_Interval = tuple[float, float, Array, TaylorPropagator]


class FreeEvolution:
    """Evolves only the variables that a state reaches, and drops those that have decayed.

    What is left after the light has gone, such as a shelf that empties, is then few and slow. The
    `stretch` is that of `TaylorPropagator`.
    """

    def __init__(self, generator: Map, stretch: float = 1) -> None:
        self.generator, self.stretch = generator, stretch

    def evolve(self, states: Array, time: float) -> Array:
        """Return the states, one in each row, a time later."""
        states = states.astype(np.result_type(states, self.generator.dtype))
        for _ in self._intervals(states, time, np.ones(states.shape[1], bool)):
            pass
        return states

    def observe(self, state: Array, observers: Map, times: Array) -> Array:
        """Return observers @ x(t) for a real system, with a row for each time ≥ 0."""
        is_seen = reachable(self.generator, abs(observers).sum(axis=0) > 0)
        states, last = np.where(is_seen, state, 0)[None], times.max(initial=0)
        values = np.tile(observers @ state, (len(times), 1))
        for start, stop, moving, propagator in self._intervals(states, last, is_seen):
            still = states[0].copy()
            still[moving] = 0
            values[times >= start] = observers @ still
            is_inside = (start <= times) & (times <= stop)
            if is_inside.any():
                columns = submatrix(observers, slice(None), moving).T
                curve = TaylorCurve(propagator, states[0, moving], columns)
                values[is_inside] += curve(times[is_inside] - start)
            if stop == last:
                break
        return np.asarray(values)

    def gramian(self, state: Array, observers: Map, time: float) -> Array:
        """Return ∫ y y† dt for y = observers @ x(t), up to at least this time."""
        kept = self.gramian_variables(state, observers)
        if not len(kept):
            return np.zeros((observers.shape[0],) * 2)
        generator, columns = submatrix(self.generator, kept, kept), observers[:, kept]
        # A common phase cancels, so an optical frequency need cost no steps.
        frequencies = generator.diagonal().imag
        if frequencies.any():
            carrier = (frequencies.min() + frequencies.max()) / 2
            generator = generator - 1j * carrier * sparse.eye_array(len(kept))
        inner = TaylorPropagator(generator.T, stretch=self.stretch).gramian(state[kept], time)
        return np.asarray(columns @ (columns.conj() @ inner.T).T)

    def gramian_variables(self, state: Array, observers: Map) -> Array:
        """Return the variables that `gramian` needs, and refuse more than would fit in memory."""
        kept = needed(self.generator, state, observers)
        pairs = max(len(kept), observers.shape[0]) ** 2 if len(kept) else 0
        require_within("the number of pairs of elements that give light", pairs, MAX_PULSED_PAIRS)
        return kept

    def _intervals(self, states: Array, time: float, is_wanted: Array) -> Iterator[_Interval]:
        """Yield intervals that cover a time, and evolve the states over each in place.

        Each is yielded while the states are still those at its start. The intervals double until
        squaring is cheaper.
        """
        start, peaks = 0.0, abs(states)
        while start < time:
            moving, propagator = self._propagator(states.any(axis=0).tobytes(), is_wanted.tobytes())
            stop = min(time, 2 * start + 8 * propagator.step)
            rest = propagator.seconds(time - start)
            # `seconds` gives the cost by steps, and then by squaring.
            if rest[1] < 4 * propagator.seconds(stop - start)[0]:
                stop = time
            if propagator.seconds(start)[0] > HOPEFUL_SECONDS:
                propagator.require_feasible(min(rest), time - start)
            yield start, stop, moving, propagator
            states[:, moving] = propagator.evolve(states[:, moving], stop - start)
            start, peaks = stop, np.maximum(peaks, abs(states))
            states[abs(states) < _GONE * peaks] = 0

    @cached(keep=4)
    def _propagator(self, is_occupied: bytes, is_wanted: bytes) -> tuple[Array, TaylorPropagator]:
        """Return the wanted variables that move once some are occupied, and their propagator.

        It is kept from one interval to the next, with the squares that it has computed.
        """
        is_reached = reachable(self.generator.T, np.frombuffer(is_occupied, bool))
        reached = np.flatnonzero(is_reached & np.frombuffer(is_wanted, bool))
        moving = reached[np.union1d(*submatrix(self.generator, reached, reached).nonzero())]
        generator = submatrix(self.generator, moving, moving)
        return moving, TaylorPropagator(generator.T, stretch=self.stretch)
