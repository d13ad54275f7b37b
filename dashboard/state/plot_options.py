"""How a step of a lesson frames its plots. That is no part of its state, so no link holds it."""

import reprlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from dashboard.state.schema import RANGES
from dashboard.state.snapshot import Snapshot
from dashboard.state.tables import each_in, fields_of, number_in, one_of, switch_in

PLOT_OPTION_KEYS = ("axes", "labels", "filters", "parts")

# The curves that each of these settings adds to the traces.
_PARTS = {
    "trace.parts": ("i0", "i1", "i2"),
    "trace.limits": ("i1_short", "i2_short", "i1_fast_emitter", "i1_slow_emitter", "i2_long"),
    "trace.ratio": ("ratio",),
}

Ends = tuple[float, float]


@dataclass(frozen=True)
class Axes:
    """The ends of a plot's axes. One with None is left to the plot."""

    card: str
    x: Ends | None
    y: Ends | None


@dataclass(frozen=True)
class PlotOptions:
    """What a step fixes or hides on its plots.

    Attributes:
        axes: As the step gives them.
        ranges: For each of the `RANGES` that such an axis stands for: its name, its ends in the
            step's state, and the ends to compute instead.
        labels, filters: Whether the plots show the lines' names, and where the filters are.
        parts: The only parts and limits that the traces show, or None for all.
    """

    axes: tuple[Axes, ...] = ()
    ranges: tuple[tuple[str, Ends, Ends], ...] = ()
    labels: bool = True
    filters: bool = True
    parts: tuple[str, ...] | None = None

    def applied(self, snapshot: Snapshot) -> Snapshot:
        """Return the state to compute. A range that the visitor has zoomed stays theirs."""
        for name, own, wanted in self.ranges:
            if snapshot.range(name) == own:
                snapshot = snapshot.changed(dict(zip(RANGES[name], wanted, strict=True)))
        return snapshot


NO_PLOT_OPTIONS = PlotOptions()


def plot_options_in(
    fields: Mapping[str, Any], snapshot: Snapshot, cards: Collection[str], plots: Collection[str]
) -> PlotOptions:
    """Read a step's keys. The `plots` are those of its `cards` that have axes."""
    axes, ranges = each_in(fields, "axes", partial(_axes, snapshot, plots)), dict[str, Ends]()
    if len({one.card for one in axes}) < len(axes):
        raise ValueError("axes must name each card only once")
    for one in axes:
        for name, ends in _ranges(snapshot, one).items():
            if ranges.setdefault(name, ends) != ends:
                raise ValueError(f"axes: {one.card} shares an axis with a card that has other ends")
    return PlotOptions(
        axes,
        tuple((name, snapshot.range(name), ends) for name, ends in ranges.items()),
        switch_in(fields, "labels", default=True),
        switch_in(fields, "filters", default=True),
        _parts(fields, snapshot, cards) if "parts" in fields else None,
    )


def _parts(
    fields: Mapping[str, Any], snapshot: Snapshot, cards: Collection[str]
) -> tuple[str, ...]:
    offered = [name for key, names in _PARTS.items() if snapshot[key] for name in names]
    if "traces" not in cards or snapshot.is_pulsed or not offered:
        raise ValueError("parts needs the traces of steady light, with trace.parts or trace.limits")
    return each_in(fields, "parts", partial(one_of, names=offered, what="a part"))


def _axes(snapshot: Snapshot, plots: Collection[str], item: Any) -> Axes:
    fields = fields_of(item, ("card", "x", "y"))
    if not plots:
        raise ValueError("none of the step's cards is a plot")
    axes = Axes(one_of(fields.get("card"), plots, "card"), _ends(fields, "x"), _ends(fields, "y"))
    if not (axes.x or axes.y):
        raise ValueError("x, y or both are needed")
    for name, ends in _ranges(snapshot, axes).items():
        snapshot.changed(dict(zip(RANGES[name], ends, strict=True)))
    return axes


def _ends(fields: Mapping[str, Any], name: str) -> Ends | None:
    if name not in fields:
        return None
    ends = each_in(fields, name, lambda end: number_in({"it": end}, "it"))
    if len(ends) != 2 or not ends[0] < ends[1]:
        raise ValueError(f"{name} must be two rising numbers, but is {reprlib.repr(fields[name])}")
    return ends[0], ends[1]


def _ranges(snapshot: Snapshot, axes: Axes) -> dict[str, Ends]:
    """Return the ends of those axes along which the settings say what is computed."""
    names = {
        "spectrum": ["spectrum"],
        "cut": ["spectrum"],
        "traces": ["trace"],
        "recovery": ["trace"],
        "map": ["map.x", "trace" if snapshot["map.show"] == "scan" else "map.y"],
    }.get(axes.card, [])
    return {name: ends for name, ends in zip(names, (axes.x, axes.y), strict=False) if ends}
