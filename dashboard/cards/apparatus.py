"""The drawing of the experiment, from the source to the counters."""

from dashboard.cards.card import Card, Light
from dashboard.charts.browser import Drawn
from dashboard.charts.drawings.apparatus import apparatus
from dashboard.frame.frame import Frame
from dashboard.state.snapshot import Snapshot
from dashboard.state.teaching import Pointing


class ApparatusCard(Card):
    name, tab, place = "apparatus", "experiment", 70
    light = Light.STEADY | Light.PULSED
    pointing = Pointing.PART

    def draw(self, frame: Frame) -> Drawn:
        return self.shown(frame, frame.snapshot)

    def shown(self, frame: Frame | None, now: Snapshot) -> Drawn:
        """Return the drawing for the sliders as they are. Only a frame knows where a line is."""
        is_own = frame and frame.snapshot.model_class is now.model_class
        return apparatus(now, frame.readout.filters if frame and is_own else ()), None
