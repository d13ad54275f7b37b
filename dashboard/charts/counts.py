"""The moving cards, held still for a printed figure."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dashboard.charts import words
from dashboard.charts.chart import Chart, Series
from dashboard.charts.drawings.shapes import line, text
from dashboard.frame.parts import Frame

_WAITS = 50  # across a train


def chance_rate(frame: Frame) -> float:
    """The pairs that chance alone puts in a bin, in a unit of time."""
    data = frame.histogram
    width = data.edges[1] - data.edges[0]
    return float(frame.snapshot["view.efficiency"] ** 2 * np.prod(data.rates) * width)


def histogram_chart(frame: Frame, counts: Sequence[float], elapsed: float) -> Chart:
    """With the counts that a browser has collected."""
    edges, traces, chance = frame.histogram.edges, frame.traces, chance_rate(frame) * elapsed
    if np.shape(counts) != (len(edges) - 1,) or not np.isfinite([*counts, elapsed]).all():
        raise ValueError("the histogram has no counts yet")
    series = (
        Series("counted", (edges[1:] + edges[:-1]) / 2, np.array(counts, float), "ghost", "bars"),
        Series("exact", traces.tau, chance * traces.curves["total"]),
        Series("by chance", edges[[0, -1]], np.full(2, chance), "muted", "dashed"),
    )
    return Chart(
        "histogram", "Pairs, by their delay", "", words.delay_label(frame.snapshot), "pairs", series
    )


def trains_drawing(data: Mapping[str, Any]) -> dict[str, Any]:
    """The start of the rows that a card of clicks is given."""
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
