"""What the list of lessons says of each. web/types.js describes it as `Listing`."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from dashboard.state.lessons import Lesson

Listing = dict[str, Any]


def listing(name: str, lessons: Mapping[str, Lesson]) -> Listing:
    """Return a lesson's entry in the list of lessons.

    A file from before format 3 can't say what it needs, so nothing is claimed for it.
    """
    lesson = lessons[name]
    needs = [[need, lessons[need].title if need in lessons else need] for need in lesson.needs]
    return {
        "name": name,
        "title": lesson.title,
        "summary": lesson.summary,
        "needs": needs if lesson.format >= 3 else None,
        "steps": len(lesson.steps),
        "minutes": lesson.minutes,
    }


def sequel_of(name: str, lessons: Mapping[str, Lesson]) -> str:
    """Return the name of the lesson that follows, or "" after the last."""
    return dict(pairwise(lessons)).get(name, "")
