"""A challenge's goals against the readout: whether they are met, and where on the sliders."""

import itertools
import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

from corrcore.models import Model
from dashboard.cards.registry import readout_for
from dashboard.compute.bench import Bench
from dashboard.failures import Failure
from dashboard.state.demonstration import movable, with_stops
from dashboard.state.inspection import Call
from dashboard.state.lessons import Lesson, Step
from dashboard.state.options import Choice, Number
from dashboard.state.schema import READOUTS
from dashboard.state.snapshot import Snapshot
from dashboard.state.teaching import STOPS, Goal, Move, Slider

_SECONDS = 20  # that the search for one solution may take
_MOST_POINTS = 500  # of the first grid, over all the sliders
_NEAREST, _ZOOMS = 3, 6  # the misses that are looked at more closely, and how many times
_RANGES = {"light": (0, 1), "indistinguishability": (0, 1), "asymmetry": (-1, 1)}


def with_solutions(lesson: Lesson, call_for: Callable[[type[Model]], Call]) -> Lesson:
    """Return a lesson with a solution to each challenge, or with the step's `mistake` if none.

    `call_for` gives the place where a model may be solved.
    """
    return replace(lesson, steps=tuple(_solved(step, call_for) for step in lesson.steps))


def _solved(step: Step, call_for: Callable[[type[Model]], Call]) -> Step:
    """Return one step, as for `with_solutions`."""
    teaching, snapshot = step.teaching, step.snapshot
    if not (challenge := teaching.challenge):
        return step
    found: Any = None
    mistake = next(filter(None, (_why_never(x, snapshot) for x in challenge.goals)), "")
    if not mistake:
        found = call_for(snapshot.model_class)(partial(_solution, step), 3 * _SECONDS)
    if isinstance(found, Failure):
        found, mistake = None, f"no solution was found, since {found.text}"
    if found is None and teaching.cards:  # with everything in view, some other control may do
        mistake = mistake or "no position of the step's sliders meets the goals"
    teaching = replace(teaching, challenge=replace(challenge, solution=found or ()))
    mistakes = (*step.mistakes, f"challenge: {mistake}") if mistake else step.mistakes
    return replace(step, teaching=with_stops(teaching, snapshot), mistakes=mistakes)


def _why_never(goal: Goal, snapshot: Snapshot) -> str:
    """Return why no state of a model can meet a goal, or "" if that takes a search to tell."""
    name, option = goal.measure, snapshot.options.get(goal.measure)
    readout = readout_for(snapshot.model_class)
    if name in READOUTS and name not in (*readout.numbers, *readout.others):
        return f"{name} is not measured for {'pulsed' if snapshot.is_pulsed else 'steady'} light"
    low, high = option.span if isinstance(option, Number) else _RANGES.get(name, (0, math.inf))
    if goal.above < high and goal.below > low:
        return ""
    bound = f"above {goal.above:g}" if goal.above >= high else f"below {goal.below:g}"
    advice = ": write a share of 1, such as 0.45 for 45%" if name == "light" else ""
    return f"{name} lies between {low:g} and {high:g}, and so is never {bound}{advice}"


def _solution(step: Step) -> Move | None:
    """Return values of a step's sliders that meet its goals, or None if there are none.

    It tries their marks, then their stops, and then ever finer values around the nearest misses.
    """
    assert step.teaching.challenge
    challenge, start, end = step.teaching.challenge, step.snapshot, time.monotonic() + _SECONDS

    @cache
    def miss(move: Move) -> float:
        if time.monotonic() > end:
            raise ValueError(f"the search was given up after {_SECONDS} s")
        return _miss(challenge.goals, start, move)

    if challenge.solution and not miss(challenge.solution):
        return challenge.solution
    sliders = movable(step.teaching, start)
    # A file moves the sliders of a step that shows everything one at a time.
    for group in [sliders] if step.teaching.cards else [(slider,) for slider in sliders]:
        count = max(2, min(STOPS, int(_MOST_POINTS ** (1 / max(len(group), 1)))))
        grid = {slider.key: _positions(slider, start, count) for slider in group}
        if (found := _search(grid, start, miss, _NEAREST, _ZOOMS)) is not None:
            return found
    return None


def _search(
    grid: dict[str, Sequence[Any]],
    start: Snapshot,
    miss: Callable[[Move], float],
    nearest: int,
    zooms: int,
) -> Move | None:
    """Return a point of a grid with no `miss`, or one found near so many `nearest` misses."""
    points = [tuple(zip(grid, values, strict=True)) for values in itertools.product(*grid.values())]
    # Coarse first, since a solution that is far from the goal's edge shows best.
    for point in (*points[len(points) // 8 :: 7], *points):
        if not miss(point):
            return point
    for point in sorted(points, key=miss)[: nearest if zooms else 0]:
        finer = {key: _around(value, grid[key], start.options[key]) for key, value in point}
        if (found := _search(finer, start, miss, 1, zooms - 1)) is not None:
            return found
    return None


def _positions(slider: Slider, snapshot: Snapshot, count: int) -> Sequence[Any]:
    """Return about so many values along a slider, or all those of any other control."""
    option = snapshot.options[slider.key]
    if slider.span and isinstance(option, Number):
        return option.stops(slider.span, slider.marks, count)
    return list(option.labels) if isinstance(option, Choice) else (False, True)


def _around(value: Any, values: Sequence[Any], option: object) -> Sequence[Any]:
    """Return a few round values between the two neighbours of one among `values`."""
    place = values.index(value)
    low, high = values[max(place - 1, 0)], values[min(place + 1, len(values) - 1)]
    if not isinstance(option, Number) or low == high:
        return [value]
    return replace(option, log=False).stops((low, high), [value], 8)


def _miss(goals: Sequence[Goal], start: Snapshot, move: Move) -> float:
    """Return how far a moved state is from meeting some goals, which is 0 if it meets them."""
    try:
        bench = Bench(start.changed(dict(move)))
        total = sum(map(Goal.miss, goals, _measured(goals, bench)))
    except ValueError:  # the solver refuses this state
        return math.inf
    return float(total)


def _measured(goals: Sequence[Goal], bench: Bench) -> Iterator[float]:
    """Yield the number that each goal measures."""
    readout = readout_for(bench.snapshot.model_class)
    for goal in goals:
        is_readout = goal.measure in READOUTS
        yield (
            readout.number(bench, goal.measure)
            if is_readout
            else goal.setting(bench.snapshot, [one.frequency for one in bench.filters])
        )
