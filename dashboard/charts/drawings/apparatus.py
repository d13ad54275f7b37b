"""The experiment: a source, a beam splitter, two filters, two counters and a clock."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from dashboard.charts import words
from dashboard.charts.drawings.shapes import Shape, box, circle, line, part, text
from dashboard.compute.bench import FilterSetting
from dashboard.state.optics import angle_of, channel_name, partner_of, shape_name, shape_of
from dashboard.state.schema import SHAPES
from dashboard.state.snapshot import Snapshot

_SOURCE, _SPLITTER, _POLARISER, _FILTER, _COUNTER, _CLOCK = 62, 190, 266, 335, 480, 585
_ARM_GAP = 110
_MARGIN, _MARGIN_WITH_PASSBANDS = 68, 112  # between an arm and the drawing's edge


def apparatus(snapshot: Snapshot, filters: Sequence[FilterSetting]) -> dict[str, Any]:
    """Return the drawing of a state. `filters` are the last frame's, or none before the first."""
    model, arms = snapshot.model_class, _arm_heights(snapshot)
    top, bottom = arms.values()
    sorts = snapshot["filter1.channel"] != snapshot["filter2.channel"]
    sorts &= not any(angle_of(snapshot, n) for n in arms)  # the polarisers then do that
    beam = partial(line, colour="attention", width=9)
    shapes = [
        beam((_SOURCE, top), (_FILTER, top)),
        beam((_SPLITTER, top), (_SPLITTER, bottom), (_FILTER, bottom)),
        line((_SPLITTER - 16, bottom - 12), (_SPLITTER + 12, bottom + 16), colour="muted", width=5),
        *(shape for n in arms for shape in _arm(snapshot, n, filters[n - 1] if filters else None)),
        part(
            "source",
            [name for name, declared in model.parameters.items() if declared.main],
            f"The source of the light: {model.title}.",
            circle((_SOURCE, top), 27, fill="attention"),
            circle((_SOURCE, top), 7, fill="ink"),
            text((_SOURCE, top - 40), "source"),
        ),
        part(
            "splitter",
            ["filter1.channel", "filter2.channel"],
            "It sorts the light by channel, as a polariser would."
            if sorts
            else "A half-silvered mirror. Each photon goes one way or the other, at random.",
            box((_SPLITTER, top), (46, 46), fill="card", fill_opacity=0.5),
            line((_SPLITTER - 22, top - 22), (_SPLITTER + 22, top + 22)),
            text((_SPLITTER, top - 40), "sorter" if sorts else "beam splitter"),
        ),
        _clock((top + bottom) / 2),
    ]
    return {
        "kind": "drawing",
        "title": "The apparatus",
        "help": "Touch a part to learn what it does, and to find its controls.",
        "summary": _summary(snapshot),
        "caution": "The third counter is not drawn." if snapshot["filter.photons"] == 3 else "",
        "size": [640, bottom + top + 1],
        "shapes": shapes,
    }


def _arm_heights(snapshot: Snapshot) -> dict[int, int]:
    """Return the height of each counter's arm. With no passbands, the rest can be larger."""
    top = _MARGIN if snapshot["filter.out"] else _MARGIN_WITH_PASSBANDS
    return {1: top, 2: top + _ARM_GAP}


def _summary(snapshot: Snapshot) -> str:
    """Return a sentence that says how many counters there are, and how wide their filters are."""
    model, counters = snapshot.model_class, range(1, snapshot["filter.photons"] + 1)
    widths = (snapshot[f"filter{n}.width"] or snapshot["filter.width"] for n in counters)
    written = dict.fromkeys(words.amount(float(x), model.units.frequency, 3) for x in widths)
    between = (
        "no filters" if snapshot["filter.out"] else f"filters of width {' and '.join(written)}"
    )
    count = "three" if len(counters) == 3 else "two"
    return f"{model.title}: its light is split between {count} counters, with {between}."


def _arm(snapshot: Snapshot, n: int, one: FilterSetting | None) -> list[Shape]:
    """Return filter n and its counter, with the filter's passband if its place is known."""
    arms = _arm_heights(snapshot)
    y, colour, is_out = arms[n], f"filter{n}", snapshot["filter.out"]
    away = -1 if n == 1 else 1  # labels stand on the outer side
    label_y = y + 7 + away * 47
    shape = shape_of(snapshot, n)
    thickness = 18 if shape.stages == 1 else 10
    places = _FILTER + 15 * (np.arange(shape.stages) - (shape.stages - 1) / 2)
    plate = [
        box((x, y), (thickness, 58), colour, colour, fill_opacity=0.45) for x in places.tolist()
    ]
    name = "notch" if shape.is_notch else "filter"
    plate.append(text((_FILTER, label_y), f"{name} {n}", colour, font_weight=700))
    if is_out:
        slot = box((_FILTER, y), (18, 58), "muted", stroke_dasharray="5 5", opacity=0.6)
        # A lesson's step hides what is marked as extra.
        plate = [["g", {"class": "extra"}, slot, text((_FILTER, label_y), "no filter", "muted")]]
    elif one:
        plate += _passband(snapshot, one, colour, label_y - 24 if n == 1 else label_y + 52)
    own = (f"filter{n}.{what}" for what in ("at", "width", "shape"))
    keys = ["filter.out", "filter.width", "filter.shape", *own]
    middle = sum(arms.values()) / 2
    return [
        line(
            (_FILTER, y),
            (_COUNTER, y),
            colour="attention" if is_out else colour,
            width=9 if is_out else 5,
        ),
        line((_COUNTER, y), (_CLOCK, y), (_CLOCK, middle), colour="muted", width=2),
        *_polariser(snapshot, n, y),
        part(f"filter{n}", keys, _filter_meaning(snapshot, n), *plate),
        part(
            f"counter{n}",
            ["view.efficiency"],
            f"Counter {n} gives one click for each photon that it catches.",
            box(
                (_COUNTER, y), (56, 44), colour, "card", stroke_width=4, rx=14, **{"class": "lamp"}
            ),
            text((_COUNTER, y + 7), str(n), colour, font_weight=700),
            text((_COUNTER, label_y), f"counter {n}", colour, font_weight=700),
        ),
    ]


def _filter_meaning(snapshot: Snapshot, n: int) -> str:
    """Return what filter n does."""
    shape = shape_of(snapshot, n)
    if snapshot["filter.out"]:
        return "A filter could stand here, to let only some colours through."
    if shape.is_notch:
        return f"Notch {n} lets every colour through but one, as its curve shows."
    kind = f" ({SHAPES[shape_name(snapshot, n)][0]})" if shape.stages > 1 else ""
    return f"Filter {n}{kind} lets one band of colours through, as its curve shows."


def _polariser(snapshot: Snapshot, n: int, y: int) -> list[Shape]:
    """Return polariser n on the arm at this height, with its axis, unless neither is turned."""
    if not partner_of(snapshot, n) or not any(angle_of(snapshot, m) for m in (1, 2)):
        return []
    axis = 16 * np.exp(-1j * np.radians(angle_of(snapshot, n)))
    return [
        part(
            f"polariser{n}",
            [f"filter{n}.channel_angle", f"filter{n}.channel_phase"],
            f"Polariser {n} passes {channel_name(snapshot, n)}.",
            circle((_POLARISER, y), 19, fill="card"),
            line(*((_POLARISER + x.real, y + x.imag) for x in (-axis, axis))),
            text((_POLARISER, y + (42 if n == 1 else -28)), "polariser"),
        )
    ]


def _passband(snapshot: Snapshot, one: FilterSetting, colour: str, base: float) -> list[Shape]:
    """Return a filter's transmission across the spectrum's window, standing on a base line."""
    low, high = snapshot.range("spectrum")
    near = one.frequency + one.width * np.sinh(
        np.linspace(-3, 3, 21) ** 3 / 12 + np.linspace(-0.75, 0.75, 21)
    )
    at = np.union1d(np.linspace(low, high, 21), near.clip(low, high))
    x = _FILTER + 150 * ((at - low) / (high - low) - 0.5)
    y = base - 36 * np.asarray(one.shape.sensor(one.frequency, one.width).transmission(at))
    outline = (x[0], base), *zip(x, y, strict=True), (x[-1], base)
    return [line(*outline, colour=colour, width=2, fill=colour, fill_opacity=0.25)]


def _clock(y: float) -> Shape:
    """Return the clock that times the two counters, at this height."""
    return part(
        "clock",
        ["trace.window", "trace.jitter"],
        "The clock measures the delay τ from a click of counter 1 to a click of counter 2.",
        circle((_CLOCK, y), 30, fill="card"),
        line((_CLOCK, y - 20), (_CLOCK, y), (_CLOCK + 14, y + 8)),
        text((_CLOCK - 38, y + 7), "clock", anchor="end"),
    )
