"""Peaks of a cut that the spectrum lacks: two-photon resonances, and lines that a click lights.

A peak is a complex number here: its centre, plus i times its half width.
"""

import numpy as np

from corrcore._core.grid import Grid
from corrcore._core.hierarchy import Hierarchy, Probe
from corrcore._core.routes import Routes
from corrcore._types import Array

# The nodes whose shift follows the first of two probes.
_SCANNED_NODES = 0b0001, 0b0101, 0b1001, 0b1101

_ALWAYS_KEPT = 16  # sampling this few costs less than trying them
_VISIBLE = 5e-3  # of the cut's height at the peak


def resonances(routes: Routes, fixed: Probe, known: Array, even: Array) -> Array:
    """The peaks of a cut against `fixed` that the `known` ones and the `even` grid both miss."""
    poles = _poles(routes, fixed)
    step, reach = even[1] - even[0], 3 * poles.imag
    inside = (poles.real + reach > even[0]) & (poles.real - reach < even[-1])
    poles = poles[inside & (poles.imag < 5 * step)]
    poles = poles[~_serves(known, poles).any(axis=1)]
    poles = poles[np.argsort(poles.imag)]
    poles = poles[~np.tril(_serves(poles, poles), -1).any(axis=1)]
    if len(poles) <= _ALWAYS_KEPT:
        return np.asarray(poles)
    trials = poles.real[:, None] + np.outer(poles.imag, [-3, -0.6, 0.6, 3])
    cut = Grid(routes, [fixed.tuned(trials.ravel()), fixed]).estimate()[0].reshape(trials.shape)
    inner, outer = cut[:, 1:3], cut[:, ::3]
    hidden = inner.max(axis=1) < (1 + _VISIBLE) * outer.max(axis=1)
    hidden &= (1 + _VISIBLE) * inner.min(axis=1) > outer.min(axis=1)
    return np.asarray(poles[~hidden])


def _serves(peaks: Array, others: Array) -> Array:
    """For each of the others, which peaks' points are about as fine at its centre as its own."""
    return np.asarray(abs(others.real[:, None] - peaks) <= 1.2 * others.imag[:, None])


def _poles(routes: Routes, fixed: Probe) -> Array:
    """The fixed sensor may be on any channel, so this covers them all."""
    scanned, found = fixed.tuned(np.zeros(())), {}
    for channel in routes.symmetry.channels:
        other = Probe(fixed.frequency, fixed.linewidth, channel, fixed.gain)
        hierarchy = Hierarchy(routes.refined, [scanned, other])
        for node in _SCANNED_NODES:
            if (node, sector := hierarchy.sector(node)) not in found:
                found[node, sector] = routes.symmetry.modes(sector).rates - hierarchy.shift(node)
    return np.asarray(-1j * np.concatenate(list(found.values())))
