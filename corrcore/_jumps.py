"""Quantum jumps: the moments at which one run of an emitter sends out its photons."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from scipy.linalg import expm

from corrcore._linear.evolution import Evolution
from corrcore._linear.timeline import TO_SERIES, Timeline, series_at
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


def shots(
    line: Timeline, drift: Evolution, jumps: Array, state: Array, rng: np.random.Generator
) -> Iterator[list[tuple[float, int]]]:
    """The jumps of one shot after another. `drift` evolves a wave function between them."""
    ahead, across = map(np.array, zip(*drift.propagators(), strict=True))
    series, fractions = np.einsum("ak,pkij->paij", TO_SERIES, ahead), np.linspace(0, 1, 257)
    sampled, (chances, vectors) = series_at(fractions), np.linalg.eigh(state)
    while True:
        vector, threshold, found = vectors[:, _draw(np.maximum(chances, 0), rng)], rng.random(), []
        for panel, terms in enumerate(series):
            while np.linalg.norm(vector @ across[panel]) ** 2 < threshold:
                norms = np.linalg.norm(sampled @ (vector @ terms), axis=1) ** 2
                moment = np.interp(-threshold, -norms, fractions)
                since = np.tensordot(series_at(np.array([moment]))[0], terms, 1)
                images = jumps @ (vector @ since)
                weights = np.vecdot(images, images).real
                index, threshold = _draw(weights, rng), rng.random()
                # Referred back to the start of the panel.
                vector = np.linalg.solve(since.T, images[index] / weights[index] ** 0.5)
                found.append((float(line.starts[panel] + line.lengths[panel] * moment), index))
            vector = vector @ across[panel]
        yield found
