"""Simulates an honest laboratory's defects at random, and counts the fits that mislead in silence.

Run it as `python -m tests.corrcore.measured.defects_at_random COUNT`.
"""

import sys
from collections import Counter

import numpy as np

from corrcore.measured import Histogram, fit
from corrcore.models import TwoLevelAtom
from tests.corrcore.measured.simulated import means

DEFECTS = ("uneven bins", "a slope", "a shoulder", "spikes", "scaled counts", "few counts")


def simulated(seed):
    """A histogram with up to three defects, their names, and the true g²(0) and recovery time."""
    random = np.random.default_rng(seed)

    def between(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    defects = random.choice(DEFECTS, random.integers(1, 4), replace=False).tolist()
    short, signal, count = between(0.3, 30), random.uniform(0.7, 1), int(between(300, 2000))
    tau = short / between(2, 20) * np.arange(count)
    bunching = between(0.02, 1) if "a shoulder" in defects else 0
    long = short * between(4, 60)

    def g2(t):
        return 1 - (1 + bunching) * np.exp(-abs(t) / short) + bunching * np.exp(-abs(t) / long)

    plateau = between(2, 20) if "few counts" in defects else between(50, 5000)
    zero, jitter = tau[-1] * random.uniform(0.15, 0.85), short * random.uniform(0, 0.2)
    expected = means(g2, tau, plateau, zero, signal, jitter)
    if "a slope" in defects:
        expected *= np.exp(-(tau - zero) / tau[-1] * between(0.02, 1.5))
    if "spikes" in defects:
        for place in random.integers(0, count, random.integers(1, 4)):
            expected[place : place + random.integers(1, 4)] += plateau * between(0.3, 10)
    if "uneven bins" in defects:
        cycle = random.uniform(-1, 1, random.choice([2, 3, 4, 8, count])) * between(0.03, 0.6)
        expected *= np.resize(1 + cycle, count)
    factor = random.choice([9, 2, 0.37, 1 / plateau]) if "scaled counts" in defects else 1
    truth = {"g2_zero": 1 - signal**2, "recovery_time": short}
    return Histogram(tau, factor * random.poisson(np.maximum(expected, 0))), defects, truth


def outcome(seed):
    """What became of a pumped atom's fit to one such histogram."""
    data, defects, truth = simulated(seed)
    try:
        found = fit(data, TwoLevelAtom(drive=0, pump=0.25))
    except ValueError as refusal:
        return "refused", f"{defects}: {refusal}"
    worst = max(abs(found.summary[k] - x) / found.summary_errors[k] for k, x in truth.items())
    kind = "within four errors" if worst <= 4 else "over four errors off"
    return f"{kind}, with {'a' if found.cautions else 'no'} caution", f"{defects}: {worst:.1f}"


if __name__ == "__main__":
    tally = Counter()
    for seed in range(int(sys.argv[1])):
        kind, detail = outcome(seed)
        tally[kind] += 1
        if kind in ("refused", "over four errors off, with no caution"):
            print(seed, kind, detail, flush=True)
    print(*(f"{number:5} {kind}" for kind, number in tally.most_common()), sep="\n")
