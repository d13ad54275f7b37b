"""The chance that a two-level atom is excited, while its pulse swings it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from corrcore import Pulse, PulsedSolver, Sensor
from corrcore.models import Model, PulsedAtom
from dashboard.arrays import Array
from dashboard.cards.card import Light, Plot
from dashboard.charts import words
from dashboard.charts.chart import Chart, Series
from dashboard.compute.bench import Bench
from dashboard.compute.frame import Frame
from dashboard.state.snapshot import Snapshot

_COUNTER = Sensor(0, math.inf)  # its flux ⟨σ†σ⟩ is the excited state's population


@dataclass(frozen=True)
class Population:
    time: Array
    excited: Array
    pulse: Array  # its envelope, at most 1
    after_photon: Array | None = None  # for the times from 0, the middle of the pulse


class PopulationCard(Plot):
    name, place = "population", 11
    light, unsuited = Light.PULSED, "This is drawn only for the pulsed atom."
    settings = ("model",)
    needs_light, can_be_held = False, True

    def suits(self, model: type[Model]) -> bool:
        return model is PulsedAtom

    def compute(self, bench: Bench, is_coarse: bool) -> Population:
        (pulse,), reach = bench.pulsed_model.pulses(), bench.pulsed_model.period / 3
        during = np.linspace(pulse.start, pulse.stop, 161)
        time = np.unique(np.r_[during, np.linspace(-reach, reach, 161), 0].round(9))
        size = np.array([abs(pulse.envelope(moment)) for moment in time.tolist()])
        excited = np.asarray(bench.shot.flux(_COUNTER, times=time))
        return Population(time, excited, size / (size.max() or 1))

    def held_curve(self, data: Population) -> tuple[Array, Array]:
        return data.time, data.excited

    def labelled(self, snapshot: Snapshot) -> Chart:
        return Chart(
            self.name,
            "The atom",
            "The chance that the atom is excited, on average over many shots. The laser's pulse "
            "is to no scale.",
            words.time_label(snapshot),
            "excited",
        )

    def filled(self, chart: Chart, data: Population, frame: Frame) -> Chart:
        series = [
            Series("pulse", data.time, data.pulse, "muted", "dashed", is_guide=True),
            Series("chance to be excited", data.time, data.excited),
        ]
        summary = f"The atom's chance to be excited peaks at {data.excited.max():.0%}."
        return replace(
            chart, series=tuple(series), notes=("The pulse is to no scale.",), summary=summary
        )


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

    def filled(self, chart: Chart, data: Population, frame: Frame) -> Chart:
        assert data.after_photon is not None
        chart = super().filled(chart, data, frame)
        pulse, mean = chart.series
        after = Series("after a photon", data.time[data.time >= 0], data.after_photon, "i2")
        again = f"After a photon at t = 0 it rises again, to {data.after_photon.max():.0%}."
        return replace(
            chart,
            series=(pulse, replace(mean, label="average"), after),
            summary=f"{chart.summary} {again}",
        )
