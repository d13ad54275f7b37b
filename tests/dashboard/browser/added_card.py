"""A card as a contributor would add it: this one file, put into dashboard/cards."""

import numpy as np

from corrcore import Sensor
from dashboard.cards.card import OPTICS, Plot, Script
from dashboard.charts.chart import Chart, Series


class CoherenceCard(Plot):
    name, tab, place = "coherence", "explore", 60
    settings = OPTICS
    can_be_held = True

    def compute(self, bench, is_coarse):
        tau = np.linspace(0, 5, 50)
        return tau, abs(bench.solver.coherence(Sensor(0, np.inf), tau=tau))

    def labelled(self, snapshot):
        return Chart("coherence", "Coherence", "How long the phase lasts.", "delay τ", "|g¹|")

    def curves(self, data, frame):
        return [Series("|g¹|", *data)]

    def script(self, frame):
        tau = "tau1 = np.linspace(0, 5, 50)"
        g1 = "g1 = solver.coherence(Sensor(0, np.inf), tau=tau1)"
        return Script([tau, g1], curves=["hv.Curve((tau1, abs(g1)))"])
