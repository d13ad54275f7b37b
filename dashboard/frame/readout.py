"""The numbers for the chosen filters."""

import math
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement

import numpy as np

from corrcore.models import Transition
from dashboard.frame.bench import Bench, Filter
from dashboard.frame.trace import GRID_POINTS, one_side, orders

ASYMMETRY_POINTS = GRID_POINTS // 2  # at least: the grid adds more wherever the trace is fast

_ZERO = 1e-9  # with no filter, a correlation below this is zero within its error


@dataclass(frozen=True)
class Readout:
    filters: tuple[Filter, ...]
    lines: tuple[tuple[Transition, ...], ...]  # that each filter can sit on
    cautions: tuple[str, ...]
    correlation: float = math.nan
    asymmetry: float = math.nan
    cauchy_schwarz: float = math.nan
    light: float = math.nan  # the share of its channel's that filter 1 passes
    photons: float = math.nan  # of a shot, behind filter 1
    indistinguishability: float = math.nan


def without_numbers(bench: Bench) -> Readout:
    lines = tuple(bench.lines(n)[:16] for n in range(1, len(bench.filters) + 1))
    return Readout(bench.filters, lines, bench.cautions())


def readout(bench: Bench) -> Readout:
    correlation = bench.solver.correlation
    first, second, *third = (one.sensor for one in bench.filters)
    if bench.is_dark:
        return without_numbers(bench)
    if not bench.is_out and (first.linewidth, first.channel) == (second.linewidth, second.channel):
        both = bench.scan(1, [one.frequency for one in bench.filters[:2]])  # one request is quicker
        (own1, pair), (_, own2) = np.asarray(correlation(both, both)).tolist()
    else:
        own1, pair, own2 = (
            correlation(*two) for two in combinations_with_replacement((first, second), 2)
        )
    return replace(
        without_numbers(bench),
        correlation=_snapped(float(correlation(first, second, *third)) if third else pair, bench),
        asymmetry=asymmetry(bench),
        cauchy_schwarz=_ratio(pair**2, own1 * own2, _ZERO**2 if bench.is_out else 0),
        light=float(bench.solver.flux(first)) / bench.light(1),
    )


def _snapped(value: float, bench: Bench) -> float:
    return 0.0 if bench.is_out and value < _ZERO else value


def _ratio(top: float, bottom: float, zero: float) -> float:
    if bottom > zero:
        return top / bottom
    return math.inf if top > zero else math.nan


def asymmetry(bench: Bench) -> float:
    """Over the short window: the pairs with filter 1 first, less the others, as a share of all."""
    solver, reach, pairs = bench.solver, bench.model.detection.delays[0], {}
    for sign, order in orders(bench).items():
        trace = one_side(solver, order, 0, reach, ASYMMETRY_POINTS, 0)
        pairs[sign] = np.trapezoid(trace.total, trace.tau)
    return float((pairs[1] - pairs[-1]) / (pairs[1] + pairs[-1]))
