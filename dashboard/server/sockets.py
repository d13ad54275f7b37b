"""Keeps a class within the number of sockets that the operating system allows one process."""

import asyncio
import sys
from contextlib import suppress
from functools import cache
from typing import Any
from weakref import WeakSet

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
    """A browser keeps up to six connections open after a page has loaded. This server lets it do
    so only while most sockets are free, and has a new connection wait while none is."""

    def initialize(self, *arguments: Any, **options: Any) -> None:
        super().initialize(*arguments, **{"idle_connection_timeout": IDLE_SECONDS, **options})
        self._streams = WeakSet[IOStream]()

    async def handle_stream(self, stream: IOStream, address: Any) -> None:  # type: ignore[override]
        while (count := sum(not x.closed() for x in self._streams)) >= most_sockets():
            await asyncio.sleep(0.1)  # the event loop does not watch a socket until it is read
        self.conn_params.no_keep_alive = count > most_sockets() // 4
        self._streams.add(stream)
        super().handle_stream(stream, address)
