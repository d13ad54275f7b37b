"""The exact method against the original one, whose sensors have a finite coupling ε."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from corrcore import FiniteCoupling, Sensor, Solver
from dashboard.arrays import Array
from dashboard.cards.cut import CutCard
from dashboard.cards.spectrum import SpectrumCard
from dashboard.cards.traces import TracesCard
from dashboard.charts import words
from dashboard.charts.chart import Chart, Series
from dashboard.compute.bench import Bench
from dashboard.state.inspection import dimension_of
from dashboard.state.needs import FILTERS_IN, STEADY_LIGHT, Absent, Need, Shortcut
from dashboard.state.options import rounded
from dashboard.state.snapshot import Snapshot
from dashboard.studies.plan import Stage

# The joint state has 16 times the emitter's elements, and its trace costs their cube.
MAX_STATES = 24

_SPECTRUM_POINTS, _CUT_POINTS, _TRACE_POINTS = 60, 24, 41
_STYLES = (("i1", "dotted", "triangle"), ("i2", "dashed", "square"), ("i0", "solid", "circle"))


def _can_be_small(snapshot: Snapshot) -> bool:
    """Return whether the emitter has few states, or a truncation that can make them few."""
    model = snapshot.model_class
    is_truncated = any(declared.is_whole for declared in model.parameters.values())
    return is_truncated or dimension_of(model) <= MAX_STATES


_FEW_STATES = Need(
    _can_be_small,
    Absent(
        f"The finite-coupling method is run here on at most {MAX_STATES} states, and this "
        "emitter has more.",
        Shortcut("Take an atom", model="TwoLevelAtom"),
    ),
)


def needs(snapshot: Snapshot) -> tuple[Need, ...]:
    """Return what the comparison needs of a state."""
    return STEADY_LIGHT, FILTERS_IN, _FEW_STATES


def question(snapshot: Snapshot) -> Snapshot:
    """Return the settings whose change starts a new comparison: only the choice of model."""
    return snapshot.only()


def plan(snapshot: Snapshot) -> list[Stage]:
    """It compares two photons and ideal detectors, at the short delays."""
    if snapshot.is_pulsed:
        raise ValueError("the finite-coupling method is for a source that shines steadily")
    plain = snapshot.only("model", "filter", "spectrum").changed({"filter.photons": 2})
    if (states := plain.model.emitter().dimension) > MAX_STATES:
        raise ValueError(
            f"the finite-coupling method is run here on at most {MAX_STATES} states, "
            f"but this emitter has {states}: lower its truncation"
        )
    return _Comparison(plain).stages()


class _Comparison:
    """It keeps arrays and no solver, since its stages travel between processes."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, bench = snapshot, Bench(snapshot)
        self.first, self.second = (one.sensor for one in bench.filters)
        self.spectrum = SpectrumCard().compute(bench, False)
        self.cut, self.traces = CutCard().compute(bench, False), TracesCard().compute(bench, False)
        width = min(self.first.linewidth, self.second.linewidth)
        self.scale = FiniteCoupling(snapshot.model.emitter()).coupling_scale(width)
        self.couplings = [
            rounded(self.scale * share, self.scale * share) for share in (3, 0.3, 0.03)
        ]
        self.ladder = self.scale * np.geomspace(1e-3, 10, 9)
        self.spectrum_x = _thinned(self.spectrum.frequency, _SPECTRUM_POINTS)
        self.cut_x = _thinned(self.cut.frequency, _CUT_POINTS)
        self.tau = np.linspace(*snapshot.range("trace"), _TRACE_POINTS)

    def stages(self) -> list[Stage]:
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
            Stage("Spectrum", spectra, self._spectrum_charts),
            Stage("Convergence", errors, self._convergence_charts),
            Stage("Cut", cuts, self._cut_charts),
            Stage("g²(τ), the slowest step", [trace], self._trace_charts),
        ]

    def _task(
        self, epsilon: float, quantity: str, *sensors: Sensor, **more: Any
    ) -> Callable[[], Any]:
        return partial(_solve, self.snapshot, epsilon, quantity, sensors, more)

    def _spectrum_charts(self, values: list[float]) -> list[Chart]:
        series = (
            Series("exact", self.spectrum.frequency, self.spectrum.curves[1]),
            Series(_label(self.couplings[-1]), self.spectrum_x, np.array(values), "i0", "circle"),
        )
        text = "The line has no ε. Each point is one solve of the emitter and a sensor together."
        labels = words.frequency_label(self.snapshot), words.spectrum_label(self.snapshot)
        return [Chart("method-spectrum", "Spectrum, both ways", text, *labels, series, log_y=True)]

    def _convergence_charts(self, values: list[float]) -> list[Chart]:
        table, unit = np.reshape(values, (2, -1)), self.snapshot.model_class.units.frequency
        errors = abs(table[:, 1:] / table[:, :1] - 1)
        series = (
            Series("S(ω₁)", self.ladder, errors[0], "i0", "dashed"),
            Series("g²(0)", self.ladder, errors[1]),
        )
        text = (
            "The error of the original method falls as ε², once ε is well below "
            f"√(Γγ/2) = {words.amount(self.scale, unit, 2)}, for the slowest rate γ."
        )
        labels = words.with_unit("ε", unit), "relative error"
        name, title = "method-convergence", "Convergence in ε"
        return [Chart(name, title, text, *labels, series, log_x=True, log_y=True)]

    def _cut_charts(self, values: list[float]) -> list[Chart]:
        x = self.cut_x
        truth, *rows = np.reshape(values, (-1, len(x)))
        curves, errors = [Series("exact", self.cut.frequency, self.cut.values)], []
        for epsilon, row, (colour, dash, marker) in zip(self.couplings, rows, _STYLES, strict=True):
            curves.append(Series(_label(epsilon), x, row, colour, marker))
            errors.append(Series(_label(epsilon), x, abs(row - truth), colour, dash))
        chart = partial(Chart, x_label=words.frequency_label(self.snapshot, "ω₁"), log_y=True)
        text = "Filter 2 stays put while filter 1 scans. A large ε disturbs the emitter."
        tenfold = "A tenth of the coupling leaves a hundredth of the error."
        return [
            chart("method-cut", "Cut, both ways", text, y_label="g²(0)", series=tuple(curves)),
            chart(
                "method-error",
                "Error along the cut",
                tenfold,
                y_label="|Δg²|",
                series=tuple(errors),
            ),
        ]

    def _trace_charts(self, results: list[Any]) -> list[Chart]:
        series = (
            Series("exact", self.traces.tau, self.traces.curves["total"]),
            Series(_label(self.couplings[-1]), self.tau, results[0].total, "i0", "circle"),
        )
        text = "The line is a closed form. The points evolve the emitter and both sensors."
        labels = words.delay_label(self.snapshot), "g²(τ)"
        return [Chart("method-trace", "g²(τ), both ways", text, *labels, series)]


def _label(epsilon: float) -> str:
    return f"ε = {words.amount(epsilon)}"


def _solve(
    snapshot: Snapshot, epsilon: float, quantity: str, sensors: tuple[Sensor, ...], more: Any
) -> Any:
    """ε = 0 is the exact method, at full precision, since small differences are the point."""
    emitter = snapshot.model.emitter()
    method = (
        FiniteCoupling(emitter, epsilon, progress=False)
        if epsilon
        else Solver(emitter, rtol=1e-9, progress=False)
    )
    return getattr(method, quantity)(*sensors, **more)


def _thinned(grid: Array, count: int) -> Array:
    """Some of a resolving grid's points, which still crowd around the lines."""
    return np.asarray(grid[np.linspace(0, len(grid) - 1, count).astype(int)])
