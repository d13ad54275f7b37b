"""Trains of clicks, held still for a printed figure."""

from collections.abc import Mapping
from typing import Any

from dashboard.charts.drawings.shapes import line, text

_WAITS = 50  # across a train


def trains_drawing(data: Mapping[str, Any]) -> dict[str, Any]:
    """Return a drawing of the first clicks in the rows that a card of clicks is given."""
    shapes = []
    for n, row in enumerate(data["rows"]):
        base, colour = 90 * n + 85, row["colour"]
        shapes += [
            text((10, base - 58), row["label"], colour, "start", font_weight=700),
            text((630, base - 58), row["note"], anchor="end"),
            line((10, base), (630, base), colour="rule", width=1.5),
        ]
        places = (10 + 620 * time / (_WAITS * data["wait"]) for time in row["times"])
        shapes += [
            line((x, base), (x, base - 46), colour=colour, width=2) for x in places if x < 630
        ]
    foot = 90 * len(data["rows"]) + 22
    return {
        "size": [640, foot + 10],
        "shapes": [*shapes, text((630, foot), "time →", "muted", "end")],
    }
