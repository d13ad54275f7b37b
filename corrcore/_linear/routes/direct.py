"""The direct route: a linear solve for each point, and Taylor's series for each evolution.

It is the slowest and the most accurate. Each solve is corrected by its own residual, so small
elements keep their digits.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from corrcore._limits import CHUNK
from corrcore._linear.arithmetic.extended import rounded, zeros_like
from corrcore._linear.arithmetic.grids import broadcast_indices
from corrcore._linear.arithmetic.maps import Map, apply_map, flat
from corrcore._linear.arithmetic.rounding import PHASE, Arithmetic, noisy_factors
from corrcore._linear.generators.symmetry import TRACE, Sector
from corrcore._linear.propagation.taylor import TaylorCurve, TaylorPropagator
from corrcore._linear.resolvent.choice import Resolvents
from corrcore._linear.resolvent.modes import modes_of
from corrcore._linear.resolvent.steady_state import steady_state
from corrcore._linear.routes import systems
from corrcore._linear.routes.interface import Route, State
from corrcore._linear.routes.system_matrix import SystemMatrix
from corrcore._linear.routes.systems import Coupling, Signals, System
from corrcore._progress import track
from corrcore._types import Array, Numbers


class DirectRoute(Route):
    """Solves by LU, or by GMRES to a relative `tolerance`, in some `arithmetic`."""

    def __init__(self, resolvents: Resolvents, tolerance: float, arithmetic: Arithmetic) -> None:
        super().__init__(resolvents.liouvillian)
        self.resolvents, self.tolerance, self.arithmetic = resolvents, tolerance, arithmetic

    def steady_state(self) -> Numbers:
        return steady_state(self.liouvillian, self.arithmetic)

    def emission_map(self, coupling: Coupling) -> tuple[Map, complex]:
        source, target, channel, on_bra, strength, _ = coupling
        assert channel is not None
        is_extended, is_perturbed = self.arithmetic
        matrix = self.liouvillian.emission(source, target, channel, on_bra, is_extended)
        phase = PHASE.conjugate() if on_bra else PHASE
        return matrix, strength * phase if is_perturbed else strength

    def couple(self, state: Numbers, coupling: Coupling) -> Numbers:
        if self.arithmetic != Arithmetic(is_extended=False, is_perturbed=True):
            return super().couple(state, coupling)
        # The state is perturbed before its elements meet. Where they cancel, as at a dark port,
        # both runs would otherwise magnify the very same rounding error.
        if coupling.channel is None:
            return state * noisy_factors(coupling.strength, state.shape[-1])
        matrix, factor = self.emission_map(coupling)
        state = state * noisy_factors(factor, state.shape[-1])
        return apply_map(state, matrix.T if coupling.transposed else matrix)

    def adjoint(self, sector: Sector, state: Numbers) -> Numbers:
        return state[..., self.symmetry.adjoint_order(sector)].conj()

    def solve(
        self, sector: Sector, shift: Numbers, source: Numbers, transposed: bool = False
    ) -> Numbers:
        if sector is TRACE:  # where L is zero
            return source / shift[..., None]
        shape = np.broadcast_shapes(shift.shape, source.shape[:-1])
        shifts, sources = shift.reshape(-1), flat(source)
        if shift.shape != source.shape[:-1]:
            shifts = shifts[broadcast_indices(shift.shape, shape)]
            sources = sources[broadcast_indices(source.shape[:-1], shape)]
        result = zeros_like(sources, sources.shape)
        groups, most = equal_shifts(rounded(shifts)), max(1, CHUNK // (8 * sector.size**2))
        for first in track(range(0, len(groups), most)):  # as many factorisations as fit at once
            batch = groups[first : first + most]
            rows, ends = np.concatenate(batch), np.cumsum([0, *map(len, batch)]).tolist()
            result[rows] = self._refined(sector, shifts[rows], sources[rows], ends, transposed)
        return result.reshape(*shape, sector.size)

    def evolve(self, system: System, state: State, time: float) -> State:
        if self.longest_mean is not None:
            rate = 1 / min(time, self.longest_mean)
            return self.solve_system(system, {key: x * rate for key, x in state.items()}, rate)
        shape, layout = systems.scan_shape_of(system), SystemMatrix(self, system)
        rows = layout.packed(state, int(np.prod(shape)))
        shifts = np.ravel(sum(rounded(equation.shift) for equation in system.values()))
        for points in track(equal_shifts(shifts, slack=0)):
            propagator = self._propagator(systems.at_points(system, points[0]))
            rows[points] = propagator.evolve(rows[points[:1]], time)
        return layout.unpacked(rows.reshape(*shape, layout.size))

    def curve(self, signals: Signals) -> TaylorCurve:
        # The observer evolves backwards, so one evolution serves all the starts.
        (first, *_), backwards = signals.system, systems.transposed(signals.system)
        layout = SystemMatrix(self, backwards)
        starts = layout.packed({}, len(signals.starts))
        for row, start in enumerate(signals.starts):
            starts[row] = layout.packed(start)[0]
        observer = layout.packed(signals.observer)
        # In the end the observer reads only the trace of the first state, or nothing.
        limit = np.zeros(layout.size)
        limit[layout.places[first]] = self.liouvillian.trace(signals.system[first].sector)
        is_still = _has_steady_state(self, backwards) or not limit.any()
        end = limit if is_still else None
        return TaylorCurve(self._propagator(backwards), observer, starts.T, end, self.tolerance)

    def _propagator(self, system: System) -> TaylorPropagator:
        """Return what evolves a system's states, laid end to end, in this route's arithmetic."""
        is_extended, is_perturbed = self.arithmetic
        uncoupled = {key: equation._replace(inputs={}) for key, equation in system.items()}
        generator, blocks = (SystemMatrix(self, x).assembled() for x in (system, uncoupled))
        # The twin takes steps of another length, so that its errors differ from the first run's.
        stretch, has_steady_state = 0.93 if is_perturbed else 1, _has_steady_state(self, system)
        return TaylorPropagator(generator, is_extended, stretch, has_steady_state, blocks)

    def _refined(
        self, sector: Sector, shifts: Numbers, sources: Numbers, ends: list[int], transposed: bool
    ) -> Numbers:
        """Return x with x(shift − L) = source for each row, by iterative refinement.

        The rows between two of the `ends` share a shift, and so a factorisation.
        """
        matrix, near = self.liouvillian.matrix(sector, self.arithmetic), rounded(shifts)
        matrix, spans = matrix.T if transposed else matrix, [*pairwise(ends)]
        resolvents = [self.resolvents.at(sector, complex(near[a]), b - a) for a, b in spans]

        def inverse(rows: Array, tolerance: float) -> Array:
            parts = zip(resolvents, spans, strict=True)
            return np.vstack([x.solve(rows[a:b], transposed, tolerance) for x, (a, b) in parts])

        def correction(state: Numbers, tolerance: float) -> Array:
            return inverse(rounded(sources - shifts[:, None] * state + state @ matrix), tolerance)

        state = self.numbers(inverse(rounded(sources), self.tolerance))
        if self.arithmetic.is_extended:
            return _refined_to_extended_precision(state, correction)
        corrections = max(x.method.corrections for x in resolvents)
        # The factors are of the unperturbed L, so a perturbed run needs one correction more.
        for _ in range(corrections + 1 if self.arithmetic.is_perturbed else corrections):
            state = state + correction(state, 1e-2)
        return state


class MixedPrecision(DirectRoute):
    """Solves in extended precision, but evolves in doubles, which is a hundred times faster.

    It is mostly the steady blocks that cancel, and an evolution for a short time loses little.
    """

    def evolve(self, system: System, state: State, time: float) -> State:
        arithmetic = self.arithmetic._replace(is_extended=False)
        system = {key: x._replace(shift=rounded(x.shift)) for key, x in system.items()}
        state = {key: rounded(x) for key, x in state.items()}
        later = DirectRoute(self.resolvents, self.tolerance, arithmetic).evolve(system, state, time)
        return {key: self.numbers(x) for key, x in later.items()}


class ResidualCheck(DirectRoute):
    """The direct route, with L's eigenvectors in place of its LU factors.

    It corrects each solve of the eigenbasis route by its residual, and so measures that route's
    error at a third of the cost of factorising at each point.
    """

    def solve(self, sector: Sector, shift: Array, source: Array, transposed: bool = False) -> Array:
        modes = modes_of(self.liouvillian, sector)
        matrix = self.liouvillian.matrix(sector, self.arithmetic)
        into, out = (modes.right, modes.left) if transposed else (modes.left.T, modes.right.T)
        responses = 1 / (shift[..., None] - modes.rates)
        state = apply_map(apply_map(source, into) * responses, out)
        image = shift[..., None] * state - apply_map(state, matrix.T if transposed else matrix)
        return np.asarray(state + apply_map(apply_map(source - image, into) * responses, out))


def equal_shifts(shifts: Array, slack: float = 1e-9) -> list[Array]:
    """Return the positions of the shifts, in groups that can share one factorisation.

    Within a group they differ by at most `slack` times their real part.
    """
    if len(shifts) == 1:  # as for every block of a single point
        return [np.zeros(1, int)]
    unit = slack * abs(shifts.real)
    rough = shifts.real + 1j * np.round(shifts.imag / unit) if unit.all() else shifts
    order = np.argsort(rough, kind="stable")
    ends = [0, *(np.flatnonzero(rough[order[1:]] != rough[order[:-1]]) + 1).tolist(), len(order)]
    return [order[start:stop] for start, stop in pairwise(ends)]


def _refined_to_extended_precision(
    state: Numbers, correction: Callable[[Numbers, float], Array]
) -> Numbers:
    """Return rows that are corrected until the steps reach extended precision or stop halving.

    A row that has not converged becomes NaN, which fails its check.
    """
    last = np.inf
    for _ in range(12):
        step = correction(state, 1e-8)
        state = state + step
        size = abs(step).max(axis=-1) / (abs(state.high).max(axis=-1) + np.finfo(float).tiny)
        if not 1e-27 < size.max() < last / 2:
            break
        last = size.max()
    return state * np.where(size < 1e-12, 1, np.nan)[:, None]


def _has_steady_state(route: Route, system: System) -> bool:
    """Return whether one of the equations is the emitter's own, undamped and on the populations."""
    populations = route.symmetry.populations.groups
    return any(
        populations <= sector.groups and rounded(shift) == -1j * sector.carrier
        for sector, shift, *_ in system.values()
    )
