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
    """The mean counts over the plateau, as their `areas` from the first of the `edges` to each."""

    edges: Array
    areas: Array

    @property
    def ends(self) -> tuple[float, float]:
        return float(self.edges[0]), float(self.edges[-1])

    def between(self, edges: Array) -> Array:
        """Return its mean between each pair of some other edges."""
        return np.asarray(np.diff(np.interp(edges, self.edges, self.areas)) / np.diff(edges))


class DataCard(Card):
    name, tab, place, switch = "data", "experiment", 55, "view.data"
    settings = ("model", "filter", "view.data_")
    fills_its_tab, suits_lessons = True, False

    def compute(self, bench: Bench, is_coarse: bool) -> Curve | None:
        if bench.snapshot["view.data_from"] is None:
            return None
        ends = bench.snapshot.range("data")
        edges = np.linspace(*ends, POINTS + 1)
        if ends[0] > 0:  # the axis may be logarithmic
            more = np.geomspace(*ends, 4 * POINTS)
            nearest = edges[np.rint((more - ends[0]) / (edges[1] - edges[0])).astype(int)]
            edges = np.union1d(edges, more[abs(more - nearest) > 1e-6 * more])
        areas = np.cumsum(relative_curve(bench, edges) * np.diff(edges))
        return Curve(edges, np.append(0, areas))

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
