"""What a step of lesson format 2 or later can add to its text and its state. All of it is data."""

import math
import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import partial
from typing import Any

from dashboard.state.options import Number, Position
from dashboard.state.plot_options import (
    NO_PLOT_OPTIONS,
    PLOT_OPTION_KEYS,
    PlotOptions,
    plot_options_in,
)
from dashboard.state.schema import OF_TERMS, READOUTS
from dashboard.state.snapshot import HELD, MOST_HELD, Snapshot
from dashboard.state.tables import (
    each_in,
    fields_of,
    flattened,
    number_in,
    one_of,
    switch_in,
    text_in,
)

# Each key, with the first format that has it.
KEYS = dict.fromkeys(
    ("cards", "sliders", "readouts", "point", "held", "choices", "challenge", "equations"), 2
) | dict.fromkeys((*PLOT_OPTION_KEYS, "compare"), 3)

STOPS = 40  # of a slider, about

_APPARATUS = ("source", "splitter", "filters", "counters", "clock")
_MOST_CARDS = 4


class Pointing(Enum):
    """What a step must say to point at a card."""

    NEVER = auto()
    CURVE = auto()  # a text and x, and y unless it is on the curve
    IMAGE = auto()  # a text, x and y
    PART = auto()  # a part of the apparatus
    PAIR = auto()  # a text, for one pair among the clicks


Cards = Mapping[str, Pointing]  # the cards that a step can show, by name
Move = tuple[tuple[str, Any], ...]  # some settings, each with the value that it goes to


@dataclass(frozen=True)
class Slider:
    """Any control. A number's has a `span`, and `marks` at the values that the step speaks of.

    It `stops` at few values, so that students share frames and a file can hold them all.
    """

    key: str
    span: tuple[float, float] | None = None
    marks: tuple[float, ...] = ()
    stops: tuple[float, ...] = field(default=(), compare=False)


@dataclass(frozen=True)
class Pointer:
    """At x and y on a plot, or with no y on its curve. On the apparatus it lights a `part`.

    Among the clicks it marks one pair.
    """

    card: str
    text: str
    x: float | None = None
    y: float | None = None
    part: str = ""


@dataclass(frozen=True)
class Guess:
    text: str
    reply: str  # why it is wrong, or "" for the right one


@dataclass(frozen=True)
class Goal:
    measure: str  # a readout, or a setting
    above: float
    below: float

    def setting(self, snapshot: Snapshot, frequencies: Sequence[float]) -> float:
        """Return the setting that it measures, given the `frequencies` of the filters in use."""
        places = {f"filter{n}.at": at for n, at in enumerate(frequencies, start=1)}
        value = places.get(self.measure, snapshot[self.measure])
        return math.nan if isinstance(value, str) else float(value)

    def miss(self, value: float) -> float:
        """Return 0 if a value meets it, and else how far off that is, against the nearer bound."""
        if self.above < value < self.below:
            return 0.0
        if not math.isfinite(value):
            return math.inf
        bound = self.above if value <= self.above else self.below
        return max(abs(value - bound) / (abs(bound) or 1), 1e-15)


@dataclass(frozen=True)
class Challenge:
    text: str
    done: str
    goals: tuple[Goal, ...]
    solution: Move = ()  # one that meets them, if any is known


@dataclass(frozen=True)
class Teaching:
    cards: tuple[str, ...] = ()  # with none, the step shows everything
    sliders: tuple[Slider, ...] = ()
    readouts: tuple[str, ...] = ()
    pointers: tuple[Pointer, ...] = ()
    held: tuple[Snapshot, ...] = ()
    choices: tuple[Guess, ...] = ()
    challenge: Challenge | None = None
    equations: tuple[str, ...] = ()
    plot_options: PlotOptions = NO_PLOT_OPTIONS
    compare: tuple[Snapshot, ...] = ()  # drawn as `held` is, but no part of the state or its link
    moves: tuple[Move, ...] = ()  # in turn, to the state that the step's answer speaks of

    @property
    def held_in_view(self) -> tuple[Snapshot, ...]:
        """The states behind all the grey curves that the step starts with."""
        return (*self.compare, *self.held)


def teaching_in(fields: Mapping[str, Any], snapshot: Snapshot, cards: Cards) -> Teaching:
    shown = _distinct(each_in(fields, "cards", partial(one_of, names=cards, what="a card")))
    option_keys = [key for key in (*PLOT_OPTION_KEYS, "compare") if key in fields]
    if option_keys and not shown:
        raise ValueError(f"a step that has {option_keys[0]} must name its cards too")
    # The histogram fits its own axes to the counts so far.
    plots = [x for x in shown if cards[x] in (Pointing.CURVE, Pointing.IMAGE) and x != "histogram"]
    teaching = Teaching(
        cards=shown,
        sliders=each_in(fields, "sliders", partial(_slider, snapshot)),
        readouts=_distinct(each_in(fields, "readouts", partial(one_of, names=READOUTS, what="it"))),
        pointers=each_in(fields, "point", partial(_pointer, cards)),
        held=each_in(fields, "held", partial(_held, snapshot)),
        compare=each_in(fields, "compare", partial(_held, snapshot)),
        choices=each_in(fields, "choices", _guess),
        challenge=_challenge(snapshot, fields["challenge"]) if "challenge" in fields else None,
        equations=each_in(fields, "equations", lambda tex: text_in({"it": tex}, "it")),
        plot_options=plot_options_in(fields, snapshot, shown, plots),
    )
    # One grey curve is always left for Hold.
    most_held = MOST_HELD - len(teaching.compare)
    for name, most in ("cards", _MOST_CARDS), ("compare", MOST_HELD - 1), ("held", most_held):
        if (count := len(getattr(teaching, name))) > most:
            raise ValueError(f"{name} must have at most {most} items, but has {count}")
    if not teaching.cards and (teaching.sliders or teaching.readouts):
        raise ValueError("a step that names its sliders or readouts must name its cards too")
    for pointer in teaching.pointers:
        if teaching.cards and pointer.card not in teaching.cards:
            raise ValueError(f"point must be on one of the step's cards, but is on {pointer.card}")
    measures = (goal.measure for goal in teaching.challenge.goals) if teaching.challenge else ()
    for name in {*teaching.readouts, *measures} & set(OF_TERMS):
        if not snapshot["view.why"]:
            raise ValueError(f"{name} is computed only with view.why = true in the step's state")
    if teaching.choices and "question" not in fields:
        raise ValueError("choices need a question and an answer")
    right = sum(not guess.reply for guess in teaching.choices)
    if teaching.choices and right != 1:
        raise ValueError(f"exactly one of the choices must have right = true, but {right} do")
    return teaching


def _distinct(names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))


def _slider(snapshot: Snapshot, item: Any) -> Slider:
    fields = fields_of(
        {"key": item} if isinstance(item, str) else item, ("key", "from", "to", "marks")
    )
    key = one_of(fields.get("key"), snapshot.options, "a setting")
    if not isinstance(option := snapshot.options[key], Number):
        if len(fields) > 1:
            raise ValueError(f"{key} is no number, so it takes no from, to or marks")
        return Slider(key)
    whole = snapshot.range("spectrum") if isinstance(option, Position) else option.span
    low, high = number_in(fields, "from", whole[0]), number_in(fields, "to", whole[1])
    marks = each_in(fields, "marks", lambda mark: number_in({"it": mark}, "it"))
    for value in low, high, *marks:
        snapshot.changed({key: value})
    inside = [*marks, *(x for x in [snapshot[key]] if isinstance(x, int | float))]
    if low >= high or not all(low <= value <= high for value in inside):
        raise ValueError(
            f"from and to must rise, and hold the marks and the step's own {key}, but are "
            f"{low:g} and {high:g}"
        )
    return Slider(key, (low, high), marks)


def _pointer(cards: Cards, item: Any) -> Pointer:
    fields = fields_of(item, ("card", "text", "x", "y", "part"))
    card = one_of(fields.get("card"), [x for x in cards if cards[x] is not Pointing.NEVER], "card")
    if cards[card] is Pointing.PAIR:
        return Pointer(card, text_in(fields, "text"))
    if cards[card] is Pointing.PART:
        return Pointer(card, "", part=one_of(fields.get("part"), _APPARATUS, "part"))
    x, y, needs_y = number_in(fields, "x"), number_in(fields, "y"), cards[card] is Pointing.IMAGE
    if math.isnan(x) or (needs_y and math.isnan(y)):
        raise ValueError(f"a place on {card} needs {'x and y' if needs_y else 'x'}")
    return Pointer(card, text_in(fields, "text"), x, None if math.isnan(y) else y)


def _held(snapshot: Snapshot, item: Any) -> Snapshot:
    """Return a held curve's state, from a table of how it differs from the step's."""
    if not isinstance(item, dict):
        raise ValueError(f"a table of settings is needed, but this is {reprlib.repr(item)}")
    held_state = snapshot.only(*HELD).changed(dict(flattened(item)))
    lost = [key for key, value in held_state.overrides if held_state.only(*HELD)[key] != value]
    if lost:
        raise ValueError(f"{lost[0]} is not a setting of a held curve")
    return held_state


def _guess(item: Any) -> Guess:
    fields = fields_of(item, ("text", "right", "reply"))
    is_right = switch_in(fields, "right", default=False)
    if is_right and "reply" in fields:
        raise ValueError("the right choice takes no reply, since the step's answer is that")
    return Guess(text_in(fields, "text"), "" if is_right else text_in(fields, "reply"))


def _challenge(snapshot: Snapshot, table: Any) -> Challenge:
    try:
        fields = fields_of(table, ("text", "done", "goals"))
        if not (goals := each_in(fields, "goals", partial(_goal, snapshot))):
            raise ValueError("there must be at least one of goals")
        return Challenge(text_in(fields, "text"), text_in(fields, "done"), goals)
    except ValueError as error:
        raise ValueError(f"challenge: {error}") from None


def _goal(snapshot: Snapshot, item: Any) -> Goal:
    fields = fields_of(item, ("measure", "above", "below"))
    options = snapshot.options.items()
    numbers = [key for key, x in options if isinstance(x, Number) and x.default is not None]
    measure = one_of(fields.get("measure"), (*READOUTS, *numbers), "measure")
    above, below = number_in(fields, "above", -math.inf), number_in(fields, "below", math.inf)
    if above >= below or (above, below) == (-math.inf, math.inf):
        raise ValueError("a goal needs above, below, or both with room between them")
    return Goal(measure, above, below)
