"""One photon at a time: the source, the counters and the histogram, in one run of quantum jumps."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.arrays import Array
from dashboard.cards.card import Plot, Script
from dashboard.cards.histogram import bars_data, counted_chart
from dashboard.cards.traces import Traces, TracesCard
from dashboard.charts.browser import Drawn, absent_card, packed
from dashboard.charts.chart import Chart, Series
from dashboard.compute.bench import Bench
from dashboard.compute.bins import Bins, steady_bins
from dashboard.compute.clicks import why_no_clicks, why_no_run
from dashboard.compute.delays import DELAY_WINDOW
from dashboard.compute.frame import Frame
from dashboard.compute.jumps import JumpProcess, jump_process
from dashboard.state.needs import Absent, Shortcut
from dashboard.state.optics import channel_of
from dashboard.state.snapshot import Snapshot

_TRACES = TracesCard()  # gives the exact curve, which the bars grow towards
_WAY_BACK = Shortcut("The whole apparatus", {"view.run": False})


@dataclass(frozen=True)
class Run:
    process: JumpProcess
    exact: Traces
    bins: Bins


class RunCard(Plot):
    name, tab, place, switch = "run", "experiment", 60, "view.run"
    settings = ("model", "filter.out", "filter1.channel", "filter2.channel", *DELAY_WINDOW)
    menu = ("view.exact", "trace.window")
    can_be_held = fills_its_tab = True

    def is_switched_on(self, snapshot: Snapshot) -> bool:
        return super().is_switched_on(snapshot) and bool(snapshot["filter.out"])

    def compute(self, bench: Bench, is_coarse: bool) -> Run | Absent:
        process = why_no_clicks(bench) or why_no_run(bench) or jump_process(bench)
        if isinstance(process, Absent):
            return process
        return Run(process, _TRACES.compute(bench, is_coarse), steady_bins(bench))

    def labelled(self, snapshot: Snapshot) -> Chart:
        return _TRACES.labelled(snapshot.only(*self.settings))

    def curves(self, data: Run, frame: Frame) -> list[Series]:
        return _TRACES.curves(data.exact, self._as_traces(data, frame))

    def filled(self, chart: Chart, data: Run, frame: Frame) -> Chart:
        return _TRACES.filled(chart, data.exact, self._as_traces(data, frame))

    def script(self, frame: Frame) -> Script:
        return _TRACES.script(self._as_traces(frame.run, frame))

    def _as_traces(self, data: Run, frame: Frame) -> Frame:
        """Return the frame in which the card of traces would show a run's exact curve."""
        return Frame(frame.snapshot.only(*self.settings), {"traces": data.exact})

    def draw(self, frame: Frame) -> Drawn:
        snapshot, run = frame.snapshot, frame.run
        text: dict[str, Any] = {
            "kind": "run",
            "title": "One photon at a time",
            "help": "One simulated run, by quantum jumps, with perfect counters and no filters. "
            "Each click makes a pair with every recent click of the other counter, and each pair "
            "lands on the bar for its delay. As in a laboratory, the level of chance comes from "
            "the run's own numbers of clicks. "
            "The source's state is known only because the "
            "simulation sees every jump, those that send no light too.",
            "shortcut": vars(_WAY_BACK),
        }
        if isinstance(run, Absent):
            return absent_card(text, run)
        process, chart = run.process, self.chart(frame)
        text |= {
            "summary": chart.summary,
            "x_label": chart.x_label,
            "shows_exact": snapshot["view.exact"],
            "source": snapshot.model_class.title,
            "sorts": channel_of(snapshot, 1) != channel_of(snapshot, 2),
            "levels": list(process.levels),
        }
        return text, bars_data(chart, run.bins) | {
            "rates": process.rates,
            "process": {
                "step": process.step,
                "propagator": _sparse(process.propagator),
                "jumps": [
                    {"operator": _sparse(x.operator), "counters": x.counters} for x in process.jumps
                ],
                "start": _interleaved(process.start),
                "levels": _sparse(np.conj(list(process.levels.values()) or [[0]])),
            },
        }

    def on_paper(self, frame: Frame, record: Mapping[str, Any]) -> Chart:
        """Return the bars with the pairs that a browser has collected."""
        bins = frame.run.bins
        chance_rate = float(np.prod(frame.run.process.rates) * (bins.edges[1] - bins.edges[0]))
        return counted_chart(frame.snapshot, bins, self.chart(frame), chance_rate, record)


def _interleaved(values: Array) -> str:
    """Return complex numbers as their real and imaginary parts in turn."""
    return packed(np.ascontiguousarray(values, complex).view(float), "f8")


def _sparse(matrix: Array) -> dict[str, Any]:
    """Return a matrix as the rows, columns and values of its nonzero elements."""
    rows, columns = np.nonzero(matrix)
    values = _interleaved(matrix[rows, columns])
    return {"rows": rows.tolist(), "columns": columns.tolist(), "values": values}
