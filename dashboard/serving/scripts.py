"""The scripts that are the same for every visitor: compressed once, and kept by the browser."""

import gzip
import re
from collections.abc import Callable, Mapping
from functools import cache

from tornado.web import RequestHandler

from dashboard import adapter
from dashboard.page.shell import OWN_SCRIPTS

Source = Callable[[], bytes]


class _Script(RequestHandler):
    def initialize(self, sources: Mapping[str, Source]) -> None:
        self._sources = sources

    def get(self, name: str) -> None:
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        has_version = name in OWN_SCRIPTS or "v" in self.request.arguments
        self.set_header("Cache-Control", f"max-age={86400 * (365 if has_version else 1)}")
        self.set_header("Vary", "Accept-Encoding")
        if "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.write(_compressed(self._sources[name]))
        else:
            self.write(self._sources[name]())

    def head(self, name: str) -> None:
        """A page that has lost its connection asks this, to learn that the server is back."""

    def compute_etag(self) -> None:
        """It would hash the whole script for each visitor."""


@cache
def serve_scripts() -> None:
    """Before the server is made."""
    sources: dict[str, Source] = {name: x.read_bytes for name, x in adapter.page_scripts().items()}
    sources |= OWN_SCRIPTS
    names = "|".join(re.escape(name).replace(r"\^", r"(?:\^|%5E)") for name in sources)
    adapter.add_route(f"/static/({names})", _Script, {"sources": sources})


@cache
def _compressed(source: Source) -> bytes:
    return gzip.compress(source(), 6)
