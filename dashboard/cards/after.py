"""The levels' populations before a click, and at a delay after it."""

from dataclasses import dataclass, replace

import numpy as np

from dashboard.arrays import Array
from dashboard.cards.card import Card
from dashboard.charts import glossary, words
from dashboard.charts.browser import Drawn, around
from dashboard.charts.chart import Chart, Series, Window
from dashboard.compute.bench import Bench
from dashboard.compute.delays import DELAY_WINDOW, orders
from dashboard.compute.frame import Frame
from dashboard.state.needs import LEVELS, Absent

_MOST_LEVELS = 6
_DELAYS = 121  # across the traces' window
_ROUNDING = 1e-12  # of a level's largest population
_LOOKS = [(colour, dash) for dash in ("solid", "dashed") for colour in ("ink", "i0", "i2")]


@dataclass(frozen=True)
class AfterClick:
    """At a negative `tau` it is counter 2 that has clicked. `after` has a row for each level."""

    names: tuple[str, ...]
    before: Array
    tau: Array
    after: Array
    i2: Array


class AfterClickCard(Card):
    name, tab, place, switch = "after", "explore", 70, "view.after"
    unsuited, needs = LEVELS.otherwise.reason, (LEVELS,)
    settings = ("model", "filter", "trace.delay", *DELAY_WINDOW)
    controls = ("trace.delay",)

    def compute(self, bench: Bench, is_coarse: bool) -> AfterClick | Absent:
        if not (states := bench.model.eigenstates()):
            return Absent(self.unsuited)
        vectors, solver = np.reshape([*states.values()], (len(states), -1)), bench.solver

        def populations(state: Array) -> Array:
            return np.asarray(np.einsum("ni,...ij,nj->n...", vectors.conj(), state, vectors).real)

        window = np.linspace(*bench.snapshot.range("trace"), _DELAYS)
        window[abs(window) < 1e-9 * np.ptp(window)] = 0
        tau = np.union1d(window, [bench.snapshot["trace.delay"]])
        after, i2 = np.empty((len(states), len(tau))), np.empty(len(tau))
        for sign, order in orders(bench).items():
            if (side := (tau >= 0) == (sign > 0)).any():
                if bench.is_out and bench.photons == 3 and not solver.correlation(*order[:-1]):
                    return Absent("These two counters never click together.")
                after[:, side] = populations(solver.state_after(*order[:-1], tau=abs(tau[side])))
                i2[side] = solver.delayed(*order, tau=abs(tau[side])).i2
        before = populations(solver.steady_state())
        after[after < _ROUNDING * after.max(axis=1, keepdims=True).clip(0)] = 0
        # The levels whose light the filters follow, and then the fullest.
        own = [end for one in bench.filters[:2] for end in one.follows.split(">")]
        ranks = np.maximum(before, after.max(axis=1)) + np.isin([*states], own)
        energies = np.array([level.energy for level in bench.diagram.levels])
        kept = np.argsort(-ranks, kind="stable")[:_MOST_LEVELS]
        kept = kept[np.argsort(-energies[kept], kind="stable")]
        names = tuple([*states][n] for n in kept)
        return AfterClick(names, before[kept].clip(0), tau, after[kept], i2)

    def chart(self, frame: Frame) -> Chart:
        snapshot, data = frame.snapshot, frame.after
        chart = Chart(
            "after",
            "After a click",
            "A click tells us something about the emitter, so its levels are filled differently "
            "than on average. They then relax. I2 is the light that this state sends into the "
            "other filter, had that been empty at the click. I0 is what the filter held already, "
            "and I1 is the interference of the two. Each level's bars have a scale of their own.",
            words.delay_label(snapshot),
            "population",
            usage="Point along the traces to move τ, and click there to keep it.",
        )
        if isinstance(data, Absent):
            return chart.without_data(data)
        names, span = [glossary.level_name(snapshot, x) for x in data.names], data.tau[[0, -1]]
        rows = zip(names, data.after, _LOOKS, strict=False)
        before = ", ".join(f"{x} {y:.6g}" for x, y in zip(names, data.before, strict=True))
        return replace(
            chart,
            series=tuple(Series(name, data.tau, y, *look) for name, y, look in rows),
            windows=(Window((*span,), ("", ""), (*span,)),),
            notes=(f"Before the click: {before}", "At τ < 0 it is counter 2 that has clicked."),
            summary=f"The populations of {', '.join(names)}, before a click and after it.",
        )

    def draw(self, frame: Frame) -> Drawn:
        chart, snapshot, data = self.chart(frame), frame.snapshot, frame.after
        text = around(chart) | {"kind": "populations", "legend": []}
        if chart.absent:
            return text, None
        text |= {"delay": snapshot["trace.delay"], "time_unit": snapshot.model_class.units.time}
        text |= {"photons": snapshot["filter.photons"], "has_filters": not snapshot["filter.out"]}
        arrays = {name: getattr(data, name) for name in ("before", "tau", "after", "i2")}
        shortened = np.vectorize(lambda x: float(f"{x:.6g}"))
        numbers = {name: shortened(x).tolist() for name, x in arrays.items()}
        return text, numbers | {"names": [one.label for one in chart.series]}

    def on_paper(self, frame: Frame, record: object) -> Chart:
        return self.chart(frame)
