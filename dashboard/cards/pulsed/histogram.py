"""The histogram of pairs of clicks from a train of shots."""

import numpy as np

from dashboard.cards.card import Light
from dashboard.cards.histogram import Histogram, HistogramCard
from dashboard.cards.pulsed.comb import CombCard, comb
from dashboard.compute.bench import Bench
from dashboard.compute.clicks import photon_rate, radiative_rate

_BINS = 121


class PulsedHistogramCard(HistogramCard):
    light = Light.PULSED
    menu = ("view.exact", "view.hurried", "trace.window")
    traces = CombCard()

    def compute(self, bench: Bench, is_coarse: bool) -> Histogram:
        fine, edges = comb(bench, 160), np.linspace(*bench.snapshot.range("trace"), _BINS + 1)
        tau = np.union1d(fine.tau, edges)
        values = np.interp(tau, fine.tau, fine.curves["total"])
        areas = np.interp(
            edges, tau, np.r_[0, np.cumsum(np.diff(tau) * (values[1:] + values[:-1]) / 2)]
        )
        first, second = (
            float(bench.shot.photons(one.sensor))
            * photon_rate(bench, n)
            / bench.pulsed_model.period
            for n, one in enumerate(bench.filters, start=1)
        )
        is_assumed = any(radiative_rate(bench.model, one.channel) is None for one in bench.filters)
        return Histogram(edges, np.diff(areas) / np.diff(edges), (first, second), is_assumed)
