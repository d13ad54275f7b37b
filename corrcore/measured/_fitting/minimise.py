"""The least Poisson deviance near a start, by Fisher scoring with Levenberg–Marquardt damping."""

import math
from typing import NamedTuple

import numpy as np

from corrcore._types import Array
from corrcore.measured._fitting.bins import Bins, positive
from corrcore.measured._fitting.formula import JITTER, PLATEAU, SIGNAL, UNIT, ZERO, Formula

_LONGEST_STEP = 1.5  # in a logarithm, or in a coordinate of the model
_LEAST_FELT_JITTER = 0.1  # in bins
_LEAST_DAMPING, _MOST_DAMPING = 1e-8, 1e6


class Minimum(NamedTuple):
    point: Array
    deviance: float
    has_converged: bool = True


def deviance_at(formula: Formula, bins: Bins, point: Array) -> float:
    """Return the deviance, or infinity where the model can't be built or solved."""
    try:
        return bins.deviance(formula.means(point, bins))
    except ValueError:
        return math.inf


def minimise(
    formula: Formula,
    bins: Bins,
    start: Array,
    free: list[int],
    tolerance: float = 1e-3,
    most_steps: int = 60,
    to_beat: float = math.inf,
) -> Minimum:
    """Return the least deviance that the `free` coordinates reach from a start, within bounds.

    The descent ends when a step gains less than `tolerance`. It is given up once its pace shows
    that it will not get below the deviance `to_beat`.
    """
    point, damping = np.clip(start, formula.lower, formula.upper), 1e-3
    deviance, slow_steps = deviance_at(formula, bins, point), 0
    for taken in range(most_steps):
        try:
            information, score, weights = _local_parabola(formula, bins, point, free)
        except ValueError:
            return Minimum(point, deviance, has_converged=False)
        full = _step(formula, point, free, information, score, _LEAST_DAMPING * weights)
        if (2 * score - information @ full) @ full < tolerance:
            return Minimum(point, deviance)
        while True:
            step = _step(formula, point, free, information, score, damping * weights)
            trial = point.copy()
            trial[free] += step
            trial = np.clip(trial, formula.lower, formula.upper)
            gain = deviance - deviance_at(formula, bins, trial)
            if gain > 0:
                break
            damping = max(10 * damping, 1e-4)
            if damping > _MOST_DAMPING:
                return Minimum(point, deviance)
        foreseen = (2 * score - information @ step) @ step
        damping = max(damping / 10, _LEAST_DAMPING) if gain > foreseen / 2 else 3 * damping
        point, deviance = trial, deviance - gain
        slow_steps = slow_steps + 1 if gain < tolerance else 0
        if slow_steps == 3:
            return Minimum(point, deviance)
        if taken >= 2 and deviance - 3 * max(gain, float(foreseen)) > to_beat:
            break
    return Minimum(point, deviance, has_converged=False)


def _local_parabola(
    formula: Formula, bins: Bins, point: Array, free: list[int]
) -> tuple[Array, Array, Array]:
    """Return Fisher's information and the score at a point, and the weights of the damping."""
    means = positive(formula.means(point, bins))
    rows = formula.derivatives(point, bins, free)
    information, score = (rows / means) @ rows.T, rows @ (bins.counts / means - 1)
    # The curve may be even in a parameter such as a detuning, whose derivative then vanishes at 0.
    # Damping in proportion to that derivative would not restrain it.
    is_signed = [n > UNIT and formula.coordinates[n].kind == "linear" for n in free]
    feature = np.sum((means - formula.value(point, PLATEAU) * bins.sizes) ** 2 / means)
    weights = np.maximum(information.diagonal(), np.where(is_signed, 100 * feature, 0))
    return information, score, weights


def _step(
    formula: Formula,
    point: Array,
    free: list[int],
    information: Array,
    score: Array,
    damping: Array,
) -> Array:
    """Return the damped step. A coordinate that would pass a limit stops, and the rest adjust."""
    longest = np.where(np.isin(free, (ZERO, SIGNAL, JITTER)), math.inf, _LONGEST_STEP)
    least = np.maximum((formula.lower - point)[free], -longest)
    # The bins feel no change of a jitter far below their width, so it must not leap down to there.
    if JITTER in free and point[JITTER] > _LEAST_FELT_JITTER**2:
        least[free.index(JITTER)] *= 0.94
    most = np.minimum((formula.upper - point)[free], longest)
    damped = information + np.diag(damping)
    norms = np.sqrt(damped.diagonal())
    is_pinned = ((least >= 0) & (score < 0)) | ((most <= 0) & (score > 0))
    step, moves = np.zeros(len(free)), (norms > 1e-100) & ~is_pinned
    while moves.any():
        matrix = damped[np.ix_(moves, moves)] / np.outer(norms[moves], norms[moves])
        pull = (score - information @ np.where(moves, 0, step))[moves] / norms[moves]
        step[moves] = np.linalg.solve(matrix, pull) / norms[moves]
        allowed = np.clip(step, least, most)
        if (allowed == step).all():
            break
        first = np.argmin(np.where(allowed != step, allowed / np.where(step, step, 1), math.inf))
        step[first], moves[first] = allowed[first], False
    return step
