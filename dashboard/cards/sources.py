"""The clicks of a laser, a lamp and one atom, side by side. They depend on no setting."""

import math
from collections.abc import Mapping
from typing import Any

from corrcore import Solver
from corrcore.models import IdealLaser, ThermalLamp, TwoLevelAtom
from dashboard.cards.card import Card, Light
from dashboard.charts.browser import Drawn
from dashboard.charts.drawings.trains import trains_drawing
from dashboard.compute.bench import Bench
from dashboard.compute.clicks import Train, recorded_train
from dashboard.compute.frame import Frame

# The same mean rate of 0.5. This drive spaces an atom's photons most evenly.
SOURCES = IdealLaser(), ThermalLamp(flicker=0.1), TwoLevelAtom(drive=math.sqrt(2), decay=2)


class SourcesCard(Card):
    name, light = "sources", Light.STEADY | Light.PULSED
    settings = ()
    needs_light = shows_results = False

    def compute(self, bench: Bench, is_coarse: bool) -> tuple[Train, ...]:
        titles = "Laser", "Lamp", "One atom"
        solvers = (Solver(model.emitter(), progress=False) for model in SOURCES)
        return tuple(
            recorded_train(title, x, ["a"]) for title, x in zip(titles, solvers, strict=True)
        )

    def draw(self, frame: Frame) -> Drawn:
        rows = [
            {
                "label": train.title,
                "colour": "ink",
                "times": train.times[0].tolist(),
                "note": f"{train.manner}: g²(0) = {round(train.correlation, 3):g}",
            }
            for train in frame.sources
        ]
        text = {
            "kind": "trains",
            "title": "Three sources, equally bright",
            "help": "Every photon of a laser, a lamp and one atom, each in one simulated run.",
            "summary": " ".join(f"{row['label']}: {row['note']}." for row in rows),
            "time_unit": "1/γ₀",
        }
        return text, {"rows": rows, "wait": frame.sources[0].mean_wait}

    def on_paper(self, frame: Frame, record: Mapping[str, Any]) -> Mapping[str, Any]:
        return trains_drawing(self.draw(frame)[1] or {})
