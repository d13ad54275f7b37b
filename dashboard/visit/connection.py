"""How a visit reaches its browser. All of a visit's own code runs on the event loop's thread."""

from collections.abc import Callable
from typing import Protocol

import panel as pn
from bokeh.document import Document

from dashboard import adapter

Action = Callable[[], object]


class Connection(Protocol):
    def when_open(self, action: Action) -> None: ...

    def soon(self, action: Action) -> None:
        """Run on the event loop. Newer releases of Bokeh deliver events on other threads."""

    def write(self, action: Action) -> None:
        """Run what changes Bokeh models, and send that as one message, to be painted once."""


class Served:
    def __init__(self, document: Document) -> None:
        self._document, self._is_open = document, False
        self._loop = adapter.event_loop(document)

    def when_open(self, action: Action) -> None:
        def opened() -> None:
            self._is_open = True
            self.soon(action)

        pn.state.onload(opened)

    def when_closed(self, action: Action) -> None:
        def closed(context: object) -> None:
            self._is_open = False
            self.soon(action)

        self._document.on_session_destroyed(closed)

    def soon(self, action: Action) -> None:
        if self._loop:
            self._loop.call_soon_threadsafe(action)

    def write(self, action: Action) -> None:
        # Panel drops what is written before the browser's first paint.
        if self._is_open:
            adapter.write_later(self._document, action)


class InNotebook:
    def __init__(self, shown: pn.viewable.Viewable) -> None:
        self._shown = shown

    def when_open(self, action: Action) -> None:
        """The page's first command does the same."""

    def soon(self, action: Action) -> None:
        action()

    def write(self, action: Action) -> None:
        action()
        pn.io.push_notebook(self._shown)
