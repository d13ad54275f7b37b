"""A level scheme as a sketch: its levels in the order of energy, and its arrows side by side."""

import math
import re
from collections.abc import Mapping
from typing import Any, Protocol

from corrcore.models import Scheme
from dashboard.charts.drawings.shapes import Point, Shape, arrow, line, part, text
from dashboard.state.snapshot import Snapshot


class Sliders(Protocol):
    """What a sketch needs of a state's sliders."""

    def share(self, key: str) -> float:
        """Return how far along a slider is, from 0 to 1."""

    def part(self, key: str, at: Point, *shapes: Shape, anchor: str) -> Shape:
        """Return some shapes with a slider's label at a point, as a part that leads to it."""


_TUNINGS = "detuning", "frequency"
_LEFT, _RIGHT, _TOP, _BOTTOM = 150, 620, 35, 300
_COLOURS = {"laser": "ink", "coupling": "i1", "decay": "i0", "pump": "i2"}  # as in the editor
_LONGEST_NAME = 7
_MOST_NAMED, _MOST_LABELLED = 7, 6  # levels and arrows, beyond which their words would meet


def energies_of(snapshot: Snapshot) -> dict[str, float]:
    """Return a scheme's energies by level. Where a formula has no value, they are the defaults'."""
    model = snapshot.model
    assert isinstance(model, Scheme)
    try:
        return model.energies()
    except ValueError:
        return type(model)().energies()


def scheme_sketch(snapshot: Snapshot, sliders: Sliders) -> list[Shape]:
    """Return the shapes of a state's scheme. Each follows the parameters in its formulas."""
    scheme = snapshot.model_class
    assert issubclass(scheme, Scheme)
    table, (y, gap) = scheme.table(), _heights(snapshot, sliders)
    shapes = [_level(name, y[name], table, snapshot, sliders) for name in y]
    for name in y if len(y) <= _MOST_NAMED else ():
        label = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
        shapes.append(["g", {}, text((_LEFT - 10, y[name] + 9), label, "ink", "end")])
    arrows = [(kind, one) for kind in _COLOURS for one in table.get(kind, ())]
    for n, (kind, one) in enumerate(arrows):
        start, end = (y[name] for name in one.get("between") or [one["from"], one["to"]])
        strength = one.get("rabi", one.get("strength", one.get("rate")))
        sizes, tunings = _keys(snapshot, strength), _keys(snapshot, *map(one.get, _TUNINGS))
        if tunings:  # a detuned laser misses its upper level
            start, end = max(start, end), min(start, end) + 0.4 * gap * sliders.share(tunings[0])
        x = _LEFT + (_RIGHT - _LEFT) * (n + 0.3) / len(arrows)
        colour = "muted" if kind == "decay" and "channel" not in one else _COLOURS[kind]
        width = 2 + 5 * sliders.share(sizes[0]) if sizes else 4
        shape = arrow((x, start), (x, end), colour, width, kind in ("laser", "coupling"))
        if strength in sizes and len(arrows) <= _MOST_LABELLED:
            at = x + 10, min(start, end) + gap / 2 + 10
            shape = sliders.part(strength, at, shape, anchor="start")
            sizes = sizes if tunings else []  # its label leads to it already
        shapes.append(_leading_to(snapshot, [*sizes, *tunings], shape))
    return shapes or [line((_LEFT, _BOTTOM), (_RIGHT, _BOTTOM), colour="rule")]


def _heights(snapshot: Snapshot, sliders: Sliders) -> tuple[dict[str, float], float]:
    """Return each level's height and their usual gap. A slider moves its levels the true way."""
    scheme, energies = snapshot.model_class, energies_of(snapshot)
    assert issubclass(scheme, Scheme)
    rising = sorted(energies, key=energies.__getitem__)
    gap = (_BOTTOM - _TOP) / max(len(rising) - 1, 1)
    heights = {name: _BOTTOM - gap * n for n, name in enumerate(rising)}
    for name, formula in scheme.table()["levels"].items():
        for key in _keys(snapshot, formula)[:1]:
            ends = getattr(snapshot.options[key], "span", (0, 0))
            low, high = (energies_of(snapshot.with_value(key, x))[name] for x in ends)
            heights[name] -= math.copysign(0.25 * min(gap, 90), high - low) * (
                sliders.share(key) - 0.5
            )
    return heights, gap


def _level(
    name: str, y: float, table: Mapping[str, Any], snapshot: Snapshot, sliders: Sliders
) -> Shape:
    """Return a level at a height, smeared by any dephasing that has a slider."""
    ends = (_LEFT, y), (_RIGHT, y)
    rates = _keys(snapshot, *(x["rate"] for x in table.get("dephasing", ()) if x["level"] == name))
    blurs = (line(*ends, width=6 + 24 * sliders.share(key), opacity=0.2) for key in rates[:1])
    keys = [*_keys(snapshot, table["levels"][name]), *rates]
    return _leading_to(snapshot, keys, ["g", {}, *blurs, line(*ends, width=4)])


def _keys(snapshot: Snapshot, *formulas: Any) -> list[str]:
    """Return the parameters with a slider that some of a scheme's numbers or formulas name."""
    named = dict.fromkeys(word for x in formulas for word in re.findall(r"\w+", str(x)))
    return [key for key in named if key in snapshot.model_class.parameters]


def _leading_to(snapshot: Snapshot, keys: list[str], shape: Shape) -> Shape:
    """Return a shape as a part that leads to the sliders of these keys, if there are any."""
    return part(keys[0], keys, snapshot.options[keys[0]].meaning, shape) if keys else shape
