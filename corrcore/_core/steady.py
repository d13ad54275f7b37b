"""The steady state, and the proof that there is only one."""

import numpy as np
from scipy.linalg import get_lapack_funcs

from corrcore._core.extended import Extended, rounded
from corrcore._core.generator import Lift
from corrcore._types import Array, Numbers

# Below this reciprocal condition number, a second zero eigenvalue is within rounding error.
_SINGULAR = 2e-15


def not_unique() -> ValueError:
    return ValueError(
        "the emitter must have a unique steady state, but has more than one steady state: "
        "some levels are not linked to the rest by any jump, or only by a rate too small to resolve"
    )


class Factors:
    """An LU factorisation. Rows are scaled first, so that slow levels count as much as fast."""

    def __init__(self, matrix: Array) -> None:
        largest = abs(matrix).max(axis=1)
        if not largest.all():
            raise not_unique()
        self._scale = np.ldexp(1.0, -np.frexp(largest)[1])
        scaled = matrix * self._scale[:, None]
        factorise, condition, self._solve = get_lapack_funcs(("getrf", "gecon", "getrs"), (scaled,))
        self._lu, self._pivots, singular = factorise(scaled)
        if singular or condition(self._lu, abs(scaled).sum(axis=0).max())[0] < _SINGULAR:
            raise not_unique()

    def solve(self, source: Array) -> Array:
        return np.asarray(self._solve(self._lu, self._pivots, source * self._scale)[0])


def steady_state(block: Numbers, populations: Array, lift: Lift) -> Numbers:
    """Solve Lρ = 0, with Tr ρ = 1 in place of one population's equation.

    That is the fullest level's, because the others fix the small populations to full precision.
    """

    def bordered(row: int) -> tuple[Factors, Array]:
        matrix, unit = rounded(block).copy(), np.zeros(len(populations), complex)
        matrix[row], unit[row] = populations, 1
        return Factors(matrix), unit

    row = int(np.argmax(populations))
    factors, unit = bordered(row)
    guess = abs(factors.solve(unit)) * populations
    if guess[row] < 0.1 * guess.max():
        row = int(np.argmax(guess))
        factors, unit = bordered(row)

    state, forward = lift(factors.solve(unit)), block.T
    for _ in range(6 if isinstance(block, Extended) else 1):
        residual = -rounded(state @ forward)
        residual[row] = rounded(1 - state @ populations[:, None].astype(float))[0]
        state = state + factors.solve(residual)
    return state
