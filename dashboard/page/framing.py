"""A plot as a lesson's step frames it: with fixed axes, and without the marks that it hides."""

from typing import Any

from dashboard.state.framing import Framing


def framed(name: str, text: dict[str, Any], framing: Framing) -> dict[str, Any]:
    """Return the texts and marks of the card of this name. Its numbers need no change."""
    if text.get("kind") != "plot" or text["absent"]:
        return text
    text = dict(text)
    if not framing.labels:
        text |= {"labels": [], "features": [one | {"text": ""} for one in text["features"]]}
    if not framing.filters and text["bands"]:
        text |= {"bands": [], "drags_filters": False, "usage": ""}
    for axes in (one for one in framing.axes if one.card == name):
        across, *others = text["windows"]
        if axes.x and not across["keys"][0]:  # no setting chooses its points, so it is cropped
            text["windows"] = [across | {"ends": axes.x}, *others]
        if axes.y and not text["has_image"]:
            text |= {"y_ends": axes.y, "log_y": text["log_y"] and axes.y[0] > 0}
    return text
