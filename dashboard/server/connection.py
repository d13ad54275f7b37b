"""How a session reaches its browser. All of a session's own code runs on the event loop."""

from collections.abc import Callable

import panel as pn
from bokeh.document import Document

from dashboard import adapter

Action = Callable[[], object]


class Websocket:
    """The connection of a served page."""

    def __init__(self, document: Document) -> None:
        self._document, self._is_open, self._loop = document, False, adapter.event_loop(document)
        pn.state.onload(lambda: setattr(self, "_is_open", True))
        document.on_session_destroyed(lambda _: setattr(self, "_is_open", False))

    def watch(self, opened: Action, closed: Action) -> None:
        pn.state.onload(lambda: self.soon(opened))
        self._document.on_session_destroyed(lambda _: self.soon(closed))

    @property
    def is_connected(self) -> bool:
        return self._is_open and adapter.is_connected(self._document)

    def soon(self, action: Action) -> None:
        """Run on the event loop. Newer releases of Bokeh deliver events on other threads."""
        if self._loop:
            self._loop.call_soon_threadsafe(action)

    def write(self, action: Action) -> None:
        """Run what changes Bokeh models, and send that as one message, to be painted once."""
        if self._is_open:  # Panel drops what is written before the browser's first paint
            adapter.write_later(self._document, action)


class NotebookComm:
    """The same for the output of a notebook cell."""

    is_connected = True

    def __init__(self, shown: pn.viewable.Viewable) -> None:
        self._shown = shown

    def watch(self, opened: Action, closed: Action) -> None:
        """Do nothing: the page's first command opens it, and only the kernel's end closes it."""

    def soon(self, action: Action) -> None:
        action()

    def write(self, action: Action) -> None:
        action()
        pn.io.push_notebook(self._shown)
