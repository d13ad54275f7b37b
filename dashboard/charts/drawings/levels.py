"""The level diagram: levels with arrows, and beside them what each holds and is made of."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from corrcore.models import Level
from dashboard.charts import glossary, words
from dashboard.charts.drawings.ladder import ladder
from dashboard.charts.drawings.level_parts import (
    BOX,
    COLUMN,
    LINE,
    NARROW,
    STRIP,
    TYPE,
    Layout,
    Levels,
    feature,
    percent,
    spread,
    tag,
)
from dashboard.charts.drawings.shapes import Point, Shape, arrow, line, text
from dashboard.compute.lines import Leap
from dashboard.state.snapshot import Snapshot

_LEFT = 6
_HEAD = 48  # the height of a level's first line with its bar, and of the gap below its last
_MAJOR = 0.25  # the weight from which even a small layout names a part of a level
_NARROW_LETTERS = 14  # in a line of the narrow layout


def level_diagram(snapshot: Snapshot, data: Levels) -> dict[str, Any]:
    """Return the drawing, with alternatives for cards in which its words would be too small."""
    draw = ladder if data.is_dressed else _diagram
    layouts = (COLUMN, BOX, NARROW, STRIP) if snapshot["view.levels"] else (BOX, STRIP)
    first, *others = (draw(snapshot, data, layout) for layout in layouts)
    return first | {"type": TYPE, "alternatives": others}


def _diagram(snapshot: Snapshot, data: Levels, layout: Layout) -> dict[str, Any]:
    """Return the size and the shapes of a diagram with no laser, in one layout."""
    levels, right = data.from_the_top, 100 if layout == NARROW else 134
    details = [_details(data.compositions[level.name], layout) for level in levels]
    head, margin = (_HEAD - 8, 12) if layout == STRIP else (_HEAD, 24)
    needs = [head + LINE * len(rows) for rows in details]
    # With room for two parts of every level, the scale rests as parts come and go in a drag.
    steady = (_HEAD + 2 * LINE) * len(levels) - 2 * LINE if layout == BOX else 0
    size = max(layout.height, sum(needs) - 4, steady)
    heights, breaks = _heights(data.bands)
    scale = (size - 2 * margin) / (max(heights.values()) or 1)
    y = {name: size - margin - scale * height for name, height in heights.items()}
    shapes = [text((_LEFT + 6, size - margin + 6 - scale * x), "≈", "muted") for x in breaks]
    shapes += (line((_LEFT, at), (right, at), data_level=name) for name, at in y.items())
    rows = spread([y[level.name] + 6 for level in levels], needs, TYPE, size + 22)
    for level, row, lines in zip(levels, rows, details, strict=True):
        shapes.append(line((right, y[level.name]), (right + 10, row - 6), colour="muted", width=1))
        shapes += _described(snapshot, level, lines, (right + 14, row), layout)
    shapes += _arrows(snapshot, data, y, right)
    if data.leap:
        shapes.append(_leap(snapshot, data, data.leap, y))
    return {"size": [layout.width, size], "shapes": shapes}


def _details(composition: Sequence[tuple[str, float]], layout: Layout) -> list[str]:
    """Return the lines that say what a level is made of. A small layout has only major parts."""
    parts = [f"{weight:.0%} {state}" for state, weight in composition]
    major = parts[: max(1, sum(weight >= _MAJOR for _, weight in composition))]
    if layout == NARROW:
        return [row for part in major for row in textwrap.wrap(part, _NARROW_LETTERS)]
    return major if layout == STRIP else parts


def _described(
    snapshot: Snapshot, level: Level, details: Sequence[str], at: Point, layout: Layout
) -> list[Shape]:
    """Return a level's name, population, energy and composition, starting at a point."""
    (x, row), name, end = at, glossary.level_name(snapshot, level.name), layout.width - 6
    digits = max(5, len(f"{abs(level.energy):.0f}"))  # an optical frequency is written in full
    energy = words.amount(
        snapshot.snapped(level.energy), snapshot.model_class.units.frequency, digits
    )
    filled = x + (end - x) * level.population
    bar = row + LINE * len(details) + 8  # last, so that it also parts one level from the next
    return [
        text(at, f"{name}: {percent(level.population)}", "ink", "start", font_weight=700),
        *([] if layout == NARROW else [text((end, row), energy, "muted", "end")]),
        line((x, bar), (end, bar), colour="grid", width=5),
        line((x, bar), (filled, bar), colour="accent", width=5),
        *(
            text((x, row + LINE * n), detail, "muted", "start")
            for n, detail in enumerate(details, start=1)
        ),
    ]


def _arrows(snapshot: Snapshot, data: Levels, y: Mapping[str, float], right: float) -> list[Shape]:
    """Return an arrow for each line: first the filters', and then the thin ones."""
    shapes, x = [], _LEFT + (50.0 if data.leap else 0.0)
    room = (right - x - 24 * len(data.arrows) - 10) / (len(data.others) or 1)
    for n, one in (*data.arrows.items(), *((0, other) for other in data.others)):
        x += 24 if n else min(13, room)
        shape = _numbered((x, y[one.upper]), y[one.lower], n)
        x += 4 if n == len(data.arrows) else 0
        shapes.append(feature(one.name, glossary.line_meaning(snapshot, one.name), *shape))
    return shapes


def _leap(snapshot: Snapshot, data: Levels, leap: Leap, y: Mapping[str, float]) -> Shape:
    """Return two arrows that meet at no level, where the first photon's energy leads."""
    (first, second), top, bottom, x = data.frequencies, y[leap.upper], y[leap.lower], _LEFT + 28
    between = top + (bottom - top) * first / (first + second)
    between = min(max(between, top + 45), bottom - 45)
    virtual = line(
        (x - 22, between), (x + 22, between), colour="muted", width=2, stroke_dasharray="5 4"
    )
    shapes = virtual, *_numbered((x, top), between, 1), *_numbered((x, between), bottom, 2)
    return feature(leap.name, glossary.leap_meaning(snapshot, leap.name), *shapes)


def _numbered(start: Point, end: float, n: int) -> list[Shape]:
    """Return an upright arrow with a filter's number, or for 0 a thin one."""
    (x, top), colour = start, f"filter{n}" if n else "muted"
    shaft = [arrow(start, (x, end), colour, 3 if n else 1.5)] if top != end else []
    return [*shaft, *tag((x, (top + end) / 2 - 16 * (top == end)), n)] if n else shaft


def _heights(bands: Sequence[Sequence[Level]]) -> tuple[dict[str, float], list[float]]:
    """Return where each level is drawn, and each break. All bands have the same scale."""
    gap = 0.3 * sum(band[-1].energy - band[0].energy for band in bands) or 1.0
    heights, breaks, floor = dict[str, float](), [], 0.0
    for band in bands:
        heights |= {level.name: floor + level.energy - band[0].energy for level in band}
        floor = heights[band[-1].name] + gap
        breaks.append(floor - gap / 2)
    return heights, breaks[:-1]
