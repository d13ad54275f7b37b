"""Quantum jumps: the moments at which one run of an emitter sends out its photons."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.linalg import expm

from corrcore._cache import cached
from corrcore._types import Array

_FINEST = 2.0**-10  # of the shortest lifetime; within such a step a jump's moment is uniform
_MOST_DOUBLINGS = 100
_FRACTIONS = np.linspace(0, 1, 257)  # of a step under a pulse, between which the norm is linear

Jumps = Iterator[tuple[float, int]]  # the time and the index of each


def multiples(jumps: Sequence[Array], operator: Array) -> Array:
    """Return |x|² for each jump that is x times the operator, and 0 for any other."""
    size, shares = np.vdot(operator, operator).real or 1, np.zeros(len(jumps))
    for n, jump in enumerate(jumps):
        overlap = abs(np.vdot(operator, jump)) ** 2 / size
        shares[n] = overlap / size if overlap > (1 - 1e-10) * np.vdot(jump, jump).real else 0
    return shares


class Drift:
    """The evolution between jumps, dψ/dt = Kψ with the `matrix` K = −iH − Σ c†c/2."""

    def __init__(self, hamiltonian: Array, jumps: Sequence[Array]) -> None:
        self.jumps = np.array(jumps)
        loss = np.einsum("cji,cjk->ik", self.jumps.conj(), self.jumps, optimize=True)
        self.matrix = -1j * hamiltonian - loss / 2
        self.finest_step = float(_FINEST / np.linalg.norm(loss, 2))

    @cached()
    def propagator(self, step: float, doublings: int) -> Array:
        """Return exp(Kt) for 2 ** `doublings` steps."""
        if not doublings:
            return np.asarray(expm(self.matrix * step))
        return np.linalg.matrix_power(self.propagator(step, doublings - 1), 2)


class Trajectory:
    """One run, from a draw of the density matrix `state`.

    Between jumps the squared norm of its wave function falls as the chance of no jump. A jump comes
    when that meets a random threshold.
    """

    def __init__(self, drift: Drift, state: Array, rng: np.random.Generator) -> None:
        chances, vectors = np.linalg.eigh(state)
        self._drift, self._rng = drift, rng
        self._vector, self._threshold = vectors[:, self._draw(np.maximum(chances, 0))], rng.random()

    def wait(self, start: float, length: float = math.inf) -> Jumps:
        """Yield the jumps in a stretch of time with no drive, each found by bisection."""
        step, steps, done = self._drift.finest_step, math.inf, 0
        if length < math.inf:
            steps = math.ceil(length / step)
            step = length / max(1, steps)
        while True:
            doublings, is_growing = 9, True
            while 0 <= doublings <= _MOST_DOUBLINGS:
                fits = done + 2**doublings <= steps
                if fits and self._survives(self._drift.propagator(step, doublings) @ self._vector):
                    done += 2**doublings
                else:
                    is_growing = False
                doublings += 1 if is_growing else -1
            if is_growing or done >= steps:  # it has gone dark for ever, or reached the end
                return
            index = self._jump(self._drift.propagator(step, 0) @ self._vector)
            yield start + (done + self._rng.random()) * step, index
            done, self._threshold = done + 1, self._rng.random()

    def follow(self, start: float, length: float, series: Array) -> Jumps:
        """Yield the jumps in a step of a pulse, given each basis state's Taylor series over it."""
        while True:
            terms = np.tensordot(self._vector, series, 1)
            if self._survives(terms.sum(axis=0)):
                return
            norms = np.linalg.norm(np.vander(_FRACTIONS, len(terms), True) @ terms, axis=1) ** 2
            moment = float(np.interp(-self._threshold, -norms, _FRACTIONS))
            so_far = moment ** np.arange(series.shape[1]) @ series
            yield start + length * moment, self._jump(self._vector @ so_far)
            # The new wave function is referred back to the start of the step.
            self._vector = np.linalg.solve(so_far.T, self._vector)
            self._threshold = self._rng.random()

    def _survives(self, later: Array) -> bool:
        """Return whether no jump comes before this later wave function, and if so move on to it."""
        survives = bool(np.vdot(later, later).real > self._threshold)
        if survives:
            self._vector = later
        return survives

    def _jump(self, vector: Array) -> int:
        """Return the index of a random jump from a wave function, and go on from where it lands."""
        images = self._drift.jumps @ vector
        weights = np.vecdot(images, images).real
        index = self._draw(weights)
        self._vector = images[index] / weights[index] ** 0.5
        return index

    def _draw(self, weights: Array) -> int:
        """Return an index at random, with a chance in proportion to its weight."""
        sums = np.cumsum(weights)
        return int(np.searchsorted(sums, self._rng.random() * sums[-1], side="right"))
