"""The indistinguishability M = ∫∫|G¹(t, t')|² dt dt' / N², where G¹ = ⟨a†(t') a(t)⟩."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from scipy import sparse

from corrcore._hierarchy.labels import EMPTY, Index, labels_of
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._pulsed.counting import counts
from corrcore._pulsed.driven_system import evaluate
from corrcore._pulsed.equations import Equations
from corrcore._pulsed.free_evolution import FreeEvolution
from corrcore._pulsed.shot import Shot
from corrcore._pulsed.timeline import NODES, WEIGHTS, powers_of
from corrcore._pulsed.two_times import ORIGINS, Regression, TwoTimeEvolution
from corrcore._types import Array

# For each origin, the powers of the nodes of the rest of its step.
_AT_LATER_NODES = powers_of(np.outer(1 - ORIGINS, NODES))


def indistinguishability(shot: Shot, sensors: Sequence[HierarchySensor]) -> float:
    """Return M for the light behind a filter of one frequency, on the fields of these sensors.

    Their intensities add, so each two of them have a G¹ of their own, and the |G¹|² add.
    """
    regressions = {pair: _regression(shot, *pair) for pair in product(sensors, repeat=2)}
    largest = max(shot.emitter.dipole(x.channel) for x in sensors)
    weights = {x: (shot.emitter.dipole(x.channel) / largest) ** 2 for x in sensors}

    def photons(level: int) -> float:
        return float(sum(weights[x] * counts(shot, [x], level)[0, 0] for x in sensors))

    def compute(level: int, _: Array) -> Array:
        duration = shot.duration(sensors, photons(0), level)
        power = sum(
            weights[ket] * weights[bra] * _power(TwoTimeEvolution(shot, both, duration, level))
            for (ket, bra), both in regressions.items()
            if both.second.size
        )
        return np.array([2 * power / photons(level) / photons(level)])

    return float(shot.verified(compute, 1, sensors[:1], 0)[0])


def _regression(shot: Shot, earlier: HierarchySensor, later: HierarchySensor) -> Regression:
    """Return the systems for G¹, with one sensor's counted field for a(t) and another's for a†."""
    sensors = list(dict.fromkeys([earlier, later]))
    first, stages = Equations(shot.emitter, sensors), np.array(later.filter.lagging)
    bras = labels_of([later]).label(0, 0 * stages, stages)
    second = Equations(shot.emitter, [later], traced=bras[1:].tolist())
    waiting = first.labels.label(len(sensors) - 1, 0 * stages, stages)
    source = second.blocks(bras).T @ first.counted([Index(0, on_bra=False)], waiting)
    observer = second.counted([Index(0, on_bra=True)], np.array([EMPTY]), is_traced=True)
    # A source is not Hermitian, so it stays complex.
    problem = first.problem(shot.initial, source)._replace(observers=source @ first.to_complex)
    return Regression(problem, second.system, observer).pruned()


def _power(evolution: TwoTimeEvolution) -> float:
    """Return ∫∫|G¹|² over t < t'."""
    # After the pulses the integral over t' is a quadratic form, the observer's Gramian. It comes
    # first, so that one which is too large is refused at once.
    free, observer, seen = evolution.second.free, evolution.observer[0], evolution.seen
    backwards, total = FreeEvolution(free.generator.T, free.stretch), 0.0
    identity = sparse.eye_array(len(observer), format="csr")
    form = backwards.gramian(observer, identity[seen], evolution.duration)
    for step, series, origins, _ in evolution.readings():
        squares = abs(evaluate(series, _AT_LATER_NODES[origins])[..., 0]) ** 2
        total += step.length * ((1 - ORIGINS[origins]) @ squares @ WEIGHTS)
    # The form acts on the sources from under the pulses, and on those that come later.
    earlier, sources = evolution.basis[:, seen], evolution.sources[seen]
    later = evolution.first.free.gramian(evolution.state, sources, evolution.duration)
    return float(total + (form * (earlier.T @ earlier.conj() + later)).sum().real)
