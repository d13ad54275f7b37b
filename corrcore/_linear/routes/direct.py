"""The direct route: a linear solve for each point, and Taylor's series for each evolution.

It is the slowest and the most accurate. Each solve is corrected by its own residual, so small
elements keep their digits.
"""

from collections.abc import Callable, Iterator

import numpy as np

from corrcore._limits import CHUNK
from corrcore._linear.arithmetic.extended import rounded, zeros_like
from corrcore._linear.arithmetic.grids import broadcast_indices
from corrcore._linear.arithmetic.maps import Map, apply_map, flat
from corrcore._linear.arithmetic.rounding import DOUBLES, PHASE, Arithmetic
from corrcore._linear.generators.symmetry import TRACE, Sector
from corrcore._linear.propagation.quadrature import Curve
from corrcore._linear.propagation.taylor import TaylorCurve, TaylorPropagator
from corrcore._linear.resolvent.choice import Resolvents
from corrcore._linear.resolvent.modes import modes_of
from corrcore._linear.resolvent.steady_state import steady_state
from corrcore._linear.routes.interface import (
    Coupling,
    Route,
    Signals,
    State,
    System,
    at_points,
    scan_shape_of,
    transposed,
)
from corrcore._linear.routes.system_matrix import SystemMatrix
from corrcore._progress import track
from corrcore._types import Array, Numbers

# Takes sources, and a tolerance, to their solutions in doubles.
Inverse = Callable[[Array, float], Array]


class DirectRoute(Route):
    """Solves by LU, or by GMRES to a relative `tolerance`, in some `arithmetic`."""

    def __init__(
        self,
        resolvents: Resolvents,
        tolerance: float,
        arithmetic: Arithmetic = DOUBLES,
        longest_mean: float | None = None,
    ) -> None:
        super().__init__(resolvents.liouvillian, longest_mean)
        self.resolvents, self.tolerance, self.arithmetic = resolvents, tolerance, arithmetic

    def steady_state(self) -> Numbers:
        return steady_state(self.liouvillian, self.arithmetic)

    def coupling_map(self, coupling: Coupling) -> tuple[Map, complex]:
        source, target, channel, on_bra, strength, _ = coupling
        is_extended, is_perturbed = self.arithmetic
        matrix = self.liouvillian.emission(source, target, channel, on_bra, is_extended)
        if is_perturbed:
            return matrix, strength * (PHASE.conjugate() if on_bra else PHASE)
        return matrix, strength

    def adjoint(self, sector: Sector, state: Numbers) -> Numbers:
        return state[..., self.symmetry.adjoint_order(sector)].conj()

    def solve(
        self, sector: Sector, shift: Numbers, source: Numbers, transposed: bool = False
    ) -> Numbers:
        if sector is TRACE:  # where L is zero, and every shift is real
            return source / rounded(shift).real[..., None]
        shape = np.broadcast_shapes(shift.shape, source.shape[:-1])
        shifts, sources = shift.reshape(-1), flat(source)
        if shift.shape != source.shape[:-1]:
            shifts = shifts[broadcast_indices(shift.shape, shape)]
            sources = sources[broadcast_indices(source.shape[:-1], shape)]
        matrix = self.liouvillian.matrix(sector, self.arithmetic)
        matrix, result = matrix.T if transposed else matrix, zeros_like(sources, sources.shape)
        for points, inverse, corrections in self._inverses(sector, rounded(shifts), transposed):
            problem = matrix, shifts[points], sources[points]
            result[points] = self._refined(*problem, inverse, corrections)
            del inverse  # two large factorisations must not be held at once
        return result.reshape(*shape, sector.size)

    def evolve(self, system: System, state: State, time: float) -> State:
        if self.longest_mean is not None:
            rate = 1 / min(time, self.longest_mean)
            return self.solve_system(system, {key: x * rate for key, x in state.items()}, rate)
        shape, layout = scan_shape_of(system), SystemMatrix(self, system)
        rows = layout.packed(state, int(np.prod(shape)))
        shifts = np.ravel(sum(rounded(equation.shift) for equation in system.values()))
        for points in track(equal_shifts(shifts, slack=0)):
            propagator = self._propagator(at_points(system, points[0]))
            rows[points] = propagator.evolve(rows[points[:1]], time)
        return layout.unpacked(rows.reshape(*shape, layout.size))

    def curve(self, signals: Signals) -> Curve:
        # The observer evolves backwards, so one evolution serves all the starts.
        (first, *_), backwards = signals.system, transposed(signals.system)
        layout = SystemMatrix(self, backwards)
        starts = layout.packed({}, len(signals.starts))
        for row, (key, start) in enumerate(signals.starts):
            starts[row, layout.places[key]] = start
        observer, limit = layout.packed({next(iter(backwards)): signals.observer}), None
        if _has_steady_state(self, backwards) or not self._trace(signals.system, first).any():
            limit = rounded(layout.packed({first: self._trace(signals.system, first)}))[0].real
        return TaylorCurve(self._propagator(backwards), observer, starts.T, limit, self.tolerance)

    def _trace(self, system: System, key: int) -> Array:
        return self.liouvillian.trace(system[key].sector)

    def _propagator(self, system: System) -> TaylorPropagator:
        is_extended, is_perturbed = self.arithmetic
        uncoupled = {key: equation._replace(inputs={}) for key, equation in system.items()}
        generator, blocks = (SystemMatrix(self, x).assembled() for x in (system, uncoupled))
        stretch, has_steady_state = 0.93 if is_perturbed else 1, _has_steady_state(self, system)
        return TaylorPropagator(generator, is_extended, stretch, has_steady_state, blocks)

    def _inverses(
        self, sector: Sector, shifts: Array, transposed: bool
    ) -> Iterator[tuple[Array, Inverse, int]]:
        """Yield batches of points, with an inverse for each batch and the corrections it needs."""
        groups, most = equal_shifts(shifts), max(1, CHUNK // (8 * sector.size**2))
        for first in track(range(0, len(groups), most)):
            yield self._inverse(sector, shifts, groups[first : first + most], transposed)

    def _inverse(
        self, sector: Sector, shifts: Array, groups: list[Array], transposed: bool
    ) -> tuple[Array, Inverse, int]:
        resolvents = [self.resolvents.at(sector, complex(shifts[x[0]]), len(x)) for x in groups]
        ends = np.cumsum([0, *map(len, groups)]).tolist()

        def inverse(rows: Array, tolerance: float) -> Array:
            parts = zip(resolvents, ends, ends[1:], strict=False)
            return np.concatenate([x.solve(rows[a:b], transposed, tolerance) for x, a, b in parts])

        return np.concatenate(groups), inverse, max(x.method.corrections for x in resolvents)

    def _refined(
        self, matrix: Map, shifts: Numbers, sources: Numbers, inverse: Inverse, corrections: int
    ) -> Numbers:
        """Solve x(shift − matrix) = source for each row, by iterative refinement."""

        def correction(state: Numbers, tolerance: float) -> Array:
            return inverse(rounded(sources - shifts[:, None] * state + state @ matrix), tolerance)

        state = self.numbers(inverse(rounded(sources), self.tolerance))
        if not self.arithmetic.is_extended:
            # The factors are of the unperturbed L, so a perturbed run needs one correction more.
            for _ in range(corrections + 1 if self.arithmetic.is_perturbed else corrections):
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
        return state * np.where(size < 1e-12, 1, np.nan)[:, None]


class ResidualCheck(DirectRoute):
    """The direct route, with L's eigenvectors in place of its LU factors.

    It corrects each solve of the eigenbasis route by its residual, and so measures that route's
    error at a third of the cost of factorising at each point.
    """

    def _inverses(
        self, sector: Sector, shifts: Array, transposed: bool
    ) -> Iterator[tuple[Array, Inverse, int]]:
        modes = modes_of(self.liouvillian, sector)
        into, out = (modes.right, modes.left) if transposed else (modes.left.T, modes.right.T)
        responses = 1 / (shifts[:, None] - modes.rates)
        yield np.arange(len(shifts)), lambda rows, _: apply_map(rows @ into * responses, out), 0


def equal_shifts(shifts: Array, slack: float = 1e-9) -> list[Array]:
    """Return the positions of the shifts in groups that differ by no more than rounding."""
    if len(shifts) == 1:
        return [np.zeros(1, int)]
    unit = slack * abs(shifts.real)
    rough = shifts.real + 1j * np.round(shifts.imag / unit) if unit.all() else shifts
    order = np.argsort(rough, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(rough[order])) + 1)


def _has_steady_state(route: Route, system: System) -> bool:
    """Return whether one of the equations is the emitter's own, undamped and on the populations."""
    populations = route.symmetry.populations.groups
    return any(
        populations <= sector.groups and rounded(shift) == -1j * sector.carrier
        for sector, shift, *_ in system.values()
    )
