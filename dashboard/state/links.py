"""The link format: a whole state as the query of an address. docs/formats.md describes it."""

import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import parse_qsl, urlencode, urlsplit

from corrcore.models import Model
from dashboard.state.lessons import Lesson, Models, model_named
from dashboard.state.options import Number, matching, spelled
from dashboard.state.schema import HOLD_KEYS, LINK_KEYS, SCHEME_KEY
from dashboard.state.schemes import can_compare, is_own, packed, unpacked
from dashboard.state.snapshot import HELD, Snapshot

FORMAT = 1

# A curve held at the defaults has no settings, and an empty value may get lost on the way.
_NO_SETTINGS = "default"

Pairs = Iterable[tuple[str, str]]


@dataclass(frozen=True)
class Link:
    snapshot: Snapshot
    held: tuple[Snapshot, ...] = ()
    lesson: str = ""
    step: int = 0

    @cached_property
    def query(self) -> str:
        """Its text, which is written once, since every page lists all the states of Undo."""
        return write_link(self)


def write_link(link: Link) -> str:
    model = link.snapshot.model_class
    pairs = [("link", str(FORMAT)), model_pair(model), *_pairs(link.snapshot)]
    for key, held in zip(HOLD_KEYS, link.held, strict=False):
        own = [] if held.model_class is model else [model_pair(held.model_class)]
        pairs.append((key, urlencode([*own, *_pairs(held)]) or _NO_SETTINGS))
    if link.lesson:
        pairs += [("lesson", link.lesson), ("lesson.step", str(link.step + 1))]
    return urlencode(pairs)


def model_pair(model: type[Model]) -> tuple[str, str]:
    """Return the key and the value by which a link knows a model: its name, or its whole scheme."""
    return (SCHEME_KEY, packed(model)) if is_own(model) else ("model", model.__name__)


def pairs_in(link: str) -> list[tuple[str, str]]:
    """Return the keys and values of a whole address, or of its query."""
    is_address = "://" in link.partition("?")[0].partition("=")[0]
    query = urlsplit(link).query if is_address else link.removeprefix("?")
    return parse_qsl(query, keep_blank_values=True)


def read_link(
    pairs: Pairs, models: Models, lessons: Mapping[str, Lesson]
) -> tuple[Link, list[str]]:
    """Return all that is good in a link's pairs, and a message for each thing that is not."""
    own, settings, problems = dict[str, str](), [], []
    for name, value in pairs:
        if (key := matching(name, LINK_KEYS)) is None:
            settings.append((name, value))
        elif own.setdefault(key, value) != value:
            problems.append(f"{key} is given twice, with different values")
    if (version := own.get("link", str(FORMAT))).strip() != str(FORMAT):
        problems.append(f"link must be {FORMAT} for this release, but is {reprlib.repr(version)}")

    lesson, step = _place_in_lessons(own, lessons, problems)
    start = lessons[lesson].steps[step].snapshot if lesson else Snapshot(model_named(None, models))
    model = start.model_class
    try:
        model = model_named(own["model"], models) if "model" in own else model
        model = unpacked(own[SCHEME_KEY]) if SCHEME_KEY in own else model
    except ValueError as error:
        problems.append(str(error))
    # A link written by the app holds its whole state. One typed by hand starts from its step.
    is_whole = "link" in own or model is not start.model_class
    start = Snapshot(model) if is_whole else start
    snapshot, bad = start.changed_where_valid(settings)
    problems += bad

    held = []
    for key in (key for key in HOLD_KEYS if key in own):
        held_state, bad = _held(own[key], Snapshot(model))
        held += [held_state] if held_state else []
        problems += [f"{key}: {problem}" for problem in bad]
    if lesson and not is_whole and not held:
        held += lessons[lesson].steps[step].teaching.held
    return Link(snapshot, tuple(held), lesson, step), problems


def _pairs(snapshot: Snapshot) -> list[tuple[str, str]]:
    return [(key, spelled(value)) for key, value in snapshot.overrides]


def _held(query: str, defaults: Snapshot) -> tuple[Snapshot | None, list[str]]:
    """Return a held curve's state and its problems. It is None if its own scheme can't be used."""
    pairs = [] if matching(query, [_NO_SETTINGS]) else parse_qsl(query, keep_blank_values=True)
    if scheme := dict(pairs).get(SCHEME_KEY):
        try:
            live, defaults = defaults.model_class, Snapshot(unpacked(scheme))
        except ValueError as error:
            return None, [str(error)]
        if not can_compare(defaults.model_class, live):
            return None, ["a held scheme needs a live one in the same units"]
        pairs = [pair for pair in pairs if pair[0] != SCHEME_KEY]
    whole, problems = defaults.changed_where_valid(pairs)
    held_state = whole.only(*HELD)
    lost = (key for key, value in whole.overrides if held_state[key] != value)
    return held_state, problems + [f"{key} is not a setting of a held curve" for key in lost]


def _place_in_lessons(
    own: Mapping[str, str], lessons: Mapping[str, Lesson], problems: list[str]
) -> tuple[str, int]:
    """Return a link's lesson or "", and its step's index. Add what is wrong to `problems`."""
    if "lesson" not in own:
        if "lesson.step" in own:
            problems.append("lesson.step needs a lesson, but the link names none")
        return "", 0
    if (name := matching(own["lesson"], lessons)) is None:
        found = reprlib.repr(own["lesson"])
        problems.append(f"lesson must be one of {', '.join(lessons)}, but is {found}")
        return "", 0
    span = 1, len(lessons[name].steps)
    counter = Number(default=1, symbol="", meaning="", span=span, whole=True)
    try:
        return name, counter.parse(own.get("lesson.step", 1)) - 1
    except ValueError as error:
        problems.append(f"lesson.step {error}")
        return name, 0
