"""Undo and redo."""

from collections import deque

from dashboard.state.links import Link

_DEPTH = 100


class History:
    def __init__(self) -> None:
        self.past, self.future = deque[Link](maxlen=_DEPTH), list[Link]()
        self._stroke: object = None

    def record(self, before: Link, stroke: object = None) -> None:
        """A change has left this state. Changes of one `stroke`, such as a drag, are one step."""
        if stroke is None or stroke != self._stroke:
            self.past.append(before)
        self._stroke = stroke
        self.future.clear()

    def undo(self, now: Link) -> Link:
        self._stroke = None
        if not self.past:
            return now
        self.future.append(now)
        return self.past.pop()

    def redo(self, now: Link) -> Link:
        if not self.future:
            return now
        self.past.append(now)
        return self.future.pop()
