"""One row of the map: the zero-delay correlation while filter 1 scans."""

from dataclasses import dataclass, replace

import numpy as np

from dashboard.arrays import Array
from dashboard.cards.card import OPTICS, Plot, Script
from dashboard.cards.spectrum import GRID_POINTS, SCAN
from dashboard.charts import words
from dashboard.charts.annotations import extremes, features, filter_bands, window
from dashboard.charts.chart import Chart, Series
from dashboard.charts.script_lines import ends
from dashboard.compute.bench import Bench
from dashboard.compute.frame import Frame
from dashboard.state.needs import FILTERS_IN
from dashboard.state.snapshot import Snapshot


@dataclass(frozen=True)
class Cut:
    frequency: Array
    values: Array


class CutCard(Plot):
    name, tab, place = "cut", "explore", 40
    settings = (*OPTICS, "filter2", "filter3", "spectrum")
    needs = (FILTERS_IN,)
    has_coarse_form = can_be_held = True

    def compute(self, bench: Bench, is_coarse: bool) -> Cut:
        """Return the cut. A coarse one resolves the lines, but no two-photon resonance."""
        fixed = bench.filter(2).sensor, *bench.third()
        own = np.array([float(sensor.frequency) for sensor in fixed])
        frequency = bench.solver.frequency_grid(
            *bench.snapshot.range("spectrum"),
            bench.width(1),
            bench.channel(1),
            points=GRID_POINTS // 4 if is_coarse else GRID_POINTS,
            include=() if is_coarse else own,
        )
        if is_coarse:
            around = own[:, None] + bench.width(1) * np.array([-3, -1, 0, 1, 3])
            frequency = np.union1d(frequency, around.clip(*frequency[[0, -1]]))
        return Cut(
            frequency, np.asarray(bench.solver.correlation(bench.scan(1, frequency), *fixed))
        )

    def curves(self, data: Cut, frame: Frame) -> list[Series]:
        return [Series(self.labelled(frame.snapshot).y_label, data.frequency, data.values)]

    def labelled(self, snapshot: Snapshot) -> Chart:
        g = words.correlation_symbol(snapshot)
        return Chart(
            "cut",
            f"Cut {g}(0), with ω₂ fixed",
            "One row of the map, on a grid that resolves every line: filter 2 stays put while "
            "filter 1 scans. Above 1 the two colours are correlated, and below 1 anticorrelated.",
            words.frequency_label(snapshot, "ω₁"),
            f"{g}(0)",
            usage="Click to place filter 1. Drag or scroll to zoom.",
        )

    def filled(self, chart: Chart, data: Cut, frame: Frame) -> Chart:
        unit = frame.snapshot.model_class.units.frequency
        return replace(
            chart,
            log_y=True,
            summary=f"{chart.y_label} {extremes(data.frequency, data.values, 'ω₁', unit)}.",
            windows=(window(frame.snapshot, "spectrum"),),
            bands=filter_bands(frame),
            features=features(frame, "x"),
            is_correlation=True,
        )

    def script(self, frame: Frame) -> Script:
        fixed = [f"filter{n}" for n in range(2, len(frame.readout.filters) + 1)]
        include = ", ".join(f"{x}.frequency" for x in fixed)
        computing = [
            f"omega1 = scan(filter1, {ends(frame, 'spectrum')}, include=[{include}])",
            f"cut = solver.correlation(omega1, {', '.join(fixed)})",
        ]
        plot = f"plots.correlation(solver, omega1, {', '.join(fixed)})"
        return Script(computing, functions=[SCAN], curves=[plot])
