"""What a step asks to be moved, so that a presenter's clicker can do it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from dashboard.state.options import Choice, Number, Option, Switch
from dashboard.state.snapshot import Snapshot
from dashboard.state.teaching import STOPS, Move, Slider, Teaching

# From a verb to the end of its sentence, as in "drag **V** up to 300."
_INSTRUCTION = re.compile(
    r"\b(?:drag|move|set|raise|lower|turn|switch|tune|slide|increase|decrease|reduce)\b"
    r"(?:(?![.?!](?:\s|$)).)*",
    re.IGNORECASE | re.DOTALL,
)
_TARGET = re.compile(r"(?:\bto|=)[\s*`$]*([-−]?\d+(?:\.\d+)?(?:e-?\d+)?)")


def demonstrated(teaching: Teaching, snapshot: Snapshot, words: str) -> Teaching:
    """Return a step's teaching with its `moves`, and with its marks as its challenge's solution.

    Each control goes through its marks, and ends on any value that the step's `words` ask for.
    """
    sliders, challenge = movable(teaching, snapshot), teaching.challenge
    asked = dict(_asked_for(sliders, snapshot, words))
    paths = {x.key: [] if challenge else list(x.marks) for x in sliders}
    for key, value in asked.items():
        paths[key] = [*(mark for mark in paths[key] if mark != value), value]
    paths = {
        key: kept for key, x in paths.items() if (kept := [v for v in x if v != snapshot[key]])
    }
    moves = tuple(
        tuple((key, path[min(n, len(path) - 1)]) for key, path in paths.items())
        for n in range(max(map(len, paths.values()), default=0))
    )
    if challenge:
        marked = tuple((x.key, x.marks[-1]) for x in sliders if x.marks)
        challenge = replace(challenge, solution=marked)
    teaching = replace(teaching, moves=moves, challenge=challenge)
    return with_stops(teaching, snapshot)


def movable(teaching: Teaching, snapshot: Snapshot) -> tuple[Slider, ...]:
    """Return a step's sliders. One that shows everything has those in front, and its goals' own."""
    if teaching.cards:
        return teaching.sliders
    main = [key for key, x in snapshot.model_class.parameters.items() if x.main]
    goals = [x.measure for x in teaching.challenge.goals] if teaching.challenge else []
    keys = dict.fromkeys([*main, "filter.width", *(x for x in goals if x in snapshot.options)])
    return tuple(Slider(key, getattr(snapshot.options[key], "span", None)) for key in keys)


def with_stops(teaching: Teaching, snapshot: Snapshot, count: int = STOPS) -> Teaching:
    """Return the teaching with about so many stops on each slider, all that it shows among them."""
    solution: Move = teaching.challenge.solution if teaching.challenge else ()
    shown = [pair for move in (*teaching.moves, solution) for pair in move]

    def stopped(slider: Slider) -> Slider:
        option, own = snapshot.options[slider.key], snapshot[slider.key]
        if not (slider.span and isinstance(option, Number)):
            return slider
        fixed = [*slider.marks, own, *(value for key, value in shown if key == slider.key)]
        numbers = [x for x in fixed if isinstance(x, int | float)]
        return replace(slider, stops=option.stops(slider.span, numbers, count))

    return replace(teaching, sliders=tuple(map(stopped, teaching.sliders)))


def _asked_for(
    sliders: tuple[Slider, ...], snapshot: Snapshot, words: str
) -> Iterator[tuple[str, Any]]:
    """Yield each control's key with a value that an instruction in these words gives it.

    An instruction that names no control, as "drag it to 5", means the only one.
    """
    for instruction in _INSTRUCTION.findall(words):
        for clause in re.split(r",\s|\sand\s", instruction):
            named = [x for x in sliders if _names(clause, x.key, snapshot.options[x.key])]
            for slider in named or (sliders if len(sliders) == 1 else ()):
                with suppress(ValueError):
                    yield slider.key, _value_in(clause, slider, snapshot, is_named=bool(named))


def _names(text: str, key: str, option: Option) -> bool:
    """Return whether a text has a control's symbol, or in any letter case its name or its key."""
    names = (x for x in (option.name, key) if len(x) > 1)
    return _has(text, option.symbol) or any(_has(text.casefold(), x.casefold()) for x in names)


def _has(text: str, word: str) -> bool:
    """Return whether a text has a word on its own, and not as a part of another."""
    return bool(word and re.search(rf"(?<!\w){re.escape(word)}(?!\w)", text))


def _value_in(clause: str, slider: Slider, snapshot: Snapshot, is_named: bool) -> Any:
    """Return the value that a clause gives a control, or raise `ValueError` if it gives none."""
    option = snapshot.options[slider.key]
    if isinstance(option, Switch) and is_named:
        return not snapshot[slider.key]
    if isinstance(option, Choice):
        after = clause.rpartition(" to ")[2]
        for value, label in option.labels.items():
            if _has(after, label) or _has(after, str(value)):
                return value
    if slider.span and (found := _TARGET.findall(clause)):
        value = option.parse(found[-1])
        if slider.span[0] <= value <= slider.span[1]:
            return value
    raise ValueError("no value")
