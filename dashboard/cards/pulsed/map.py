"""The map of a shot's g²[0]. Each pixel costs an integration, so it has fewer."""

import numpy as np

from corrcore import Sensor
from dashboard.arrays import Array
from dashboard.cards.card import Light, Script
from dashboard.cards.map import MapCard
from dashboard.charts.script_lines import ends
from dashboard.compute.bench import Bench
from dashboard.compute.frame import Frame


class PulsedMapCard(MapCard):
    light = Light.PULSED
    controls = ()
    pixels, coarse_pixels = 64, 16

    def values(self, bench: Bench, first: Sensor, second: Sensor) -> Array:
        return np.asarray(bench.shot.correlation(first, second))

    def script(self, frame: Frame) -> Script:
        lines = []
        for n, axis in enumerate("xy", start=1):
            centres = f"np.linspace({ends(frame, f'map.{axis}')}, {2 * self.pixels + 1})[1::2]"
            lines.append(f"{axis} = replace(filter{n}, frequency={centres})")
        lines.append("colours = shot.correlation(x, y)  # the map, as [x, y]")
        return Script(lines, ["plots.correlation(shot, x, y)"])
