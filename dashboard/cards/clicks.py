"""One simulated run of the source, as the two counters' clicks."""

from collections.abc import Mapping
from typing import Any

from dashboard.cards.card import Card
from dashboard.charts import words
from dashboard.charts.browser import Drawn, absent_card
from dashboard.charts.drawings.trains import trains_drawing
from dashboard.compute.bench import Bench
from dashboard.compute.clicks import (
    Train,
    counted_channels,
    recorded_train,
    why_no_clicks,
    why_no_run,
)
from dashboard.compute.frame import Frame
from dashboard.state.needs import Absent
from dashboard.state.teaching import Pointing


class ClicksCard(Card):
    name, tab, place, switch = "clicks", "experiment", 85, "filter.out"
    settings = ("model", "filter.out", "filter1.channel", "filter2.channel")
    pointing = Pointing.PAIR

    def compute(self, bench: Bench, is_coarse: bool) -> Train | Absent:
        absent = why_no_clicks(bench) or why_no_run(bench)
        if absent:
            return absent
        return recorded_train(bench.model.title, bench.solver, counted_channels(bench))

    def summary(self, train: Train, unit: str) -> str:
        """Return how a train's clicks are spaced, or for two channels how they follow."""
        wait = f"The mean wait between clicks is {words.amount(train.mean_wait, unit, 3)}."
        if train.reversed_correlation is None:
            return f"At short delays the clicks are {train.manner}. {wait}"
        forward, backward = (
            words.figure(round(x, 9), 3) for x in (train.correlation, train.reversed_correlation)
        )
        return (
            f"Just after counter 1, counter 2 clicks {forward} times as often as on average. "
            f"In the other order it is {backward} times. {wait}"
        )

    def draw(self, frame: Frame) -> Drawn:
        data, unit = frame.clicks, frame.snapshot.model_class.units.time
        text = {
            "kind": "trains",
            "title": "Clicks",
            "help": "Each tick is one photon, caught by a perfect counter. This is one simulated "
            "run of the source, by quantum jumps, slowed down and played again when it ends.",
        }
        if isinstance(data, Absent):
            return absent_card(text, data)
        rows = [
            {"label": f"counter {n}", "colour": f"filter{n}", "times": times.tolist(), "note": ""}
            for n, times in enumerate(data.times, start=1)
        ]
        text |= {"summary": self.summary(data, unit), "time_unit": unit}
        return text, {"rows": rows, "wait": data.mean_wait}

    def on_paper(self, frame: Frame, record: Mapping[str, Any]) -> Mapping[str, Any]:
        return trains_drawing(self.draw(frame)[1] or {})
