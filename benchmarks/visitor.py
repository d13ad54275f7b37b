"""A visitor without a browser: it loads the page, and speaks Bokeh's protocol on a websocket."""

from __future__ import annotations

import asyncio
import base64
import json
import re
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from urllib.parse import urljoin

import numpy as np
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import WebSocketClientConnection, websocket_connect

_TIMEOUT = 120


class Visitor:
    """`page` is what the page shows. `delays` has each command's wait for each kind of answer."""

    def __init__(self, socket: WebSocketClientConnection) -> None:
        self.page: dict[str, Any] = {}
        self.delays: dict[str, list[float]] = {"partly_answered": [], "drawn": [], "answered": []}
        self._socket, self._news = socket, asyncio.Condition()
        self._sent: list[float] = []
        self._shell, self._modules = "", list[str]()
        self._reader = asyncio.create_task(self._read())

    @classmethod
    async def arrive(cls, url: str, scripts: bool = False, origin: str = "") -> Visitor:
        """Returns once the plots have come. With `scripts` it asks what a cold browser would."""
        client = AsyncHTTPClient(max_clients=400)
        fetch = partial(client.fetch, request_timeout=_TIMEOUT)
        headers: dict[str, str] = {}
        while True:  # Tornado's own way to follow a redirect would drop its cookie
            answer = await fetch(url, headers=headers, follow_redirects=False, raise_error=False)
            if cookie := answer.headers.get("Set-Cookie"):
                headers["Cookie"] = cookie.partition(";")[0]
            if "Location" not in answer.headers:
                break
            url = urljoin(url, answer.headers["Location"])
        answer.rethrow()
        html = answer.body.decode()
        for source in re.findall(r'<script[^>]* src="([^"]+)"', html) if scripts else ():
            await fetch(urljoin(url, source))
        token = re.findall(r'"token":\s*"([^"]+)"', html)[0]
        address = url.partition("?")[0].rstrip("/").replace("http", "ws", 1) + "/ws"
        headers |= {"Origin": origin} if origin else {}
        request = HTTPRequest(address, headers=headers, request_timeout=_TIMEOUT)
        socket = await websocket_connect(request, subprotocols=["bokeh", token])
        for _ in range(3):  # the parts of the server's greeting
            await socket.read_message()
        visitor = cls(socket)
        visitor._write("PULL-DOC-REQ", {})
        await visitor.until(lambda: visitor.page)
        for source in visitor._modules if scripts else ():
            await fetch(urljoin(url, source))
        visitor._event("document_ready", {})
        await visitor.do("ready", scripts)
        return visitor

    def send(self, command: str, *arguments: Any) -> None:
        self._sent.append(time.perf_counter())
        message = {"number": len(self._sent), "command": command, "arguments": arguments}
        self._event("data_event", {"model": {"id": self._shell}, "data": _encoded(message)})

    async def do(self, command: str, *arguments: Any) -> None:
        self.send(command, *arguments)
        await self.settled()

    async def settled(self) -> None:
        await self.until(lambda: self.page["answered"] >= len(self._sent))

    async def until(self, condition: Callable[[], object]) -> None:
        async with asyncio.timeout(_TIMEOUT), self._news:
            await self._news.wait_for(lambda: self._reader.done() or condition())
        if not condition():
            raise ConnectionError("the server closed the connection")

    def curves(self, plot: str) -> dict[str, tuple[Any, Any]]:
        data = self.page[f"data:{plot}"]
        axes = [_unpacked(x, "<f8") for x in data["axes"]]
        return {x["label"]: (axes[x["axis"]], _unpacked(x["y"], "<f4")) for x in data["series"]}

    def map(self) -> tuple[Any, Any, Any]:
        """The frequencies of the columns and the rows, and the values by column."""
        image = self.page["data:map"]["image"]
        x, y = (_unpacked(image[axis], "<f8") for axis in "xy")
        values = _unpacked(image["values"], "<f4")
        if len(values) < len(x) * len(y):
            i, j = np.sort(np.indices((len(x), len(y))), axis=0)
            values = values[j * (j + 1) // 2 + i]
        return x, y, values.reshape(len(x), len(y))

    def leave(self) -> None:
        self._socket.close()

    def _event(self, name: str, values: dict[str, Any]) -> None:
        data = {"type": "event", "name": name, "values": _map(values)}
        event = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": data}
        self._write("PATCH-DOC", {"events": [event]})

    def _write(self, kind: str, content: dict[str, Any]) -> None:
        for part in ({"msgid": str(time.perf_counter_ns()), "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    async def _read(self) -> None:
        read: Any = self._socket.read_message
        try:
            while header := await read():
                _, content = await read(), json.loads(await read())
                for _ in range(2 * json.loads(header).get("num_buffers", 0)):  # a study's arrays
                    await read()
                self._take(content)
                async with self._news:
                    self._news.notify_all()
        except TypeError:  # closed in the middle of a message
            pass
        async with self._news:
            self._news.notify_all()

    def _take(self, content: dict[str, Any]) -> None:
        for model in _models(content.get("doc")):
            attributes = model.get("attributes", {})
            if model["name"].endswith("ReactiveESM"):
                self._shell = model["id"]
                self._modules = re.findall(r"\./static/[^/]+/bundle\.js", str(attributes))[:1]
            elif "first_page" in attributes:
                self.page = json.loads(attributes["first_page"])
        for event in content.get("events", ()):
            if event["kind"] == "MessageSent":
                self._hear(_decoded(event["msg_data"]["values"])["data"])

    def _hear(self, message: dict[str, Any]) -> None:
        if "page" in message:
            self.page |= json.loads(message["page"])
            partly = self.page.get("previewed", self.page.get("partly_answered"))  # or a release's
            drawn = 0 if self.page["lagging"] else partly
            reached: dict[str, Any] = self.page | {"partly_answered": partly, "drawn": drawn}
            for kind, delays in self.delays.items():
                moments = self._sent[len(delays) : max(reached[kind], 0)]
                delays += [time.perf_counter() - moment for moment in moments]


def _models(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict) and value.get("type") == "object" and "id" in value:
        yield value
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _models(item)


def _map(entries: dict[str, Any]) -> dict[str, Any]:
    return {"type": "map", "entries": list(entries.items())}


def _encoded(value: Any) -> Any:
    if isinstance(value, dict):
        return _map({key: _encoded(item) for key, item in value.items()})
    return list(map(_encoded, value)) if isinstance(value, list | tuple) else value


def _decoded(value: Any) -> Any:
    if isinstance(value, list):
        return [_decoded(item) for item in value]
    if isinstance(value, dict) and value.get("type") == "map":
        return {key: _decoded(item) for key, item in value["entries"]}
    return value


def _unpacked(text: str, kind: str) -> Any:
    return np.frombuffer(base64.b64decode(text), kind)
