"""The part of the level diagram that the filters look at."""

from dataclasses import dataclass
from itertools import pairwise

from corrcore.models import Level, Transition
from dashboard.frame.bench import Bench

_SHOWN_ANYWAY = 4


@dataclass(frozen=True)
class Levels:
    bands: tuple[tuple[Level, ...], ...]  # ascending; the gaps between bands are not to scale
    arrows: dict[int, Transition]  # by filter, for those that sit on a line


def levels(bench: Bench) -> Levels:
    arrows = {}
    for n, one in enumerate(bench.filters, start=1):
        if one.follows:
            arrows[n] = bench.diagram.transition(one.follows, one.channel)
        for line in bench.lines(n):
            if abs(line.frequency - one.frequency) <= (line.width + one.width) / 2:
                arrows.setdefault(n, line)
    ends = {
        end for line in (*arrows.values(), *bench.lines(1)[:2]) for end in (line.upper, line.lower)
    }

    ladder = sorted(bench.diagram.levels, key=lambda level: level.energy)
    low, high = bench.model.detection.window
    gaps = [i for i, (a, b) in enumerate(pairwise(ladder), 1) if b.energy - a.energy > high - low]
    bands = []
    for start, stop in pairwise([0, *gaps, len(ladder)]):
        involved = [i for i in range(start, stop) if ladder[i].name in ends]
        if len(ladder) <= _SHOWN_ANYWAY:
            involved = list(range(start, stop))
        if involved:  # with a neighbour on each side, which is what they cross or avoid
            bands.append(tuple(ladder[max(start, involved[0] - 1) : min(stop, involved[-1] + 2)]))
    return Levels(tuple(bands), arrows)
