"""The steady state, and the proof that there is only one."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse

from corrcore import _progress
from corrcore._linear.extended import Extended, rounded
from corrcore._linear.gmres import Apply, Stalled, iterate
from corrcore._linear.inverses import no_jumps, prices
from corrcore._linear.lu import Factoriser
from corrcore._linear.maps import Map, noise
from corrcore._linear.memo import once
from corrcore._linear.symmetry import Sector, Symmetry
from corrcore._types import Array, Lift, Numbers

# Takes Lρ, 1 − Tr ρ and a tolerance to the step that mends them.
Corrector = Callable[[Array, complex, float], Array]

# Below this reciprocal condition number, a second zero eigenvalue is within rounding error.
_SINGULAR = 2e-15
_OCCUPIED = 1e-11

# Of modulus one: it changes no result, and every rounding error.
PHASE = 0.6 + 0.8j


def steady(symmetry: Symmetry, lift: Lift = np.asarray, again: bool = False) -> Numbers:
    """On the home sector. Computed `again`, it differs by about its own error."""
    return _extended(symmetry) if lift is Extended else _doubles(symmetry)[again]


def density_matrix(symmetry: Symmetry) -> Array:
    state = np.zeros(symmetry.generator.stack, complex)
    state.reshape(-1)[symmetry.home.indices] = steady(symmetry)
    return np.asarray(state[0])


@once
def require_one_steady_state(symmetry: Symmetry) -> None:
    if len(symmetry.home.blocks) > 1:  # each of them conserves its own share of the trace
        raise _not_unique()
    for block in _suspects(symmetry):
        _corrector(symmetry, symmetry.sector(frozenset([block])))


def _not_unique() -> ValueError:
    return ValueError(
        "the emitter must have a unique steady state, but has more than one steady state: "
        "some levels are not linked to the rest by any jump, or only by a rate too small to resolve"
    )


def _suspects(symmetry: Symmetry) -> Iterator[int]:
    """The other blocks that could hold a stationary coherence.

    That would be a unitary symmetry, so it has every occupied state among its kets and its bras.
    This passes over padding that no state reaches, as between the total spins of a Dicke basis.
    """
    labels = symmetry.labels.reshape(symmetry.generator.stack)[0]
    occupied = np.flatnonzero(density_matrix(symmetry).diagonal().real > _OCCUPIED)
    counts = np.zeros(symmetry.labels.max() + 1, int)
    for line in (*labels[occupied], *labels.T[occupied]):
        counts[line] += 1
    return iter(set(np.flatnonzero(counts == 2 * len(occupied)).tolist()) - symmetry.home.blocks)


@once
def _doubles(symmetry: Symmetry) -> tuple[Array, Array]:
    correct, matrix = (
        _corrector(symmetry, symmetry.home),
        symmetry.matrix(symmetry.home, np.asarray),
    )
    trace = symmetry.trace(symmetry.home)
    state = correct(np.zeros(len(trace), complex), 1, 1e-12)
    state = state + correct(state @ matrix, 1 - state @ trace, 1e-2)
    again = state + correct((state * PHASE) @ matrix / PHASE, 1 - state @ trace, 1e-2)
    return _hermitian(symmetry, state), _hermitian(symmetry, again)


@once
def _extended(symmetry: Symmetry) -> Extended:
    correct, matrix = _corrector(symmetry, symmetry.home), symmetry.matrix(symmetry.home, Extended)
    state, trace = Extended(steady(symmetry)), symmetry.trace(symmetry.home)[:, None]
    for _ in range(5):
        state = state + correct(rounded(state @ matrix), rounded(1 - state @ trace)[0], 1e-5)
    result: Extended = _hermitian(symmetry, state)
    return result


def _hermitian(symmetry: Symmetry, state: Numbers) -> Numbers:
    return (state + state.conj()[symmetry.swap(symmetry.home)]) * 0.5


def _corrector(symmetry: Symmetry, sector: Sector) -> Corrector:
    """Refuses a sector that has any stationary state but the steady one."""
    costs = prices(symmetry, sector)
    if not costs.favour_lu(1, 2):
        try:
            return _by_iteration(symmetry, sector)
        except Stalled as stall:
            costs.turn_to_lu(stall)
    matrix, trace = costs.factoriser.stored(), symmetry.trace(sector)
    if sector.carrier:
        matrix = matrix + 1j * sector.carrier * sparse.eye_array(sector.size)
    if not trace.any():
        return _by_lu(costs.factoriser, matrix, trace, None)
    # Tr ρ = 1 takes the place of the fullest level's equation, since the others then fix the
    # small populations to full precision.
    level = int(np.argmax(trace))
    correct = _by_lu(costs.factoriser, matrix, trace, level)
    guess = abs(correct(np.zeros(sector.size, complex), 1, 0)) * trace
    if guess[level] >= 0.1 * guess.max():
        return correct
    del correct  # two large factorisations must not be held at once
    return _by_lu(costs.factoriser, matrix, trace, int(np.argmax(guess)))


def _by_lu(factoriser: Factoriser, matrix: Map, trace: Array, level: int | None) -> Corrector:
    chosen = np.arange(len(trace)) == level
    if sparse.issparse(matrix):
        border = sparse.csc_array(trace[:, None]) @ sparse.csr_array(chosen[None])
        matrix = sparse.csc_array(matrix * ~chosen + border)
        largest = abs(matrix).max(axis=0).toarray().ravel()
    else:
        matrix = np.where(chosen, trace[:, None], matrix)
        largest = abs(matrix).max(axis=0)
    # Equations are scaled, so that slow levels count as much as fast ones.
    scale = np.ldexp(1.0, -np.frexp(largest)[1])
    with _progress.share(0.5):
        inverse = factoriser.of(matrix * scale)
    if not inverse.stretch(len(trace)) * 2 * _SINGULAR < 1:
        raise _not_unique()
    return lambda change, lack, _: inverse((np.where(chosen, lack, -change) * scale)[None], False)[
        0
    ]


def _by_iteration(symmetry: Symmetry, sector: Sector) -> Corrector:
    """Solves (u Tr − L)ρ = u, for a multiple u of the identity."""
    matrix, trace = symmetry.matrix(sector, np.asarray), symmetry.trace(sector)
    drift, patience = no_jumps(symmetry), prices(symmetry, sector).patience
    mixed, guess = trace * drift.damping / symmetry.dimension, drift.at(0j, sector.indices, False)

    def apply(state: Array) -> Array:
        return np.asarray(mixed * (state @ trace) - state @ matrix - 1j * sector.carrier * state)

    def solve(source: Array, tolerance: float) -> Array:
        with _progress.share(0.45):
            return iterate(apply, guess, source, tolerance, 4 * patience)

    if not drift.damping or _survives(apply, solve, noise(sector.size)):
        raise _not_unique()
    return lambda change, lack, tolerance: solve(change + mixed * lack, tolerance)


def _survives(apply: Apply, solve: Callable[[Array, float], Array], state: Array) -> bool:
    """Whether some of a random state is stationary. One element's worth would be."""
    for _ in range(2):
        state = state - solve(apply(state), 1e-8)
        if np.linalg.norm(state) < 1e-3:
            return False
    return True
