"""The indistinguishability M = ∫∫|G¹(t, t')|² dt dt' / N², where G¹ = ⟨a†(t') a(t)⟩."""

import numpy as np
from scipy import sparse

from corrcore._linear.arithmetic.maps import submatrix
from corrcore._pulsed.counting import counts
from corrcore._pulsed.driven_system import evaluate
from corrcore._pulsed.equations import Detector, Equations
from corrcore._pulsed.shot import Problem, Shot
from corrcore._pulsed.timeline import NODES, WEIGHTS
from corrcore._pulsed.two_times import Regression, TwoTimeEvolution
from corrcore._types import Array

_EMPTY, _KET, _BRA, _EXCITED = range(4)


def indistinguishability(shot: Shot, detector: Detector) -> float:
    """Return M for the light behind a detector of one frequency."""
    regression = _regression(shot, detector)

    def compute(level: int, _: Array) -> Array:
        photons = counts(shot, [detector], level)[0]
        duration = shot.duration([detector], counts(shot, [detector], 0)[0, 0], level)
        power = _power(shot, regression.at_level(level), duration, level)
        return np.asarray(2 * power / photons / photons)

    return float(shot.verified(compute, 1, 0)[0])


def _regression(shot: Shot, detector: Detector) -> Regression:
    """Return the systems for G¹. Behind a filter, the sensor's own field stands for a."""
    if detector.is_plain:
        first = second = shot.alone()[0]
        on_ket, on_bra, _ = shot.emitter.emission(detector.channel)
        source, observer = on_ket, (shot.emitter.trace @ on_bra).tocsr()
    else:
        first = Equations(shot.emitter, [detector])
        second = Equations(shot.emitter, [detector], traced=_BRA)
        source = second.blocks([_EMPTY, _BRA]).T @ first.blocks([_KET, _EXCITED])
        observer = second.traces(_BRA)
    problem = Problem(
        first.real_system(), first.real_start(shot.initial), sparse.csr_array((0, first.size))
    )
    return Regression.pruned(
        problem, [(source @ first.to_complex).tocsr()], second.system, observer
    )


def _power(shot: Shot, regression: Regression, duration: float, level: int) -> float:
    """Return ∫∫|G¹|² over t < t'."""
    evolution, total = TwoTimeEvolution(shot, regression, duration, level), 0.0
    for step, series, origins, _ in evolution.readings():
        left = 1 - origins  # of the step, after each row's start
        squares = abs(evaluate(series, np.outer(left, NODES))[..., 0]) ** 2
        total += step.length * (left @ squares @ WEIGHTS)
    # After the pulses the integral over t' is a quadratic form, the observer's Gramian. It acts on
    # the sources from under the pulses, and on those that come later.
    first, second, observer = regression
    seen = np.flatnonzero(second.free.seen_by(observer))
    sources, earlier = first.observers[seen], evolution.basis[:, seen]
    later = first.system.free.gramian(evolution.state, sources, duration)
    identity = submatrix(sparse.eye_array(second.size, format="csr"), seen, slice(None))
    form = second.free.transposed().gramian(observer[0], identity, duration)
    return float(total + (form * (earlier.T @ earlier.conj() + later)).sum().real)
