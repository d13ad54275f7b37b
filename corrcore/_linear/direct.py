"""The routes in the caller's basis. Each solve is corrected by its own residual.

Small elements then keep their digits, however rough the first solve was.
"""

from collections.abc import Callable

import numpy as np

from corrcore import _progress
from corrcore._limits import CHUNK
from corrcore._linear.extended import Extended, rounded
from corrcore._linear.flow import Flow
from corrcore._linear.inverses import Inverse
from corrcore._linear.joint import Joint
from corrcore._linear.maps import Map, flat, times
from corrcore._linear.modal import mean_wait
from corrcore._linear.modes import modes_of
from corrcore._linear.route import Curve, Leg, Network, Route, Signals, State, Terms
from corrcore._linear.steady import PHASE, steady
from corrcore._linear.symmetry import Sector, Symmetry
from corrcore._linear.terms import Family, spread
from corrcore._types import Array, Lift, Numbers

# Takes sources, whether they are observers, and a tolerance to a rough solution.
Rough = Callable[[Array, bool, float], Array]

_LARGEST_BATCHED = 16  # of sectors that are inverted at every shift in one call


class Direct(Route):
    """Solves by LU or GMRES, to a relative `tolerance`, and evolves by Taylor's series.

    The route that works `again` makes other rounding errors and one more correction, so the
    difference between the two measures their error.
    """

    corrects = True  # without that, small elements are at risk

    def __init__(
        self, symmetry: Symmetry, tolerance: float, again: bool = False, lift: Lift = np.asarray
    ) -> None:
        super().__init__(symmetry)
        self.tolerance, self._again, self.lift = tolerance, again, lift

    def steady(self) -> Numbers:
        return steady(self.symmetry, self.lift, self._again)

    def leg(self, leg: Leg) -> tuple[Map, complex]:
        phase = 1 if not self._again else PHASE.conjugate() if leg.on_bra else PHASE
        return self.symmetry.leg(*leg[:4], self.lift), leg.gain * phase

    def adjoint(self, sector: Sector, state: Numbers) -> Numbers:
        return state[..., self.symmetry.swap(sector)].conj()

    def solve(
        self, sector: Sector, shift: Numbers, source: Numbers, transposed: bool = False
    ) -> Numbers:
        if sector.size <= _LARGEST_BATCHED:
            rough = _inverted(self.symmetry.matrix(sector, np.asarray), rounded(shift))
            return self._corrected(rough, 1, sector, shift, source, transposed)
        shape = np.broadcast_shapes(shift.shape, source.shape[:-1])
        shifts, sources = shift.reshape(-1)[spread(shift.shape, shape)], flat(source)
        places = spread(source.shape[:-1], shape)
        result = self.lift(np.empty((len(places), sector.size), complex))
        with _progress.step():
            for group in _progress.each(alike(rounded(shifts))):
                z, rows = shifts[group], sources[places[group]]
                inverse = Inverse(self.symmetry, sector, complex(rounded(z)[0]), len(group))
                result[group] = self._corrected(
                    inverse, inverse.corrections, sector, z, rows, transposed
                )
                del inverse  # two large factorisations must not be held at once
        return result.reshape(*shape, sector.size)

    def transfer(
        self, network: Network, starts: Terms, observers: Terms, shift: Array, symmetric: bool
    ) -> Array:
        joint, result = Joint(self, network), np.zeros(shift.shape)
        sources, readers = (Family.of(x, joint.places, shift.shape) for x in (starts, observers))
        points = np.flatnonzero(np.tri(len(shift)).T) if symmetric else np.arange(shift.size)
        with _progress.step():
            values = self.responses(joint, sources, readers, shift.ravel(), points)
        result.flat[points] = values.real
        return result

    def responses(
        self, joint: Joint, starts: Family, observers: Family, shifts: Array, points: Array
    ) -> Array:
        """observer·(shift − G)⁻¹·start at some points."""
        order, values = (
            np.argsort(shifts[points].imag, kind="stable"),
            np.empty(len(points), complex),
        )
        chunks = np.array_split(order, min(len(order), 1 + 4 * len(order) * joint.size // CHUNK))
        for chunk in _progress.each(chunks, len(joint.network)):
            some = points[chunk]
            state = self.respond(joint.network, joint.unpacked(starts.at(some)), shifts[some])
            values[chunk] = np.einsum(
                "pn,pn->p", joint.packed(state, len(some)), observers.at(some)
            )
        return values

    def evolve(self, network: Network, state: State, time: float) -> State:
        joint = Joint(self, network)
        with _progress.step():
            return joint.unpacked(self._flow(joint, joint.packed(state)).at(time))

    def pull_back(self, chain: Network, observer: Numbers, time: float) -> State:
        shape = np.broadcast_shapes(*(stage.shift.shape for stage in chain.values()))
        shifts = {k: x.shift.reshape(-1)[spread(x.shift.shape, shape)] for k, x in chain.items()}
        groups, whole = alike(sum(map(rounded, shifts.values())), 0), Joint(self, chain)
        rows = whole.packed({}, int(np.prod(shape)))
        with _progress.step():
            for group in _progress.each(groups):
                one = {k: stage._replace(shift=shifts[k][group[0]]) for k, stage in chain.items()}
                joint = Joint(self, one, transposed=True)
                rows[group] = self._flow(joint, joint.packed({[*chain][-1]: observer})).at(time)
        return whole.unpacked(rows.reshape(*shape, whole.size))

    def curve(self, signals: Signals) -> Curve:
        """The observer evolves backwards, so one flow serves all the starts."""
        joint, (first, *_) = Joint(self, signals.network, transposed=True), signals.network
        starts, limit = joint.packed({}, len(signals.starts)), np.zeros(joint.size)
        for row, (key, start) in enumerate(signals.starts):
            starts[row, joint.places[key]] = start
        limit[joint.places[first]] = self.symmetry.trace(signals.network[first].sector)
        observer = joint.packed({[*signals.network][-1]: signals.observer})
        return self._flow(joint, observer, starts.T, limit).read

    def _flow(
        self, joint: Joint, row: Numbers, columns: Numbers = None, limit: Array | None = None
    ) -> Flow:
        stretch = 0.93 if self._again else 1
        return Flow(joint.fastest_form(), row, columns, limit, self.tolerance, stretch)

    def _corrected(
        self,
        rough: Rough,
        corrections: int,
        sector: Sector,
        shift: Numbers,
        source: Numbers,
        transposed: bool,
    ) -> Numbers:
        matrix = self.symmetry.matrix(sector, self.lift)
        matrix = matrix.T if transposed else matrix

        def correction(state: Numbers, tolerance: float) -> Array:
            residual = source - shift[..., None] * state + times(state, matrix)
            return rough(rounded(residual), transposed, tolerance)

        state = self.lift(rough(rounded(source), transposed, self.tolerance))
        if self.lift is not Extended:
            for _ in range(corrections * self.corrects + self._again):
                state = state + correction(state, 1e-2)
            return state
        last = np.inf
        for _ in range(12):
            step = correction(state, 1e-8)
            state = state + step
            size = abs(step).max(axis=-1) / (abs(state.high).max(axis=-1) + np.finfo(float).tiny)
            if not 1e-27 < size.max() < last / 2:
                break
            last = size.max()
        return state * np.where(size < 1e-12, 1, np.nan)[..., None]


class Refined(Direct):
    """Starts each solve from the modes, which is far cheaper where they are at hand."""

    def solve(self, sector: Sector, shift: Array, source: Array, transposed: bool = False) -> Array:
        modes = modes_of(self.symmetry, sector)
        into, out = (modes.right, modes.left) if transposed else (modes.left.T, modes.right.T)
        response = 1 / (shift[..., None] - modes.rates)

        def rough(rows: Array, *_: object) -> Array:
            return np.asarray(times(times(rows, into) * response, out))

        return np.asarray(self._corrected(rough, 1, sector, shift, source, transposed))


class Averaging(Refined):
    """The check on an averaging `Modal`. It takes only solves."""

    def evolve(self, network: Network, state: State, time: float) -> State:
        rate = 1 / mean_wait(self.symmetry, network, np.array(time))
        return self.respond(network, {key: x * rate for key, x in state.items()}, rate)

    def pull_back(self, chain: Network, observer: Array, time: float) -> State:
        rate = 1 / mean_wait(self.symmetry, chain, np.array(time))
        return self.respond(chain, {[*chain][-1]: observer * rate}, rate, transposed=True)


def alike(shifts: Array, slack: float = 1e-9) -> list[Array]:
    """The positions of shifts that differ by no more than rounding, and so can share a solver."""
    unit = slack * abs(shifts.real)
    rough = shifts.real + 1j * np.round(shifts.imag / unit) if unit.all() else shifts
    order = np.argsort(rough, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(rough[order])) + 1)


def _inverted(matrix: Array, shift: Array) -> Rough:
    shifted = shift[..., None, None] * np.eye(len(matrix)) - matrix
    try:
        inverse = np.linalg.inv(shifted)
    except np.linalg.LinAlgError:
        inverse = shifted * np.nan
    return lambda rows, transposed, _: ((inverse if transposed else inverse.mT) @ rows[..., None])[
        ..., 0
    ]
