"""Checks the fast route against slower ones, and replaces what it got wrong.

Error bounds are too gloomy to use: the dimer's map cancels eight digits on paper and loses
four. So errors are measured, on the points that are most at risk.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from corrcore._core.extended import GAIN
from corrcore._core.routes import DirectRoute, Routes
from corrcore._types import Array
from corrcore.errors import PrecisionError

# Values at some points, one row each. A row may hold several parts of one sum.
Evaluate = Callable[[DirectRoute, Array], Array]

SAMPLE = 8

# A sample has to agree this much better than is asked, to vouch for the points around it.
MARGIN = 0.1


def agree(values: Array, truth: Array, rtol: float) -> bool:
    error, scale = abs(values - truth), abs(truth)
    if truth.ndim > 1:
        error, scale = error.sum(axis=1), abs(truth.sum(axis=1))
    return bool((error <= MARGIN * rtol * scale).all())


def carefully(
    evaluate: Evaluate,
    points: Array,
    candidates: Sequence[DirectRoute],
    routes: Routes,
    rtol: float,
) -> Array:
    """Values by the first candidate that matches extended precision on a sample."""
    sample = points[np.unique(np.linspace(0, len(points) - 1, SAMPLE).astype(int))]
    truth = evaluate(routes.extended, sample)
    for route in candidates:
        rough = evaluate(route, sample)
        if agree(rough, truth, rtol):
            return truth if len(sample) == len(points) else evaluate(route, points)
    # Extended precision mostly errs as doubles do, but by GAIN times as much. Elements far
    # smaller than their neighbours gain less, and only a second run shows that.
    guesses = truth + GAIN * np.nan_to_num(rough - truth), evaluate(routes.rephased, sample)
    if not all(agree(guess, truth, rtol / MARGIN / 2) for guess in guesses):
        raise PrecisionError(
            f"the result must be resolved to a relative {rtol:g}, but it is lost in rounding even "
            "with 29 digits: the light is too faint, or a linewidth too extreme for the emitter"
        )
    return truth if len(sample) == len(points) else evaluate(routes.extended, points)


def mend(values: Array, risk: Array, evaluate: Evaluate, routes: Routes, rtol: float) -> None:
    """Recompute `values` in place, riskiest first, until a whole batch needs no change."""
    for number, batch in enumerate(suspects(risk)):
        # The first few points need the margin twice to vouch for the rest on their own.
        enough = rtol * MARGIN if number == 0 and len(batch) < len(risk) else rtol
        if number < 2:
            check = evaluate(routes.refined, batch)
            if agree(values[batch], check, enough):
                return
            if agree(values[batch], check, rtol):
                continue
        better = carefully(evaluate, batch, (routes.refined, routes.inverted), routes, rtol)
        if agree(values[batch], better, enough):
            return
        values[batch] = better


def suspects(risk: Array) -> Iterator[Array]:
    """Every point, in growing batches.

    Cancellation ruins the faintest points, and an inexact eigenvalue the brightest, so batches
    draw on both ends of `risk`, and on points spread between them.
    """
    count = len(risk)
    if count <= SAMPLE:
        yield np.arange(count)
        return
    risk = np.where(np.isfinite(risk), risk, np.inf)
    waiting, size = np.ones(count, bool), SAMPLE
    while len(left := np.flatnonzero(waiting)) > size:
        ends = np.argpartition(risk[left], (size // 8, len(left) - size // 2))
        spread = (np.arange(1, size * 3 // 8 + 1) * 0.6180339887 % 1 * len(left)).astype(int)
        batch = left[np.unique(np.r_[ends[: size // 8], ends[-size // 2 :], spread])]
        yield batch
        waiting[batch], size = False, size * 4
    yield left
