"""The coincidences of a train of shots against the delay: a comb with a peak for each period."""

import re
from dataclasses import replace

import numpy as np

from dashboard.cards.card import Light, Script
from dashboard.cards.traces import Traces, TracesCard
from dashboard.charts import words
from dashboard.charts.annotations import window
from dashboard.charts.chart import Chart, Series
from dashboard.charts.script_lines import axes_line, curve, ends
from dashboard.compute.bench import Bench
from dashboard.compute.frame import Frame
from dashboard.state.needs import Absent
from dashboard.state.snapshot import Snapshot

_FLANK_POINTS = 40  # on each side of a peak

_DELAYS_FUNCTION = f'''def comb_delays(start, stop):
    """Delays that crowd around each peak of the comb."""
    flank = np.sinh(np.linspace(-5, 5, {2 * _FLANK_POINTS + 1})) / np.sinh(5) / 2
    peaks = np.arange(round(start / model.period), round(stop / model.period) + 1)
    tau = (model.period * np.add.outer(peaks, flank)).clip(start, stop)
    return np.union1d(tau, np.linspace(start, stop, 200))'''


class CombCard(TracesCard):
    light = Light.PULSED
    has_coarse_form = True
    controls, menu = ("trace.window",), ()

    def compute(self, bench: Bench, is_coarse: bool) -> Traces:
        return comb(bench, 14 if is_coarse else _FLANK_POINTS)

    def labelled(self, snapshot: Snapshot) -> Chart:
        return Chart(
            "traces",
            f"Pairs, with a fresh start every {_period(snapshot)}",
            "The outer peaks are pairs of photons from different pulses, and the middle one those "
            "from the same pulse. Its area, over that of an outer peak, is g²[0]. "
            + _assumption(snapshot),
            words.delay_label(snapshot),
            "g²(τ)",
            shows_order=True,
            usage="Drag or scroll to zoom.",
        )

    def curves(self, data: Traces, frame: Frame) -> list[Series]:
        return [Series("g²", data.tau, data.curves["total"])]

    def filled(self, chart: Chart, data: Traces, frame: Frame) -> Chart:
        share = words.figure(frame.readout.correlation, 3)
        return replace(
            chart,
            notes=(_assumption(frame.snapshot), "At τ > 0 counter 1 clicks first."),
            caution=_shortened(data.caution),
            summary=f"A comb whose middle peak has {share} of the area of the others.",
            windows=(window(frame.snapshot, "trace"),),
        )

    def cautions(self, frame: Frame) -> tuple[str, ...]:
        caution = "" if isinstance(frame.traces, Absent) else frame.traces.caution
        return (caution,) if caution else ()

    def script(self, frame: Frame) -> Script:
        computing = [
            f"tau = comb_delays({ends(frame, 'trace')})",
            "comb = shot.delayed(filter1, filter2, tau=tau, period=model.period)",
            axes_line(self.labelled(frame.snapshot)),
        ]
        curves = [curve("tau", "model.period * comb.total")]
        return Script(computing, functions=[_DELAYS_FUNCTION], curves=curves)


def comb(bench: Bench, points: int) -> Traces:
    """Return the comb over the mean height of its outer peaks, with so many points on a flank."""
    period, (start, stop) = bench.pulsed_model.period, bench.snapshot.range("trace")
    if stop - start > 200 * period:
        raise ValueError(f"the delays must span at most 200 periods, but span {stop - start:g}")
    flank = period / 2 * np.sinh(np.linspace(0, 5, points + 1)) / np.sinh(5)
    peaks = period * np.arange(round(start / period), round(stop / period) + 1)
    tau = (peaks[:, None] + np.r_[-flank[:0:-1], flank[:-1]]).ravel()
    even = np.linspace(start, stop, 200 if stop - start < period else 2)
    tau = np.union1d(tau[(start < tau) & (tau < stop)], even)
    sensors = (one.sensor for one in bench.filters)
    total = period * bench.shot.delayed(*sensors, tau=tau, period=period).total
    memory = (text for text in bench.shot.cautions(period) if text not in bench.cautions())
    return Traces(tau, {"total": total}, " ".join(memory))


def _period(snapshot: Snapshot) -> str:
    """Return the time between a model's shots, with its unit."""
    return words.amount(getattr(snapshot.model_class, "period", 0), snapshot.model_class.units.time)


def _assumption(snapshot: Snapshot) -> str:
    """Return the sentence that says what a state's comb takes for granted."""
    return (
        f"It assumes that the source is fully reset before each pulse, every {_period(snapshot)}."
    )


def _shortened(caution: str) -> str:
    """Return the solver's caution, cut down to fit on a small card."""
    amount = re.search(r"\S+%", caution)
    if not amount:
        return caution
    return f"{amount[0]} of the source is not reset by the next pulse, so real peaks differ."
