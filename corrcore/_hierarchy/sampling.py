"""Grids of frequencies that resolve every line of a spectrum or a cut."""

from collections.abc import Sequence

import numpy as np

from corrcore._hierarchy.blocks import CoupledSensor
from corrcore._hierarchy.resonances import resonances
from corrcore._linear.accuracy.poles import Poles
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.propagation.exponentials import VISIBLE
from corrcore._types import Array

# Distances from a line's centre, in half widths: even at the top, and ever wider on the flanks.
_STEPS = np.r_[0.2:2.4:0.2, 2.4:40:0.25]
_FLANK = np.sinh(np.r_[-_STEPS[::-1], 0, _STEPS])
_FLANK_SPACING = np.gradient(_FLANK)


def frequency_grid(
    routes: Routes, lines: Poles, linewidth: float, even: Array, fixed: Sequence[CoupledSensor]
) -> Array:
    """Return an even grid, refined around each line that shows, and for cuts against `fixed`."""
    peaks = lines.rates.imag + 1j * (abs(lines.rates.real) + linewidth / 2)
    heights = lines.residues.real * peaks.imag / abs(peaks.real[:, None] - peaks) ** 2
    peaks = peaks[abs(heights.diagonal()) > 10 * VISIBLE * abs(heights.sum(axis=1))]
    for sensor in fixed:
        peaks = np.append(peaks, sensor.frequency + 0.5j * linewidth)
        if len(lines.rates):
            peaks = np.append(peaks, resonances(routes, sensor, peaks, even))

    centres, halves, step = peaks.real, peaks.imag, even[1] - even[0]
    line, place = np.nonzero(np.outer(halves, _FLANK_SPACING) < step)
    extras = centres[line] + halves[line] * _FLANK[place]
    # Drop a line's extra frequencies where a neighbouring line's are more closely spaced.
    squares = (extras[:, None] - centres) ** 2 + halves**2
    nearest = 2 * squares.min(axis=1, initial=np.inf) >= squares[np.arange(len(line)), line]
    grid = np.union1d(even, extras[nearest | (_FLANK[place] == 0)])
    return np.asarray(grid[(grid >= even[0]) & (grid <= even[-1])])
