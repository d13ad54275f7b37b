"""The fit of an atom to a histogram, beside SciPy's fit of its closed form."""

import math
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import least_squares
from scipy.special import log_ndtr, xlogy

from benchmarks.solver import medians, recording
from corrcore._types import Array
from corrcore.measured import Histogram, fit
from corrcore.models import ShelvingEmitter, TwoLevelAtom

ATOM = TwoLevelAtom(drive=0, pump=0.25)
RECOVERY = 0.8  # of that atom, in its unit of time
_TRUTH = {"plateau": 100.0, "zero": 71.23, "signal": 0.9, "jitter": 0.5, "unit": 5.0}
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


def closed_form(
    tau: Array, plateau: float, zero: float, signal: float, jitter: float, unit: float
) -> Array:
    """Return the mean counts of the atom's blurred dip, by Gauss's rule in each bin."""
    times = (tau[:, None] + (tau[1] - tau[0]) / 2 * _NODES - zero) / (RECOVERY * unit)
    if sigma := jitter / (RECOVERY * unit):
        dip = sum(np.exp(sigma**2 / 2 - t + log_ndtr(t / sigma - sigma)) for t in (times, -times))
    else:
        dip = np.exp(-abs(times))
    return np.asarray(plateau * (1 - signal**2 * np.dot(dip, _WEIGHTS) / 2))


def by_scipy(data: Histogram) -> float:
    """Return the least deviance of the closed form, from a start at the true values."""

    def roots(values: Array) -> Array:
        counts, means = data.counts, closed_form(data.tau, *values)
        deviances = 2 * (xlogy(counts, counts / means) - counts + means)
        return np.asarray(np.sign(counts - means) * np.sqrt(np.maximum(deviances, 0)))

    bounds = [0, -math.inf, 0, 0, 0], [math.inf, math.inf, 1, math.inf, math.inf]
    return float(2 * least_squares(roots, [*_TRUTH.values()], bounds=bounds, x_scale="jac").cost)


def _histogram(bins: int) -> Histogram:
    tau = 0.1 * np.arange(bins)
    return Histogram(tau, np.random.default_rng(0).poisson(closed_form(tau, **_TRUTH)))


def run(quick: bool = False) -> None:
    rounds = 1 if quick else 5
    for bins in (2000, 65536) if quick else (2000, 65536, 10**6):
        data, ours, theirs = _histogram(bins), list[Any](), list[Any]()
        works = {
            "fit": partial(recording, ours, partial(fit, data, ATOM)),
            "SciPy": partial(recording, theirs, partial(by_scipy, data)),
        }
        took = medians(works, rounds if bins < 10**6 else 1)
        assert abs(ours[-1].deviance - theirs[-1]) < 0.01
        target = " (target: under 2 s)" if bins == 2000 else ""
        label = f"an atom, {bins:,} bins"
        print(f"{label:<36}{took['fit']:7.3f} s{target}; SciPy {took['SciPy']:.3f} s", flush=True)
    data = _histogram(2000)
    shelf = ShelvingEmitter(pump=0.25, shelving=0.2, deshelving=0.1)
    counts = np.random.default_rng(0).poisson(fit(data, shelf, fixed=_TRUTH).curve)
    shoulders, rates = Histogram(data.tau, counts), ["shelving", "deshelving"]
    others = {
        "the curve alone, 2,000 bins": partial(fit, data, ATOM, fixed=_TRUTH),
        "an atom and its pump": partial(fit, data, ATOM, ["pump"], fixed={"unit": 10}),
        "an atom alone": partial(fit, data, ATOM),
        "  with 3 rates that add nothing": partial(fit, data, ATOM, ["pump", "decay", "dephasing"]),
        "a shelf alone": partial(fit, shoulders, shelf),
        "  with two of its rates": partial(fit, shoulders, ShelvingEmitter(pump=0.25), rates),
        "  with 2 more that add nothing": partial(fit, shoulders, shelf, ["pump", "decay", *rates]),
    }
    for label, seconds in medians(others, rounds).items():
        print(f"{label:<36}{seconds:7.3f} s")
