"""The correlation against the delay, with its parts I0, I1 and I2 and their limiting forms."""

from dataclasses import dataclass, replace

import numpy as np

from dashboard.arrays import Array
from dashboard.cards.card import Plot, Script
from dashboard.charts import words
from dashboard.charts.annotations import extremes, window
from dashboard.charts.chart import Chart, Series
from dashboard.charts.script_lines import axes_line, curve, in_order
from dashboard.charts.terms import TERMS
from dashboard.compute.bench import Bench
from dashboard.compute.delays import (
    DELAY_SETTINGS,
    jitter_of,
    one_side,
    orders,
    samples_to_draw,
    sides,
)
from dashboard.compute.frame import Frame
from dashboard.state.needs import LORENTZIANS
from dashboard.state.options import spelled
from dashboard.state.snapshot import Snapshot

PARTS = ("total", "i0", "i1", "i2")
LIMITS = ("i1_short", "i2_short", "i1_fast_emitter", "i1_slow_emitter", "i2_long")

_RATIO_MEANING = (
    "The Cauchy–Schwarz ratio is g12(τ)²/(g11(0)·g22(0)). Where it passes 1, no classical light "
    "could do the same."
)
_NO_RATIO = "The ratio has no bound here, since one of the two lights never gives a pair at once."

# The label, the colour and the dash of each part and limit
_LOOKS = {
    "i0": ("I0", "i0", "dashed"),
    "i1": ("I1", "i1", "dotted"),
    "i2": ("I2", "i2", "dashdot"),
    "i1_short": ("I1 ∝ τ", "i1", "solid"),
    "i1_fast_emitter": ("I1, fast emitter", "i1", "dashed"),
    "i1_slow_emitter": ("I1, slow emitter", "i1", "dashdot"),
    "i2_short": ("I2 ∝ τ²", "i2", "solid"),
    "i2_long": ("I2, long delay", "i2", "dashed"),
    "ratio": ("g12²/(g11·g22)", "bunched", "solid"),
}


@dataclass(frozen=True)
class Traces:
    """The correlation at rising delays, which are negative where counter 2 clicks first."""

    tau: Array
    curves: dict[str, Array]  # the PARTS, and any LIMITS or Cauchy–Schwarz "ratio" that are wanted
    caution: str = ""  # the solver's, if a pulsed source is not reset within its period


class TracesCard(Plot):
    name, tab, place = "traces", "explore", 50
    settings = (*DELAY_SETTINGS, "trace.limits", "trace.ratio")
    can_be_held = True
    controls: tuple[str, ...] = ("view.why", "trace.window")
    menu: tuple[str, ...] = (
        *("trace.parts", "trace.limits", "trace.ratio"),
        *("trace.jitter", "view.after"),
    )

    def compute(self, bench: Bench, is_coarse: bool) -> Traces:
        solver, jitter, order = bench.solver, jitter_of(bench.snapshot), orders(bench)
        halves = {
            sign: one_side(solver, order[sign], near, far, points, jitter)
            for sign, near, far, points in sides(*bench.snapshot.range("trace"))
        }
        signed = np.concatenate([sign * half.tau + 0.0 for sign, half in halves.items()][::-1])
        tau, firsts = np.unique(signed, return_index=True)  # at τ = 0, filter 1 counts as the first
        curves = {
            name: np.concatenate([getattr(half, name) for half in halves.values()][::-1])[firsts]
            for name in PARTS
        }
        kept = samples_to_draw(tau, list(curves.values()))
        tau, curves = tau[kept], {name: values[kept] for name, values in curves.items()}
        if (
            bench.snapshot["trace.limits"]
            and not bench.is_out
            and LORENTZIANS.is_met(bench.snapshot)
        ):
            curves |= _limits(bench, tau)
        if _wants_ratio(bench.snapshot) and (bound := _classical_bound(bench)):
            curves["ratio"] = curves["total"] ** 2 / bound
        return Traces(tau, curves)

    def curves(self, data: Traces, frame: Frame) -> list[Series]:
        """Return the total, its parts and their limits. Hold keeps the total, or a step's part."""
        keys = _keys_shown(data, frame)
        named_parts = (x for x in frame.plot_options.parts or () if x in keys and x in PARTS)
        kept = next(named_parts, "total")
        looks = {"total": (words.correlation_symbol(frame.snapshot), "ink", "solid")} | _LOOKS
        series = []
        for key in keys:
            label, colour, dash = looks[key]
            one = Series(label, data.tau, data.curves[key], colour, dash)
            series.append(replace(one, is_guide=key in LIMITS, is_holdable=key == kept))
        return series

    def labelled(self, snapshot: Snapshot) -> Chart:
        g, jitter = words.correlation_symbol(snapshot), jitter_of(snapshot)
        return Chart(
            "traces",
            f"Traces {g}(τ)" + (f", {words.setting(snapshot, 'trace.jitter')}" if jitter else ""),
            TERMS["g²"]
            + f" {TERMS['I0, I1 and I2']}" * snapshot["trace.parts"]
            + f" {_RATIO_MEANING}" * _wants_ratio(snapshot),
            words.delay_label(snapshot),
            f"{g}(τ)",
            shows_order=True,
            usage="Drag or scroll to zoom.",
        )

    def filled(self, chart: Chart, data: Traces, frame: Frame) -> Chart:
        snapshot, total = frame.snapshot, chart.series[0]
        unit = snapshot.model_class.units.time
        lacks_ratio = _wants_ratio(snapshot) and "ratio" not in data.curves
        return replace(
            chart,
            caution=_NO_RATIO if lacks_ratio else "",
            notes=("At τ > 0 counter 1 clicks first.",),
            summary=f"{total.label} {extremes(total.x, total.y, 'τ', unit)}.",
            windows=(window(snapshot, "trace"),),
            is_correlation=True,
        )

    def script(self, frame: Frame) -> Script:
        jitter = jitter_of(frame.snapshot)
        more = f", jitter={spelled(jitter)}" if jitter else ""
        lines = [
            f"forward = {in_order(frame, 'filter1', 'filter2')}  # τ > 0",
            f"backward = {in_order(frame, 'filter2', 'filter1')}  # τ < 0, at the delay −tau",
        ]
        keys, halves = _keys_shown(frame.traces, frame), []
        for sign, near, far, points in sides(*frame.snapshot.range("trace")):
            order = "forward" if sign > 0 else "backward"
            span = f"start={spelled(near)}, stop={spelled(far)}"
            halves.append(order)
            lines += [
                f"tau = solver.delay_grid(*{order}, {span}, points={points}{more})",
                f"{order}_trace = solver.delayed(*{order}, tau=tau{more})  # .total, .i0, .i1, .i2",
            ]
            if any(key in LIMITS for key in keys):
                lines.append(f"{order}_limits = solver.asymptotes(*{order}, tau=tau)")
        lines += [
            f"tau = {_joined(halves, '-backward_trace.tau', 'forward_trace.tau')}",
            axes_line(self.labelled(frame.snapshot)),
        ]
        curves = []
        for key in keys:
            if key == "ratio":
                own = f"solver.delayed(x, x, tau=0{more}).total for x in (filter1, filter2)"
                lines.append(f"ratio = total**2 / np.prod([{own}])")
                curves.append(curve("tau", key))
                continue
            result = f"{'limits' if key in LIMITS else 'trace'}.{key}"
            lines.append(f"{key} = {_joined(halves, f'backward_{result}', f'forward_{result}')}")
            curves.append(curve("tau", key))
        return Script(lines, curves=curves)


def _joined(halves: list[str], backward: str, forward: str) -> str:
    """Return the source of one array in the order of rising τ, from those of the `halves`."""
    if len(halves) == 2:  # both have τ = 0
        return f"np.r_[{backward}[:0:-1], {forward}]"
    return forward if halves == ["forward"] else f"{backward}[::-1]"


def _keys_shown(data: Traces, frame: Frame) -> list[str]:
    """Return the keys of the curves that a frame's settings and lesson show, the total first."""
    has_parts = frame.snapshot["trace.parts"] and not frame.snapshot["filter.out"]
    named = frame.plot_options.parts
    keys = [key for key in _LOOKS if key in data.curves and (has_parts or key not in PARTS)]
    return ["total", *(key for key in keys if named is None or key in named)]


def _wants_ratio(snapshot: Snapshot) -> bool:
    """Return whether a state asks for the Cauchy–Schwarz ratio, which only pairs have."""
    return bool(snapshot["trace.ratio"] and snapshot["filter.photons"] == 2)


def _classical_bound(bench: Bench) -> float:
    """Return g11(0)·g22(0), with the state's jitter. No classical g12(τ)² is above it."""
    jitter, sensors = jitter_of(bench.snapshot), (one.sensor for one in bench.filters)
    return float(np.prod([bench.solver.delayed(x, x, tau=0, jitter=jitter).total for x in sensors]))


def _limits(bench: Bench, tau: Array) -> dict[str, Array]:
    """Return each of the `LIMITS` at these delays, which may have either sign."""
    (before, after), solve = orders(bench).values(), bench.solver.asymptotes
    halves = solve(*before, tau=-tau[tau < 0]), solve(*after, tau=tau[tau >= 0])
    return {name: np.concatenate([getattr(side, name) for side in halves]) for name in LIMITS}
