"""The spectrum behind each filter, with the names of its lines."""

from dataclasses import dataclass, replace

import numpy as np

from dashboard.arrays import Array
from dashboard.cards.card import OPTICS, Plot, Script
from dashboard.charts import glossary, words
from dashboard.charts.annotations import features, filter_bands, window
from dashboard.charts.chart import Chart, Label, Series
from dashboard.charts.script_lines import ends
from dashboard.compute.bench import Bench
from dashboard.compute.frame import Frame
from dashboard.state.needs import FILTERS_IN, LORENTZIANS
from dashboard.state.optics import channel_name, shape_of
from dashboard.state.snapshot import Snapshot

GRID_POINTS = 400

_DASHES = {1: "solid", 2: "dashed", 3: "dotted"}
_OF_SHAPES = (
    " Its outline is the share that it passes, from none at the bottom to all at the top. For a "
    "notch, the curve is the light in front of it, as a Lorentzian of its width sees that."
)

SCAN = f'''def scan(sensor, start, stop, include=()):
    """The sensor, on a grid that resolves every line."""
    width, channel = sensor.linewidth, sensor.channel
    grid = solver.frequency_grid(start, stop, width, channel, points={GRID_POINTS}, include=include)
    return replace(sensor, frequency=grid)'''


@dataclass(frozen=True)
class Peak:
    """Where a transition, or several that the filter can't tell apart, meets the spectrum."""

    names: tuple[str, ...]
    frequency: float
    height: float


@dataclass(frozen=True)
class Spectrum:
    """The light behind the filters, on one grid of frequencies."""

    frequency: Array
    curves: dict[int, Array]  # by filter; one that sees what an earlier one sees is left out
    peaks: tuple[Peak, ...]  # tallest first


class SpectrumCard(Plot):
    name, tab, place = "spectrum", "explore", 20
    settings = (*OPTICS, "spectrum")
    needs, needs_light = (FILTERS_IN,), False
    comes_first = can_be_held = True
    menu = ("view.linear",)

    def compute(self, bench: Bench, is_coarse: bool) -> Spectrum:
        span, solver = bench.snapshot.range("spectrum"), bench.solver
        shown = bench.distinct_filters()
        grids = [
            solver.frequency_grid(*span, bench.width(n), bench.channel(n), points=GRID_POINTS)
            for n in shown
        ]
        frequency = np.unique(np.concatenate(grids))
        curves = {n: bench.spectrum(n, frequency) for n in shown}
        by_channel = {bench.channel(n): n for n in shown[::-1]}
        peaks = [
            peak for n in by_channel.values() for peak in _peaks(bench, n, frequency, curves[n])
        ]
        return Spectrum(frequency, curves, tuple(sorted(peaks, key=lambda peak: -peak.height)))

    def curves(self, data: Spectrum, frame: Frame) -> list[Series]:
        if len(data.curves) == 1:
            return [Series("S", data.frequency, data.curves[1])]
        channels = {n: channel_name(frame.snapshot, n) for n in data.curves}
        return [
            Series(f"S{n} ({channels[n]})", data.frequency, y, f"filter{n}", _DASHES[n])
            for n, y in data.curves.items()
        ]

    def labelled(self, snapshot: Snapshot) -> Chart:
        return Chart(
            "spectrum",
            "Spectrum",
            "How much light passes a filter at each frequency. A numbered band is a filter, at its "
            "true width." + ("" if LORENTZIANS.is_met(snapshot) else _OF_SHAPES),
            words.frequency_label(snapshot),
            words.spectrum_label(snapshot),
            drags_filters=True,
            usage="Click or drag to move the nearest filter, which follows any line that it lands "
            "on. Scroll to zoom.",
        )

    def filled(self, chart: Chart, data: Spectrum, frame: Frame) -> Chart:
        snapshot, series = frame.snapshot, chart.series
        unit, is_lit = snapshot.model_class.units.frequency, any(one.y.any() for one in series)
        labels = tuple(
            Label(
                peak.frequency,
                peak.height,
                glossary.line_name(snapshot, peak.names[0]),
                " ".join(glossary.line_meaning(snapshot, name) for name in peak.names[:2])
                + f" It lies at {words.amount(snapshot.snapped(peak.frequency), unit)}.",
            )
            for peak in data.peaks
        )
        lit = next((one for one in series if one.y.any()), series[0])  # filter 1 may be dark
        top = words.amount(snapshot.snapped(float(data.frequency[lit.y.argmax()])), unit, 5)
        return replace(
            chart,
            log_y=is_lit and not snapshot["view.linear"],
            summary=f"The light is brightest at {top}."
            if is_lit
            else "It is zero: there is no light.",
            windows=(window(snapshot, "spectrum"),),
            bands=filter_bands(frame),
            labels=labels,
            features=features(frame, "x"),
        )

    def script(self, frame: Frame) -> Script:
        computing, curves = [], []
        for n in frame.spectrum.curves:
            omega, values = (f"{name}{n if n > 1 else ''}" for name in ("omega", "spectrum"))
            computing += [
                f"{omega} = scan({scanning(frame, n)}, {ends(frame, 'spectrum')})",
                f"{values} = solver.spectrum({omega})  # against {omega}.frequency",
            ]
            curves.append(f"plots.spectrum(solver, {omega})")
        return Script(computing, functions=[SCAN], curves=curves)


def scanning(frame: Frame, n: int) -> str:
    """Return the source of the sensor that gives filter n's spectrum."""
    is_notch = shape_of(frame.snapshot, n).is_notch
    return f'replace(filter{n}, shape="etalon")' if is_notch else f"filter{n}"


def _peaks(bench: Bench, n: int, frequency: Array, curve: Array) -> list[Peak]:
    """Return the transitions of filter n at which its spectrum has a maximum."""
    # Two filters' grids may hold one point twice, a rounding apart. That is no plateau.
    apart = np.diff(frequency, prepend=-np.inf) > 1e-6 * min(bench.width(n), np.ptp(frequency))
    frequency, curve = frequency[apart], curve[apart]
    inner = curve[1:-1]
    summits = np.flatnonzero((inner > curve[:-2]) & (inner >= curve[2:])) + 1
    lines, peaks = bench.lines(n), []
    centres = np.array([line.frequency for line in lines])
    reaches = np.array([line.width + bench.width(n) for line in lines]) / 2
    for summit in summits:
        near = [lines[i] for i in np.flatnonzero(abs(centres - frequency[summit]) <= reaches)]
        if near:
            names = tuple(line.name for line in near if line.strength > 0.2 * near[0].strength)
            peaks.append(Peak(names, near[0].frequency, float(curve[summit])))
    return peaks
