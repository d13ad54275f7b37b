"""The lesson format: a TOML file of steps. docs/formats.md describes it."""

import json
import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from io import StringIO
from pathlib import Path
from typing import Any

from corrcore.models import Model, Scheme
from dashboard.state.demonstration import demonstrated
from dashboard.state.options import Choice, matching
from dashboard.state.schema import SCHEME_KEY
from dashboard.state.schemes import is_own, own_scheme
from dashboard.state.snapshot import Snapshot
from dashboard.state.tables import each_in, fields_of, flattened, number_in, text_in
from dashboard.state.teaching import KEYS, Cards, Teaching, teaching_in
from dashboard.state.tex_quotes import with_tex_escaped
from dashboard.state.text_files import read_text

FORMATS = ("1", "2", "3")
LISTING_KEYS = ("summary", "needs", "minutes")  # of format 3, for the list of lessons

_MINUTES_A_STEP, _MOST_MINUTES, _LONGEST_SUMMARY = 2, 600, 200
_LOST_LETTER = re.compile(r"[\b\f\r][a-z]+|\t(?:au|heta|imes|ext|ilde)\b")

Models = Mapping[str, type[Model]]


@dataclass(frozen=True)
class Step:
    title: str
    text: str
    question: str
    answer: str
    snapshot: Snapshot
    teaching: Teaching
    mistakes: tuple[str, ...] = ()  # that are named, although the step still opens


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[Step, ...]
    format: int
    summary: str = ""
    needs: tuple[str, ...] = ()  # the names of the lessons to take first
    stated_minutes: int | None = None

    @property
    def mistakes(self) -> list[str]:
        """Those of its steps, each with its place."""
        steps = enumerate(self.steps, start=1)
        return [f"step {n}: {mistake}" for n, step in steps for mistake in step.mistakes]

    @property
    def minutes(self) -> int:
        return self.stated_minutes or _MINUTES_A_STEP * len(self.steps)


def read_lesson(path: Path, models: Models, cards: Cards) -> Lesson:
    """Return a file's lesson, or raise a `ValueError` with the file, the place and the cause."""
    try:
        return _lesson(_table(with_tex_escaped(read_text(path))), models, cards)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def as_step(snapshot: Snapshot) -> str:
    """Return a state as a step, ready to paste at the end of a lesson file."""
    views = (
        "view.levels",
        "view.why",
        "view.editor",
        "view.tab",
        "view.linear",
        "view.exact",
        "view.hurried",
        "view.run",
        "view.efficiency",
    )
    kept = snapshot.only("model", "filter", "spectrum", "map", "trace", "sweep", *views)
    lines = [_model_line(snapshot.model_class)]
    lines += [f"{k if k.isascii() else _literal(k)} = {_literal(v)}" for k, v in kept.overrides]
    # In single quotes TOML leaves TeX's backslashes alone, and in three an apostrophe too.
    head = ["[[step]]", "title = 'A new step'", "text = '''What to look at.'''", "", "[step.state]"]
    return "\n".join([*head, *lines, ""])


def model_named(name: Any, models: Models) -> type[Model]:
    """Return the model that a link or a lesson names, or the first one if it names none."""
    labels = {known: known for known in models}
    choice = Choice(default=next(iter(models)), symbol="", meaning="", labels=labels)
    try:
        return models[choice.default if name is None else choice.parse(name)]
    except ValueError as error:
        raise ValueError(f"model {error}") from None


def _model_line(model: type[Model]) -> str:
    """Return the line of a step's state that names a model, or holds a visitor's own scheme."""
    if not (is_own(model) and issubclass(model, Scheme)):
        return f"model = {_literal(model.__name__)}"
    text = model.text.replace("'", r"\u0027")  # which stand only inside its own double quotes
    return f"{_literal(SCHEME_KEY)} = '''\n{text}'''"


def _literal(value: Any) -> str:
    """Return a text, a number or a switch in TOML, which writes them as JSON does."""
    return json.dumps(value, ensure_ascii=False)


def _table(text: str) -> dict[str, Any]:
    """Return a text's TOML table. An error names a typographic quote or a code fence as such."""
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        lines, place = text.split("\n"), re.search(r"line (\d+), column (\d+)", str(error))
        # A fence after a sentence of preamble is named too, since the error is then above it.
        _refuse_code_fences(lines[: int(place[1]) + 3 if place else None])
        found = lines[int(place[1]) - 1][int(place[2]) - 1 :][:1] if place else ""
        if "\\" in str(error):
            raise ValueError(f"{error}: write a text with backslashes in single quotes") from None
        if found.isascii():
            raise
        name = unicodedata.name(found, ascii(found)).lower()
        raise ValueError(f"{error}: a {name} belongs only inside plain quotes") from None


def _refuse_code_fences(lines: list[str]) -> None:
    """Raise `ValueError` for the first of these lines that is a Markdown fence outside a text."""
    for number, line in enumerate(lines, start=1):
        if line.lstrip().startswith(("```", "~~~")) and not _is_in_a_string(lines[: number - 1]):
            raise ValueError(
                f"line {number}: {line.strip()[:12]} is a Markdown code fence, and no part of "
                "a lesson: delete the fences, and any text outside them"
            ) from None


def _is_in_a_string(lines: list[str]) -> bool:
    """Return whether a text of several lines is still open after these."""
    return any("\n".join(lines).count(quotes) % 2 for quotes in ('"""', "'''"))


def _lesson(table: Mapping[str, Any], models: Models, cards: Cards) -> Lesson:
    fields = fields_of(table, ("format", "title", *LISTING_KEYS, "step"))
    if (version := str(fields.get("format"))) not in FORMATS:
        found = repr(fields["format"]) if "format" in fields else "missing from the top of the file"
        raise ValueError(f"format must be 1, 2 or 3 for this release of corrcore, but is {found}")
    newer = [key for key in LISTING_KEYS if key in fields]
    if int(version) < 3 and newer:
        raise ValueError(f"{newer[0]} needs format = 3 at the top of the file")
    tables = fields.get("step")
    if not tables or not isinstance(tables, list):
        raise ValueError("there must be at least one step, each under its own [[step]] line")
    steps = []
    for number, step in enumerate(tables, start=1):
        try:
            steps.append(_step(step, models, cards, int(version)))
        except ValueError as error:
            raise ValueError(f"step {number}: {error}") from None
    title, needs = text_in(fields, "title"), _needs(fields)
    return Lesson(title, tuple(steps), int(version), _summary(fields), needs, _minutes(fields))


def _summary(fields: Mapping[str, Any]) -> str:
    summary = text_in(fields, "summary") if "summary" in fields else ""
    if len(summary) > _LONGEST_SUMMARY:
        need = f"at most {_LONGEST_SUMMARY} characters"
        raise ValueError(f"summary must have {need}, but has {len(summary)}")
    return summary


def _needs(fields: Mapping[str, Any]) -> tuple[str, ...]:
    what = "a lesson's name"
    return tuple(dict.fromkeys(each_in(fields, "needs", lambda x: text_in({what: x}, what))))


def _minutes(fields: Mapping[str, Any]) -> int | None:
    if "minutes" not in fields:
        return None
    minutes = number_in(fields, "minutes")
    if not (minutes.is_integer() and 1 <= minutes <= _MOST_MINUTES):
        need = f"a whole number from 1 to {_MOST_MINUTES}"
        raise ValueError(f"minutes must be {need}, but is {fields['minutes']!r}")
    return int(minutes)


def _step(table: Any, models: Models, cards: Cards, version: int) -> Step:
    fields = fields_of(table, ("title", "text", "question", "answer", "state", *KEYS))
    if newer := [key for key in KEYS if key in fields and version < KEYS[key]]:
        raise ValueError(f"{newer[0]} needs format = {KEYS[newer[0]]} at the top of the file")
    asks = "question" in fields or "answer" in fields
    question, answer = (text_in(fields, key) if asks else "" for key in ("question", "answer"))
    if not isinstance(state := fields.get("state", {}), dict):
        raise ValueError(f"state must be a table under [step.state], but is {state!r}")
    settings = list(flattened(state))
    snapshot, problems = Snapshot(_model_in(settings, models)).changed_where_valid(
        (key, value) for key, value in settings if not matching(key, ["model", SCHEME_KEY])
    )
    if problems:
        raise ValueError("; ".join(problems))
    title, text = text_in(fields, "title"), text_in(fields, "text")
    teaching = demonstrated(teaching_in(fields, snapshot, cards), snapshot, f"{text}\n{question}")
    return Step(title, text, question, answer, snapshot, teaching, tuple(_lost_letters(fields)))


def _model_in(settings: list[tuple[str, Any]], models: Models) -> type[Model]:
    """Return the model that a step's settings name, or whose scheme they hold as a text."""
    found = [(key, x) for name, x in settings if (key := matching(name, ["model", SCHEME_KEY]))]
    if len(found) > 1:
        raise ValueError("model is given twice")
    key, value = found[0] if found else ("model", None)
    if key == "model":
        return model_named(value, models)
    try:
        return own_scheme(StringIO(text_in({"it": value}, "it")))
    except ValueError as error:
        raise ValueError(f"{SCHEME_KEY}: {error}") from None


def _lost_letters(value: Any, key: str = "") -> Iterator[str]:
    """Yield a mistake for each text in a table where TOML has taken TeX for a control character."""
    if isinstance(value, dict):
        yield from (x for name, item in value.items() for x in _lost_letters(item, key or name))
    elif isinstance(value, list):
        yield from (x for item in value for x in _lost_letters(item, key))
    elif isinstance(value, str) and (found := _LOST_LETTER.search(value)):
        written = json.dumps(found[0])[1:-1]
        yield f"{key}: in double quotes, {written} loses its first letter: use single quotes"
