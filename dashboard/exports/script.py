"""A short corrcore program that computes and draws the cards of the Explore tab."""

import math
import sys
from pathlib import Path

from corrcore.models import Model
from dashboard.cards.registry import cards_for, cards_in_tab, readout_for
from dashboard.charts.script_lines import comment
from dashboard.compute.frame import Frame
from dashboard.state.options import spelled
from dashboard.state.snapshot import Snapshot

SAVING = 'hv.save(figure, "figure.html")  # or hv.save(figure, "figure.pdf", backend="matplotlib")'


def script(frame: Frame) -> str:
    """Return the program, from the lines of each card that has something to show."""
    model, is_dark = frame.snapshot.model_class, math.isnan(frame.readout.light)
    cards = (cards_for(model)[name] for name in cards_in_tab(model, "explore"))
    parts = [*(x for x in cards if not x.absence(frame.snapshot, is_dark)), readout_for(model)]
    scripts = [part.script(frame) for part in parts]
    functions = dict.fromkeys(function for one in scripts for function in one.functions)
    sections = [one.computing for one in scripts if one.computing]
    if panels := [plot for one in scripts for plot in one.plots]:
        layout = ["figure = hv.Layout([", *(f"    {plot}," for plot in panels), "]).cols(2)"]
        sections.append([*layout, SAVING])
    body = "\n\n".join(map("\n".join, sections))
    return "\n\n\n".join(["\n".join(setup(frame)), *functions, body]).rstrip() + "\n"


def model_source(snapshot: Snapshot) -> str:
    """Return the expression that makes a state's model."""
    values = ", ".join(f"{key}={value!r}" for key, value in snapshot.only("model").overrides)
    return f"{snapshot.model_class.__name__}({values})"


def setup(frame: Frame, *imports: str, has_solver: bool = True) -> list[str]:
    """Return the lines that import, and that make the solver and the filters."""
    model, readout = frame.snapshot.model_class, readout_for(frame.snapshot.model_class)
    names = [readout.solver_class, "Sensor", "plots"] if has_solver else ["Sensor"]
    lines = ["import holoviews as hv", "import numpy as np", ""]
    lines += [f"from corrcore import {', '.join(sorted(names))}", *imports]
    if model.__module__.startswith("corrcore.models"):
        lines += [f"from corrcore.models import {model.__name__}", ""]
    else:
        lines = _own_model(model, lines)
    if (units := model.units).frequency and units.time:
        lines.append(comment(f"Frequencies are in {units.frequency}, and delays in {units.time}."))
    if has_solver:
        lines += readout.solver_lines(model_source(frame.snapshot))
    for n, one in enumerate(frame.readout.filters, start=1):
        width = "np.inf" if one.is_out else spelled(one.width)
        line = f"filter{n} = Sensor({spelled(one.frequency)}, {width}, {one.channel!r})"
        lines.append(f"{line}  {comment(f'on {one.follows}')}" if one.follows else line)
    return lines


def _own_model(model: type[Model], imports: list[str]) -> list[str]:
    """By the file's name alone: a visitor has no business with the server's folders."""
    name, file = model.__name__, getattr(sys.modules.get(model.__module__), "__file__", None)
    if file is None:
        return [*imports, "", f"# Run this where {name} is defined."]
    load = f"{name} = run_path({Path(file).name!r})[{name!r}]  # run this beside that file"
    return ["from runpy import run_path", "", *imports, "", load, ""]
