"""Peaks of a cut that the spectrum lacks: two-photon resonances, and lines that a click lights.

A peak is a complex number here: its centre, plus i times its half width.
"""

import numpy as np

from corrcore._hierarchy.blocks import Hierarchy, Probe
from corrcore._hierarchy.grid import Grid
from corrcore._linear.picker import Picker
from corrcore._linear.rational import poles_through
from corrcore._types import Array

# The nodes whose shift follows the first of two probes.
_SCANNED_NODES = 0b0001, 0b0101, 0b1001, 0b1101

_ALWAYS_KEPT = 16  # sampling this few costs less than trying them
_VISIBLE = 5e-3  # of the cut's height at the peak


def resonances(picker: Picker, fixed: Probe, known: Array, even: Array) -> Array:
    """The peaks of a cut against `fixed` that the `known` ones and the `even` grid both miss."""
    step = even[1] - even[0]
    if fixed.linewidth / 2 >= 5 * step:  # no peak is narrower than the filter
        return np.empty(0, complex)
    poles = _poles(picker, fixed, even)
    reach = 3 * poles.imag
    inside = (poles.real + reach > even[0]) & (poles.real - reach < even[-1])
    poles = poles[inside & (poles.imag < 5 * step)]
    poles = poles[~_serves(known, poles).any(axis=1)]
    poles = poles[np.argsort(poles.imag)]
    poles = poles[~np.tril(_serves(poles, poles), -1).any(axis=1)]
    if len(poles) <= _ALWAYS_KEPT:
        return np.asarray(poles)
    trials = poles.real[:, None] + np.outer(poles.imag, [-3, -0.6, 0.6, 3])
    cut = _cut(picker, fixed, trials.ravel()).reshape(trials.shape)
    inner, outer = cut[:, 1:3], cut[:, ::3]
    hidden = inner.max(axis=1) < (1 + _VISIBLE) * outer.max(axis=1)
    hidden &= (1 + _VISIBLE) * inner.min(axis=1) > outer.min(axis=1)
    return np.asarray(poles[~hidden])


def _serves(peaks: Array, others: Array) -> Array:
    """For each of the others, which peaks' points are about as fine at its centre as its own."""
    return np.asarray(abs(others.real[:, None] - peaks) <= 1.2 * others.imag[:, None])


def _cut(picker: Picker, fixed: Probe, frequencies: Array) -> Array:
    return picker.estimate(Grid(picker.symmetry, [fixed.tuned(frequencies), fixed]))


def _poles(picker: Picker, fixed: Probe, even: Array) -> Array:
    """The fixed sensor may be on any channel, so this covers them all if it can."""
    scanned, found = fixed.tuned(np.zeros(())), {}
    for channel in picker.symmetry.channels:
        other = Probe(fixed.frequency, fixed.linewidth, channel, fixed.gain)
        hierarchy = Hierarchy(picker.direct[0], [scanned, other])
        for node in _SCANNED_NODES:
            if (node, sector := hierarchy.sectors[node]) not in found:
                if (modes := picker.modes(sector)) is None:
                    return _poles_by_their_flanks(picker, fixed, even)
                found[node, sector] = modes.rates - hierarchy.shift(node)
    return np.asarray(-1j * np.concatenate(list(found.values())))


def _poles_by_their_flanks(picker: Picker, fixed: Probe, even: Array) -> Array:
    cut, middle = _cut(picker, fixed, even), even.mean()
    poles = poles_through(even - middle + 0j, cut + 0j, 1e-6 * abs(cut)) + middle
    return np.asarray(poles[poles.imag > fixed.linewidth / 4])
