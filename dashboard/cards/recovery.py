"""How the emitting states fill again after a click, against the same delay as the traces."""

from dataclasses import dataclass, replace

import numpy as np

from corrcore.models import Model
from dashboard.arrays import Array
from dashboard.cards.card import Plot, Script
from dashboard.charts import words
from dashboard.charts.annotations import window
from dashboard.charts.chart import Chart, Series
from dashboard.charts.script_lines import axes_line, curve, in_order
from dashboard.compute.bench import Bench
from dashboard.compute.delays import DELAY_WINDOW, can_click, orders, sides, why_no_state
from dashboard.compute.frame import Frame
from dashboard.state.model_versions import once_per_version
from dashboard.state.needs import Absent, Shortcut
from dashboard.state.optics import factors_of
from dashboard.state.options import spelled
from dashboard.state.snapshot import Snapshot

_LOOKS = ("filter1", "solid"), ("filter2", "dashed"), ("muted", "dashdot")
_EMPTY = 1e-12  # a population below this is rounding

_REFILLED_FUNCTION = '''def refilled(vector, states):
    """A state's population in each density matrix, over its steady one."""
    steady = vector.conj() @ solver.steady_state() @ vector
    return (vector.conj() @ np.array(states) @ vector).real / steady.real'''


@dataclass(frozen=True)
class Recovery:
    """By its name, each state's population over its steady one.

    At a negative `tau` it is counter 2 that has clicked, so zero appears once for each counter.
    """

    tau: Array
    curves: dict[str, Array]


class RecoveryCard(Plot):
    name, place = "recovery", 75
    unsuited = Absent(
        "This source has no states that refill steadily.",
        Shortcut("Take an atom, which has", model="TwoLevelAtom"),
    )
    settings = ("model", "filter", *DELAY_WINDOW)

    def compute(self, bench: Bench, is_coarse: bool) -> Recovery | Absent:
        solver, bare, taus, states = bench.solver, bench.model.bare_states(), [], []
        for sign, near, far, points in sides(*bench.snapshot.range("trace")):
            *clicked, _ = orders(bench)[sign]
            if not can_click(bench, sign):
                return why_no_state([sign])
            tau = np.linspace(near, far, points)
            taus.append(sign * tau[::sign])
            states.append(solver.state_after(*clicked, tau=tau)[::sign])
        after, curves = np.concatenate(states), {}
        names = dict.fromkeys(x for n in (1, 2) for x in factors_of(bench.channel(n)))
        for name in _brightest(type(bench.model), *names):
            mean = _population(bare[name], solver.steady_state()) if name in bare else 0
            if mean > _EMPTY:
                curves[name] = _population(bare[name], after) / mean
        return Recovery(np.concatenate(taus), curves) if curves else self.unsuited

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

    def curves(self, data: Recovery, frame: Frame) -> list[Series]:
        # A single state gives the light of both filters, so it has the colour of neither.
        looks = [("ink", "solid")] if len(data.curves) == 1 else _LOOKS
        pairs = zip(data.curves.items(), looks, strict=False)
        return [Series(name, data.tau, y, *look) for (name, y), look in pairs]

    def filled(self, chart: Chart, data: Recovery, frame: Frame) -> Chart:
        return replace(
            chart,
            notes=("At τ < 0 it is counter 2 that has clicked.",),
            summary=f"Populations after a click, over their averages: {', '.join(data.curves)}.",
            windows=(window(frame.snapshot, "trace"),),
            is_correlation=True,
        )

    def script(self, frame: Frame) -> Script:
        lines = ["tau, after = [], []"]
        for sign, near, far, points in sides(*frame.snapshot.range("trace")):
            order = in_order(frame, *("filter1", "filter2")[::sign])
            clicked, minus = order.rpartition(", ")[0], "-" if sign < 0 else ""
            first, last = (spelled(end) for end in (near, far)[::sign])
            lines += [
                f"delays = np.linspace({first}, {last}, {points})",
                f"tau += list({minus}delays)",
                f"after += list(solver.state_after({clicked}, tau=delays))",
            ]
        lines += ["bare = model.bare_states()", axes_line(self.labelled(frame.snapshot))]
        curves = [curve("tau", f"refilled(bare[{x!r}], after)") for x in frame.recovery.curves]
        return Script(lines, functions=[_REFILLED_FUNCTION], curves=curves)


def _population(vector: Array, state: Array) -> Array:
    """Return ⟨vector|ρ|vector⟩ for a density matrix, or for each of a stack of them."""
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
