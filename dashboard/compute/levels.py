"""The order in which a model's levels are drawn, so that light leads down in any frame."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

import numpy as np

from corrcore.models import Level, Scheme
from dashboard.arrays import Array
from dashboard.compute.bench import Bench
from dashboard.state.optics import Channel

_FAINTEST = 1e-6  # of the largest squared matrix element, below which two levels have no line


def is_dressed(bench: Bench) -> bool:
    """Return whether a laser mixes the levels, so that the counters' lines lead round in a loop."""
    steps = TopologicalSorter[str]()
    for line in (line for n in (1, 2) for line in bench.lines(n)):
        steps.add(line.upper, line.lower)
    try:
        steps.prepare()
    except CycleError:
        return True
    return False


def one_rung(bench: Bench, levels: Sequence[Level]) -> tuple[Level, ...]:
    """Return the levels by rising energy in the rotating frame. A scheme's are the laboratory's."""
    if isinstance(bench.model, Scheme):
        states, hamiltonian = (
            bench.model.eigenstates(),
            np.asarray(bench.solver.emitter.hamiltonian),
        )
        energies = (np.vdot(states[x.name], hamiltonian @ states[x.name]).real for x in levels)
        levels = [replace(x, energy=float(y)) for x, y in zip(levels, energies, strict=True)]
    return tuple(sorted(levels, key=lambda level: level.energy))


def by_quanta(bench: Bench, levels: Sequence[Level]) -> tuple[tuple[Level, ...], ...]:
    """Return the levels in ascending groups, by the most photons that each can emit in a row.

    In a rotating frame a level can have less energy than the one that it decays to. Where none
    has, or where no order lets all light lead down, the result is empty: energy is then the order.
    """
    if not levels or is_dressed(bench):
        return ()
    energies = np.array([level.energy for level in levels])
    # All channels together may form a loop that those at the counters don't.
    for channels in bench.model.emitter().channels, {bench.channel(1), bench.channel(2)}:
        lower, upper = _steps(bench, levels, channels)
        if (energies[upper] > energies[lower]).all():
            return ()
        quanta = np.zeros(len(levels), int)
        for _ in levels:
            np.maximum.at(quanta, upper, quanta[lower] + 1)
        if (quanta[upper] > quanta[lower]).all():
            rising = np.argsort(energies, kind="stable").tolist()
            groups = ([n for n in rising if quanta[n] == count] for count in np.unique(quanta))
            return tuple(tuple(levels[n] for n in group) for group in groups)
    return ()


def _steps(bench: Bench, levels: Sequence[Level], channels: Iterable[Channel]) -> tuple[Array, ...]:
    """Return the indices of the lower and the upper level of each step that these channels make.

    Of two levels that can each emit to the other in one channel, the stronger sense counts.
    """
    states, operators = bench.model.eigenstates(), map(bench.operator, channels)
    vectors = np.reshape([states[level.name] for level in levels], (len(levels), -1))
    strengths = np.array([abs(vectors.conj() @ x @ vectors.T) ** 2 for x in operators])
    return np.nonzero((strengths - strengths.mT > _FAINTEST * strengths.max()).any(axis=0))
