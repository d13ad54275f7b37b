"""The correlation against the delay, with its parts I0, I1 and I2 and their limiting forms."""

from dataclasses import dataclass, replace

import numpy as np

from dashboard.arrays import Array
from dashboard.cards.card import Plot, Script
from dashboard.charts import words
from dashboard.charts.annotations import extremes, window
from dashboard.charts.chart import Chart, Series
from dashboard.charts.script_lines import in_order
from dashboard.charts.terms import TERMS
from dashboard.compute.bench import Bench
from dashboard.compute.delays import DELAY_SETTINGS, jitter_of, one_side, orders, sides
from dashboard.compute.frame import Frame
from dashboard.state.options import spelled
from dashboard.state.snapshot import Snapshot

PARTS = ("total", "i0", "i1", "i2")
LIMITS = ("i1_short", "i2_short", "i1_fast_emitter", "i1_slow_emitter", "i2_long")

_COLUMNS = 600  # about the pixels across a plot

_PART_LOOKS = {"i0": ("I0", "dashed"), "i1": ("I1", "dotted"), "i2": ("I2", "dashdot")}
_LIMIT_LOOKS = {
    "i1_short": ("I1 ∝ τ", "i1", "solid"),
    "i1_fast_emitter": ("I1, fast emitter", "i1", "dashed"),
    "i1_slow_emitter": ("I1, slow emitter", "i1", "dashdot"),
    "i2_short": ("I2 ∝ τ²", "i2", "solid"),
    "i2_long": ("I2, long delay", "i2", "dashed"),
}


@dataclass(frozen=True)
class Traces:
    tau: Array
    curves: dict[str, Array]  # the PARTS, and the LIMITS if they are wanted
    caution: str = ""  # the solver's, if a pulsed source is not reset within its period


class TracesCard(Plot):
    name, tab, place = "traces", "explore", 50
    settings = (*DELAY_SETTINGS, "trace.limits")
    can_be_held = True
    controls = ("trace.window",)
    menu: tuple[str, ...] = ("trace.parts", "trace.limits", "trace.jitter", "view.after")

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
        kept = _samples_to_draw(tau, list(curves.values()))
        tau, curves = tau[kept], {name: values[kept] for name, values in curves.items()}
        if bench.snapshot["trace.limits"] and not bench.is_out:
            curves |= _limits(bench, tau)
        return Traces(tau, curves)

    def held_curve(self, data: Traces) -> tuple[Array, Array]:
        return data.tau, data.curves["total"]

    def held_in(self, frame: Frame, data: Traces) -> tuple[Array, Array]:
        named = [name for name in frame.plot_options.parts or () if name in PARTS]
        return (data.tau, data.curves[named[0]]) if named else self.held_curve(data)

    def labelled(self, snapshot: Snapshot) -> Chart:
        g, jitter = words.correlation_symbol(snapshot), jitter_of(snapshot)
        return Chart(
            "traces",
            f"Traces {g}(τ)" + (f", {words.setting(snapshot, 'trace.jitter')}" if jitter else ""),
            TERMS["g²"] + f" {TERMS['I0, I1 and I2']}" * snapshot["trace.parts"],
            words.delay_label(snapshot),
            f"{g}(τ)",
            shows_order=True,
            usage="Drag or scroll to zoom.",
        )

    def filled(self, chart: Chart, data: Traces, frame: Frame) -> Chart:
        snapshot, tau, curves = frame.snapshot, data.tau, data.curves
        series = [Series(g := words.correlation_symbol(snapshot), tau, curves["total"])]
        if (named := frame.plot_options.parts) is not None:
            curves = {name: curves[name] for name in named if name in curves}
        if snapshot["trace.parts"] and not snapshot["filter.out"]:
            series += [
                Series(label, tau, curves[key], key, dash)
                for key, (label, dash) in _PART_LOOKS.items()
                if key in curves
            ]
        for key, (label, colour, dash) in _LIMIT_LOOKS.items():
            if key in curves:
                series.append(Series(label, tau, curves[key], colour, dash, is_guide=True))
        return replace(
            chart,
            series=tuple(series),
            notes=("At τ > 0 counter 1 clicks first.",),
            summary=f"{g} {extremes(tau, series[0].y, 'τ', snapshot.model_class.units.time)}.",
            windows=(window(snapshot, "trace"),),
            is_correlation=True,
        )

    def script(self, frame: Frame) -> Script:
        jitter, window_ends = jitter_of(frame.snapshot), frame.snapshot.range("trace")
        more = f", jitter={spelled(jitter)}" if jitter else ""
        lines = [
            f"forward = {in_order(frame, 'filter1', 'filter2')}  # τ > 0",
            f"backward = {in_order(frame, 'filter2', 'filter1')}  # τ < 0, at the delay −tau",
        ]
        for sign, near, far, points in sides(*window_ends):
            order = "forward" if sign > 0 else "backward"
            span = f"start={spelled(near)}, stop={spelled(far)}"
            lines += [
                f"tau = solver.delay_grid(*{order}, {span}, points={points}{more})",
                f"{order}_trace = solver.delayed(*{order}, tau=tau{more})  # .total, .i0, .i1, .i2",
            ]
            if frame.snapshot["trace.limits"] and not frame.snapshot["filter.out"]:
                lines.append(f"{order}_limits = solver.asymptotes(*{order}, tau=tau)")
        if len(frame.readout.filters) == 3:  # the two orders can't share an axis
            orders_shown = ("forward" if x[0] > 0 else "backward" for x in sides(*window_ends))
            return Script(
                lines, [f"plots.delayed(solver, *{x}, tau={x}_trace.tau)" for x in orders_shown]
            )
        span = "start={}, stop={}".format(*map(spelled, window_ends))
        lines.append(f"tau = solver.delay_grid(*forward, {span}{more})  # both signs")
        return Script(lines, [f"plots.delayed(solver, *forward, tau=tau{more})"])


def _limits(bench: Bench, tau: Array) -> dict[str, Array]:
    (before, after), solve = orders(bench).values(), bench.solver.asymptotes
    halves = solve(*before, tau=-tau[tau < 0]), solve(*after, tau=tau[tau >= 0])
    return {name: np.concatenate([getattr(side, name) for side in halves]) for name in LIMITS}


def _samples_to_draw(tau: Array, curves: list[Array]) -> Array:
    """Return their indices. In a crowded pixel, the highest and lowest keep the beats' height."""
    if len(tau) <= 4 * _COLUMNS:
        return np.arange(len(tau))
    column = ((tau - tau[0]) / (tau[-1] - tau[0]) * _COLUMNS).astype(int)
    starts = np.flatnonzero(np.diff(column, prepend=-1))
    sizes = np.diff(starts, append=len(tau))
    kept = (np.repeat(sizes, sizes) <= 8) | (tau == 0)
    kept[starts] = True
    for values in curves:
        for extreme in (np.minimum, np.maximum):
            hits = np.flatnonzero(values == np.repeat(extreme.reduceat(values, starts), sizes))
            kept[hits[np.diff(column[hits], prepend=-1) > 0]] = True
    return np.flatnonzero(kept)
