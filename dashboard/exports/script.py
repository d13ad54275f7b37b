"""A short corrcore program that computes and draws the cards in view, with their held curves."""

import re
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from corrcore.models import Model, Scheme
from dashboard.cards.card import Card, Plot, Script, held_frames
from dashboard.cards.registry import cards_for, readout_for
from dashboard.charts import words
from dashboard.charts.chart import Series
from dashboard.charts.look import PAPER
from dashboard.charts.script_lines import class_name, comment, without_tex
from dashboard.compute.bench import Bench
from dashboard.compute.frame import Frame
from dashboard.compute.readout import Readout, without_numbers
from dashboard.exports.cautions import cautions
from dashboard.state.needs import Absent
from dashboard.state.options import spelled
from dashboard.state.schema import FILTERS
from dashboard.state.snapshot import HELD, Snapshot

SAVING = 'hv.save(figure, "figure.html")  # or hv.save(figure, "figure.pdf", backend="matplotlib")'

_ADD_FUNCTION = '''def add(plot, name, curve, colour, dash="solid"):
    """Keep a curve among those of a plot, with its look in both of HoloViews' backends."""
    curve = curves[plot][name] = curve.relabel(f"{name} ")  # with no space it may name an axis
    curve.opts(backend="bokeh", color=colour, line_dash=dash, width=480, height=320)
    curve.opts(backend="matplotlib", color=colour, linestyle=dash)'''


def script(frame: Frame) -> str:
    """Return the program for the cards that a frame has. It leaves the live state's names set."""
    model = frame.snapshot.model_class
    cards = [card for name, card in cards_for(model).items() if _has_data(frame, name)]
    scripts = {card: card.script(frame) for card in cards}
    readout = readout_for(model).script(frame)
    with_curves = [card.name for card, one in scripts.items() if one.curves]

    sections = [[f"curves = { {name: {} for name in with_curves} }"]] if with_curves else []
    held = [*_held_sections(frame, cards)]
    sections += held
    sections.append([*(["# The live state"] if held else []), *state_lines(frame)])
    for card, one in scripts.items():
        live = [x for x in card.chart(frame).series if not x.origin] if one.curves else []
        sections.append([*one.computing, *_curve_lines(card, one, live)])
    sections += [[*readout.computing], _figure_lines(scripts)]

    functions = [x for one in (*scripts.values(), readout) for x in one.functions]
    functions += [_ADD_FUNCTION] if with_curves else []
    body = "\n\n".join("\n".join(lines) for lines in sections if lines)
    code = "\n\n\n".join([*dict.fromkeys(functions), body])
    head = [*comment_lines(cautions(frame, cards)), *import_lines(model, code)]
    return "\n".join(head).rstrip() + f"\n\n\n{code}\n"


def comment_lines(texts: Iterable[str]) -> list[str]:
    """Return some sentences as comments that fit a page."""
    return [
        comment(line) for text in texts for line in textwrap.wrap(text, 98, break_on_hyphens=False)
    ]


def model_source(snapshot: Snapshot, name: str = "") -> str:
    """Return the expression that makes a state's model, whose class may have another `name`."""
    values = ", ".join(f"{key}={value!r}" for key, value in snapshot.only("model").overrides)
    return f"{name or class_name(snapshot.model_class)}({values})"


def import_lines(model: type[Model], code: str, *imports: str) -> list[str]:
    """Return the lines that import a model, what the `code` uses of corrcore, and `imports`."""
    offered = "FiniteCoupling", "Pulse", "PulsedSolver", "Sensor", "Solver"
    names = [name for name in offered if re.search(rf"\b{name}\(", code)]
    names += ["plots"] if "hv.Layout" in code else []  # it also loads HoloViews' backends
    lines = ["import holoviews as hv", "import numpy as np", ""]
    if names:
        lines.append(f"from corrcore import {', '.join(names)}")
    lines += imports
    if issubclass(model, Scheme):
        lines = ["from io import StringIO", "", *lines, "from corrcore.models import read_scheme"]
        lines += ["", _scheme_line(model, class_name(model)), ""]
    elif model.__module__.startswith("corrcore.models"):
        lines += [f"from corrcore.models import {model.__name__}", ""]
    else:
        lines = _own_model(model, lines)
    if "replace(" in code:
        gap = [""] if lines[0].startswith("import") else []
        lines = ["from dataclasses import replace", *gap, *lines]
    units = model.units
    if units.frequency and units.time:
        lines.append(comment(f"Frequencies are in {units.frequency}, and delays in {units.time}."))
    return lines


def state_lines(frame: Frame, name: str = "") -> list[str]:
    """Return the lines that make a frame's solver, filters and model, as `model_source` does."""
    readout = readout_for(frame.snapshot.model_class)
    return [*readout.solver_lines(model_source(frame.snapshot, name)), *filter_lines(frame)]


def filter_lines(frame: Frame) -> list[str]:
    """Return the lines that make a frame's filters."""
    lines = []
    for n, one in enumerate(frame.readout.filters, start=1):
        width = "np.inf" if one.is_out else spelled(one.width)
        optics = f"{width}, {one.channel!r}{one.shape.source}"
        line = f"filter{n} = Sensor({spelled(one.frequency)}, {optics})"
        lines.append(f"{line}  {comment(f'on {one.follows}')}" if one.follows else line)
    return lines


def _has_data(frame: Frame, name: str) -> bool:
    """Return whether a frame has computed a card, and found something to show."""
    return name in frame.parts and not isinstance(frame.parts[name], Absent)


def _held_sections(frame: Frame, cards: Sequence[Card]) -> Iterator[list[str]]:
    """Yield the lines of each held state that has a curve in one of these cards."""
    for n, held in held_frames(frame).items():
        plots = [x for x in cards if isinstance(x, Plot) and _has_data(held, x.name)]
        if not plots:
            continue
        with_filters = replace(held, parts={**held.parts, "readout": _filters_of(held.snapshot)})
        changes = words.differences(held.snapshot.only(*HELD), frame.snapshot.only(*HELD))
        lines = [comment(f"Held {n}: {changes or 'the same settings'}")]
        model = held.snapshot.model_class
        if issubclass(model, Scheme) and model is not frame.snapshot.model_class:
            lines += [_scheme_line(model, "Earlier"), *state_lines(with_filters, "Earlier")]
        else:
            lines += state_lines(with_filters)
        for plot in plots:
            one = plot.script(with_filters)
            grey = {x.origin.label: x for x in plot.held_curves(n, held) if x.origin}
            series = [grey.get(x.label) for x in plot.curves(held.parts[plot.name], held)]
            lines += [*one.computing, *_curve_lines(plot, one, series)] if one.curves else []
        yield lines


def _filters_of(held: Snapshot) -> Readout:
    """Return a readout with a held state's filters, which are at 0 if their lines don't exist.

    Such a state has only its spectra, and they don't depend on where the filters are.
    """
    try:
        return without_numbers(Bench(held))
    except ValueError:
        for n in FILTERS:
            held = held.with_value(f"filter{n}.at", 0.0)
        return without_numbers(Bench(held))


def _curve_lines(card: Card, own: Script, series: Sequence[Series | None]) -> list[str]:
    """Return lines that file a card's curves under the names of its `series`, but for any None."""
    lines = []
    for source, one in zip(own.curves, series, strict=True):
        if one:
            dash = "" if one.style == "solid" else f", {one.style!r}"
            label = without_tex(one.label)
            lines.append(f"add({card.name!r}, {label!r}, {source}, {PAPER[one.colour]!r}{dash})")
    return lines


def _figure_lines(scripts: dict[Card, Script]) -> list[str]:
    """Return the lines that lay out and save the plots of some cards, or none if there are none."""
    panels: list[str] = []
    for card, one in scripts.items():
        panels += [f"hv.Overlay([*curves[{card.name!r}].values()])"] if one.curves else one.plots
    if not panels:
        return []
    return ["figure = hv.Layout([", *(f"    {panel}," for panel in panels), "]).cols(2)", SAVING]


def _scheme_line(scheme: type[Scheme], name: str) -> str:
    """Return the statement that reads a scheme from its text, and gives the class this name."""
    text = scheme.text.replace("\\", "\\\\").replace("'", "\\'")
    return f"{name} = read_scheme(StringIO('''\n{text}'''))"


def _own_model(model: type[Model], imports: list[str]) -> list[str]:
    """Return some lines of imports, with those that load a user's model from its file.

    They give the file's name alone, since a visitor has no business with the server's folders.
    """
    name, file = model.__name__, getattr(sys.modules.get(model.__module__), "__file__", None)
    if file is None:
        return [*imports, "", f"# Run this where {name} is defined."]
    load = f"{name} = run_path({Path(file).name!r})[{name!r}]  # run this beside that file"
    return ["from runpy import run_path", "", *imports, "", load, ""]
