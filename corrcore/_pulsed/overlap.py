"""The indistinguishability M = ∫∫|G¹(t, t')|² dt dt' / N², where G¹ = ⟨a†(t') a(t)⟩."""

import numpy as np
from scipy import sparse

from corrcore._hierarchy.labels import EMPTY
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


def indistinguishability(shot: Shot, sensor: HierarchySensor) -> float:
    """Return M for the light behind a sensor of one frequency."""
    regression = _regression(shot, sensor)

    def compute(level: int, _: Array) -> Array:
        photons = counts(shot, [sensor], level)[0]
        duration = shot.duration([sensor], counts(shot, [sensor], 0)[0, 0], level)
        power = _power(TwoTimeEvolution(shot, regression, duration, level))
        return np.asarray(2 * power / photons / photons)

    return float(shot.verified(compute, 1, [sensor], 0)[0])


def _regression(shot: Shot, sensor: HierarchySensor) -> Regression:
    """Return the systems for G¹. Behind a filter, the sensor's own field stands for a."""
    if sensor.is_plain:
        first = second = shot.alone()[0]
        source, on_bra, _ = shot.emitter.emission(sensor.channel)
        observer = shot.emitter.trace @ second.blocks([EMPTY], on_bra)
    else:
        first = Equations(shot.emitter, [sensor])
        ket, bra = first.labels.label(0, ket=1, bra=0), first.labels.label(0, ket=0, bra=1)
        second = Equations(shot.emitter, [sensor], traced=bra)
        source = second.blocks([EMPTY, bra]).T @ first.blocks([ket, first.labels.top])
        observer = second.blocks([bra], shot.emitter.trace)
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
