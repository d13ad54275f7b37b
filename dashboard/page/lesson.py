"""The strip that shows a lesson's step."""

from functools import lru_cache
from itertools import pairwise
from typing import Any

from markdown_it import MarkdownIt

from dashboard.state.state import State

# No raw HTML, links or images: a lesson can neither run code nor call on another host.
_MARKDOWN = MarkdownIt("zero").enable(["emphasis", "backticks", "list", "escape", "newline"])


@lru_cache(maxsize=256)
def as_html(text: str) -> str:
    return str(_MARKDOWN.render(text))


def lesson_strip(state: State) -> dict[str, Any] | None:
    if not state.lesson:
        return None
    lesson = state.catalogue.lessons[state.lesson]
    step = lesson.steps[state.step]
    sequels = dict(pairwise(state.catalogue.lessons))
    return {
        "sequel": sequels.get(state.lesson),
        "name": state.lesson,
        "lesson": lesson.title,
        "step": state.step,
        "steps": len(lesson.steps),
        "title": step.title,
        "html": {part: as_html(getattr(step, part)) for part in ("text", "question", "answer")},
    }
