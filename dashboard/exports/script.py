"""A short corrcore program that computes and draws what is on the screen."""

import math
import sys
from pathlib import Path

from corrcore.models import Model
from dashboard.exports.script_figure import drawing_lines
from dashboard.exports.script_shot import shot_lines
from dashboard.frame import spectrum, trace
from dashboard.frame.map import MOST_LINES, PIXELS
from dashboard.frame.parts import Frame
from dashboard.frame.readout import ASYMMETRY_POINTS
from dashboard.state.options import spelled

_POINTS = spectrum.GRID_POINTS
_HELPERS = f'''
def scan(sensor, start, stop, include=()):
    """The sensor, on a grid that resolves every line."""
    width, channel = sensor.linewidth, sensor.channel
    grid = solver.frequency_grid(start, stop, width, channel, points={_POINTS}, include=include)
    return Sensor(grid, width, channel)


def pixels(sensor, start, stop):
    """The sensor, at the centre of each pixel or on the strongest line inside it."""
    step = (stop - start) / {PIXELS}
    grid = start + step * np.arange(0.5, {PIXELS})
    lines = [line.frequency for line in solver.lines(sensor.channel)]
    for line in reversed([line for line in lines if start <= line < stop][:{MOST_LINES}]):
        grid[min(int((line - start) / step), {PIXELS - 1})] = line
    return Sensor(grid, sensor.linewidth, sensor.channel)


def pairs(*sensors, within):
    """The area under the trace, up to that delay."""
    tau = solver.delay_grid(*sensors, start=0, stop=within, points={ASYMMETRY_POINTS})
    return np.trapezoid(solver.delayed(*sensors, tau=tau).total, tau)
'''


def script(frame: Frame) -> str:
    if frame.snapshot.is_pulsed:
        return "\n".join([*_setup(frame), "", *shot_lines(frame), ""])
    makers = [_spectrum, _cut, _map] * (not frame.snapshot["filter.out"]) + [_traces, _readout]
    if math.isnan(frame.readout.light):  # in the dark there is only a spectrum
        makers = makers[:-4]
    sections = [section(frame) for section in makers] + [drawing_lines(frame)] * bool(makers)
    return "\n\n".join("\n".join(lines) for lines in (_setup(frame), [_HELPERS], *sections)) + "\n"


def _setup(frame: Frame) -> list[str]:
    model = frame.snapshot.model_class
    values = ", ".join(f"{key}={value!r}" for key, value in frame.snapshot.only("model").overrides)
    lines = [
        "import matplotlib.pyplot as plt",
        "import numpy as np",
        "",
        "from corrcore import Sensor, Solver",
    ]
    if frame.snapshot.is_pulsed:
        lines[-1] = "from corrcore import PulsedSolver, Sensor"
    if model.__module__.startswith("corrcore.models"):
        lines += [f"from corrcore.models import {model.__name__}", ""]
    else:
        lines = _own_model(model, lines)
    if (units := model.units).frequency and units.time:
        lines.append(f"# Frequencies are in {units.frequency}, and delays in {units.time}.")
    if frame.snapshot.is_pulsed:
        lines.append(f"model = {model.__name__}({values})")
        lines.append("shot = PulsedSolver(model.emitter(), model.pulses(), model.initial())")
    else:
        lines.append(f"solver = Solver({model.__name__}({values}).emitter())")
    for n, one in enumerate(frame.readout.filters, start=1):
        width = "np.inf" if one.is_out else spelled(one.width)
        sensor = f"Sensor({spelled(one.frequency)}, {width}, {one.channel!r})"
        lines.append(f"filter{n} = {sensor}" + f"  # on {one.follows}" * bool(one.follows))
    return lines


def _own_model(model: type[Model], imports: list[str]) -> list[str]:
    """By the file's name alone: a visitor has no business with the server's folders."""
    name, file = model.__name__, getattr(sys.modules.get(model.__module__), "__file__", None)
    if file is None:
        return [*imports, "", f"# Run this where {name} is defined."]
    load = f"{name} = run_path({Path(file).name!r})[{name!r}]  # run this beside that file"
    return ["from runpy import run_path", "", *imports, "", load, ""]


def _window(frame: Frame, name: str) -> str:
    return ", ".join(map(spelled, frame.snapshot.range(name)))


def _ordered(frame: Frame, first: str, last: str) -> str:
    return f"{first}, filter3, {last}" if len(frame.readout.filters) == 3 else f"{first}, {last}"


def _spectrum(frame: Frame) -> list[str]:
    window, lines = _window(frame, "spectrum"), []
    seen = {(x.channel, x.width): n for n, x in [*enumerate(frame.readout.filters, 1)][::-1]}
    for n in sorted(seen.values()):
        suffix = str(n) if n > 1 else ""
        lines += [
            f"omega{suffix} = scan(filter{n}, {window})",
            f"spectrum{suffix} = solver.spectrum(omega{suffix})  # against omega{suffix}.frequency",
        ]
    return lines


def _cut(frame: Frame) -> list[str]:
    window = _window(frame, "spectrum")
    fixed = [f"filter{n}" for n in range(2, len(frame.readout.filters) + 1)]
    include = ", ".join(f"{name}.frequency" for name in fixed)
    return [
        f"omega1 = scan(filter1, {window}, include=[{include}])",
        f"cut = solver.correlation(omega1, {', '.join(fixed)})",
    ]


def _map(frame: Frame) -> list[str]:
    show, delay = frame.snapshot["map.show"], frame.snapshot["map.delay"]
    lines = [
        f"x = pixels(filter1, {_window(frame, 'map.x')})",
        f"y = pixels(filter2, {_window(frame, 'map.y')})",
    ]
    if show == "ratio":
        lines.append("g11, g22 = (np.diag(solver.correlation(s, s)) for s in (x, y))")
        values = "solver.correlation(x, y) ** 2 / np.outer(g11, g22)"
    elif show == "g":
        values = f"solver.correlation({_ordered(frame, 'x', 'y')})"
    elif delay >= 0:
        values = f"solver.correlation({_ordered(frame, 'x', 'y')}, delay={spelled(delay)})"
    else:
        values = f"solver.correlation({_ordered(frame, 'y', 'x')}, delay={spelled(-delay)}).T"
    return [*lines, f"colours = {values}  # the map, as [x, y]"]


def _traces(frame: Frame) -> list[str]:
    jitter = trace.jitter_of(frame.snapshot)
    more = f", jitter={spelled(jitter)}" if jitter else ""
    lines = [
        f"forward = {_ordered(frame, 'filter1', 'filter2')}  # τ > 0",
        f"backward = {_ordered(frame, 'filter2', 'filter1')}  # τ < 0, drawn at −tau",
    ]
    for sign, near, far, points in trace.sides(*frame.snapshot.range("trace")):
        order = "forward" if sign > 0 else "backward"
        ends = f"start={spelled(near)}, stop={spelled(far)}"
        lines += [
            f"tau = solver.delay_grid(*{order}, {ends}, points={points}{more})",
            f"{order}_trace = solver.delayed(*{order}, tau=tau{more})  # .total, .i0, .i1, .i2",
        ]
        if frame.snapshot["trace.limits"] and not frame.snapshot["filter.out"]:
            lines.append(f"{order}_limits = solver.asymptotes(*{order}, tau=tau)")
    return lines


def _readout(frame: Frame) -> list[str]:
    reach = spelled(float(frame.snapshot.model_class.detection.delays[0]))
    return [
        "g = solver.correlation",
        f"ahead, behind = pairs(*forward, within={reach}), pairs(*backward, within={reach})",
        'print("correlation", g(*forward))',
        'print("asymmetry", (ahead - behind) / (ahead + behind))',
    ] + [
        'print("Cauchy-Schwarz", g(filter1, filter2) ** 2 / g(filter1, filter1) '
        "/ g(filter2, filter2))",
    ] * math.isfinite(frame.readout.cauchy_schwarz)
