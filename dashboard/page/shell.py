"""The page around the plots. The modules in `web` draw it, from the JSON texts that it is given."""

import json
from collections.abc import Mapping

import param
from panel.custom import Children

from dashboard import adapter, web

_Component = adapter.component(
    web.specifier("live.js"),
    web.import_map("live.js"),
    web.style_sheet("elements.css", "layout.css"),
)

# All else comes over the websocket, so what reports on that must be in the page itself.
HEAD = f"""
<script type="importmap">{json.dumps({"imports": web.import_map("connection/start.js")})}</script>
<script type="module">import "{web.specifier("connection/start.js")}"</script>
"""


class Shell(_Component):  # type: ignore[misc,valid-type]
    """Native inputs, since Panel's widgets cost a drag a third of its rate and each visit 0.3 s."""

    plots = Children()
    is_served = param.Boolean(False, doc="Whether it has a connection to watch, and may reload.")
    owns_page = param.Boolean(False, doc="Whether it may rewrite the address.")
    form = param.String("{}", doc="What changes only with the model or the look.")
    first_page = param.String("", doc="What may change with every frame, as it starts.")

    def __init__(self, **params: object) -> None:
        super().__init__(margin=0, **params)

    def show(self, page: str) -> None:
        """Later pages go as messages: setting a parameter makes Panel 1.9 walk every plot."""
        if self.first_page:
            self.tell({"page": page})
        else:
            self.first_page = page

    def tell(self, message: Mapping[str, object]) -> None:
        """Hand the browser a `Message`, which web/types.js describes."""
        adapter.send(self, message)
