"""Grids of frequencies that resolve every peak of a spectrum or a cut.

A cut has peaks that the spectrum lacks: two-photon resonances, and lines that a click lights.
A peak is a complex number here: its centre, plus i times its half width.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from corrcore._hierarchy.blocks import Hierarchy
from corrcore._hierarchy.grid import Grid
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._linear.accuracy.poles import Poles
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.propagation.exponentials import VISIBLE
from corrcore._linear.resolvent.rational import poles_through
from corrcore._types import Array

# Distances from a line's centre, in half widths: even at the top, and ever wider on the flanks.
_STEPS = np.r_[0.2:2.4:0.2, 2.4:40:0.25]
_FLANK = np.sinh(np.r_[-_STEPS[::-1], 0, _STEPS])
_FLANK_SPACING = np.gradient(_FLANK)


_ALWAYS_KEPT = 16  # peaks; to sample this few costs less than to test whether they show
_VISIBLE = 5e-3  # of the cut's height at the peak


def frequency_grid(
    routes: Routes, lines: Poles, linewidth: float, even: Array, fixed: Sequence[HierarchySensor]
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


def resonances(routes: Routes, fixed: HierarchySensor, known: Array, even: Array) -> Array:
    """Return the peaks of a cut against `fixed` that the `known` ones and an even grid miss."""
    step = even[1] - even[0]
    if fixed.linewidth / 2 >= 5 * step:  # no peak is narrower than the filter
        return np.empty(0, complex)
    poles = _poles(routes, fixed, even)
    reach = 3 * poles.imag
    inside = (poles.real + reach > even[0]) & (poles.real - reach < even[-1])
    poles = poles[inside & (poles.imag < 5 * step)]
    poles = poles[~_makes_redundant(known, poles).any(axis=1)]
    poles = poles[np.argsort(poles.imag)]
    poles = poles[~np.tril(_makes_redundant(poles, poles), -1).any(axis=1)]
    if len(poles) <= _ALWAYS_KEPT:
        return np.asarray(poles)
    # Keep a peak only if the cut near its centre rises above, or dips below, both of its flanks.
    trials = poles.real[:, None] + np.outer(poles.imag, [-3, -0.6, 0.6, 3])
    cut = _cut(routes, fixed, trials.ravel()).reshape(trials.shape)
    inner, outer = cut[:, 1:3], cut[:, ::3]
    hidden = inner.max(axis=1) < (1 + _VISIBLE) * outer.max(axis=1)
    hidden &= (1 + _VISIBLE) * inner.min(axis=1) > outer.min(axis=1)
    return np.asarray(poles[~hidden])


def _makes_redundant(peaks: Array, others: Array) -> Array:
    """Return which `peaks` (columns) make each of the `others` (rows) redundant.

    A peak does so if the grid around it is already fine enough at the other's centre.
    """
    return np.asarray(abs(others.real[:, None] - peaks) <= 1.2 * others.imag[:, None])


def _cut(routes: Routes, fixed: HierarchySensor, frequencies: Array) -> Array:
    """Return a cut with no check, since it serves only to find peaks."""
    grid = Grid(routes, [fixed.tuned(frequencies), fixed])
    has_modes = all(routes.modes(sector) for sector in grid.workload.sectors)
    return np.nan_to_num(grid.everywhere(routes.eigenbasis if has_modes else routes.krylov)[0])


def _poles(routes: Routes, fixed: HierarchySensor, even: Array) -> Array:
    """Return every peak that a cut could have, with the fixed sensor on any channel."""
    scanned, found = fixed.tuned(np.zeros(())), {}
    for channel in routes.symmetry.channels:
        hierarchy = Hierarchy(routes.direct[0], [scanned, replace(fixed, channel=channel)])
        for label, ((ket, bra), _) in enumerate(hierarchy.labels.values):
            sector = hierarchy.sectors[label]
            # The shift of these blocks rises with the scanned frequency. The others are adjoints,
            # or don't depend on it.
            if ket > bra and (label, sector) not in found:
                modes = routes.modes(sector)
                if modes is None:
                    return _poles_by_their_flanks(routes, fixed, even)
                found[label, sector] = modes.rates - hierarchy.shift(label)
    return np.asarray(-1j * np.concatenate(list(found.values())))


def _poles_by_their_flanks(routes: Routes, fixed: HierarchySensor, even: Array) -> Array:
    """Return the peaks of a rational function that fits the cut on an even grid."""
    cut, middle = _cut(routes, fixed, even), even.mean()
    poles = poles_through(even - middle + 0j, cut + 0j, 1e-6 * abs(cut)) + middle
    return np.asarray(poles[poles.imag > fixed.linewidth / 4])
