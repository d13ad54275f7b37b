"""A browser's tab with no browser and no socket, on a real session in this process.

It does what web/live.js and web/connection/restore.js do: it numbers its commands, merges the
pages, keeps what rebuilds the session, and sends that after a reload.
"""

import asyncio
import base64
import json
from urllib.parse import parse_qsl

from dashboard.page.shell import Shell
from dashboard.server.session import Session
from dashboard.state.state import State

SECONDS = 240  # for anything that is waited for, on a busy machine


class _Shell(Shell):
    def tell(self, message):
        self.hear(json.loads(json.dumps(message)))


class _Connection:
    is_connected = True

    def watch(self, opened, closed):
        self.opened, self.closed = opened, closed

    def soon(self, action):
        asyncio.get_running_loop().call_soon(action)

    def write(self, action):
        if self.is_connected:
            self.soon(action)


class Tab:
    """`page` is what it shows, and `messages` holds the files and texts that it was sent."""

    def __init__(self, site, query=""):
        self.site, self.files, self.messages = site, {}, []
        self._unheard, self._news = [], asyncio.Event()
        self._load(query)

    @classmethod
    async def opened(cls, site, query="", previews=False):
        tab = cls(site, query)
        await tab.do("ready", previews)
        return tab

    def send(self, command, *arguments):
        self._sent += 1
        message = json.loads(json.dumps({"command": command, "arguments": arguments}))
        if self._connection.is_connected:
            self.session.receive(message | {"number": self._sent})
        else:
            self._unheard.append(message)

    async def do(self, command, *arguments):
        self.send(command, *arguments)
        await self.settled()

    async def settled(self):
        await self.until(lambda: self.page["answered"] >= self._sent)

    async def finished(self):
        """Waits for the frame, and for every study, fit and download."""
        await self.settled()
        await self.until(
            lambda: (
                not (self.page["is_busy_with_data"] or self.page["record:unfinished"])
                and not any(study["running"] for study in self.page["studies"].values())
                and self.page["answered"] >= self._sent
            )
        )

    async def until(self, condition):
        async with asyncio.timeout(SECONDS):
            while not condition():
                self._news.clear()
                await self._news.wait()

    async def download(self, command, *arguments):
        """Returns the message, or None if the page gives a reason instead."""
        self.messages.clear()
        await self.do(command, *arguments)
        await self.until(lambda: not self.page["record:unfinished"])
        return self.messages.pop() if self.messages else None

    def choose_file(self, name, content):
        self.files[file := str(len(self.files))] = content
        self._upload(file)
        self.send("open-file", name, len(content), file)

    def lose_connection(self):
        self._connection.is_connected = False

    def close(self):
        self.lose_connection()
        self._connection.closed()

    async def reload(self, site=None):
        """Comes back as a new session, on another site if the server was restarted."""
        page, self.site = self.page, site or self.site
        record = {name: page[f"record:{name}"] for name in ("history", "studies", "data")}
        backlog = [
            x for x in (*page["record:unfinished"], *self._unheard) if x["command"] != "upload"
        ]
        self.close()
        self._unheard = []
        self._load(page["link"])
        await self.do("ready", False)
        self._upload((record["data"] or {}).get("file"))
        await self.do("restore", page["link"], record)
        for message in backlog:
            await self.until(lambda: not self.page["is_busy_with_data"])
            if message["command"] == "open-file":
                self._upload(message["arguments"][2])
            await self.do(message["command"], *message["arguments"])

    def _upload(self, file):
        content, step = self.files.get(file, b""), 3 * 2**16
        for offset in range(0, len(content), step):
            self.send("upload", offset, base64.b64encode(content[offset : offset + step]).decode())

    def _load(self, query):
        shell, self._connection, self._sent = _Shell(), _Connection(), 0
        connection = self._connection
        shell.hear = lambda message: connection.is_connected and self._hear(message)
        self.state = State(self.site.catalogue, parse_qsl(query, keep_blank_values=True))
        self.session = Session(self.site.scheduler, self.state, shell, connection)
        self.page, self.shell = json.loads(shell.first_page), shell
        connection.opened()

    def _hear(self, message):
        if "page" in message:
            self.page = self.page | json.loads(message["page"])
        else:
            self.messages.append(message)
        self._news.set()
