"""The histogram of pairs of clicks from a train of shots."""

from dashboard.cards.card import Light
from dashboard.cards.histogram import Histogram, HistogramCard
from dashboard.cards.pulsed.comb import CombCard, comb
from dashboard.compute.bench import Bench
from dashboard.compute.bins import bins_for
from dashboard.compute.clicks import photon_rate, radiative_rate

_COUNTS = (121, 161)  # of bins


class PulsedHistogramCard(HistogramCard):
    light = Light.PULSED
    menu = ("view.exact", "view.hurried", "trace.window")
    traces = CombCard()

    def compute(self, bench: Bench, is_coarse: bool) -> Histogram:
        fine, ends = comb(bench, 160), bench.snapshot.range("trace")
        bins = bins_for(fine.tau, fine.curves["total"], ends, _COUNTS)
        first, second = (
            float(bench.shot.photons(one.sensor))
            * photon_rate(bench, n)
            / bench.pulsed_model.period
            for n, one in enumerate(bench.filters, start=1)
        )
        is_assumed = any(radiative_rate(bench.model, one.channel) is None for one in bench.filters)
        return Histogram(bins, (first, second), is_assumed)
