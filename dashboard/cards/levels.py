"""The part of the level diagram that the filters look at."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from corrcore.models import Level, Transition
from dashboard.cards.card import Card
from dashboard.charts import glossary, words
from dashboard.charts.browser import Drawn, around
from dashboard.charts.chart import Chart, Series
from dashboard.charts.drawings.levels import level_diagram
from dashboard.frame.bench import Absent, Bench
from dashboard.frame.frame import Frame

_SHOWN_ANYWAY = 4


@dataclass(frozen=True)
class Levels:
    bands: tuple[tuple[Level, ...], ...]  # ascending; the gaps between bands are not to scale
    arrows: dict[int, Transition]  # by filter, for those that sit on a line


class LevelsCard(Card):
    name, tab, place, switch = "levels", "explore", 60, "view.levels"
    unsuited = "This source has no levels to show."
    settings = ("model", "filter")
    needs_light = False

    def compute(self, bench: Bench, is_coarse: bool) -> Levels:
        arrows = {}
        for n, one in enumerate(bench.filters, start=1):
            if one.follows:
                arrows[n] = bench.diagram.transition(one.follows, one.channel)
            for line in bench.lines(n):
                if abs(line.frequency - one.frequency) <= (line.width + one.width) / 2:
                    arrows.setdefault(n, line)
        used = {
            end
            for line in (*arrows.values(), *bench.lines(1)[:2])
            for end in (line.upper, line.lower)
        }

        ladder = sorted(bench.diagram.levels, key=lambda level: level.energy)
        low, high = bench.model.detection.window
        gaps = [
            i for i, (a, b) in enumerate(pairwise(ladder), 1) if b.energy - a.energy > high - low
        ]
        bands = []
        for start, stop in pairwise([0, *gaps, len(ladder)]):
            involved = [i for i in range(start, stop) if ladder[i].name in used]
            if len(ladder) <= _SHOWN_ANYWAY:
                involved = list(range(start, stop))
            if involved:  # with a neighbour on each side, which is what they cross or avoid
                bands.append(
                    tuple(ladder[max(start, involved[0] - 1) : min(stop, involved[-1] + 2)])
                )
        return Levels(tuple(bands), arrows)

    def chart(self, frame: Frame) -> Chart:
        bands = () if isinstance(frame.levels, Absent) else frame.levels.bands
        levels = [level for band in bands for level in band]
        chart = Chart(
            "levels",
            "Levels",
            "The eigenstates near the filtered transitions, with their steady populations. A "
            "numbered arrow is the transition under that filter. Gaps marked ≈ are not to scale.",
            words.frequency_label(frame.snapshot, "energy"),
            "",
        )
        if not levels:
            return chart.without_data(Absent(self.unsuited))
        energies, shares = np.transpose([(level.energy, level.population) for level in levels])
        fullest = glossary.level_name(frame.snapshot, levels[shares.argmax()].name)
        return replace(
            chart,
            series=(Series("population", energies, shares),),
            notes=(
                f"levels by row: {' '.join(level.name for level in levels)}",
                *(f"Caution: {x}" for x in frame.readout.cautions),
            ),
            summary=f"Of {len(levels)} levels the fullest is {fullest}, with {shares.max():.0%}.",
        )

    def draw(self, frame: Frame) -> Drawn:
        chart, data = self.chart(frame), frame.levels
        shapes = {} if chart.absent else level_diagram(frame.snapshot, data.bands, data.arrows)
        return around(chart) | {"kind": "drawing"} | shapes, None
