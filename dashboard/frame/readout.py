"""The numbers for the chosen filters."""

from dataclasses import dataclass

import numpy as np

from corrcore.models import Transition
from dashboard.frame.bench import Bench, Filter
from dashboard.frame.trace import both_signs

ASYMMETRY_POINTS = 200


@dataclass(frozen=True)
class Readout:
    filters: tuple[Filter, ...]
    lines: tuple[tuple[Transition, ...], ...]  # that each filter can sit on
    correlation: float
    asymmetry: float
    cauchy_schwarz: float
    cautions: tuple[str, ...]


def readout(bench: Bench) -> Readout:
    correlation, filters = bench.solver.correlation, bench.filters
    first, second, *third = (one.sensor for one in filters)
    pair = correlation(first, second)
    return Readout(
        filters,
        tuple(bench.lines(n)[:16] for n in range(1, len(filters) + 1)),
        correlation(first, second, *third) if third else pair,
        asymmetry(bench),
        pair**2 / (correlation(first, first) * correlation(second, second)),
        bench.cautions(),
    )


def asymmetry(bench: Bench) -> float:
    """Over the short window: the pairs with filter 1 first, less the others, as a share of all."""
    delays = np.linspace(0, bench.model.detection.delays[0], ASYMMETRY_POINTS + 1)[1:]
    tau = np.r_[-delays[::-1], delays]
    total = both_signs(bench, bench.solver.delayed, tau, ("total",))["total"]
    return float(np.sign(tau) @ total / total.sum())
