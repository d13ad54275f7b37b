"""The link format: a whole state as the query of an address. docs/formats.md describes it."""

import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from urllib.parse import parse_qsl, urlencode

from dashboard.state.lessons import Lesson, Models, model_named
from dashboard.state.options import Number, matching, spelled
from dashboard.state.snapshot import Snapshot

FORMAT = 1
HOLD_KEYS = ("hold1", "hold2", "hold3")
OWN_KEYS = ("link", "model", "lesson", "lesson.step", *HOLD_KEYS)

# What a held curve remembers. It follows the live curves in all else.
HELD = ("model", "filter", "trace.jitter")

Pairs = Iterable[tuple[str, str]]


@dataclass(frozen=True)
class Link:
    snapshot: Snapshot
    held: tuple[Snapshot, ...] = ()
    lesson: str = ""
    step: int = 0


def write_link(link: Link) -> str:
    pairs = [("link", str(FORMAT)), ("model", link.snapshot.model_class.__name__)]
    pairs += _pairs(link.snapshot)
    # A curve held at the defaults has no settings, and an empty value may get lost on the way.
    pairs += zip(HOLD_KEYS, (urlencode(_pairs(s)) or "default" for s in link.held), strict=False)
    if link.lesson:
        pairs += [("lesson", link.lesson), ("lesson.step", str(link.step + 1))]
    return urlencode(pairs)


def read_link(
    pairs: Pairs, models: Models, lessons: Mapping[str, Lesson]
) -> tuple[Link, list[str]]:
    """All that is good in a link, and a message for each thing that is not."""
    own, settings, problems = dict[str, str](), dict[str, str](), []
    for name, value in pairs:
        key = matching(name, OWN_KEYS)
        table, key = (own, key) if key else (settings, name)
        if table.setdefault(key, value) != value:
            problems.append(f"{reprlib.repr(key)} is given twice, and the first value applies")
    if (version := own.get("link", str(FORMAT))).strip() != str(FORMAT):
        problems.append(f"link must be {FORMAT} for this release, but is {reprlib.repr(version)}")

    link = Link(Snapshot(model_named(None, models)))
    try:
        link = _in_lesson(link, own, lessons)
    except ValueError as error:
        problems.append(str(error))
    # A link written by the app holds its whole state. One typed by hand may start from its step.
    if "link" in own or "model" in own:
        try:
            link = replace(link, snapshot=Snapshot(model_named(own.get("model"), models)))
        except ValueError as error:
            problems.append(str(error))

    snapshot, bad = link.snapshot.changed_where_valid(settings)
    held = []
    for key in (key for key in HOLD_KEYS if key in own):
        values = dict(parse_qsl(own[key], keep_blank_values=own[key] != "default"))
        ghost, wrong = Snapshot(snapshot.model_class).changed_where_valid(values)
        held.append(ghost.only(*HELD))
        bad += [f"{key}: {problem}" for problem in wrong]
    return replace(link, snapshot=snapshot, held=tuple(held)), problems + bad


def _pairs(snapshot: Snapshot) -> list[tuple[str, str]]:
    return [(key, spelled(value)) for key, value in snapshot.overrides]


def _in_lesson(link: Link, own: Mapping[str, str], lessons: Mapping[str, Lesson]) -> Link:
    if "lesson" not in own:
        return link
    if (name := matching(own["lesson"], lessons)) is None:
        found = reprlib.repr(own["lesson"])
        raise ValueError(f"lesson must be one of {', '.join(lessons)}, but is {found}")
    steps = lessons[name].steps
    counter = Number(default=1, symbol="", meaning="", span=(1, len(steps)), whole=True)
    try:
        step = counter.parse(own.get("lesson.step", 1)) - 1
    except ValueError as error:
        raise ValueError(f"lesson.step {error}") from None
    return Link(steps[step].snapshot, lesson=name, step=step)
