"""How often the errors of `fit` hold the truth, and how often its cautions are false alarms."""

import math

import numpy as np

from benchmarks.fits import ATOM, closed_form
from corrcore.measured import Histogram, fit

_USUAL = {"plateau": 200.0, "zero": 41.23, "signal": 0.9, "jitter": 0.5, "unit": 5.0}
_CASES: dict[str, tuple[int, dict[str, float]]] = {  # the bins in 100 ns, and what differs
    "1000 counts a bin": (1000, {"plateau": 1000}),
    "50 counts a bin": (1000, {"plateau": 50}),
    "3 counts a bin": (1000, {"plateau": 3}),
    "0.3 counts a bin": (10000, {"plateau": 0.3}),
    "no jitter": (1000, {"jitter": 0}),
    "no background": (1000, {"signal": 1}),
    "neither": (1000, {"jitter": 0, "signal": 1}),
}


def run(quick: bool = False) -> None:
    repeats, rng = 20 if quick else 300, np.random.default_rng(0)
    print(f"{'':<20}", *(f"{x:>8}" for x in (*_USUAL, "past 3σ", "infinite", "misfits")))
    for label, (bins, changes) in _CASES.items():
        tau, truth = 100 / bins * np.arange(bins), _USUAL | changes
        means = closed_form(tau, **truth)
        fits = [fit(Histogram(tau, rng.poisson(means)), ATOM) for _ in range(repeats)]
        misses = abs(np.array([[x.values[k] - truth[k] for k in truth] for x in fits]))
        errors = np.array([[x.errors[k] for k in truth] for x in fits])
        shares = (misses <= errors).mean(axis=0)
        rare = np.mean(misses > 3 * errors), np.isinf(errors).mean()
        misfits = sum(any("does not fit" in text for text in x.cautions) for x in fits)
        cells = [*(f"{x:8.0%}" for x in shares), *(f"{x:8.1%}" for x in rare), f"{misfits:8}"]
        print(f"{label:<20}", *cells, flush=True)
    noise = (Histogram(np.arange(1000), rng.poisson(20, 1000)) for _ in range(repeats))
    features = sum(fit(data, ATOM).errors["zero"] < math.inf for data in noise)
    print(f"flat noise taken for a dip: {features}; each line is of {repeats} histograms")
