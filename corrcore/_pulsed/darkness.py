"""Which photons a shot can't give at all, as opposed to those that are only faint.

Light that cancels to d² is lost in doubles once d is below 1e-8, and then looks like none. The
state vectors that the emitter can reach hold d itself, and so tell the two apart down to the
rounding of the emitter's own numbers.
"""

from collections.abc import Sequence
from itertools import combinations, groupby

import numpy as np

from corrcore._channels import Field
from corrcore._pulsed.equations import Superoperators
from corrcore._pulsed.timeline import Timeline
from corrcore._types import Array

# Of the terms that add up to a component: a smaller sum is their rounding error. It is raised,
# up to the second value, by a basis vector that was itself left over from larger terms.
_ROUNDING, _MOST_ROUNDING = 1e-14, 1e-8


class _Subspace:
    """A growing subspace of an emitter's states.

    The real and imaginary parts of a vector are kept side by side, and judged apart. A slow phase
    then shows beside a fast decay.

    Attributes:
        basis: Real orthonormal rows. With each state they span i times that state too.
    """

    def __init__(self, dimension: int) -> None:
        self.basis, self._rounding = np.empty((0, 2 * dimension)), _ROUNDING

    def add_columns(self, matrix: Array) -> None:
        """Add a matrix's columns, each of which is known to the rounding of its largest entry."""
        columns = _real_form(matrix).T
        self._add(columns, np.full(columns.shape, 10 * abs(columns).max()))

    def add_image(self, operator: Array, other: "_Subspace") -> None:
        """Add what an operator makes of another subspace."""
        matrix, self._rounding = _real_form(operator).T, max(self._rounding, other._rounding)
        self._add(other.basis @ matrix, abs(other.basis) @ abs(matrix))

    def close_under(self, operators: Sequence[Array]) -> None:
        """Add all that any product of these operators leads to."""
        matrices, done = np.array([_real_form(x) for x in operators]), 0
        sizes = abs(matrices)
        while done < len(self.basis):
            self._add(matrices @ self.basis[done], sizes @ abs(self.basis[done]))
            done += 1

    def _add(self, rows: Array, sizes: Array) -> None:
        """Extend the basis by some rows, whose components are sums of terms of these `sizes`."""
        while len(rows) and len(self.basis) < self.basis.shape[1]:
            outside = rows
            for _ in range(2):  # twice is enough for Gram and Schmidt
                outside = outside - outside @ self.basis.T @ self.basis
            terms = sizes + sizes @ abs(self.basis).T @ abs(self.basis)
            shares = abs(outside) / np.where(terms > 0, terms, np.inf)
            best = shares.max(axis=1).argmax()
            is_true = shares[best] > self._rounding
            if not is_true.any():
                return
            new = np.where(is_true, outside[best], 0) / abs(outside[best, is_true]).max()
            self.basis = np.vstack([self.basis, new / np.linalg.norm(new)])
            self._rounding = np.clip(_ROUNDING / shares[best].max(), self._rounding, _MOST_ROUNDING)


def can_emit(
    emitter: Superoperators, timeline: Timeline, initial: Array, channels: Sequence[Field]
) -> bool:
    """Return whether one shot can send a photon into each of these channels, in any order."""
    d, between_pulses = emitter.generator.dimension, emitter.generator.ket_operators()
    every = tuple(sorted(channels, key=repr))
    # By the photons that have left, the fewest first: the states that the emitter can then be in.
    reached = {x: _Subspace(d) for n in range(len(every) + 1) for x in combinations(every, n)}
    reached[()].add_columns(initial[: d * d].reshape(d, d))
    for acting, _ in groupby([*(piece.operators for piece in timeline.pieces(0)), ()]):
        operators = [*between_pulses, *(timeline.hamiltonians[k] for k in acting)]
        for photons, states in reached.items():
            for n, last in enumerate(photons):
                states.add_image(emitter.channels[last], reached[photons[:n] + photons[n + 1 :]])
            states.close_under(operators)
        if len(reached[every].basis):
            return True
    return False


def bright_projector(emitter: Superoperators, channel: Field) -> Array:
    """Return the projector on the states that give light sooner or later, with no more pulses."""
    d = emitter.generator.dimension
    bright = _Subspace(d)
    bright.add_columns(emitter.channels[channel].conj().T)
    bright.close_under([x.conj().T for x in emitter.generator.ket_operators()])
    states = bright.basis[:, :d] + 1j * bright.basis[:, d:]
    return np.asarray(states.T @ states.conj() / 2)


def _real_form(operator: Array) -> Array:
    """Return the real matrix that acts on (Re ψ, Im ψ) as an operator does on ψ."""
    return np.block([[operator.real, -operator.imag], [operator.imag, operator.real]])
