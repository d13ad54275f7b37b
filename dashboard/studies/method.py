"""The exact method against the original one, whose sensors have a finite coupling ε."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from corrcore import FiniteCoupling, Sensor, Solver
from dashboard.arrays import Array
from dashboard.cards.cut import CutCard
from dashboard.cards.spectrum import SpectrumCard
from dashboard.cards.traces import TracesCard
from dashboard.charts import words
from dashboard.charts.chart import Chart, Series
from dashboard.compute.accuracy import with_accuracy
from dashboard.compute.bench import Bench
from dashboard.compute.darkness import why_dark
from dashboard.failures import is_refusal
from dashboard.state.inspection import dimension_of
from dashboard.state.needs import (
    FILTERS_IN,
    LORENTZIANS,
    STEADY_LIGHT,
    TWO_PHOTONS,
    Absent,
    Need,
    Shortcut,
    why_not,
)
from dashboard.state.options import Number, rounded
from dashboard.state.snapshot import Snapshot
from dashboard.studies.plan import Stage
from dashboard.studies.points import commonest, ends_if_flat, refused

# The joint state has 16 times the emitter's elements, and its trace costs their cube.
MAX_STATES = 24

SPECTRUM_POINTS, CUT_POINTS, TRACE_POINTS = 60, 24, 41
_STYLES = (("i1", "dotted", "triangle"), ("i2", "dashed", "square"), ("i0", "solid", "circle"))
SHARES = 3, 0.3, 0.03  # of the coupling's scale, at which the curves are compared
LADDER = 1e-3, 10, 9  # the ends and the number of the shares at which the error is followed
FULL_PRECISION = 1e-9
ROUNDING = 1e-13  # a relative difference below this says nothing about ε

_EXACT = "exact"
_AT_MOST = f"The finite-coupling method is run here on at most {MAX_STATES} states"
_AGREEMENT = Absent("For this light the two methods agree to within rounding, at every ε.")


class _Solved(NamedTuple):
    """What one solve gave: a number or a trace, or else NaN and the solver's refusal."""

    value: Any
    refusal: Absent | None = None


def _truncations(snapshot: Snapshot) -> dict[str, float]:
    """Return the least value of each whole parameter, which is what a truncation is set by."""
    options = {key: snapshot.options[key] for key in snapshot.model_class.parameters}
    return {key: x.span[0] for key, x in options.items() if isinstance(x, Number) and x.whole}


_FEW_STATES = Need(
    lambda snapshot: _truncations(snapshot) or dimension_of(snapshot.model_class) <= MAX_STATES,
    Absent(
        f"{_AT_MOST}, and this emitter has more.", Shortcut("Take an atom", model="TwoLevelAtom")
    ),
)


def needs(snapshot: Snapshot) -> tuple[Need, ...]:
    """Return what the comparison needs of a state."""
    return (
        STEADY_LIGHT.because("The finite-coupling method is for a source that shines steadily."),
        _FEW_STATES,
        FILTERS_IN.because(
            "The finite-coupling method couples a sensor to the emitter for each filter, and the "
            "filters are out."
        ),
        LORENTZIANS.because(
            "The finite-coupling method has one sensor for each filter, and that is a Lorentzian."
        ),
        TWO_PHOTONS.because(
            "The methods are compared here for two photons, and three are being counted."
        ),
    )


def question(snapshot: Snapshot) -> Snapshot:
    """Return the settings whose change starts a new comparison, as the other sliders do not.

    A truncation is among them, since it decides whether the emitter is small enough.
    """
    shapes = (key for key in snapshot.options if key.endswith(".shape"))
    keys = "filter.out", "filter.photons", *shapes, *_truncations(snapshot)
    return snapshot.only().changed({key: snapshot[key] for key in keys})


def plan(snapshot: Snapshot) -> list[Stage] | Absent:
    """Return the stages of a comparison at the short delays, or why this state has none."""
    if absent := why_not(needs(snapshot), snapshot):
        return absent
    plain = compared_state(snapshot)
    if _states(plain) > MAX_STATES:
        reason = f"{_AT_MOST}, and this emitter has {_states(plain)}."
        return Absent(reason, _smaller(plain) or _FEW_STATES.otherwise.remedy)
    bench = Bench(plain)
    return why_dark(bench) if bench.is_dark else _Comparison(plain).stages()


def compared_state(snapshot: Snapshot) -> Snapshot:
    """Return the settings that a comparison heeds, so with the short delays and no jitter."""
    return snapshot.only("model", "filter", "spectrum")


def couplings(bench: Bench) -> list[float]:
    """Return the round values of ε at which a bench's curves are compared, the least last."""
    scale = _scale(bench)
    return [rounded(scale * share, scale * share) for share in SHARES]


def _scale(bench: Bench) -> float:
    """Return the coupling well below which the narrower filter leaves the emitter undisturbed."""
    width = min(one.width for one in bench.filters)
    return FiniteCoupling(bench.model.emitter()).coupling_scale(width)


def _states(snapshot: Snapshot) -> int:
    """Return the number of the emitter's states. This builds the model."""
    return snapshot.model.emitter().dimension


def _smaller(snapshot: Snapshot) -> Shortcut | None:
    """Return the click that lowers the truncations just enough, or None if they can't go so low."""
    lower = snapshot
    while _states(lower) > MAX_STATES:
        keys = [key for key, least in _truncations(lower).items() if lower[key] - 1 >= least]
        if not keys:
            return None
        largest = max(keys, key=lower.__getitem__)
        lower = lower.changed({largest: lower[largest] - 1})
    values = {key: lower[key] for key in _truncations(lower) if lower[key] != snapshot[key]}
    return Shortcut(f"Set {words.differences(lower, snapshot)}", values)


class _Comparison:
    """The exact curves of one state, and the solves at a finite coupling to lay over them.

    It keeps arrays and no solver, since its stages travel between processes.
    """

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, bench = snapshot, Bench(snapshot)
        self.first, self.second = (one.sensor for one in bench.filters)
        exact = {
            card.name: with_accuracy(partial(card.compute, bench, False))
            for card in (SpectrumCard(), CutCard(), TracesCard())
        }
        self.spectrum, self.cut, self.traces = (one.data for one in exact.values())
        self.origin = {
            name: words.how_computed("The exact line", one.accuracy) for name, one in exact.items()
        }
        self.scale, self.couplings = _scale(bench), couplings(bench)
        self.ladder = self.scale * np.geomspace(*LADDER)
        self.spectrum_x = _thinned(self.spectrum.frequency, SPECTRUM_POINTS)
        self.cut_x = _thinned(self.cut.frequency, CUT_POINTS)
        self.tau = np.linspace(*snapshot.range("trace"), TRACE_POINTS)

    def stages(self) -> list[Stage]:
        """Return a stage for each thing that is compared, with the slowest last."""
        first, second, least, task = self.first, self.second, self.couplings[-1], self._task
        moved = partial(Sensor, linewidth=first.linewidth, channel=first.channel)
        spectra = [task(least, "spectrum", moved(at)) for at in self.spectrum_x]
        quantities = ("spectrum", first), ("correlation", first, second)
        errors = [task(e, *quantity) for quantity in quantities for e in (0, *self.ladder)]
        cuts = [
            task(epsilon, "correlation", moved(at), second)
            for epsilon, at in product((0, *self.couplings), self.cut_x)
        ]
        trace = task(least, "delayed", first, second, tau=self.tau)
        return [
            Stage("Spectrum", spectra, partial(self._charts, self._spectrum_charts)),
            Stage("Convergence", errors, partial(self._charts, self._convergence_charts)),
            Stage("Cut", cuts, partial(self._charts, self._cut_charts)),
            Stage("g²(τ), the slowest step", [trace], partial(self._charts, self._trace_charts)),
        ]

    def _task(
        self, epsilon: float, quantity: str, *sensors: Sensor, **more: Any
    ) -> Callable[[], _Solved]:
        """Return the task that solves for one quantity, at one coupling."""
        return partial(_solve, self.snapshot, epsilon, quantity, sensors, more)

    def _charts(self, draw: Callable[[Array], list[Chart]], solved: list[_Solved]) -> list[Chart]:
        """Return the charts that `draw` makes of some solves, with their gaps explained."""
        refusal, notes = commonest(x.refusal for x in solved), []
        if refusal:
            count = sum(x.refusal is not None for x in solved)
            notes.append(f"{count} of the {len(solved)} solves left a gap. {refusal.reason}")
        charts = []
        for chart in draw(np.array([x.value for x in solved])):
            compared = [one.y for one in chart.series if one.label != _EXACT]
            if all(np.isnan(y).all() for y in compared):
                charts.append(chart.without_data(refusal or _AGREEMENT))
            else:
                charts.append(replace(chart, notes=(*chart.notes, *notes)))
        return charts

    def _spectrum_charts(self, values: Array) -> list[Chart]:
        """Return the chart of the spectrum, from its values at the least coupling."""
        series = (
            Series(_EXACT, self.spectrum.frequency, self.spectrum.curves[1]),
            Series(_label(self.couplings[-1]), self.spectrum_x, values, "i0", "circle"),
        )
        text = "The line has no ε. Each point is one solve of the emitter and a sensor together."
        labels = words.frequency_label(self.snapshot), words.spectrum_label(self.snapshot)
        chart = Chart("method-spectrum", "Spectrum, both ways", text, *labels, series, log_y=True)
        return [self._with_origin(chart, "spectrum")]

    def _convergence_charts(self, values: Array) -> list[Chart]:
        """Return the chart of the errors, from S and g²: each exactly, and then at every ε."""
        table, unit = values.reshape(2, -1), self.snapshot.model_class.units.frequency
        exact, finite = table[:, :1], table[:, 1:]
        errors = _error(finite, exact) / np.where(exact > 0, exact, np.nan)
        curves = (
            Series("S(ω₁)", self.ladder, errors[0], "i0", "dashed"),
            Series("g²(0)", self.ladder, errors[1]),
        )
        agreeing = [
            curve.label
            for curve, row in zip(curves, table, strict=True)
            if np.isnan(curve.y).all() and not np.isnan(row).any()
        ]
        caution = f"In {agreeing[0]} the methods agree at every ε." if agreeing else ""
        text = (
            "The error of the original method falls as ε², once ε is well below "
            f"√(Γγ/2) = {words.amount(self.scale, unit, 2)}, for the slowest rate γ."
        )
        labels = words.with_unit("ε", unit), "relative error"
        chart = Chart("method-convergence", "Convergence in ε", text, *labels, curves)
        notes = (caution,) if caution else ()
        return [replace(chart, log_x=True, log_y=True, caution=caution, notes=notes)]

    def _cut_charts(self, values: Array) -> list[Chart]:
        """Return the charts of the cut and of its error, from the exact cut and one for each ε."""
        x = self.cut_x
        truth, *rows = values.reshape(-1, len(x))
        curves, errors = [Series(_EXACT, self.cut.frequency, self.cut.values)], []
        for epsilon, row, (colour, dash, marker) in zip(self.couplings, rows, _STYLES, strict=True):
            curves.append(Series(_label(epsilon), x, row, colour, marker))
            errors.append(Series(_label(epsilon), x, _error(row, truth), colour, dash))
        chart = partial(Chart, x_label=words.frequency_label(self.snapshot, "ω₁"), log_y=True)
        text = "Filter 2 stays put while filter 1 scans. A large ε disturbs the emitter."
        tenfold = "Once ε is small, a tenth of the coupling leaves a hundredth of the error."
        both_ways = chart("method-cut", "Cut, both ways", text, y_label="g²(0)")
        return [
            self._with_origin(_with_curves_of_g(both_ways, curves), "cut"),
            chart(
                "method-error",
                "Error along the cut",
                tenfold,
                y_label="|Δg²|",
                series=tuple(errors),
            ),
        ]

    def _trace_charts(self, traces: Array) -> list[Chart]:
        """Return the chart of g²(τ), from its one trace at the least coupling."""
        points = np.broadcast_to(traces[0], self.tau.shape)  # a refusal leaves a single NaN
        series = (
            Series(_EXACT, self.traces.tau, self.traces.curves["total"]),
            Series(_label(self.couplings[-1]), self.tau, points, "i0", "circle"),
        )
        note = "The counters have no jitter here. At τ > 0 counter 1 clicks first."
        text = f"The line is a closed form. The points evolve the emitter and both sensors. {note}"
        labels = words.delay_label(self.snapshot), "g²(τ)"
        chart = Chart("method-trace", "g²(τ), both ways", text, *labels, notes=(note,))
        return [self._with_origin(_with_curves_of_g(chart, series), "traces")]

    def _with_origin(self, chart: Chart, card: str) -> Chart:
        """Return a chart that also gives the route and the error of a card's exact curve."""
        origin = self.origin[card]
        return replace(chart, help=f"{chart.help} {origin}", notes=(*chart.notes, origin))


def _with_curves_of_g(chart: Chart, series: Sequence[Series]) -> Chart:
    """Return a chart with these correlations, and a fixed axis if they are all one flat line."""
    values = np.concatenate([one.y for one in series])
    return replace(chart, series=tuple(series), y_ends=ends_if_flat("correlation", values))


def _label(epsilon: float) -> str:
    """Return the name of the series for one coupling."""
    return f"ε = {words.amount(epsilon)}"


def _solve(
    snapshot: Snapshot, epsilon: float, quantity: str, sensors: tuple[Sensor, ...], more: Any
) -> _Solved:
    """Return a quantity at a coupling, of which 0 stands for the exact method.

    That runs at full precision, since small differences are the point.
    """
    emitter = snapshot.model.emitter()
    method = (
        FiniteCoupling(emitter, epsilon, progress=False)
        if epsilon
        else Solver(emitter, rtol=FULL_PRECISION, progress=False)
    )
    try:
        result = getattr(method, quantity)(*sensors, **more)
    except ValueError as error:
        if not is_refusal(error):
            raise
        return _Solved(np.nan, refused(str(error)))
    return _Solved(result.total if quantity == "delayed" else result)


def _error(finite: Array, exact: Array) -> Array:
    """Return the size of the difference between the methods, or NaN where it is only rounding."""
    difference = abs(finite - exact)
    return np.where(difference > ROUNDING * abs(exact), difference, np.nan)


def _thinned(grid: Array, count: int) -> Array:
    """Return so many of a resolving grid's points, which still crowd around the lines."""
    return np.asarray(grid[np.linspace(0, len(grid) - 1, count).astype(int)])
