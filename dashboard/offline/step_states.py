"""Which states of a step go into a file."""

import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from dashboard.cards.registry import cards_in_view, readout_for
from dashboard.cards.request import Request
from dashboard.compute.frame import Detail
from dashboard.state.demonstration import movable, with_stops
from dashboard.state.lessons import Step
from dashboard.state.options import Choice, Number
from dashboard.state.teaching import STOPS, Slider

Places = tuple[int, ...]

# From the richest to the smallest: the steps along each slider, and the detail of a map.
_LADDER = [(STOPS, Detail.FULL), (20, Detail.FULL)] + [(n, Detail.COARSE) for n in (20, 10, 5, 2)]


@dataclass(frozen=True)
class StepStates:
    """The states of a `source` step that a file holds, at one `rung` of the ladder of sizes."""

    source: Step
    rung: int = 0

    @property
    def thinner(self) -> "StepStates | None":
        return replace(self, rung=self.rung + 1) if self.rung + 1 < len(_LADDER) else None

    @property
    def is_one_at_a_time(self) -> bool:
        return not self.source.teaching.cards

    @cached_property
    def step(self) -> Step:
        """The step as the file has it. One that shows everything gets cards and main sliders."""
        teaching, snapshot = self.source.teaching, self.source.snapshot
        if self.is_one_at_a_time:
            sliders = tuple(map(self._with_marks, movable(teaching, snapshot)))
            cards = cards_in_view(snapshot) or cards_in_view(snapshot, "explore")[:4]
            readouts = readout_for(snapshot.model_class).numbers
            teaching = replace(teaching, cards=cards, sliders=sliders, readouts=readouts)
            teaching = replace(teaching, moves=tuple(move[-1:] for move in teaching.moves))
        teaching = with_stops(teaching, snapshot, _LADDER[self.rung][0])
        snapshot = snapshot.changed({"view.everything": False})
        return replace(self.source, snapshot=snapshot, teaching=teaching)

    @cached_property
    def values(self) -> dict[str, list[Any]]:
        """The values that each slider can take, by its key, with the step's own first."""
        snapshot, values = self.step.snapshot, {}
        for slider in self.step.teaching.sliders:
            option = snapshot.options[slider.key]
            others = option.labels if isinstance(option, Choice) else slider.stops or (False, True)
            values[slider.key] = list(dict.fromkeys([snapshot[slider.key], *others]))
        return values

    @property
    def count(self) -> int:
        sizes = [len(values) for values in self.values.values()]
        return 1 + sum(sizes) - len(sizes) if self.is_one_at_a_time else math.prod(sizes)

    @property
    def start(self) -> Places:
        return (0,) * len(self.values)

    def places(self) -> Iterator[Places]:
        ranges = [range(len(values)) for values in self.values.values()]
        if not self.is_one_at_a_time:
            yield from itertools.product(*ranges)
            return
        yield self.start
        for n, own in enumerate(ranges):
            yield from ((*self.start[:n], place, *self.start[n + 1 :]) for place in own[1:])

    def request(self, places: Places) -> Request:
        moved = {key: x[place] for (key, x), place in zip(self.values.items(), places, strict=True)}
        teaching = self.step.teaching
        snapshot = teaching.plot_options.applied(self.step.snapshot.changed(moved))
        return Request(snapshot, teaching.held_in_view, teaching.cards, teaching.plot_options)

    def detail(self, places: Places | None = None) -> Detail:
        return Detail.FULL if places == self.start else _LADDER[self.rung][1]

    def _with_marks(self, slider: Slider) -> Slider:
        """Return a slider with a mark at each number in the step's words about it."""
        step, option = self.source, self.source.snapshot.options[slider.key]
        if not isinstance(option, Number):
            return slider
        text = f"{step.text} {step.question}".replace("−", "-")
        is_named = re.search(rf"(?<!\w){re.escape(option.symbol)}(?!\w)", text)
        numbers = map(
            float, re.findall(r"(?<![\w.])-?\d+(?:\.\d+)?", text, re.ASCII) if is_named else ()
        )
        low, high = option.span
        fits = (x for x in numbers if low <= x <= high and (x.is_integer() or not option.whole))
        return replace(slider, marks=tuple(fits))
