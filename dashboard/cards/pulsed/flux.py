"""The laser's pulse, and the rate of the photons that follow it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from corrcore import Sensor
from dashboard.arrays import Array
from dashboard.cards.card import Light, Plot, Script
from dashboard.charts import words
from dashboard.charts.chart import Chart, Series
from dashboard.charts.script_lines import axes_line, curve
from dashboard.compute.bench import Bench
from dashboard.compute.clicks import photon_rate
from dashboard.compute.frame import Frame
from dashboard.state.needs import Absent, Shortcut
from dashboard.state.snapshot import Snapshot

TO_THE_PULSED_ATOM = Shortcut("Take the pulsed atom", model="PulsedAtom")
RATE_LINE = "rate = model.emitter().radiative_rate(filter1.channel) or 1"

POINTS_IN_A_PULSE = 161
_POINTS = 240  # across the whole plot

WITH_PULSES = f'''def with_pulses(times):
    """The times with more in each pulse, and the size of the pulses there, at most 1."""
    for pulse in model.pulses():
        times = np.union1d(times, np.linspace(pulse.start, pulse.stop, {POINTS_IN_A_PULSE}))
    size = np.zeros(len(times))
    for pulse in model.pulses():
        size += [abs(pulse.envelope(t)) if pulse.start <= t <= pulse.stop else 0 for t in times]
    return times, size / (size.max() or 1)'''


@dataclass(frozen=True)
class Flux:
    """The photons of a shot in a unit of time, and its pulses."""

    time: Array
    counted: Array  # by counter 1
    unfiltered: Array
    pulse: Array  # the size of the envelopes, at most 1


class FluxCard(Plot):
    name, tab, place = "flux", "explore", 10
    light = Light.PULSED
    unsuited = Absent("This source shines steadily, with no pulse.", TO_THE_PULSED_ATOM)
    settings = ("model", "filter.", "filter1")
    needs_light, can_be_held = False, True

    def compute(self, bench: Bench, is_coarse: bool) -> Flux:
        model, pulses = bench.pulsed_model, bench.pulsed_model.pulses()
        start = min([-model.period / 6, *(pulse.start for pulse in pulses)])
        stop = max([model.period / 2, *(pulse.stop for pulse in pulses)])
        during = (np.linspace(pulse.start, pulse.stop, POINTS_IN_A_PULSE) for pulse in pulses)
        edges = [
            np.nextafter(x, way * math.inf)
            for p in pulses
            for x, way in ((p.start, -1), (p.stop, 1))
        ]
        time = np.unique(np.concatenate([np.linspace(start, stop, _POINTS), *during, edges]))
        size = np.zeros(len(time))
        for pulse in pulses:
            inside = (pulse.start <= time) & (time <= pulse.stop)
            size[inside] += [abs(pulse.envelope(moment)) for moment in time[inside].tolist()]
        counter, plain = bench.filter(1).sensor, Sensor(0, math.inf, bench.channel(1))
        counted = bench.shot.flux(counter, times=time) * photon_rate(bench, 1)
        whole = (
            counted if bench.is_out else bench.shot.flux(plain, times=time) * photon_rate(bench, 1)
        )
        return Flux(time, np.asarray(counted), np.asarray(whole), size / (size.max() or 1))

    def labelled(self, snapshot: Snapshot) -> Chart:
        unit = snapshot.model_class.units.time
        return Chart(
            "flux",
            "Pulse and light",
            "The laser's pulse, to no scale, and the photons that follow it, on average over many "
            "shots. The area under a curve is its number of photons.",
            words.time_label(snapshot),
            words.with_unit(
                "photon rate", unit[2:] if unit.startswith("1/") else unit and f"per {unit}"
            ),
        )

    def curves(self, data: Flux, frame: Frame) -> list[Series]:
        series = []
        if data.pulse.any():
            pulse = data.pulse * (data.unfiltered.max() or 1)
            series.append(Series("pulse", data.time, pulse, "muted", "dashed", is_guide=True))
        series.append(Series("emitted", data.time, data.unfiltered))
        if not frame.snapshot["filter.out"]:
            series.append(Series("past filter 1", data.time, data.counted, "filter1"))
        return series

    def filled(self, chart: Chart, data: Flux, frame: Frame) -> Chart:
        unit, summary = frame.snapshot.model_class.units.time, "There is no light."
        if data.unfiltered.any():
            peak = words.amount(float(data.time[data.unfiltered.argmax()]), unit, 3)
            summary = f"The light peaks at t = {peak}."
        return replace(chart, notes=("The pulse is to no scale.",), summary=summary)

    def script(self, frame: Frame) -> Script:
        computing = [
            RATE_LINE,
            "start = min([-model.period / 6, *(pulse.start for pulse in model.pulses())])",
            "stop = max([model.period / 2, *(pulse.stop for pulse in model.pulses())])",
            f"times, envelope = with_pulses(np.linspace(start, stop, {_POINTS}))",
            "flux = rate * shot.flux(filter1, times=times)",
            "emitted = rate * shot.flux(Sensor(0, np.inf, filter1.channel), times=times)",
            axes_line(self.labelled(frame.snapshot)),
        ]
        arrays = {
            "pulse": "envelope * (emitted.max() or 1)",
            "emitted": "emitted",
            "past filter 1": "flux",
        }
        curves = [curve("times", arrays[one.label]) for one in self.curves(frame.flux, frame)]
        return Script(computing, functions=[WITH_PULSES], curves=curves)
