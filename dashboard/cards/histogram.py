"""The histogram of pairs of clicks. The browser draws the clicks, at the rates given here."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dashboard.cards.card import Card, Plot
from dashboard.cards.traces import TracesCard
from dashboard.charts import words
from dashboard.charts.browser import Drawn, absent_card, plot_data
from dashboard.charts.chart import Chart, Series
from dashboard.compute.bench import Bench
from dashboard.compute.bins import Bins, steady_bins
from dashboard.compute.clicks import radiative_rate
from dashboard.compute.delays import DELAY_SETTINGS, SECONDS
from dashboard.compute.frame import Frame
from dashboard.state.needs import TWO_PHOTONS, Absent, Shortcut
from dashboard.state.snapshot import Snapshot
from dashboard.state.teaching import Pointing

_TITLE = "Pairs, by their delay"
_TO_THE_DATA = Shortcut("Fit your own data", {"view.data": True})


@dataclass(frozen=True)
class Histogram:
    bins: Bins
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
        gammas = [radiative_rate(bench.model, one.channel) for one in bench.filters]
        first, second = (
            (gamma or 1) * float(bench.solver.flux(one.sensor)) * bench.model.units.radians
            for gamma, one in zip(gammas, bench.filters, strict=True)
        )
        return Histogram(steady_bins(bench), (first, second), None in gammas)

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
            "caution": traces.caution if snapshot.is_pulsed else "",  # any other is of the ratio
            "summary": traces.summary,
            "x_label": traces.x_label,
            "shows_exact": snapshot["view.exact"],
            "time_unit": unit,
            "seconds": SECONDS.get(unit),
            "efficiency": f"{words.figure(100 * efficiency, 3)}%",
            "is_rate_assumed": data.is_rate_assumed,
        }
        totals = tuple(x for x in traces.series if x.colour in ("held", "ink"))  # with no parts
        bars = bars_data(replace(traces, series=totals), data.bins)
        return text, bars | {"chance": _chance_rate(frame)}

    def on_paper(self, frame: Frame, record: Mapping[str, Any]) -> Chart:
        """Return the bars with the counts that a browser has collected."""
        bins, rate = frame.histogram.bins, _chance_rate(frame)
        return counted_chart(frame.snapshot, bins, self.traces.chart(frame), rate, record)


def bars_data(exact: Chart, bins: Bins) -> dict[str, Any]:
    """Return the `BarsData` of web/types.js, from the chart of the curve that the bars grow to."""
    return (plot_data(exact)[1] or {}) | {
        "ends": bins.edges[[0, -1]].tolist(),
        "means": bins.means.tolist(),
        "is_resolved": bins.is_resolved,
    }


def counted_chart(
    snapshot: Snapshot, bins: Bins, exact: Chart, chance_rate: float, record: Mapping[str, Any]
) -> Chart:
    """Return the bars of a browser's `record`.

    That has their counts and the elapsed time, and from a run what `chance` gives by its clicks.
    """
    counts, edges = record.get("counts", ()), bins.edges
    chance = record.get("chance", chance_rate * record.get("elapsed", 0))
    if np.shape(counts) != bins.means.shape or not np.isfinite([*counts, chance]).all():
        raise ValueError("the histogram has no counts yet")
    total = next(one for one in exact.series if not one.origin)
    steps = np.repeat(edges, 2)[1:-1], chance * np.repeat(bins.means, 2)
    series = (
        Series("counted", (edges[1:] + edges[:-1]) / 2, np.array(counts, float), "held", "bars"),
        *(replace(one, y=chance * one.y) for one in exact.series if one.origin),
        Series("exact", total.x, chance * total.y),
        *([] if bins.is_resolved else [Series("exact, averaged over each bar", *steps, "i0")]),
        Series("by chance", edges[[0, -1]], np.full(2, chance), "muted", "dashed"),
    )
    return Chart("histogram", _TITLE, "", words.delay_label(snapshot), "pairs", series)


def _chance_rate(frame: Frame) -> float:
    """Return the pairs that chance alone puts in a bin, in a unit of time."""
    data = frame.histogram
    width = data.bins.edges[1] - data.bins.edges[0]
    return float(frame.snapshot["view.efficiency"] ** 2 * np.prod(data.rates) * width)
