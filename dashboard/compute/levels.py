"""The order in which a model's levels are drawn, so that light leads down in any frame."""

from collections.abc import Sequence

import numpy as np

from corrcore.models import Level
from dashboard.compute.bench import Bench

_FAINTEST = 1e-6  # of the largest squared matrix element, below which two levels have no line


def is_dressed(bench: Bench) -> bool:
    """Return whether a laser mixes the levels, so that filter 1 has some line in both senses."""
    names = {line.name for line in bench.lines(1)}
    return any(f"{line.lower}>{line.upper}" in names for line in bench.lines(1))


def by_quanta(bench: Bench, levels: Sequence[Level]) -> tuple[tuple[Level, ...], ...]:
    """Return the levels in ascending groups, by the most photons that each can emit in a row.

    In a rotating frame a level can have less energy than the one that it decays to. Where none
    has, or where no order lets all light lead down, the result is empty: energy is then the order.
    """
    if not levels or is_dressed(bench):
        return ()
    states = bench.model.eigenstates()
    vectors = np.reshape([states[level.name] for level in levels], (len(levels), -1))
    channels = bench.model.emitter().channels.values()
    strengths = np.sum([abs(vectors.conj() @ a @ vectors.T) ** 2 for a in channels], axis=0)
    lower, upper = np.nonzero(strengths - strengths.T > _FAINTEST * strengths.max())
    energies = np.array([level.energy for level in levels])
    if (energies[upper] > energies[lower]).all():
        return ()
    quanta = np.zeros(len(levels), int)
    for _ in levels:
        np.maximum.at(quanta, upper, quanta[lower] + 1)
    if (quanta[upper] <= quanta[lower]).any():
        return ()
    ascending = np.argsort(energies, kind="stable")
    return tuple(tuple(levels[n] for n in ascending if quanta[n] == x) for x in np.unique(quanta))
