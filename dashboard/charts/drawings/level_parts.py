"""What the two level diagrams share: their data, their layouts and their strokes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from corrcore.models import Level, Transition
from dashboard.charts.drawings.shapes import Point, Shape, box, part, text
from dashboard.compute.descent import Emission
from dashboard.compute.lines import Leap

TYPE, LINE = 18, 20  # the size of the words, and the height of a line of them


@dataclass(frozen=True)
class Levels:
    """The part of a model's level diagram that the filters look at.

    Attributes:
        bands: Ascending levels. The gaps between bands are not to scale.
        arrows: By its number, the transition under each filter that sits on one.
        others: The other strong lines between those levels.
        compositions: For each level, its largest weights in the bare states.
        rung: If a laser mixes the levels, so that light also leads up or nowhere, those levels in
            the rotating frame. They repeat for each of its photons, and light leads one rung down.
        leap, frequencies: The leap that filters 1 and 2 share, if any, and where those two are.
        descent: The filters' photons on such a ladder.
    """

    bands: tuple[tuple[Level, ...], ...]
    arrows: dict[int, Transition]
    others: tuple[Transition, ...]
    compositions: dict[str, tuple[tuple[str, float], ...]]
    rung: tuple[Level, ...]
    leap: Leap | None
    frequencies: tuple[float, float]
    descent: tuple[Emission, ...]

    @property
    def is_dressed(self) -> bool:
        return bool(self.rung)

    @property
    def from_the_top(self) -> list[Level]:
        return [*(self.rung or (level for band in self.bands for level in band))][::-1]

    def without_filters(self) -> "Levels":
        """Return the same levels, with a thin arrow for every line."""
        lines = {line.name: line for line in (*self.arrows.values(), *self.others)}
        return replace(self, arrows={}, others=(*lines.values(),), leap=None, descent=())


class Layout(NamedTuple):
    """A drawing's width, and its height unless its words need more."""

    width: float
    height: float


# Beside the plots, in a lesson, beside the plots on a projector, and in a lesson on a phone.
COLUMN, BOX, NARROW, STRIP = Layout(450, 840), Layout(450, 290), Layout(272, 620), Layout(480, 190)


def tag(at: Point, n: int) -> list[Shape]:
    """Return a filter's number in its colour."""
    colour = f"filter{n}"
    return [
        box(at, (22, 24), colour, colour),
        text((at[0], at[1] + 7), str(n), "card", font_weight=700),
    ]


def feature(name: str, meaning: str, *shapes: Shape) -> Shape:
    """Return a part that lights the same feature in the plots, and is lit by it."""
    shape = part(name, (), meaning, *shapes)
    shape[1]["data-feature"] = name
    return shape


def percent(share: float) -> str:
    """Return a share of 1 as a percentage, with two digits below 1% and three above."""
    return f"{100 * share:.3g}%" if share >= 0.01 else f"{100 * share:.2g}%"


def spread(places: Sequence[float], needs: Sequence[float], low: float, high: float) -> list[float]:
    """Return ascending places, pushed apart so that each has the room that it needs below it."""
    moved = list(places)
    for n in range(len(moved)):
        moved[n] = max(moved[n], moved[n - 1] + needs[n - 1] if n else low)
    for n in reversed(range(len(moved))):
        moved[n] = min(moved[n], (moved[n + 1] if n + 1 < len(moved) else high) - needs[n])
    return moved
