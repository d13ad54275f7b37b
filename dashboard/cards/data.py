"""The model's curve on the bins of a measured histogram. The session lays its own data under it."""

from dataclasses import dataclass

import numpy as np

from dashboard.arrays import Array
from dashboard.cards.card import Card
from dashboard.charts.browser import Drawn, absent_card
from dashboard.compute.bench import Bench
from dashboard.compute.frame import Frame
from dashboard.compute.measured import POINTS, relative_curve
from dashboard.state.needs import Absent, Shortcut


@dataclass(frozen=True)
class Curve:
    """The mean counts over the plateau, in `POINTS` bins between the `ends`."""

    ends: tuple[float, float]
    values: Array


class DataCard(Card):
    name, tab, place, switch = "data", "experiment", 55, "view.data"
    settings = ("model", "filter", "view.data_")
    fills_its_tab, suits_lessons = True, False

    def compute(self, bench: Bench, is_coarse: bool) -> Curve | None:
        if bench.snapshot["view.data_from"] is None:
            return None
        ends = bench.snapshot.range("data")
        edges = np.linspace(*ends, POINTS + 1)
        return Curve(ends, relative_curve(bench, (edges[1:] + edges[:-1]) / 2))

    def draw(self, frame: Frame) -> Drawn:
        text = {
            "kind": "data",
            "title": "A measured histogram",
            "help": "Your counts, under the curve that the sliders give. The residuals below say "
            "by how many standard deviations each point misses it: for a good model, about two in "
            "three lie within ±1, and they show no pattern. The file is for you alone: the server "
            "holds it in memory while the page is open, and this browser keeps it for a reload.",
            "usage": "Drag or scroll to zoom.",
            "summary": "A measured histogram, under the model's curve.",
            "shortcut": vars(Shortcut("The apparatus", {"view.data": False})),
        }
        return absent_card(text, frame.data) if isinstance(frame.data, Absent) else (text, None)
