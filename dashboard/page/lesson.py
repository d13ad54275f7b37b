"""The strip that shows a lesson's step."""

from functools import lru_cache
from itertools import pairwise
from typing import Any

from markdown_it import MarkdownIt

from dashboard.charts import words
from dashboard.frame.frame import Frame
from dashboard.page.controls import step_controls
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import State
from dashboard.state.teaching import READOUTS, Challenge

# No raw HTML, links or images: a lesson can neither run code nor call on another host.
_MARKDOWN = MarkdownIt("zero").enable(["emphasis", "backticks", "list", "escape", "newline"])


@lru_cache(maxsize=256)
def as_html(text: str) -> str:
    return str(_MARKDOWN.render(text))


def lesson_strip(state: State) -> dict[str, Any] | None:
    if not state.lesson:
        return None
    lesson, teaching = state.catalogue.lessons[state.lesson], state.teaching
    step, challenge = lesson.steps[state.step], teaching.challenge
    sequels = dict(pairwise(state.catalogue.lessons))
    return {
        "sequel": sequels.get(state.lesson),
        "name": state.lesson,
        "lesson": lesson.title,
        "format": lesson.format,
        "step": state.step,
        "steps": len(lesson.steps),
        "title": step.title,
        "html": {part: as_html(getattr(step, part)) for part in ("text", "question", "answer")},
        "choices": [{"text": one.text, "reply": as_html(one.reply)} for one in teaching.choices],
        "challenge": challenge and _challenge(challenge, step.snapshot),
        "equations": teaching.equations,
        "can_focus": bool(teaching.cards),
        "controls": step_controls(step.snapshot, teaching),
        "pointers": [vars(pointer) for pointer in teaching.pointers],
    }


def _challenge(challenge: Challenge, snapshot: Snapshot) -> dict[str, Any]:
    names = READOUTS | {"correlation": words.at_once(snapshot)}
    names |= {key: option.symbol for key, option in snapshot.options.items()}
    goals = [names[goal.measure] for goal in challenge.goals]
    return {"text": as_html(challenge.text), "done": as_html(challenge.done), "goals": goals}


def goals_met(challenge: Challenge | None, frame: Frame) -> list[bool]:
    """For each goal of a challenge, by the numbers on the screen."""

    def measured(name: str) -> float:
        return float(getattr(frame.readout, name) if name in READOUTS else frame.snapshot[name])

    return [x.above < measured(x.measure) < x.below for x in challenge.goals] if challenge else []
