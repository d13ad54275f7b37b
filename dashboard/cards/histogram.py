"""The histogram of pairs of clicks. The browser draws the clicks, at the rates given here."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dashboard.arrays import Array
from dashboard.cards.card import Card, Plot
from dashboard.cards.traces import TracesCard
from dashboard.charts import words
from dashboard.charts.browser import Drawn, absent_card, plot_data
from dashboard.charts.chart import Chart, Series
from dashboard.compute.bench import Bench
from dashboard.compute.clicks import radiative_rate
from dashboard.compute.delays import DELAY_SETTINGS, GRID_POINTS, SECONDS, jitter_of, orders, sides
from dashboard.compute.frame import Frame
from dashboard.state.needs import TWO_PHOTONS, Absent, Shortcut
from dashboard.state.snapshot import Snapshot
from dashboard.state.teaching import Pointing

BINS = 41  # odd, so that one is centred on τ = 0

_POINTS_IN_A_BIN = 8
_TITLE = "Pairs, by their delay"
_TO_THE_DATA = Shortcut("Fit your own data", {"view.data": True})


@dataclass(frozen=True)
class Histogram:
    edges: Array
    means: Array  # of g² over each bin
    rates: tuple[float, float]  # of each counter at an efficiency of 1, for a unit of time
    is_rate_assumed: bool  # the model does not say how fast a channel radiates


class HistogramCard(Card):
    name, tab, place = "histogram", "experiment", 90
    settings = DELAY_SETTINGS
    needs = (TWO_PHOTONS.because("The histogram counts pairs, and three photons are chosen."),)
    draws_from = ("traces",)
    menu: tuple[str, ...] = ("view.exact", "view.hurried", "trace.window", "trace.jitter")
    pointing = Pointing.CURVE
    traces: Plot = TracesCard()  # the exact curve, towards which the bars grow

    def compute(self, bench: Bench, is_coarse: bool) -> Histogram:
        start, stop = bench.snapshot.range("trace")
        edges, jitter = np.linspace(start, stop, BINS + 1), jitter_of(bench.snapshot)
        even, areas = np.linspace(start, stop, _POINTS_IN_A_BIN * BINS + 1), np.zeros(BINS + 1)
        for sign, near, far, _ in sides(start, stop):
            pair = orders(bench)[sign]
            tau = bench.solver.delay_grid(
                *pair, start=near, stop=far, points=GRID_POINTS, jitter=jitter
            )
            tau = np.union1d(tau, np.clip(sign * even, near, far))
            values = bench.solver.delayed(*pair, tau=tau, jitter=jitter).total
            running = np.r_[0, np.cumsum(np.diff(tau) * (values[1:] + values[:-1]) / 2)]
            areas += sign * np.interp(sign * edges, tau, running)
        gammas = [radiative_rate(bench.model, one.channel) for one in bench.filters]
        first, second = (
            (gamma or 1) * float(bench.solver.flux(one.sensor)) * bench.model.units.radians
            for gamma, one in zip(gammas, bench.filters, strict=True)
        )
        return Histogram(edges, np.diff(areas) / np.diff(edges), (first, second), None in gammas)

    def draw(self, frame: Frame) -> Drawn:
        snapshot, data = frame.snapshot, frame.histogram
        text: dict[str, Any] = {
            "kind": "histogram",
            "title": _TITLE,
            "help": "Each pair is one click of counter 1 and one of counter 2. The bars count "
            "pairs by the delay between the two, with the noise that any real count has. Chance "
            "alone would fill every bar alike, and g² is the height of a bar against that.",
            "shortcut": None if snapshot.is_pulsed else vars(_TO_THE_DATA),
        }
        if isinstance(data, Absent):
            return absent_card(text, data)
        traces, efficiency = self.traces.chart(frame), snapshot["view.efficiency"]
        unit = snapshot.model_class.units.time
        text |= {
            "caution": traces.caution,
            "summary": traces.summary,
            "x_label": traces.x_label,
            "shows_exact": snapshot["view.exact"],
            "time_unit": unit,
            "seconds": SECONDS.get(unit),
            "efficiency": f"{words.figure(100 * efficiency, 3)}%",
            "is_rate_assumed": data.is_rate_assumed,
        }
        totals = tuple(x for x in traces.series if x.colour in ("held", "ink"))  # with no parts
        return text, (plot_data(replace(traces, series=totals))[1] or {}) | {
            "ends": data.edges[[0, -1]].tolist(),
            "means": data.means.tolist(),
            "chance": _chance_rate(frame),
        }

    def on_paper(self, frame: Frame, record: Mapping[str, Any]) -> Chart:
        """Return the bars with the counts that a browser has collected."""
        edges, rate = frame.histogram.edges, _chance_rate(frame)
        return counted_chart(frame.snapshot, edges, self.traces.chart(frame), rate, record)


def counted_chart(
    snapshot: Snapshot, edges: Array, exact: Chart, chance_rate: float, record: Mapping[str, Any]
) -> Chart:
    """Return the bars of a browser's `record`, which has their counts and the elapsed time."""
    counts, elapsed = record.get("counts", ()), record.get("elapsed", 0)
    if np.shape(counts) != (len(edges) - 1,) or not np.isfinite([*counts, elapsed]).all():
        raise ValueError("the histogram has no counts yet")
    chance, total = chance_rate * elapsed, next(one for one in exact.series if not one.origin)
    series = (
        Series("counted", (edges[1:] + edges[:-1]) / 2, np.array(counts, float), "held", "bars"),
        *(replace(one, y=chance * one.y) for one in exact.series if one.origin),
        Series("exact", total.x, chance * total.y),
        Series("by chance", edges[[0, -1]], np.full(2, chance), "muted", "dashed"),
    )
    return Chart("histogram", _TITLE, "", words.delay_label(snapshot), "pairs", series)


def _chance_rate(frame: Frame) -> float:
    """Return the pairs that chance alone puts in a bin, in a unit of time."""
    data = frame.histogram
    width = data.edges[1] - data.edges[0]
    return float(frame.snapshot["view.efficiency"] ** 2 * np.prod(data.rates) * width)
