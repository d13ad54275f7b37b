"""A new session: as a page of its own, or as a part of a notebook or of a user's served script."""

from collections.abc import Sequence
from functools import partial
from os import PathLike
from pathlib import Path

import panel as pn
from bokeh.document import Document

from corrcore.models import Model
from dashboard import adapter
from dashboard.page.shell import FULL_PAGE, HEAD, Shell, WholePage
from dashboard.server import routes
from dashboard.server.application import Application
from dashboard.server.connection import NotebookComm, Websocket
from dashboard.server.session import Session
from dashboard.server.site import Site
from dashboard.state.links import pairs_in
from dashboard.state.state import State


def whole_page(application: Application) -> pn.viewable.Viewable:
    """Return the page whose state is in the address, or one that says that there is no room."""
    document, site = pn.state.curdoc, application.site
    if not (is_lecturer := routes.is_lecturer(adapter.cookies(document))):
        if not application.places.acquire(blocking=False):
            adapter.replace_page(document, FULL_PAGE)
            return pn.pane.Str("This dashboard is full. Reload the page to try again.")
        document.on_session_destroyed(lambda _: application.places.release())
    shell = WholePage(is_served=True, owns_page=True, sizing_mode="stretch_both")
    # Only the bare address opens on a user's model: a link that names no model means the dimer.
    own_models = [("model", model.__name__) for model in site.catalogue.origins]
    query = adapter.query(document) or own_models[:1]
    connection, state = _connect(document), State(site.catalogue.current(), query)
    session = Session(site.scheduler, state, shell, connection, application.notice, is_lecturer)
    reload = partial(connection.soon, partial(session.send, {"reload": True}))
    connection.watch(
        lambda: application.listeners.add(reload) if application.site is site else reload(),
        lambda: application.listeners.discard(reload),
    )
    return shell


def jupyter_preview_page() -> Shell:
    """Return the page for Jupyter's Panel preview, whose kernel can serve no route of ours."""
    document, site = pn.state.curdoc, Site()
    shell = Shell(owns_page=True, sizing_mode="stretch_both")
    Session(
        site.scheduler, State(site.catalogue, adapter.query(document)), shell, _connect(document)
    )
    return shell


def part_of_a_page(
    link: str, models: Sequence[type[Model]], lessons: Sequence[str | PathLike[str]]
) -> Shell:
    """Return what `dashboard.app` does."""
    site = Site(lessons=[Path(place) for place in lessons], classes=models)
    document, state = adapter.served_document(), State(site.catalogue.current(), pairs_in(link))
    shell = Shell(is_served=document is not None, sizing_mode="stretch_width", height=720)
    if document is None:
        pn.extension(inline=True)
    connection = NotebookComm(shell) if document is None else _connect(document)
    shell.state = Session(site.scheduler, state, shell, connection).python_state
    return shell


def _connect(document: Document) -> Websocket:
    adapter.keep_styles_local(document)
    adapter.add_to_head(document, HEAD)
    return Websocket(document)
