"""A new visit, as a served page or as a notebook's output."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import panel as pn

from corrcore.models import Model
from dashboard.catalogue import Catalogue
from dashboard.serving.site import Site
from dashboard.serving.workers import Workers
from dashboard.state.state import State
from dashboard.views.shell import Shell
from dashboard.visit.connection import InNotebook, Served
from dashboard.visit.visit import Visit

TITLE = "corrcore: photon correlations"


def served_page(site: Site) -> Shell:
    query = [
        (key, value.decode(errors="replace"))
        for key, values in pn.state.session_args.items()
        for value in values
        if not key.startswith("bokeh-")
    ]
    shell = Shell(owns_page=True, sizing_mode="stretch_both")
    connection = Served(pn.state.curdoc)
    connection.when_closed(Visit(site, State(site.catalogue, query), shell, connection).close)
    return shell


def notebook_page(
    link: str, models: Sequence[type[Model]], lessons: Sequence[str | PathLike[str]]
) -> Shell:
    pn.extension(inline=True)
    catalogue = Catalogue.load(lessons=[Path(place) for place in lessons], classes=models)
    state = State(
        catalogue,
        parse_qsl(
            urlsplit(link).query if "://" in link else link.removeprefix("?"),
            keep_blank_values=True,
        ),
    )
    shell = Shell(sizing_mode="stretch_width", height=720)
    Visit(Site(catalogue, Workers.threads()), state, shell, InNotebook(shell))
    return shell
