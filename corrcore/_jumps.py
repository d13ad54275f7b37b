"""Quantum jumps: the moments at which one run of an emitter sends out its photons."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from scipy.linalg import expm

from corrcore._types import Array

_FINEST = 2.0**-10  # of the shortest lifetime; within such a step a jump's moment is uniform
_MOST_DOUBLINGS = 100


def multiples(jumps: Sequence[Array], operator: Array) -> Array:
    """|x|² for each jump that is x times the operator, and 0 for any other."""
    size, shares = np.vdot(operator, operator).real, np.zeros(len(jumps))
    for n, jump in enumerate(jumps):
        if size and (whole := np.vdot(jump, jump).real):
            overlap = abs(np.vdot(operator, jump)) ** 2 / size
            shares[n] = overlap / size if overlap > (1 - 1e-10) * whole else 0
    return shares


def trajectory(
    hamiltonian: Array, jumps: Array, state: Array, rng: np.random.Generator
) -> Iterator[tuple[float, int]]:
    """The time and the index of each jump, from a draw of the density matrix `state` on."""
    loss = np.einsum("cji,cjk->ik", jumps.conj(), jumps)
    step = _FINEST / np.linalg.norm(loss, 2)

    @cache
    def leap(doublings: int) -> Array:
        if not doublings:
            return np.asarray(expm((-1j * hamiltonian - loss / 2) * step))
        return np.asarray(leap(doublings - 1) @ leap(doublings - 1))

    chances, vectors = np.linalg.eigh(state)
    vector, time = vectors[:, _draw(np.maximum(chances, 0), rng)], 0.0
    while True:
        # The norm falls as the chance of no jump, so bisect for where it meets a random number.
        threshold, size, is_growing = rng.random(), 9, True
        while size >= 0:
            later = leap(size) @ vector
            if np.vdot(later, later).real > threshold:
                vector, time = later, time + step * 2.0**size
            else:
                is_growing = False
            size += 1 if is_growing else -1
            if size > _MOST_DOUBLINGS:
                return
        images = jumps @ (leap(0) @ vector)
        weights = np.vecdot(images, images).real
        index, time = _draw(weights, rng), time + step * rng.random()
        vector = images[index] / weights[index] ** 0.5
        yield time, index


def _draw(weights: Array, rng: np.random.Generator) -> int:
    sums = np.cumsum(weights)
    return int(np.searchsorted(sums, rng.random() * sums[-1], side="right"))
