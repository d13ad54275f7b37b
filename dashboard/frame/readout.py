"""The numbers for the chosen filters."""

from dataclasses import dataclass

import numpy as np

from corrcore.models import Transition
from dashboard.frame.bench import Bench, Filter
from dashboard.frame.trace import orders

ASYMMETRY_POINTS = 250  # at least: the grid adds more wherever the trace is fast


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
    solver, reach, pairs = bench.solver, bench.model.detection.delays[0], {}
    for sign, order in orders(bench).items():
        tau = solver.delay_grid(*order, start=0, stop=reach, points=ASYMMETRY_POINTS)
        pairs[sign] = np.trapezoid(solver.delayed(*order, tau=tau).total, tau)
    return float((pairs[1] - pairs[-1]) / (pairs[1] + pairs[-1]))
