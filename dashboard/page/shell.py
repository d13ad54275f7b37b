"""The page as Panel sees it. The modules in `web` draw it, from the JSON texts that it is given."""

from collections.abc import Callable, Mapping

import param
from panel.custom import Children

from dashboard import adapter, web

_ENTRY, _IMPORTS = web.specifier("live.js"), web.import_map("live.js")
_STYLE = web.page_style()
_Component = adapter.component(_ENTRY, _IMPORTS, _STYLE)

# By their place under "static/", on a server that is the dashboard's own.
BUNDLE, TYPESETTER = web.specifier("bundle.js"), web.specifier(f"mathjax-{adapter.VERSION}.js")
OWN_SCRIPTS: dict[str, Callable[[], bytes]] = {
    BUNDLE: lambda: adapter.bundle(_ENTRY, _IMPORTS).encode(),
    TYPESETTER: lambda: adapter.typesetter().encode(),
}
_FromRoute = adapter.component(BUNDLE, {BUNDLE: f"./static/{BUNDLE}"}, _STYLE)

TITLE = "corrcore: photon correlations"

FULL_PAGE = f"""<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="refresh" content="30"><title>{TITLE}</title><link rel="icon" href="data:,">
<body style="font: 1.2em/1.5 system-ui, sans-serif; max-width: 30em; margin: auto; padding: 2em">
<h1>This dashboard is full</h1>
<p>It has as many visitors as it can serve. Share a neighbour's screen, or leave this page open: it
tries again every 30 seconds.</p></body></html>"""

# All else comes over the websocket, so what reports on that must be in the page itself.
HEAD = web.script_tags("connection/start.js")


class Shell(_Component):  # type: ignore[misc,valid-type]
    """Native inputs, since Panel's widgets cost a drag a third of its rate and each visit 0.3 s."""

    plots = Children()
    is_served = param.Boolean(False, doc="Whether it has a connection to watch, and may reload.")
    owns_page = param.Boolean(False, doc="Whether it may rewrite the address.")
    first_page = param.String("", doc="The page as it starts, with no frame.")

    def __init__(self, **params: object) -> None:
        super().__init__(margin=0, **params)

    def show(self, page: str) -> None:
        """Give the browser a page's changes as JSON: first in the document, then as messages."""
        if self.first_page:
            self.tell({"page": page})
        else:
            self.first_page = page

    def tell(self, message: Mapping[str, object]) -> None:
        """Hand the browser a `Message`, which web/types.js describes."""
        adapter.send(self, message)

    def typesetter(self) -> dict[str, object]:
        return {"typesetter": adapter.typesetter()}


class WholePage(_FromRoute, Shell):  # type: ignore[misc,valid-type]
    """Its scripts are not part of each visitor's document."""

    def typesetter(self) -> dict[str, object]:
        return {"typesetterAt": f"./static/{TYPESETTER}"}
