"""How the emitting states fill again after a click, against the same delay as the traces."""

from dataclasses import dataclass, replace

import numpy as np

from corrcore.models import Model
from dashboard.arrays import Array
from dashboard.cards.card import Plot
from dashboard.charts import words
from dashboard.charts.annotations import window
from dashboard.charts.chart import Chart, Series
from dashboard.compute.bench import Bench
from dashboard.compute.delays import DELAY_WINDOW, orders, sides
from dashboard.compute.frame import Frame
from dashboard.state.model_versions import once_per_version
from dashboard.state.needs import Absent
from dashboard.state.snapshot import Snapshot

_LOOKS = ("filter1", "solid"), ("filter2", "dashed"), ("muted", "dashdot")
_EMPTY = 1e-12  # a population below this is rounding


@dataclass(frozen=True)
class Recovery:
    """By its name, each state's population over its steady one.

    At a negative `tau` it is counter 2 that has clicked, so zero appears once for each counter.
    """

    tau: Array
    curves: dict[str, Array]


class RecoveryCard(Plot):
    name, place = "recovery", 75
    unsuited = "This source has no states that refill steadily."
    settings = ("model", "filter", *DELAY_WINDOW)

    def compute(self, bench: Bench, is_coarse: bool) -> Recovery | Absent:
        solver, bare, taus, states = bench.solver, bench.model.bare_states(), [], []
        for sign, near, far, points in sides(*bench.snapshot.range("trace")):
            *clicked, _ = orders(bench)[sign]
            if len(clicked) > 1 and not solver.correlation(*clicked):
                return Absent("These two counters never click together.")
            tau = np.linspace(near, far, points)
            taus.append(sign * tau[::sign])
            states.append(solver.state_after(*clicked, tau=tau)[::sign])
        after, curves = np.concatenate(states), {}
        for name in _brightest(type(bench.model), bench.channel(1), bench.channel(2)):
            if name in bare and (mean := _population(bare[name], solver.steady_state())) > _EMPTY:
                curves[name] = _population(bare[name], after) / mean
        return Recovery(np.concatenate(taus), curves) if curves else Absent(self.unsuited)

    def labelled(self, snapshot: Snapshot) -> Chart:
        return Chart(
            "recovery",
            "Refilling after a click",
            "How full each bright state is at a delay after a click, over how full it is on "
            "average. To the right of zero it is counter 1 that has clicked, and to the left "
            "counter 2. Behind wide filters, g² follows the state that gives the later photon.",
            words.delay_label(snapshot),
            "× average",
            shows_order=True,
            usage="Drag or scroll to zoom.",
        )

    def filled(self, chart: Chart, data: Recovery, frame: Frame) -> Chart:
        looks = zip(data.curves.items(), _LOOKS, strict=False)
        if len(data.curves) == 1:  # it gives the light of both filters
            looks = zip(data.curves.items(), [("ink", "solid")], strict=True)
        return replace(
            chart,
            series=tuple(Series(name, data.tau, y, *look) for (name, y), look in looks),
            notes=("At τ < 0 it is counter 2 that has clicked.",),
            summary=f"Populations after a click, over their averages: {', '.join(data.curves)}.",
            windows=(window(frame.snapshot, "trace"),),
            is_correlation=True,
        )


def _population(vector: Array, state: Array) -> Array:
    return np.asarray(np.einsum("i,...ij,j->...", vector.conj(), state, vector).real)


@once_per_version
def _brightest(model_class: type[Model], *channels: str) -> tuple[str, ...]:
    """Return the bare states that give the most light, in the model's order.

    They are chosen at the default parameters, so that the curves stay the same in a drag.
    """
    bench = Bench(Snapshot(model_class))
    operators, state = bench.solver.emitter.channels, bench.solver.steady_state()
    light = {
        name: _population(x, state) * sum(np.linalg.norm(operators[c] @ x) ** 2 for c in channels)
        for name, x in bench.model.bare_states().items()
    }
    brightest = sorted(light, key=lambda name: -light[name])[: len(_LOOKS)]
    return tuple(name for name in light if name in brightest and light[name] > 0)
