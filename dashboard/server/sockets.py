"""Keeps a class within the number of sockets that the operating system allows one process."""

import asyncio
import sys
from contextlib import suppress
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

from tornado.httpserver import HTTPServer
from tornado.iostream import IOStream

IDLE_SECONDS = 15  # after which a connection with no request is closed; a websocket stays

_SELECT_LIMIT = 512  # on Windows, the event loop fails once it watches more sockets
_OTHER_FILES = 64  # for the workers' pipes, and for files that are being read


@cache
def most_sockets() -> int:
    """Raise the limit on open files as far as it may go, and return what it leaves for browsers."""
    if sys.platform == "win32":
        return _SELECT_LIMIT - _OTHER_FILES
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    # macOS starts at 256, and reports a hard limit of infinity, which it then refuses.
    for wanted in (x for x in (hard, 65536, 10240, 4096, 1024) if x > soft >= 0):
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
            return wanted - _OTHER_FILES
    return soft - _OTHER_FILES if soft >= 0 else sys.maxsize


class SparingServer(HTTPServer):
    """A browser keeps up to six connections open after a page has loaded. When sockets run short,
    this server closes the oldest of those, and has a new connection wait while none is free."""

    def initialize(self, *arguments: Any, **options: Any) -> None:
        super().initialize(*arguments, **{"idle_connection_timeout": IDLE_SECONDS, **options})
        self._requests = WeakKeyDictionary[IOStream, int]()  # that each connection has waited for

    async def handle_stream(self, stream: IOStream, address: Any) -> None:  # type: ignore[override]
        while self._open_after_closing_idle() >= most_sockets():
            await asyncio.sleep(0.1)  # the event loop does not watch a socket until it is read
        self._requests[stream] = 0
        super().handle_stream(stream, address)

    def start_request(self, server_conn: Any, request_conn: Any) -> Any:
        self._requests[server_conn.stream] += 1
        return super().start_request(server_conn, request_conn)

    def on_close(self, server_conn: Any) -> None:
        """Stop counting a connection as idle. Tornado also calls this as it becomes a websocket."""
        self._requests[server_conn.stream] = 0
        super().on_close(server_conn)

    def _open_after_closing_idle(self) -> int:
        streams = [x for x in self._requests if not x.closed()]
        idle = [x for x in streams if self._requests[x] > 1 and x.reading()]
        surplus = idle[: max(0, len(streams) - most_sockets() * 3 // 4)]
        for stream in surplus:
            stream.close()
        return len(streams) - len(surplus)
