"""How a session reaches its browser. All of a session's own code runs on one event loop."""

import asyncio
from collections.abc import Callable
from typing import ClassVar, Protocol

import panel as pn
from bokeh.document import Document

from dashboard import adapter

Action = Callable[[], object]

CHECK_SECONDS = 10  # between two checks that a browser is still there


class Connection(Protocol):
    @property
    def is_connected(self) -> bool: ...

    def watch(self, opened: Action, closed: Action) -> None:
        """Have these called as the page first shows, and when its session ends."""

    def soon(self, action: Action) -> None:
        """Run an action on the event loop, from whichever thread an event has come on."""

    def write(self, action: Action) -> None:
        """Run what changes Bokeh models, and send that as one message, to be painted once."""


class Websocket:
    """The `Connection` of a served page."""

    def __init__(self, document: Document) -> None:
        self._document, self._is_open, self._loop = document, False, adapter.event_loop(document)
        pn.state.onload(lambda: setattr(self, "_is_open", True))
        document.on_session_destroyed(lambda _: setattr(self, "_is_open", False))
        adapter.hush_closed_sockets()
        self.watch(self._check_browser, lambda: None)

    def watch(self, opened: Action, closed: Action) -> None:
        pn.state.onload(lambda: self.soon(opened))
        self._document.on_session_destroyed(lambda _: self.soon(closed))

    @property
    def is_connected(self) -> bool:
        return self._is_open and adapter.is_connected(self._document)

    def soon(self, action: Action) -> None:
        if self._loop:
            self._loop.call_soon_threadsafe(action)

    def write(self, action: Action) -> None:
        if self.is_connected:  # Panel drops what is written before the browser's first paint
            adapter.write_later(self._document, action)

    def _check_browser(self) -> None:
        """Hang up on a browser that has vanished in silence, so that its session ends."""
        if self._is_open:
            adapter.close_unanswering_sockets(self._document)
            asyncio.get_running_loop().call_later(CHECK_SECONDS, self._check_browser)


class NotebookComm:
    """The `Connection` of a notebook cell's output. Its first command opens it, for good."""

    is_connected = True

    # A kernel may deliver messages and run cells on several threads, each with a loop of its own.
    loop: ClassVar[asyncio.AbstractEventLoop | None] = None

    def __init__(self, shown: pn.viewable.Viewable) -> None:
        self._shown = shown

    def watch(self, opened: Action, closed: Action) -> None:
        pass

    def soon(self, action: Action) -> None:
        if not (self.loop and self.loop.is_running()):
            NotebookComm.loop = asyncio.get_running_loop()
        assert self.loop
        self.loop.call_soon_threadsafe(action)

    def write(self, action: Action) -> None:
        action()
        pn.io.push_notebook(self._shown)
