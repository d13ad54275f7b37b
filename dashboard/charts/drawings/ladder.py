"""The dressed ladder: a rung for each number of laser photons, and light as steps down it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from corrcore.models import Level, TwoLevelAtom
from dashboard.charts import glossary, words
from dashboard.charts.drawings.level_parts import (
    COLUMN,
    LINE,
    NARROW,
    STRIP,
    Layout,
    Levels,
    feature,
    percent,
    spread,
    tag,
)
from dashboard.charts.drawings.shapes import Shape, arrow, line, part, text
from dashboard.compute.descent import Emission
from dashboard.state.snapshot import Snapshot

_LEFT, _NAMES, _HEAD = 58, 72, 22  # the room for the rungs' and the levels' names, and above them
_FARTHEST = 0.45  # of the distance between rungs, that an arrow may end from its own


@dataclass(frozen=True)
class _Rungs:
    """Where the rungs are, counted from the top. Only the distance between them is not to scale."""

    count: int
    right: float
    pitch: float
    middle: float  # the energy at a rung's centre
    span: float  # the energy that the pitch stands for

    def y(self, rung: int, energy: float) -> float:
        offset = min(max((energy - self.middle) / self.span, -_FARTHEST), _FARTHEST)
        return _HEAD + self.pitch * (rung + 0.35 - offset)

    def x(self, share: float) -> float:
        return _LEFT + share * (self.right - _LEFT)


def ladder(snapshot: Snapshot, data: Levels, layout: Layout) -> dict[str, Any]:
    """Return the size and the shapes of the dressed ladder in one layout."""
    levels, notes = data.from_the_top, _notes(snapshot, data, layout)
    top, bottom = levels[0].energy, levels[-1].energy
    low, high = snapshot.model_class.detection.window
    # A filter on a line may need a photon in between, and the ladder must not jump when it does.
    count = max(len(data.descent), 3 if 1 in data.arrows else 2) + 1
    floor = layout.height - LINE * len(notes) - 4
    pitch, span = (floor - _HEAD) / (count - 0.3), max(high - low, 2 * (top - bottom))
    rungs = _Rungs(count, layout.width - _NAMES, pitch, (top + bottom) / 2, span)
    shapes = [*_levels(snapshot, levels, rungs), *_lines(snapshot, data, rungs, layout)]
    shapes += _descent(snapshot, data, rungs)
    if layout != NARROW and any(not photon.lower for photon in data.descent[:-1]):
        end = layout.width - 4
        shapes += _virtual(end - 142, 10, 16), text((end, 16), "virtual level", "muted", "end")
    for n, note in enumerate(notes, start=1):
        shapes.append(text((layout.width / 2, floor + LINE * n - 2), note, "ink"))
    return {"size": [*layout], "shapes": shapes}


def _levels(snapshot: Snapshot, levels: Sequence[Level], rungs: _Rungs) -> list[Shape]:
    """Return the levels of every rung, with their names where there is room."""
    shapes, room = list[Shape](), LINE - 3
    for rung in range(rungs.count):
        ys, centre = [rungs.y(rung, level.energy) for level in levels], rungs.y(rung, rungs.middle)
        shapes += (
            line((_LEFT, y), (rungs.right, y), width=2.5, data_level=level.name)
            for level, y in zip(levels, ys, strict=True)
        )
        shapes.append(text((2, centre + 6), f"N − {rung}" if rung else "N", "muted", "start"))
        if room * len(levels) > rungs.pitch and rung != 1:
            continue
        half = max(room * len(levels), ys[-1] - ys[0] + room) / 2
        rows = spread([y - room / 2 for y in ys], [room] * len(ys), centre - half, centre + half)
        for level, row in zip(levels, rows, strict=True):
            name = glossary.level_name(snapshot, level.name)
            shapes.append(text((rungs.right + 8, row + room - 3), name, "ink", "start"))
    if snapshot.model_class is TwoLevelAtom and not snapshot["detuning"]:
        upper, lower, x = rungs.y(0, levels[0].energy), rungs.y(0, levels[-1].energy), _LEFT - 9
        corners = (x + 5, upper), (x, upper), (x, lower), (x + 5, lower)
        meaning = "The laser splits the two levels of each rung by its Rabi frequency Ω."
        label = text((x - 11, (upper + lower) / 2 + 6), "Ω")
        shapes.append(part("drive", ["drive"], meaning, line(*corners, width=1.5), label))
    return shapes


def _lines(snapshot: Snapshot, data: Levels, rungs: _Rungs, layout: Layout) -> list[Shape]:
    """Return a thin arrow from the top rung for each strong line, in the spectrum's order."""
    energies = {level.name: level.energy for level in data.from_the_top}
    lines = data.without_filters().others
    shapes, share = [], (0.6 if data.descent else 1) / (len(lines) or 1)
    for n, one in enumerate(sorted(lines, key=lambda x: (snapshot.snapped(x.frequency), x.name))):
        x, gap = rungs.x(share * (n + 0.5)), energies[one.upper] - energies[one.lower]
        ends = (x, rungs.y(0, energies[one.upper])), (x, rungs.y(1, energies[one.lower]))
        strokes = [arrow(*ends, "muted", 1.5)]
        if layout != NARROW and len(lines) <= 4:
            strokes.append(text((x, 16), _signed(snapshot, gap), "muted"))
        shapes.append(feature(one.name, glossary.line_meaning(snapshot, one.name), *strokes))
    return shapes


def _descent(snapshot: Snapshot, data: Levels, rungs: _Rungs) -> list[Shape]:
    """Return an arrow for each photon of the descent, and a mark where it ends on no level."""
    way, x, shapes = data.descent, rungs.x(0.76), []
    for rung, photon in enumerate(way):
        top, bottom = rungs.y(rung, photon.start), rungs.y(rung + 1, photon.end)
        halfway = rungs.y(rung, rungs.middle) + rungs.pitch / 2
        n = photon.filter
        if n:
            strokes = [arrow((x, top), (x, bottom), f"filter{n}", 3.5), *tag((x + 24, halfway), n)]
        else:
            label = text(
                (x + 10, halfway + 6), _signed(snapshot, photon.frequency), "muted", "start"
            )
            strokes = [arrow((x, top), (x, bottom), "muted", 2), label]
        if not photon.lower:
            is_last = photon is way[-1]
            strokes.append(_cross(x + 22, bottom - 3) if is_last else _virtual(x, bottom, 30))
        name = f"{photon.upper}>{photon.lower}"
        is_line = photon.upper and photon.lower
        shapes += (
            [feature(name, glossary.line_meaning(snapshot, name), *strokes)] if is_line else strokes
        )
    if data.leap and len(way) == 2 and way[-1].lower:
        meaning = glossary.leap_meaning(snapshot, f"{way[0].upper}>>{way[-1].lower}")
        return [feature(data.leap.name, meaning, *shapes)]
    return shapes


def _virtual(x: float, y: float, half: float) -> Shape:
    """Return the dashed line of a virtual level, centred on a point."""
    return line((x - half, y), (x + half, y), colour="muted", width=2.5, stroke_dasharray="6 5")


def _cross(x: float, y: float) -> Shape:
    """Return the cross that marks an end on no level, centred on a point."""
    strokes = (line((x - 8, y - way), (x + 8, y + way), colour="alert", width=4) for way in (-8, 8))
    return ["g", {}, *strokes]


def _notes(snapshot: Snapshot, data: Levels, layout: Layout) -> list[str]:
    """Return the lines under the ladder. Their number does not change as a filter moves."""
    notes = [*_outcome(snapshot, data.descent)]
    notes = notes if layout == NARROW or not notes else [" ".join(notes)]
    if layout == COLUMN:
        for level in data.from_the_top:
            made_of = ", ".join(f"{x:.0%} {state}" for state, x in data.compositions[level.name])
            name = glossary.level_name(snapshot, level.name)
            note = f"{name}: {percent(level.population)}"
            notes.append(f"{note} ({made_of})" if made_of else note)
    return notes if layout in (STRIP, NARROW) else [*notes, "N counts the laser's photons."]


def _outcome(snapshot: Snapshot, way: Sequence[Emission]) -> tuple[str, ...]:
    """Return the two halves of a sentence that says where the filters' photons lead."""
    if not way:
        return ()
    between = next((photon for photon in way if not photon.filter), None)
    if between:
        return f"A photon at {_signed(snapshot, between.frequency)}", "must come between."
    if all(photon.lower for photon in way):
        if len(way) > 2:
            return "Each photon can follow", "the last at once."
        return "One photon can follow", "the other at once."
    terms = " + ".join(_number(snapshot, photon.frequency) for photon in way).replace("+ −", "− ")
    total = _number(snapshot, sum(photon.frequency for photon in way))
    upper, lower = (glossary.level_name(snapshot, x) for x in (way[0].upper, way[-1].lower))
    return f"{terms} = {total}:", f"from {upper} to {lower}." if lower else "ends on no level."


def _number(snapshot: Snapshot, frequency: float) -> str:
    """Return a frequency to three digits, with no unit."""
    return words.amount(float(f"{snapshot.snapped(frequency) + 0.0:.3g}"))


def _signed(snapshot: Snapshot, frequency: float) -> str:
    """Return a frequency to three digits, with its sign even if that is a plus."""
    return ("+" if snapshot.snapped(frequency) > 0 else "") + _number(snapshot, frequency)
