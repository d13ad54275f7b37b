"""A short corrcore program that gives the numbers on the screen."""

import inspect
import sys

from dashboard.frame import spectrum, trace
from dashboard.frame.map import PIXELS, pixel_axis
from dashboard.frame.parts import Frame
from dashboard.frame.readout import ASYMMETRY_POINTS


def script(frame: Frame) -> str:
    sections = _setup(frame), _spectrum_and_cut(frame), _map(frame), _traces(frame), _readout(frame)
    return "\n\n".join("\n".join(lines) for lines in sections) + "\n"


def _setup(frame: Frame) -> list[str]:
    model = frame.snapshot.model
    name, module = type(model).__name__, sys.modules.get(type(model).__module__)
    lines = ["import numpy as np", "", "from corrcore import Sensor, Solver"]
    if type(model).__module__.startswith("corrcore."):
        lines.append(f"from corrcore.models import {name}")
    elif file := getattr(module, "__file__", None):
        stem = inspect.getmodulename(file)
        load = f"from runpy import run_path\n{name} = run_path({f'{stem}.py'!r})[{name!r}]"
        lines.append(f"{load}  # run this script beside that file")
    lines += ["", f"solver = Solver({model!r}.emitter())"]
    for n, one in enumerate(frame.readout.filters, start=1):
        note = f"  # on {one.follows}" if one.follows else ""
        lines.append(f"filter{n} = Sensor({one.frequency!r}, {one.width!r}, {one.channel!r}){note}")
    return [
        *lines,
        "\n",
        "def scan(sensor, frequencies):",
        "    return Sensor(frequencies, sensor.linewidth, sensor.channel)",
        "\n",
        *inspect.getsource(pixel_axis).replace(" -> Array", "").splitlines(),
        "",
    ]


def _third(frame: Frame) -> str:
    return "filter3, " if len(frame.readout.filters) == 3 else ""


def _grid(frame: Frame, n: int, more: str = "") -> str:
    window = ", ".join(map(repr, frame.snapshot.range("spectrum")))
    return (
        f"solver.frequency_grid({window}, filter{n}.linewidth, filter{n}.channel, "
        f"points={spectrum.GRID_POINTS}{more})"
    )


def _spectrum_and_cut(frame: Frame) -> list[str]:
    first, *others = frame.spectrum.curves
    fixed = [f"filter{n}" for n in range(2, len(frame.readout.filters) + 1)]
    include = f", include=[{', '.join(f'{name}.frequency' for name in fixed)}]"
    return [
        f"omega = {_grid(frame, first)}",
        *(f"omega = np.union1d(omega, {_grid(frame, n)})" for n in others),
        "spectrum = solver.spectrum(scan(filter1, omega))",
        *(f"spectrum{n} = solver.spectrum(scan(filter{n}, omega))" for n in others),
        "",
        f"omega1 = {_grid(frame, 1, include)}",
        f"cut = solver.correlation(scan(filter1, omega1), {', '.join(fixed)})",
    ]


def _map(frame: Frame) -> list[str]:
    snapshot, third = frame.snapshot, _third(frame)
    lines = [
        f"{axis} = scan(filter{n}, pixel_axis(solver, filter{n}.channel, "
        f"{', '.join(map(repr, snapshot.range(f'map.{axis}')))}, {PIXELS}))"
        for n, axis in ((1, "x"), (2, "y"))
    ]
    delay = snapshot["map.delay"]
    if snapshot["map.show"] == "ratio":
        lines.append("g11, g22 = (np.diag(solver.correlation(s, s)) for s in (x, y))")
        values = "solver.correlation(x, y) ** 2 / np.outer(g11, g22)"
    elif snapshot["map.show"] == "g":
        values = f"solver.correlation(x, {third}y)"
    elif delay >= 0:
        values = f"solver.correlation(x, {third}y, delay={delay!r})"
    else:
        values = f"solver.correlation(y, {third}x, delay={-delay!r}).T"
    return [*lines, f"colours = {values}  # the map: [i, j] is at x.frequency[i], y.frequency[j]"]


def _traces(frame: Frame) -> list[str]:
    third, (start, stop) = _third(frame), frame.snapshot.range("trace")
    jitter = frame.snapshot["trace.jitter"]
    more = f", jitter={jitter!r}" if jitter and not third else ""
    lines = [f"before, after = (filter2, {third}filter1), (filter1, {third}filter2)"]
    for sign, near, far, points in trace.sides(start, stop):
        order, name = ("after", "later") if sign > 0 else ("before", "earlier")
        grid = f"solver.delay_grid(*{order}, start={near!r}, stop={far!r}, points={points}{more})"
        note = "τ > 0" if sign > 0 else "τ < 0, drawn at −earlier.tau"
        lines += [f"tau = {grid}", f"{name} = solver.delayed(*{order}, tau=tau{more})  # {note}"]
    return lines


def _readout(frame: Frame) -> list[str]:
    reach = frame.snapshot.model_class.detection.delays[0]
    return [
        "g = solver.correlation",
        f"tau = np.linspace(0, {reach!r}, {ASYMMETRY_POINTS + 1})[1:]",
        "ahead, behind = (solver.delayed(*order, tau=tau).total.sum() for order in (after, before))",
        'print("correlation", g(*after))',
        'print("asymmetry", (ahead - behind) / (ahead + behind))',
        'print("Cauchy-Schwarz", g(filter1, filter2) ** 2 / g(filter1, filter1) / g(filter2, filter2))',
    ]
