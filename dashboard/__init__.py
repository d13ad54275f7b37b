"""corrcore's dashboard. `app` is its only public name; the rest may change between releases."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from panel.viewable import Viewable

    from corrcore.models import Model

__all__ = ["app"]


def app(
    link: str = "",
    *,
    models: Sequence[type[Model]] = (),
    lessons: Sequence[str | PathLike[str]] = (),
) -> Viewable:
    """The dashboard, to show as the value of a notebook cell, or to make `.servable()`.

    Args:
        link: The state to start in: a dashboard's address, or its query, such as "V=120&g=300".
        models: Your own model classes, to offer beside the built-in ones.
        lessons: Your own lesson files, or folders of them.

    Returns:
        A Panel component. Its `state` is a `param.Parameterized` that follows the page, with the
        `model` and the `link`, which can be set, and the `sensors` in use.
    """
    from dashboard.server.pages import part_of_a_page  # late, so that workers don't load Panel

    return part_of_a_page(link, models, lessons)
