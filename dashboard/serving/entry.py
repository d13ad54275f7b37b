"""A new visit: as a page of its own, or as a part of a notebook or of a user's served script."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import panel as pn
from bokeh.document import Document

from corrcore.models import Model
from dashboard import adapter
from dashboard.page.shell import HEAD, Shell, WholePage
from dashboard.serving.host import Host
from dashboard.state.links import pairs_in
from dashboard.state.state import State
from dashboard.visit.connection import InNotebook, Served
from dashboard.visit.visit import Visit
from dashboard.work.site import Site

TITLE = "corrcore: photon correlations"

_FULL = f"""<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="refresh" content="30"><title>{TITLE}</title><link rel="icon" href="data:,">
<body style="font: 1.2em/1.5 system-ui, sans-serif; max-width: 30em; margin: auto; padding: 2em">
<h1>This dashboard is full</h1>
<p>It has as many visitors as it can serve. Share a neighbour's screen, or leave this page open: it
tries again every 30 seconds.</p></body></html>"""


def whole_page(host: Host) -> pn.viewable.Viewable:
    """Its state is in the address."""
    document, site = pn.state.curdoc, host.site
    is_lecturer = adapter.is_from_this_machine(document)
    if not (is_lecturer or host.places.acquire(blocking=False)):
        adapter.replace_page(document, _FULL)
        return pn.pane.Str("This dashboard is full. Reload the page to try again.")
    if not is_lecturer:
        document.on_session_destroyed(lambda _: host.places.release())
    shell = WholePage(is_served=True, owns_page=True, sizing_mode="stretch_both")
    connection, state = _connect(document), State(site.catalogue.current(), adapter.query(document))
    visit = Visit(site, state, shell, connection, host.notice, is_lecturer)

    def opened() -> None:
        host.listeners.add(visit.reload)
        if host.site is not site:
            visit.reload()

    def closed() -> None:
        host.listeners.discard(visit.reload)
        visit.close()

    connection.when_open(opened)
    connection.when_closed(closed)
    return shell


def part_of_a_page(
    link: str, models: Sequence[type[Model]], lessons: Sequence[str | PathLike[str]]
) -> Shell:
    site = Site(lessons=[Path(place) for place in lessons], classes=models)
    document, state = adapter.served_document(), State(site.catalogue.current(), pairs_in(link))
    shell = Shell(is_served=document is not None, sizing_mode="stretch_width", height=720)
    if document is None:
        pn.extension(inline=True)
        Visit(site, state, shell, InNotebook(shell))
    else:
        connection = _connect(document)
        connection.when_closed(Visit(site, state, shell, connection).close)
    return shell


def _connect(document: Document) -> Served:
    adapter.keep_styles_local(document)
    adapter.add_to_head(document, HEAD)
    return Served(document)
