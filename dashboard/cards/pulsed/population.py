"""The chance that a two-level atom is excited, while its pulse swings it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from corrcore import Pulse, PulsedSolver, Sensor
from corrcore.models import Model, PulsedAtom
from dashboard.arrays import Array
from dashboard.cards.card import Light, Plot, Script
from dashboard.cards.pulsed.flux import POINTS_IN_A_PULSE, TO_THE_PULSED_ATOM, WITH_PULSES
from dashboard.charts import words
from dashboard.charts.chart import Chart, Series
from dashboard.charts.script_lines import axes_line, curve
from dashboard.compute.bench import Bench
from dashboard.compute.frame import Frame
from dashboard.state.needs import Absent
from dashboard.state.snapshot import Snapshot

_COUNTER = Sensor(0, math.inf)  # its flux ⟨σ†σ⟩ is the excited state's population
_POINTS = 161  # across the whole plot


@dataclass(frozen=True)
class Population:
    """The atom's excited population during a shot, and its pulse."""

    time: Array
    excited: Array
    pulse: Array  # its envelope, at most 1
    after_photon: Array | None = None  # for the times from 0, the middle of the pulse


class PopulationCard(Plot):
    name, place = "population", 11
    light = Light.PULSED
    unsuited = Absent("This is drawn only for the pulsed atom.", TO_THE_PULSED_ATOM)
    settings = ("model",)
    needs_light, can_be_held = False, True

    def suits(self, model: type[Model]) -> bool:
        return model is PulsedAtom

    def compute(self, bench: Bench, is_coarse: bool) -> Population:
        (pulse,), reach = bench.pulsed_model.pulses(), bench.pulsed_model.period / 3
        during = np.linspace(pulse.start, pulse.stop, POINTS_IN_A_PULSE)
        time = np.unique(np.r_[during, np.linspace(-reach, reach, _POINTS), 0].round(9))
        size = np.array([abs(pulse.envelope(moment)) for moment in time.tolist()])
        excited = np.asarray(bench.shot.flux(_COUNTER, times=time))
        return Population(time, excited, size / (size.max() or 1))

    def labelled(self, snapshot: Snapshot) -> Chart:
        return Chart(
            self.name,
            "The atom",
            "The chance that the atom is excited, on average over many shots. The laser's pulse "
            "is to no scale.",
            words.time_label(snapshot),
            "excited",
        )

    def curves(self, data: Population, frame: Frame) -> list[Series]:
        return [
            Series("pulse", data.time, data.pulse, "muted", "dashed", is_guide=True),
            Series("chance to be excited", data.time, data.excited),
        ]

    def filled(self, chart: Chart, data: Population, frame: Frame) -> Chart:
        summary = f"The atom's chance to be excited peaks at {data.excited.max():.0%}."
        return replace(chart, notes=("The pulse is to no scale.",), summary=summary)

    def script(self, frame: Frame) -> Script:
        computing = [
            f"times, envelope = with_pulses(model.period / 3 * np.linspace(-1, 1, {_POINTS}))",
            "excited = shot.flux(Sensor(0, np.inf), times=times)",
            axes_line(self.labelled(frame.snapshot)),
        ]
        curves = [curve("times", "envelope"), curve("times", "excited")]
        return Script(computing, functions=[WITH_PULSES], curves=curves)


class ReexcitationCard(PopulationCard):
    """The same, with the atom that has emitted a photon in the middle of the pulse."""

    name, place = "reexcitation", 12

    def compute(self, bench: Bench, is_coarse: bool) -> Population:
        data, model = super().compute(bench, is_coarse), bench.pulsed_model
        rest = [Pulse(x.operator, x.envelope, 0, x.stop) for x in model.pulses()]
        shot = PulsedSolver(model.emitter(), rest, model.eigenstates()["ground"], progress=False)
        after = shot.flux(_COUNTER, times=data.time[data.time >= 0])
        return replace(data, after_photon=np.asarray(after))

    def labelled(self, snapshot: Snapshot) -> Chart:
        chart = super().labelled(snapshot)
        more = "A photon at t = 0 leaves it in the ground state, under the rest of the pulse."
        return replace(chart, help=f"{chart.help} {more}")

    def curves(self, data: Population, frame: Frame) -> list[Series]:
        assert data.after_photon is not None
        pulse, mean = super().curves(data, frame)
        after = Series("after a photon", data.time[data.time >= 0], data.after_photon, "i2")
        return [pulse, replace(mean, label="average"), after]

    def filled(self, chart: Chart, data: Population, frame: Frame) -> Chart:
        chart = super().filled(chart, data, frame)
        again = f"After a photon at t = 0 it rises again, to {chart.series[-1].y.max():.0%}."
        return replace(chart, summary=f"{chart.summary} {again}")

    def script(self, frame: Frame) -> Script:
        mean = super().script(frame)
        computing = [
            "rest = [Pulse(x.operator, x.envelope, 0, x.stop) for x in model.pulses()]",
            'again = PulsedSolver(model.emitter(), rest, model.eigenstates()["ground"])',
            "later = times[times >= 0]",
        ]
        after = curve("later", "again.flux(Sensor(0, np.inf), times=later)")
        return Script([*mean.computing, *computing], (), mean.functions, [*mean.curves, after])
