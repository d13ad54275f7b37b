"""Just enough of WebDriver BiDi to work a stock Firefox, which Playwright can't drive."""

import json
import shutil
import time
from contextlib import closing, contextmanager

from websocket import create_connection

from benchmarks.harness import free_port, listening

PATH = shutil.which("firefox-esr") or shutil.which("firefox")
# Firefox would ask its makers' hosts for updates and settings.
_PREFERENCES = {"network.dns.disabled": True, "network.proxy.type": 0, "network.trr.mode": 5}
FIND = """function find(selector, root = document) {
  return root.querySelector(selector) ?? [...root.querySelectorAll("*")]
    .filter((one) => one.shadowRoot).map((one) => find(selector, one.shadowRoot)).find(Boolean)
}"""


class Firefox:
    def __init__(self, socket):
        self._socket, self._events = socket, []
        self._ask("session.new", capabilities={})
        self._ask("session.subscribe", events=["log.entryAdded", "network.beforeRequestSent"])
        self._tab = self._ask("browsingContext.create", type="tab")["context"]
        size = {"width": 1366, "height": 768}
        self._ask("browsingContext.setViewport", context=self._tab, viewport=size)

    @property
    def errors(self):
        return [event["text"] for event in self._events if event.get("level") == "error"]

    @property
    def requests(self):
        own = (event for event in self._events if event.get("context") == self._tab)
        return [event["request"]["url"] for event in own if "request" in event]

    def open(self, url):
        self._ask("browsingContext.navigate", context=self._tab, url=url, wait="complete")

    def evaluate(self, script):
        """`find` is `querySelector` through shadow roots."""
        expression = f"{FIND}; Promise.resolve({script}).then((x) => JSON.stringify(x ?? null))"
        target = {"context": self._tab}
        answer = self._ask(
            "script.evaluate", expression=expression, target=target, awaitPromise=True
        )
        assert answer["type"] == "success", answer["exceptionDetails"]["text"]
        return json.loads(answer["result"]["value"])

    def wait_for(self, script):
        deadline = time.monotonic() + 60
        while not self.evaluate(f"Boolean({script})"):
            assert time.monotonic() < deadline, (script, self.errors)
            time.sleep(0.1)

    def drag(self, selector, *shares):
        """Press at the first share of an element's width, and let go at the last."""
        box = self.evaluate(f"find({selector!r}).getBoundingClientRect()")
        y = box["y"] + box["height"] / 2
        self.stroke(*((box["x"] + share * box["width"], y) for share in shares))

    def stroke(self, *places):
        """Press at the first place in the window, and let go at the last."""
        first, *rest = ({"type": "pointerMove", "x": round(x), "y": round(y)} for x, y in places)
        down, up = ({"type": f"pointer{way}", "button": 0} for way in ("Down", "Up"))
        mouse = {"type": "pointer", "id": "mouse", "actions": [first, down, *rest, up]}
        self._ask("input.performActions", context=self._tab, actions=[mouse])

    def click(self, selector):
        self.drag(selector, 0.5)

    def _ask(self, method, **params):
        self._socket.send(json.dumps({"id": 1, "method": method, "params": params}))
        while (message := json.loads(self._socket.recv()))["type"] == "event":
            self._events.append(message["params"])
        assert message["type"] == "success", message
        return message["result"]


@contextmanager
def firefox(profile):
    downloads = {"browser.download.folderList": 2, "browser.download.dir": str(profile)}
    # A file that Firefox can show would open in front, and the page behind it is never painted.
    downloads |= {"pdfjs.disabled": True, "browser.download.viewableInternally.enabledTypes": ""}
    preferences = _PREFERENCES | downloads | {"browser.download.alwaysOpenPanel": False}
    lines = (f'user_pref("{key}", {json.dumps(value)});' for key, value in preferences.items())
    (profile / "user.js").write_text("\n".join(lines))
    port = free_port()
    command = [PATH, "--headless", "--profile", str(profile), f"--remote-debugging-port={port}"]
    address = f"ws://127.0.0.1:{port}/session"
    with listening(command, port), closing(_connected(address)) as socket:
        yield Firefox(socket)


def _connected(address):
    return create_connection(address, 60, suppress_origin=True, http_no_proxy=["127.0.0.1"])
