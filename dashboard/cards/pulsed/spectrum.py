"""The spectrum of one shot. No feature is narrower than a filter, so an even grid will do."""

import numpy as np

from dashboard.cards.card import Light, Script
from dashboard.cards.spectrum import Spectrum, SpectrumCard, scanning
from dashboard.charts.script_lines import ends
from dashboard.compute.bench import Bench
from dashboard.compute.frame import Frame
from dashboard.state.snapshot import Snapshot


class PulsedSpectrumCard(SpectrumCard):
    light = Light.PULSED

    def compute(self, bench: Bench, is_coarse: bool) -> Spectrum:
        snapshot, shown = bench.snapshot, bench.distinct_filters()
        narrowest = min(bench.width(1), bench.width(2))
        frequency = np.linspace(*snapshot.range("spectrum"), _points(snapshot, narrowest))
        curves = {n: bench.spectrum(n, frequency) for n in shown}
        return Spectrum(frequency, curves, ())

    def script(self, frame: Frame) -> Script:
        points = _points(frame.snapshot, min(one.width for one in frame.readout.filters))
        computing, curves = [f"omega = np.linspace({ends(frame, 'spectrum')}, {points})"], []
        for n in frame.spectrum.curves:
            scan, values = (f"{name}{n if n > 1 else ''}" for name in ("scan", "spectrum"))
            computing += [
                f"{scan} = replace({scanning(frame, n)}, frequency=omega)",
                f"{values} = shot.spectrum({scan})",
            ]
            curves.append(f"plots.spectrum(shot, {scan})")
        return Script(computing, curves=curves)


def _points(snapshot: Snapshot, width: float) -> int:
    """Return an odd number of points, with about four across a filter of this width."""
    low, high = snapshot.range("spectrum")
    return int(np.clip(4 * (high - low) / width, 160, 2000)) | 1
