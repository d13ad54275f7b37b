"""The steady state, Lρ = 0 with Tr ρ = 1, and the test that there is only one."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from corrcore._cache import cached
from corrcore._linear.arithmetic.extended import Extended, rounded
from corrcore._linear.arithmetic.maps import Map, MatrixFree, dense
from corrcore._linear.arithmetic.rounding import DOUBLES, PHASE, Arithmetic, noise
from corrcore._linear.generators.graphs import reachable
from corrcore._linear.generators.liouvillian import Liouvillian
from corrcore._linear.generators.symmetry import Sector
from corrcore._linear.resolvent.choice import preconditioner, solve_costs
from corrcore._linear.resolvent.gmres import Stalled, iterate
from corrcore._linear.resolvent.lu import LU
from corrcore._types import Array, Numbers

# Takes Lρ, 1 − Tr ρ and a tolerance to the step that makes both vanish.
Corrector = Callable[[Array, complex, float], Array]

# Above this condition number, a second zero eigenvalue is within rounding error.
_SINGULAR = 2.5e14
_OCCUPIED = 1e-11  # a smaller population may be rounding error, so its level counts as empty


def steady_state(liouvillian: Liouvillian, arithmetic: Arithmetic = DOUBLES) -> Numbers:
    """Return the steady state on the sector of the populations, in scaled coordinates."""
    both = _in_extended(liouvillian) if arithmetic.is_extended else _in_doubles(liouvillian)
    return both[arithmetic.is_perturbed]


def steady_stack(liouvillian: Liouvillian) -> Array:
    """Return the steady ρ, followed by any auxiliary matrices, in the caller's coordinates."""
    sector = liouvillian.symmetry.populations
    state = np.zeros(liouvillian.generator.stack, complex)
    elements = steady_state(liouvillian) * liouvillian.element_scales(sector)
    state.reshape(-1)[sector.indices] = elements
    return state


def steady_state_error(liouvillian: Liouvillian) -> float:
    """Return the most by which an element of the steady ρ changes when L is perturbed."""
    state, twin = _in_doubles(liouvillian)
    scales = liouvillian.element_scales(liouvillian.symmetry.populations)
    return float(abs((state - twin) * scales).max())


def require_one_steady_state(liouvillian: Liouvillian) -> None:
    """Refuse an emitter that has a second stationary state, in any sector."""
    symmetry = liouvillian.symmetry
    if len(symmetry.populations.groups) > 1:  # each of them conserves its own share of the trace
        raise _not_unique()
    # A stationary coherence would be a unitary symmetry, so its group has every occupied state
    # among its kets and its bras. Only such groups are tested, which skips the unused elements
    # of a Dicke basis.
    labels = symmetry.labels.reshape(symmetry.generator.stack)[0]
    occupied = np.flatnonzero(steady_stack(liouvillian)[0].diagonal().real > _OCCUPIED)
    counts = np.zeros(symmetry.labels.max() + 1, int)
    for line in (*labels[occupied], *labels.T[occupied]):
        counts[line] += 1
    suspects = set(np.flatnonzero(counts == 2 * len(occupied)).tolist())
    for group in suspects - symmetry.populations.groups:
        _corrector(liouvillian, symmetry.sector(frozenset([group])))


def _not_unique() -> ValueError:
    return ValueError(
        "the emitter must have a unique steady state, but has more than one steady state: "
        "some levels are not linked to the rest by any jump, or only by a rate too small to resolve"
    )


@cached()
def _in_doubles(liouvillian: Liouvillian) -> tuple[Array, Array]:
    """Return the steady state of L, and that of the perturbed L."""
    sector = liouvillian.symmetry.populations
    correct, trace = _corrector(liouvillian, sector), liouvillian.trace(sector)
    matrix, perturbed = (liouvillian.matrix(sector, Arithmetic(False, x)) for x in (False, True))
    state = correct(np.zeros(sector.size, complex), 1, 1e-12)
    state = state + correct(state @ matrix, 1 - state @ trace, 1e-2)
    other = state + correct((state * PHASE) @ perturbed / PHASE, 1 - state @ trace, 1e-2)
    populations = abs(state[trace > 0])
    if populations.min() < 1e-14 * populations.max() and not isinstance(matrix, MatrixFree):
        # What the fullest level does not lead to is exactly empty, and rounding must not fill it.
        is_fullest = np.arange(sector.size) == np.argmax(abs(state) * trace)
        is_empty = ~reachable(matrix, is_fullest)
        state[is_empty] = other[is_empty] = 0
    return _hermitian(liouvillian, state), _hermitian(liouvillian, other)


@cached()
def _in_extended(liouvillian: Liouvillian) -> tuple[Extended, Extended]:
    """Return the steady state of L, and that of the perturbed L, in extended precision."""
    sector, states = liouvillian.symmetry.populations, []
    correct, trace = _corrector(liouvillian, sector), liouvillian.trace(sector)[:, None]
    for is_perturbed in False, True:
        matrix = liouvillian.matrix(sector, Arithmetic(True, is_perturbed))
        state = Extended(_in_doubles(liouvillian)[is_perturbed])
        for _ in range(5):
            state = state + correct(rounded(state @ matrix), -rounded(state @ trace - 1)[0], 1e-5)
        states.append(_hermitian(liouvillian, state))
    return states[0], states[1]


def _hermitian(liouvillian: Liouvillian, state: Numbers) -> Numbers:
    """Return (ρ + ρ†)/2, for a state on the sector of the populations."""
    symmetry = liouvillian.symmetry
    return (state + state.conj()[symmetry.adjoint_order(symmetry.populations)]) * 0.5


def _corrector(liouvillian: Liouvillian, sector: Sector) -> Corrector:
    """Return a solver for the steady state, and refuse a sector with any other stationary state.

    Scaling changes the condition number but not the answer, so only the unscaled L is tested.
    """
    costs, must_test = solve_costs(liouvillian, sector), not liouvillian.is_scaled
    if not costs.prefers_lu(1, 2):
        try:
            return _by_gmres(liouvillian, sector, must_test)
        except Stalled as stall:
            costs.turn_to_lu(stall)
    matrix, trace = costs.lu.stored(), liouvillian.trace(sector)
    if sector.carrier:
        matrix = matrix + 1j * sector.carrier * sparse.eye_array(sector.size)
    return _by_lu(matrix, trace, must_test)


def _by_lu(matrix: Map, trace: Array, must_test: bool) -> Corrector:
    """Return a `Corrector` by LU, and if it `must_test` refuse a second stationary state.

    Any trace takes the place of the equation of the level of the largest scale.
    """
    is_replaced = (np.arange(len(trace)) == np.argmax(trace)) & (trace > 0)
    if sparse.issparse(matrix):
        border = sparse.csc_array(trace[:, None]) @ sparse.csr_array(is_replaced[None])
        matrix = sparse.csc_array(matrix * ~is_replaced + border)
    else:
        matrix = np.where(is_replaced, trace[:, None], matrix)
    # Equations are scaled, so that slow levels count as much as fast ones.
    scale = np.ldexp(1.0, -np.frexp(np.ravel(dense(abs(matrix).max(axis=0))))[1])
    factors = LU(matrix * scale)
    if must_test and not factors.inverse_norm(len(trace)) < _SINGULAR:
        raise _not_unique()

    def correct(change: Array, lack: complex, _: float) -> Array:
        return np.asarray(factors.solve((np.where(is_replaced, lack, -change) * scale)[None])[0])

    return correct


def _by_gmres(liouvillian: Liouvillian, sector: Sector, must_test: bool) -> Corrector:
    """Return a `Corrector` by GMRES, and if it `must_test` refuse a second stationary state.

    It solves (u Tr − L)ρ = u for a diagonal matrix u, which has the same solution.
    """
    matrix, trace = liouvillian.matrix(sector), liouvillian.trace(sector)
    no_jumps = preconditioner(liouvillian)
    diagonal = np.where(trace > 0, no_jumps.damping / (trace.sum() or 1), 0)
    precondition = no_jumps.at(0j, sector.indices, False)
    most = 4 * solve_costs(liouvillian, sector).most_iterations()

    def apply(state: Array) -> Array:
        return np.asarray(diagonal * (state @ trace) - state @ matrix - 1j * sector.carrier * state)

    def solve(source: Array, tolerance: float) -> Array:
        return iterate(apply, precondition, source, tolerance, most)

    def has_null_vector() -> bool:
        """Return whether some of a random state survives. One element's worth would."""
        state = noise(sector.size)
        for _ in range(2):
            state = state - solve(apply(state), 1e-8)
            if np.linalg.norm(state) < 1e-3:
                return False
        return True

    if must_test and (not no_jumps.damping or has_null_vector()):
        raise _not_unique()
    return lambda change, lack, tolerance: solve(change + diagonal * lack, tolerance)
