"""The strip of numbers above the cards, and all else that every page says about its light."""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np

from dashboard.cards.card import Part, Script
from dashboard.charts.script_lines import in_order
from dashboard.compute.bench import Bench
from dashboard.compute.counting import chance_pairs, per_second
from dashboard.compute.delays import GRID_POINTS, one_side, orders
from dashboard.compute.frame import Frame
from dashboard.compute.readout import Readout, without_numbers
from dashboard.compute.why import term_numbers
from dashboard.state.needs import FEW_STAGES
from dashboard.state.options import spelled
from dashboard.state.schema import OF_TERMS

ASYMMETRY_POINTS = GRID_POINTS // 2  # at least: the grid adds more wherever the trace is fast

_PAIRS_FUNCTION = f'''def pairs(*sensors, within):
    """The area under the trace, up to that delay."""
    tau = solver.delay_grid(*sensors, start=0, stop=within, points={ASYMMETRY_POINTS})
    return np.trapezoid(solver.delayed(*sensors, tau=tau).total, tau)'''

_EQUATIONS = (
    (
        "What is plotted",
        "Every plot is for the steady state. The spectrum is one sensor's population n. The "
        "correlation compares joint clicks with chance. At the first click the later photon is "
        "already in its filter (I0), partly in it (I1), or not yet emitted (I2).",
        r"S(\omega) = \frac{\Gamma}{2\pi}\operatorname{Tr}\rho_{1,1}, \qquad g^{(2)}(\tau) ="
        r" \frac{\langle{:}\,n_1(0)\,n_2(\tau)\,{:}\rangle}{\langle n_1\rangle\langle n_2\rangle}"
        r" = I_0 + I_1 + I_2",
    ),
    (
        "The readout",
        "The asymmetry A is taken over the short window, up to the delay T. A ratio R above 1 is "
        "beyond any classical light.",
        r"A = \frac{\int_0^T [g(\tau) - g(-\tau)]\,d\tau}{\int_0^T [g(\tau) + g(-\tau)]\,d\tau},"
        r" \qquad R = \frac{g_{12}(0)^2}{g_{11}(0)\,g_{22}(0)}",
    ),
)


class ReadoutPart(Part):
    """It is part of every frame. Its coarse form has the filters' places, but no numbers.

    Attributes:
        numbers: Those that the Explore tab shows.
        others: The further ones that it can compute.
        swept: The number that a sweep draws beside g², unless another is chosen.
        sweep_note: What a sweep says about the pixels of its spectra.
        equations: A title, a text and TeX for each section that the Equations tab adds.
    """

    name = "readout"
    settings = ("model", "filter", "view.why")
    needs_light = False
    numbers = "correlation", "asymmetry", "cauchy_schwarz"
    others: tuple[str, ...] = ("light", "pairs", *OF_TERMS)
    swept = "asymmetry"
    sweep_note = "A pixel that holds a line shows that line's peak."
    equations = _EQUATIONS

    def compute(self, bench: Bench, is_coarse: bool) -> Readout:
        if is_coarse or not _has_numbers(bench):
            return without_numbers(bench)
        correlation = bench.solver.correlation
        first, second, *third = (one.sensor for one in bench.filters)
        if not bench.is_out and replace(first, frequency=second.frequency) == second:
            # One request for all three is quicker.
            both = bench.scan(1, [one.frequency for one in bench.filters[:2]])
            (own1, pair), (_, own2) = np.asarray(correlation(both, both)).tolist()
        else:
            own1, pair, own2 = (
                correlation(*two) for two in combinations_with_replacement((first, second), 2)
            )
        ahead, behind = areas(bench)
        pairs = per_second(bench, chance_pairs(bench, first, second) * (ahead + behind))
        numbers = replace(
            without_numbers(bench),
            correlation=float(correlation(first, second, *third) if third else pair),
            asymmetry=asymmetry(bench),
            cauchy_schwarz=_ratio(pair**2, own1 * own2),
            light=float(bench.solver.flux(first)) / bench.light(1),
            pairs=math.nan if third else float(pairs),
        )
        if bench.snapshot["view.why"] and not third:
            with suppress(ValueError):  # the card says why there are no terms
                numbers = replace(numbers, **term_numbers(bench))
        return numbers

    def number(self, bench: Bench, name: str) -> float:
        """Return one of its numbers. The correlation alone takes a fraction of the work."""
        if name in OF_TERMS and name in self.others and bench.photons == 2 and not bench.is_dark:
            return float(term_numbers(bench)[name])
        if name != "correlation" or not _has_numbers(bench):
            return float(getattr(self.compute(bench, False), name))
        return float(bench.source.solver.correlation(*(one.sensor for one in bench.filters)))

    def solver_lines(self, model: str) -> list[str]:
        """Return the lines of a script that make the solver, given the source of its model."""
        return [f"model = {model}", "solver = Solver(model.emitter())"]

    def script(self, frame: Frame) -> Script:
        """Return lines that print those of its numbers that are defined."""
        numbers, lines = frame.readout, ["g = solver.correlation"]
        if math.isnan(numbers.light):
            return Script()
        forward, backward = (in_order(frame, *("filter1", "filter2")[::way]) for way in (1, -1))
        lines.append(f'print("correlation", g({forward}))')
        has_asymmetry = math.isfinite(numbers.asymmetry)
        if has_asymmetry:
            reach = spelled(float(frame.snapshot.model_class.detection.delays[0]))
            lines += [
                f"ahead = pairs({forward}, within={reach})",
                f"behind = pairs({backward}, within={reach})",
                'print("asymmetry", (ahead - behind) / (ahead + behind))',
            ]
        if math.isfinite(numbers.cauchy_schwarz):
            ratio = "g(filter1, filter2) ** 2 / g(filter1, filter1) / g(filter2, filter2)"
            lines.append(f'print("Cauchy-Schwarz", {ratio})')
        return Script(lines, functions=[_PAIRS_FUNCTION] if has_asymmetry else [])


def _has_numbers(bench: Bench) -> bool:
    """Return whether a bench has light, and filters that the page can solve for."""
    return not bench.is_dark and bool(FEW_STAGES.is_met(bench.snapshot))


def _ratio(top: float, bottom: float) -> float:
    """Return top/bottom. If the bottom is zero that is ∞, or NaN if the top is too."""
    if bottom:
        return top / bottom
    return math.inf if top else math.nan


def asymmetry(bench: Bench) -> float:
    """Return the short window's pairs with filter 1 first, less the others, as a share of all."""
    ahead, behind = areas(bench)
    return (ahead - behind) / (ahead + behind) if ahead + behind else math.nan


def areas(bench: Bench) -> tuple[float, float]:
    """Return the area under the trace within the short window, for τ > 0 and for τ < 0."""
    reach, order = bench.model.detection.delays[0], orders(bench)
    ahead, behind = (
        one_side(bench.solver, order[x], 0, reach, ASYMMETRY_POINTS, 0) for x in (1, -1)
    )
    return float(np.trapezoid(ahead.total, ahead.tau)), float(
        np.trapezoid(behind.total, behind.tau)
    )
