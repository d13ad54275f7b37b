"""An emitter's lines, and grids of frequencies that resolve them."""

from collections.abc import Sequence

import numpy as np

from corrcore._hierarchy.blocks import Probe
from corrcore._hierarchy.resonances import resonances
from corrcore._linear.exponentials import VISIBLE
from corrcore._linear.picker import Picker
from corrcore._linear.poles import Poles, poles_of
from corrcore._linear.steady import steady
from corrcore._linear.symmetry import TRACE, Sector, Symmetry
from corrcore._types import Array

_FAINTEST_LINE = 1e-12  # of the channel's light

# Distances from a line's centre, in half widths: even at the top, and ever wider on the flanks.
_STEPS = np.r_[0.2:2.4:0.2, 2.4:40:0.25]
_FLANK = np.sinh(np.r_[-_STEPS[::-1], 0, _STEPS])
_FLANK_SPACING = np.gradient(_FLANK)


def emission(symmetry: Symmetry, channel: str) -> tuple[Sector, Array, Array]:
    """Where aρ lies, aρ itself, and what reads Tr a†X there."""
    sector = symmetry.sector(symmetry.reach(symmetry.home, channel, False))
    emitted = steady(symmetry) @ symmetry.leg(symmetry.home, sector, channel, False, np.asarray)
    return sector, emitted, symmetry.leg(sector, TRACE, channel, True, np.asarray)[:, 0]


def lines_of(picker: Picker, channel: str) -> Poles:
    """The poles of the spectrum, strongest first."""
    sector, emitted, absorbed = emission(picker.symmetry, channel)
    rates, residues = poles_of(picker, sector, emitted, absorbed)
    order = np.argsort(-residues.real, kind="stable")
    order = order[abs(residues[order]) > _FAINTEST_LINE * abs(emitted @ absorbed)]
    return Poles(rates[order] + 1j * sector.carrier, residues[order])


def frequency_grid(
    picker: Picker, lines: Poles, linewidth: float, even: Array, fixed: Sequence[Probe]
) -> Array:
    """An even grid, refined around every line that shows, and for a cut against each `fixed`."""
    peaks = lines.rates.imag + 1j * (abs(lines.rates.real) + linewidth / 2)
    heights = lines.residues.real * peaks.imag / abs(peaks.real[:, None] - peaks) ** 2
    peaks = peaks[abs(heights.diagonal()) > 10 * VISIBLE * abs(heights.sum(axis=1))]
    for probe in fixed:
        peaks = np.append(peaks, probe.frequency + 0.5j * linewidth)
        if len(lines.rates):
            peaks = np.append(peaks, resonances(picker, probe, peaks, even))

    centres, halves, step = peaks.real, peaks.imag, even[1] - even[0]
    line, place = np.nonzero(np.outer(halves, _FLANK_SPACING) < step)
    extras = centres[line] + halves[line] * _FLANK[place]
    # Leave a stretch to a neighbour that samples it more finely.
    squares = (extras[:, None] - centres) ** 2 + halves**2
    nearest = 2 * squares.min(axis=1, initial=np.inf) >= squares[np.arange(len(line)), line]
    grid = np.union1d(even, extras[nearest | (_FLANK[place] == 0)])
    return np.asarray(grid[(grid >= even[0]) & (grid <= even[-1])])
