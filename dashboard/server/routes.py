"""The addresses that the dashboard adds to Panel's: its scripts, and the lecturer's way in."""

import gzip
import re
import secrets
from collections.abc import Callable, Mapping
from functools import cache

from tornado.web import RequestHandler

from dashboard import adapter
from dashboard.page.shell import OWN_SCRIPTS

Source = Callable[[], bytes]

# Behind a proxy every request comes from this machine, under any name. Only a secret that was
# printed in the server's terminal can tell the lecturer from the students.
_SECRET = secrets.token_hex(12)
LECTURER_PATH = f"lecturer/{_SECRET}"
_COOKIE = f"corrcore-lecturer-{secrets.token_hex(3)}"  # servers on other ports share the cookies


def is_lecturer(cookies: Mapping[str, str]) -> bool:
    return secrets.compare_digest(cookies.get(_COOKIE, "").encode(), _SECRET.encode())


class _Lecturer(RequestHandler):
    def get(self) -> None:
        """Move the secret into a cookie, so that no projector or copied link shows it."""
        self.set_cookie(_COOKIE, _SECRET, httponly=True, samesite="Lax")
        self.redirect(f"../?{self.request.query}".rstrip("?"))


class _Script(RequestHandler):
    """A script that is the same for every page: compressed once, and kept by the browser."""

    def initialize(self, sources: Mapping[str, Source]) -> None:
        self._sources = sources

    def get(self, name: str) -> None:
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        has_version = name in OWN_SCRIPTS or "v" in self.request.arguments
        self.set_header("Cache-Control", f"max-age={86400 * (365 if has_version else 1)}")
        self.set_header("Vary", "Accept-Encoding")
        if takes_gzip := "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
        self.write(_compressed(self._sources[name]) if takes_gzip else self._sources[name]())

    def head(self, name: str) -> None:
        """Answer a page that has lost its connection, and asks whether the server is back."""

    def compute_etag(self) -> None:
        """Give no tag, since that would hash the whole script for each browser."""


@cache
def add_routes() -> None:
    """Add the scripts' and the lecturer's routes to every server that is made from now on."""
    sources = {name: x.read_bytes for name, x in adapter.page_scripts().items()} | OWN_SCRIPTS
    names = "|".join(re.escape(name).replace(r"\^", r"(?:\^|%5E)") for name in sources)
    adapter.add_route(f"/static/({names})", _Script, {"sources": sources})
    adapter.add_route(f"/{LECTURER_PATH}", _Lecturer, {})


@cache
def _compressed(source: Source) -> bytes:
    return gzip.compress(source(), 6)
