"""All that leans on the insides of Panel or Bokeh. `web/adapter.js` is the browser's side.

tests/dashboard/test_adapter.py fails if an upgrade changes what is assumed here.
"""

import json
import logging
import re
from asyncio import AbstractEventLoop, get_running_loop
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import bokeh
import panel as pn
from bokeh.core.templates import FILE
from bokeh.document import Document
from bokeh.resources import Resources
from bokeh.server.urls import per_app_patterns, toplevel_patterns
from bokeh.settings import settings
from panel.custom import JSComponent
from panel.io.resources import DIST_DIR, LOCAL_DIST
from panel.io.server import RootHandler, get_server
from panel.io.state import set_curdoc
from tornado.httpserver import HTTPServer
from tornado.web import RequestHandler, StaticFileHandler
from tornado.websocket import WebSocketClosedError

VERSION = bokeh.__version__

# They are 37 s apart, and on a slow line a pong may have to wait for a whole download.
_MOST_MISSED_PINGS = 3

_routes: list[tuple[str, type, dict[str, Any]]] = []


def component(entry: str, imports: Mapping[str, str], css: str) -> type[JSComponent]:
    """Return a base class that the `render` of one ES module draws once, and never again."""

    class Component(JSComponent):
        _esm = f'export {{render}} from "{entry}"'
        _importmap = {"imports": dict(imports)}  # noqa: RUF012
        _stylesheets = [css]  # noqa: RUF012
        _render_policy = "manual"

        def _server_event(self, doc: Document, event: Any) -> None:
            """Handle a browser's message at once, and so in the order of their arrival.

            Panel would count it as a busy event, which takes a seventh of a full hall's server,
            and under `--num-threads` hand it to a thread, which a later one can overtake.
            """
            with set_curdoc(doc):
                self._process_event(event)

        _comm_event = _server_event

    return Component


def bundle(entry: str, imports: Mapping[str, str]) -> str:
    """Return the source of one module that brings all those of a `component` with it."""
    added = f"importShim.addImportMap({json.dumps({'imports': dict(imports)})})"
    return f'{added}\nexport const {{render}} = await importShim("{entry}")'


def page_scripts() -> dict[str, Path]:
    """Return the files of the scripts that every page loads, by their place under "static/"."""
    folder = Path(settings.bokehjs_path())
    own = {f"js/{path.name}": path for path in (folder / "js").glob("bokeh*.min.js")}
    theirs = DIST_DIR / "panel.min.js", *DIST_DIR.glob("bundled/reactiveesm/*/dist/*.min.js")
    return own | {f"extensions/panel/{x.relative_to(DIST_DIR).as_posix()}": x for x in theirs}


def add_route(pattern: str, handler: type, arguments: Mapping[str, Any]) -> None:
    """Add a route to every server that is made from now on, ahead of Bokeh's static files."""
    _routes.append((pattern, handler, dict(arguments)))
    toplevel_patterns.insert(0, _routes[-1])


def send(shown: JSComponent, message: Mapping[str, object]) -> None:
    shown._send_msg(message)


def served_document() -> Document | None:
    """Return the document of the page that a server is building, or None outside a server."""
    document = pn.state.curdoc
    return document if document and document.session_context else None


def event_loop(document: Document) -> AbstractEventLoop | None:
    """Return the loop that serves a document. One that `--warm` or `--dev` builds has none."""
    if is_jupyter_preview():
        return get_running_loop()
    server = document.session_context.server_context
    return server.application_context.io_loop.asyncio_loop if server else None


def query(document: Document) -> list[tuple[str, str]]:
    """Return the keys and values in a page's address, without Bokeh's own."""
    return [
        (_as_typed(key), value.decode(errors="replace") if isinstance(value, bytes) else value)
        for key, values in document.session_context.request.arguments.items()
        for value in values
        if not key.startswith("bokeh-")
    ]


def cookies(document: Document) -> dict[str, str]:
    """Return the cookies that the browser sent for a page, by name."""
    sent = document.session_context.request.cookies or {}
    return {name: str(getattr(value, "value", value)) for name, value in sent.items()}


def is_connected(document: Document) -> bool:
    """Return whether a page's websocket is open. Its session outlives that by half a minute."""
    session = getattr(document.session_context, "session", None)
    return is_jupyter_preview() or bool(session and session.connection_count)


def close_unanswering_sockets(document: Document) -> None:
    """Close a page's websocket if it has missed several of Bokeh's pings, which Bokeh ignores."""
    session = getattr(document.session_context, "session", None)
    for connection in list(getattr(session, "_subscribed_connections", ())):
        if connection._ping_count - connection._socket.latest_pong > _MOST_MISSED_PINGS:
            connection._socket.close()


@cache
def hush_closed_sockets() -> None:
    """Keep out of the log what Panel and Bokeh say when a page is left while it is written to."""

    def is_news(record: logging.LogRecord) -> bool:
        is_closed = record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError)
        return not is_closed and record.msg != "Failed sending message as connection was closed"

    # Panel leaves some of its writes unawaited, and it is asyncio that reports those.
    for name in "asyncio", "panel.io.document", "bokeh.server.views.ws":
        logging.getLogger(name).addFilter(is_news)


def is_jupyter_preview() -> bool:
    return bool(pn.state._jupyter_kernel_context)


def replace_page(document: Document, html: str) -> None:
    """Have a document served as this HTML, which has no scripts and so opens no connection."""
    document.template_variables["corrcore_page"] = html
    document.template = FILE.environment.from_string("{{ corrcore_page }}")


def keep_styles_local(document: Document) -> None:
    """Have a page take Panel's styles from this server.

    Panel settles that as it writes the HTML, so a session built without that would ask a CDN.
    """
    if settings.resources(default="server") == "server":
        folder = f"{pn.state.rel_path}/" if pn.state.rel_path else ""
        document.template_variables.setdefault("dist_url", folder + LOCAL_DIST)


def add_to_head(document: Document, html: str) -> None:
    """Put HTML ahead of a page's Bokeh scripts, unless it has a template of its own."""
    if document.template is FILE:
        document.template_variables["corrcore_head"] = html
        document.template = "{% block preamble %}{{ super() }}{{ corrcore_head }}{% endblock %}"


def write_later(document: Document, action: Callable[[], object]) -> None:
    """Run an action under a document's lock, and send its changes as one message."""

    async def locked() -> None:  # a coroutine, so that it stays on the event loop
        with set_curdoc(document), pn.io.hold(document):
            action()

    document.add_next_tick_callback(locked)


def new_server(page: Callable[[], object], **options: Any) -> Any:
    """Return a server for a page, on the present event loop, that listens but has not started."""
    server = get_server({"/": page}, **options)
    server._tornado.add_handlers(".*", _routes)  # an app at the root takes "static/" for its own
    return server


def prepare_servers(http_server: type[HTTPServer]) -> None:
    """Have every server from now on use this class, since `panel serve` has no option for it."""
    HTTPServer.configure(http_server)
    settings.perform_document_validation = False  # that check is a fifth of the cost of a page


def lead_to_app(name: str) -> None:
    """Have `panel serve` redirect "/", its bare prefix and "/name/" to "/name", with the query.

    The targets are relative, so that they also hold behind a proxy that changes the path.
    """

    class Root(RootHandler):
        def redirect(self, url: str, *more: Any, **options: Any) -> None:
            if url == f"./{name}":
                prefix = self.request.path.rpartition("/")[2] or "."
                url = f"{prefix}/{name}?{self.request.query}".rstrip("?")
            super().redirect(url, *more, **options)

    class TrailingSlash(RequestHandler):
        def initialize(self, *_: Any, **__: Any) -> None:
            """Ignore the context that Bokeh hands to every route of an app."""

        def get(self) -> None:
            self.redirect(f"../{name}?{self.request.query}".rstrip("?"))

    toplevel_patterns[:] = [(x[0], Root) if x[1] is RootHandler else x for x in toplevel_patterns]
    bokeh.server.tornado.RootHandler = Root  # by which Bokeh knows the route that gets its data
    per_app_patterns.insert(0, (f"(?<=/{re.escape(name)})/", TrailingSlash))
    # Panel's page asks for its icon under the prefix, and Bokeh serves it only at the top.
    toplevel_patterns.append((r"/(favicon\.ico)", StaticFileHandler, {"path": DIST_DIR / "images"}))


@cache
def typesetter() -> str:
    """Return the source of Bokeh's MathJax. It is large, so a page asks only when it needs it."""
    return str(max(Resources("inline", components=["bokeh-mathjax"]).js_raw, key=len))


def typesetter_alone() -> list[str]:
    """Return the sources that a page with no Bokeh needs to typeset mathematics."""
    return [max(Resources("inline", components=["bokeh"]).js_raw, key=len), typesetter()]


def _as_typed(key: str) -> str:
    """Return a query's key as the visitor typed it, since Tornado reads its bytes as Latin-1."""
    with suppress(UnicodeError):
        return key.encode("latin-1").decode()
    return key
