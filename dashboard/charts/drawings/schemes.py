"""A level scheme as a sketch: its levels in the order of energy, and its arrows side by side."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from corrcore.models import Scheme
from dashboard.charts.drawings.shapes import Point, Shape, arrow, line, text
from dashboard.state.snapshot import Snapshot

# Takes a parameter's key, its label's place and its shapes to a part that leads to its slider.
Labelled = Callable[[str, Point, Shape], Shape]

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


def scheme_sketch(snapshot: Snapshot, labelled: Labelled) -> list[Shape]:
    """Return the shapes of a state's scheme. An arrow that a parameter sets is `labelled`."""
    scheme, energies = snapshot.model_class, energies_of(snapshot)
    assert issubclass(scheme, Scheme)
    rising = sorted(energies, key=energies.__getitem__)
    y = {x: _BOTTOM - (_BOTTOM - _TOP) * n / max(len(rising) - 1, 1) for n, x in enumerate(rising)}
    shapes = [line((_LEFT, at), (_RIGHT, at), width=4) for at in y.values()]
    for name in rising if len(rising) <= _MOST_NAMED else ():
        label = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
        shapes.append(["g", {}, text((_LEFT - 10, y[name] + 9), label, "ink", "end")])
    arrows = list(_arrows(scheme.table()))
    for n, (kind, (start, end), strength, is_dark) in enumerate(arrows):
        x = _LEFT + (_RIGHT - _LEFT) * (n + 0.3) / len(arrows)
        colour, both = "muted" if is_dark else _COLOURS[kind], kind in ("laser", "coupling")
        shape = arrow((x, y[start]), (x, y[end]), colour, 4, both)
        if strength in scheme.parameters and len(arrows) <= _MOST_LABELLED:
            below_the_top = min(y[start], y[end]) + (_BOTTOM - _TOP) / (len(rising) - 1) / 2
            shape = labelled(strength, (x + 10, below_the_top + 10), shape)
        shapes.append(shape)
    return shapes or [line((_LEFT, _BOTTOM), (_RIGHT, _BOTTOM), colour="rule")]


def _arrows(table: Mapping[str, Any]) -> Iterator[tuple[str, list[str], Any, bool]]:
    """Yield each arrow's kind, its two levels, its strength, and whether it is a dark decay."""
    for kind in _COLOURS:
        for one in table.get(kind, ()):
            ends = one.get("between") or [one["from"], one["to"]]
            strength = one.get("rabi", one.get("strength", one.get("rate")))
            yield kind, ends, strength, kind == "decay" and "channel" not in one
