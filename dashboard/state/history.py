"""Undo and redo."""

from collections import deque
from collections.abc import Iterable

from dashboard.state.links import Link

DEPTH = 100


class History:
    """The states that Undo leads to, the latest last, and likewise those of Redo."""

    def __init__(self, past: Iterable[Link] = (), future: Iterable[Link] = ()) -> None:
        self.past, self.future = deque(past, maxlen=DEPTH), list(future)
        self._stroke: object = None

    def note_change(self, before: Link, stroke: object = None) -> None:
        """Keep the state that a change has left. Those of one `stroke`, as a drag, are one step."""
        if stroke is None or stroke != self._stroke:
            self.past.append(before)
        self._stroke = stroke
        self.future.clear()

    def undo(self, now: Link) -> Link:
        """Return the state before this one, or this one if there is none."""
        self._stroke = None
        if not self.past:
            return now
        self.future.append(now)
        return self.past.pop()

    def redo(self, now: Link) -> Link:
        """Return the state that the last Undo left, or this one if there is none."""
        if not self.future:
            return now
        self.past.append(now)
        return self.future.pop()

    def record(self) -> dict[str, list[str]]:
        """Return both lists as links, for the browser to keep."""
        return {"past": [x.query for x in self.past], "future": [x.query for x in self.future]}
