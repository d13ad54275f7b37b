"""The level diagram: a ladder with arrows, and beside it what each level holds and is made of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from corrcore.models import Level, Transition
from dashboard.charts import glossary, words
from dashboard.charts.drawings.shapes import Shape, arrow, box, line, part, text
from dashboard.frame.lines import Leap
from dashboard.state.snapshot import Snapshot

_WIDTH, _LEAST_HEIGHT, _COLUMN_HEIGHT = 450, 400, 840  # the last fills a column beside the plots
_TYPE = 18
_LEFT, _RIGHT, _WORDS = 6, 134, 148
_HEAD, _LINE = 44, 20  # the heights of a level's first line with its bar, and of each further line

Rung = tuple[str, int]  # a level's name, and which copy of it: the laser's photons, less N


@dataclass(frozen=True)
class Levels:
    """The part of a model's level diagram that the filters look at.

    Attributes:
        bands: Ascending levels. The gaps between bands are not to scale.
        arrows: By its number, the transition under each filter that sits on one.
        others: The other strong lines between those levels.
        compositions: For each level, its largest weights in the bare states.
        is_dressed: Whether a laser mixes the levels, so that light also leads up, or nowhere.
            The ladder then repeats for each of its photons, and light always leads one rung down.
        leap, frequencies: The leap that filters 1 and 2 share, if any, and where those two are.
    """

    bands: tuple[tuple[Level, ...], ...]
    arrows: dict[int, Transition]
    others: tuple[Transition, ...]
    compositions: dict[str, tuple[tuple[str, float], ...]]
    is_dressed: bool
    leap: Leap | None
    frequencies: tuple[float, float]


def level_diagram(snapshot: Snapshot, data: Levels) -> dict[str, Any]:
    levels = [level for band in data.bands for level in band][::-1]
    needs = [_HEAD + _LINE * len(data.compositions[level.name]) for level in levels]
    size = max(_COLUMN_HEIGHT if snapshot["view.levels"] else _LEAST_HEIGHT, sum(needs) + 16)
    copies = (-1, 0, 1) if data.is_dressed else (0,)
    heights, breaks = _heights(data.bands, copies)
    scale = (size - 60) / (max(heights.values()) or 1)
    y = {rung: size - 24 - scale * height for rung, height in heights.items()}
    shapes = [text((_LEFT + 6, size - 18 - scale * height), "≈", "muted") for height in breaks]
    shapes += (line((_LEFT, at), (_RIGHT, at)) for at in y.values())
    for copy, label in zip(copies, ("N − 1", "N", "N + 1"), strict=True) if data.is_dressed else ():
        place = (_WORDS, y[levels[0].name, copy] + 6) if copy else (_LEFT, y[levels[0].name, 0] - 8)
        shapes.append(text(place, f"{label} laser photons" if copy else label, "muted", "start"))
    rows = _spread([y[level.name, 0] - 10 for level in levels], needs, 24, size + 16)
    for level, row in zip(levels, rows, strict=True):
        shapes.append(
            line((_RIGHT, y[level.name, 0]), (_WORDS - 4, row - 6), colour="rule", width=1.5)
        )
        shapes += _described(snapshot, level, data.compositions[level.name], row)
    shapes += _arrows(snapshot, data, y)
    if data.leap:
        shapes.append(_leap(snapshot, data, data.leap, y, scale))
    return {"size": [_WIDTH, size], "type": _TYPE, "shapes": shapes}


def _described(
    snapshot: Snapshot, level: Level, composition: Sequence[tuple[str, float]], row: float
) -> list[Shape]:
    name, end = glossary.level_name(snapshot, level.name), _WIDTH - 6
    energy = words.amount(snapshot.snapped(level.energy), snapshot.model_class.units.frequency, 5)
    head = f"{name}: {_percent(level.population)}"
    filled = _WORDS + (end - _WORDS) * level.population
    return [
        text((_WORDS, row), head, "ink", "start", font_weight=700),
        text((end, row), energy, "muted", "end"),
        line((_WORDS, row + 9), (end, row + 9), colour="grid", width=5),
        line((_WORDS, row + 9), (filled, row + 9), colour="accent", width=5),
        *(
            text((_WORDS, row + 10 + _LINE * n), f"{weight:.0%} {state}", "muted", "start")
            for n, (state, weight) in enumerate(composition, start=1)
        ),
    ]


def _arrows(snapshot: Snapshot, data: Levels, y: Mapping[Rung, float]) -> list[Shape]:
    """Return an arrow for each line. On a dressed ladder, a filter's may continue the last one."""
    shapes, x, last, drop = [], _LEFT + (50 if data.leap else 0), "", int(data.is_dressed)
    for n, one in (*data.arrows.items(), *((0, other) for other in data.others)):
        copy = drop if not n or one.upper != last else 0
        last = one.lower if copy else ""
        x += 24 if n else 13
        shape = _numbered((x, y[one.upper, copy]), y[one.lower, copy - drop], n)
        x += 4 if n == len(data.arrows) else 0
        shapes.append(_feature(one.name, glossary.line_meaning(snapshot, one.name), *shape))
    return shapes


def _leap(
    snapshot: Snapshot, data: Levels, leap: Leap, y: Mapping[Rung, float], scale: float
) -> Shape:
    """Return two arrows that meet at no level, where the first photon's energy leads."""
    drop, (first, second) = int(data.is_dressed), data.frequencies
    top, bottom, x = y[leap.upper, drop], y[leap.lower, -drop], _LEFT + 28
    if data.is_dressed:
        between = y[leap.upper, 0] + scale * first
    else:
        between = top + (bottom - top) * first / (first + second)
    between = min(max(between, top + 45), bottom - 45)
    virtual = line(
        (x - 22, between), (x + 22, between), colour="muted", width=2, stroke_dasharray="5 4"
    )
    shapes = virtual, *_numbered((x, top), between, 1), *_numbered((x, between), bottom, 2)
    return _feature(leap.name, glossary.leap_meaning(snapshot, leap.name), *shapes)


def _numbered(start: tuple[float, float], end: float, n: int) -> list[Shape]:
    """Return an upright arrow with a filter's number, or for 0 a thin one."""
    (x, top), colour = start, f"filter{n}" if n else "muted"
    middle = (top + end) / 2 - 16 * (top == end)
    tag = (
        box((x, middle), (22, 24), colour, colour),
        text((x, middle + 7), str(n), "card", font_weight=700),
    )
    shaft = [arrow(start, (x, end), colour, 3 if n else 1.5)] if top != end else []
    return [*shaft, *tag] if n else shaft


def _feature(name: str, meaning: str, *shapes: Shape) -> Shape:
    """Return a part that lights the same feature in the plots, and is lit by it."""
    shape = part(name, (), meaning, *shapes)
    shape[1]["data-feature"] = name
    return shape


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%" if share >= 0.01 else f"{100 * share:.2g}%"


def _heights(
    bands: Sequence[Sequence[Level]], copies: Sequence[int]
) -> tuple[dict[Rung, float], list[float]]:
    """Return where each level is drawn, and each break. All bands have the same scale."""
    extent = sum(band[-1].energy - band[0].energy for band in bands)
    gap = (0.3 if len(copies) == 1 else 1.8) * extent or 1.0
    heights, breaks, floor = dict[Rung, float](), [], 0.0
    for copy in copies:
        for band in bands:
            heights |= {(x.name, copy): floor + x.energy - band[0].energy for x in band}
            floor = heights[band[-1].name, copy] + gap
            breaks.append(floor - gap / 2)
    return heights, breaks[:-1]


def _spread(
    places: Sequence[float], needs: Sequence[float], low: float, high: float
) -> list[float]:
    """Return ascending places, pushed apart so that each has the room that it needs below it."""
    spread = list(places)
    for n in range(len(spread)):
        spread[n] = max(spread[n], spread[n - 1] + needs[n - 1] if n else low)
    for n in reversed(range(len(spread))):
        spread[n] = min(spread[n], (spread[n + 1] if n + 1 < len(spread) else high) - needs[n])
    return spread
