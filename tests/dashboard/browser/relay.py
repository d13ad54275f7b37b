"""A network between a browser and a server, both on loopback, that can fail."""

import socket
import threading
from contextlib import suppress


class Relay:
    def __init__(self):
        self.target, self.refuses_websockets = 0, False
        self._is_down, self._outages = False, 0
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port, self._sockets = self._listener.getsockname()[1], [self._listener]
        threading.Thread(target=self._accept, daemon=True).start()

    def drop_everything(self):
        """In silence. The connections that are open never carry anything again."""
        self._is_down, self._outages = True, self._outages + 1

    def mend(self):
        self._is_down = self.refuses_websockets = False

    def close(self):
        for one in self._sockets:
            with suppress(OSError):
                one.shutdown(socket.SHUT_RDWR)
            one.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                far = socket.create_connection(("127.0.0.1", self.target))
                self._sockets += [near, far]
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._carry, args=ends, daemon=True).start()

    def _carry(self, source, sink):
        outages = self._outages
        with suppress(OSError):
            while data := source.recv(2**16):
                if self.refuses_websockets and b"upgrade: websocket" in data.lower():
                    break
                if self._outages == outages and not self._is_down:
                    sink.sendall(data)
                elif data.startswith((b"GET", b"HEAD")) and not self._is_down:
                    break  # a reset, as from a router that has forgotten the connection
            for one in (source, sink):
                one.shutdown(socket.SHUT_RDWR)
