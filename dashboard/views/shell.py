"""The page around the plots. The files in `web` draw it, from the JSON texts that it is given."""

from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar

import param
from panel.custom import Children, JSComponent

_WEB = Path(__file__).parents[1] / "web"


def _joined(suffix: str) -> str:
    return "\n".join(path.read_text("utf-8") for path in sorted(_WEB.glob(f"*{suffix}")))


class Shell(JSComponent):
    """Native inputs, since Panel's widgets cost a drag a third of its rate and each visit 0.3 s."""

    plots = Children()
    owns_page = param.Boolean(False, doc="Whether it may rewrite the address, and reload.")
    form = param.String("{}", doc="What changes only with the model or the look.")
    first_page = param.String("", doc="What may change with every frame, as it starts.")

    # One module, since a component can't import a second file without a build step.
    _esm = _joined(".js")
    _stylesheets: ClassVar[list[str]] = [_joined(".css")]
    _render_policy = "manual"

    def __init__(self, **params: object) -> None:
        super().__init__(margin=0, **params)

    def show(self, page: str) -> None:
        """Later pages go as messages: setting a parameter makes Panel 1.9 walk every plot."""
        if self.first_page:
            self.tell({"page": page})
        else:
            self.first_page = page

    def tell(self, message: Mapping[str, object]) -> None:
        """Hand the browser a page, a file, a text to copy, or the typesetter."""
        self._send_msg(message)
