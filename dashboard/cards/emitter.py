"""The sketch of the emitter, which needs no solve and so follows the sliders at once."""

from dashboard.cards.card import Card, Light
from dashboard.charts.browser import Drawn
from dashboard.charts.drawings.emitters import emitter
from dashboard.compute.frame import Frame
from dashboard.state.snapshot import Snapshot


class EmitterCard(Card):
    name, tab, place = "emitter", "experiment", 80
    light = Light.STEADY | Light.PULSED
    shows_results = False

    def draw(self, frame: Frame) -> Drawn:
        return self.shown(frame, frame.snapshot)

    def shown(self, frame: Frame | None, now: Snapshot) -> Drawn:
        return emitter(now), None
