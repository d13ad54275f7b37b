"""The part of the level diagram that the filters look at."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from corrcore.models import Level, Transition
from dashboard.cards.card import Card, Script
from dashboard.charts import glossary, words
from dashboard.charts.browser import Drawn, around
from dashboard.charts.chart import Chart, Series
from dashboard.charts.drawings.level_parts import Levels, percent
from dashboard.charts.drawings.levels import level_diagram
from dashboard.compute.bench import Bench
from dashboard.compute.descent import descent
from dashboard.compute.frame import Frame
from dashboard.compute.levels import by_quanta, is_dressed, one_rung
from dashboard.compute.lines import Leap, leaps
from dashboard.state.needs import LEVELS, Absent

_SHOWN_ANYWAY = 4  # a model with so few levels shows them all
_MOST_LINES = 4  # of the strongest, which have arrows too
_MOST_PARTS, _LEAST_WEIGHT = 2, 0.05  # of a level's composition


class LevelsCard(Card):
    name, tab, place, switch = "levels", "explore", 60, "view.levels"
    needs = (LEVELS,)
    settings = ("model", "filter")
    needs_light = False
    controls = ("view.after",)

    def compute(self, bench: Bench, is_coarse: bool) -> Levels:
        arrows, (first, second, *_) = _arrows(bench), bench.filters
        total, reach = first.frequency + second.frequency, (first.width + second.width) / 2
        shared = (leap for leap in leaps(bench) if abs(leap.total - total) <= reach)
        has_colours = first.picks_a_colour and second.picks_a_colour
        leap = next(shared, None) if has_colours and not arrows else None
        others = [x for x in _strong_lines(bench) if x not in arrows.values()]
        bands = _bands(bench, [*arrows.values(), *filter(None, [leap])], others)
        levels = [level for band in bands for level in band]
        rung = one_rung(bench, levels) if is_dressed(bench) else ()
        return Levels(
            by_quanta(bench, levels) or bands,
            arrows,
            tuple(others),
            {level.name: _composition(bench, level) for level in levels},
            rung,
            leap,
            (first.frequency, second.frequency),
            descent(bench, rung, arrows),
        )

    def chart(self, frame: Frame) -> Chart:
        bands = () if isinstance(frame.levels, Absent) else frame.levels.bands
        levels = [level for band in bands for level in band]
        chart = Chart(
            "levels",
            "Levels",
            "The eigenstates near the filtered transitions, with their steady populations and what "
            "they are made of. A numbered arrow is the transition under that filter, and a thin "
            "one another line. Under a laser the ladder repeats for each of its photons. Gaps "
            "marked ≈ are not to scale. In a rotating frame, a level that emits is drawn above the "
            "one that it falls to, whatever its energy in that frame.",
            words.frequency_label(frame.snapshot, "energy"),
            "",
            usage="Point at an arrow to find its line in the spectrum and on the map.",
        )
        if not levels:
            absent = frame.levels if isinstance(frame.levels, Absent) else LEVELS.otherwise
            return chart.without_data(absent)
        energies, shares = np.transpose([(level.energy, level.population) for level in levels])
        fullest = glossary.level_name(frame.snapshot, levels[shares.argmax()].name)
        return replace(
            chart,
            series=(Series("population", energies, shares),),
            notes=(f"levels by row: {' '.join(level.name for level in levels)}",),
            summary=f"Of the {len(levels)} levels shown, the fullest is {fullest}, with "
            f"{percent(shares.max())}.",
        )

    def draw(self, frame: Frame) -> Drawn:
        chart, data = self.chart(frame), frame.levels
        if not (chart.absent or frame.plot_options.filters):
            data = data.without_filters()
        shapes = {} if chart.absent else level_diagram(frame.snapshot, data)
        return around(chart) | {"kind": "drawing"} | shapes, None

    def script(self, frame: Frame) -> Script:
        return Script(plots=["plots.levels(model)"] if frame.levels.bands else [])


def _strong_lines(bench: Bench) -> list[Transition]:
    """Return the strongest lines of filter 1, or with no filters those at any counter."""
    counters = range(1, bench.photons + 1) if bench.is_out else (1,)
    lines = {line.name: line for n in counters for line in bench.lines(n)[:_MOST_LINES]}
    return sorted(lines.values(), key=lambda line: -line.strength)[:_MOST_LINES]


def _arrows(bench: Bench) -> dict[int, Transition]:
    """Return the transition under each filter that sits on a line, by the filter's number."""
    arrows = {}
    for n, one in enumerate(bench.filters, start=1):
        if not one.picks_a_colour:
            continue
        if one.follows:
            arrows[n] = bench.transition(one.follows, one.channel)
        for line in bench.lines(n):
            if abs(line.frequency - one.frequency) <= (line.width + one.width) / 2:
                arrows.setdefault(n, line)
    return arrows


def _bands(
    bench: Bench, filtered: Sequence[Transition | Leap], others: Sequence[Transition]
) -> tuple[tuple[Level, ...], ...]:
    """Return the levels that these lines join, in groups that are far apart.

    The upper level of a filtered line brings its two neighbours, which it may cross or avoid.
    With no line at all, they are the fullest levels.
    """
    ladder = sorted(bench.diagram.levels, key=lambda level: level.energy)
    used = {end for line in (*filtered, *others) for end in (line.upper, line.lower)}
    used = used or {x.name for x in sorted(ladder, key=lambda x: -x.population)[:_SHOWN_ANYWAY]}
    uppers, (low, high) = {line.upper for line in filtered}, bench.model.detection.window
    gaps = [i for i, (a, b) in enumerate(pairwise(ladder), 1) if b.energy - a.energy > high - low]
    bands = []
    for band in (ladder[start:stop] for start, stop in pairwise([0, *gaps, len(ladder)])):
        near = {i + step for i, x in enumerate(band) if x.name in uppers for step in (-1, 1)}
        is_small = len(ladder) <= _SHOWN_ANYWAY
        bands.append(
            tuple(x for i, x in enumerate(band) if is_small or x.name in used or i in near)
        )
    return tuple(filter(None, bands))


def _composition(bench: Bench, level: Level) -> tuple[tuple[str, float], ...]:
    """Return a level's largest parts, or none if it is just the bare state of the same name."""
    weights = [*bench.diagram.composition(level.name).items()][:_MOST_PARTS]
    parts = tuple((name, weight) for name, weight in weights if weight >= _LEAST_WEIGHT)
    is_bare = [name for name, _ in parts] == [glossary.level_name(bench.snapshot, level.name)]
    return () if is_bare else parts
