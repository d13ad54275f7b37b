"""An emitter's lines, and grids of frequencies and delays that resolve what is there."""

from collections.abc import Sequence

import numpy as np

from corrcore._core.exponentials import Exponentials
from corrcore._core.hierarchy import Probe
from corrcore._core.resonances import resonances
from corrcore._core.routes import Routes
from corrcore._core.symmetry import TRACE
from corrcore._limits import MAX_DELAYS, require_within
from corrcore._types import Array
from corrcore.results import Line

_FAINTEST_LINE = 1e-12  # of the channel's light
_VISIBLE = 1e-3  # of a curve's height

# From the faintest beat to the strongest, so that chords stay within 2% of the trace's height.
_SAMPLES_PER_BEAT = 6, 16

# Distances from a line's centre, in half widths: even at the top, and ever wider on the flanks.
_STEPS = np.r_[0.2:2.4:0.2, 2.4:40:0.25]
_FLANK = np.sinh(np.r_[-_STEPS[::-1], 0, _STEPS])
_FLANK_SPACING = np.gradient(_FLANK)


def lines_of(routes: Routes, channel: str) -> tuple[Line, ...]:
    """The poles of the spectrum, strongest first."""
    symmetry = routes.symmetry
    sector = symmetry.sector(symmetry.reach(symmetry.home, channel, False))
    modes = symmetry.modes(sector)
    emitted = symmetry.steady(np.asarray) @ symmetry.leg(symmetry.home, sector, channel, False)
    absorbed = symmetry.leg(sector, TRACE, channel, True)[:, 0]
    light = (emitted @ absorbed).real
    weights = np.nan_to_num(((modes.left @ emitted) * (absorbed @ modes.right)).real)

    # Near an exceptional point, poles with huge weights of both signs make up one line.
    rates = modes.rates
    together = abs(rates[:, None] - rates) <= 1e-3 * abs(rates.real)
    leader = np.argmax(together, axis=1)
    weights = np.bincount(leader, weights, len(rates))
    members = np.bincount(leader, minlength=len(rates))
    # Those weights have lost their digits, but all the weights must add up to the light.
    if members.max() > 1 and abs(light - weights.sum()) > 1e-9 * light:
        weights[np.argmax(members)] += light - weights.sum()

    kept = np.flatnonzero(abs(weights) > _FAINTEST_LINE * light)
    centres = together[kept] @ rates / together[kept].sum(axis=1)
    found = zip(centres.imag + sector.carrier, abs(2 * centres.real), weights[kept], strict=True)
    lines = (Line(float(beat) + 0.0, float(width), float(weight)) for beat, width, weight in found)
    return tuple(sorted(lines, key=lambda line: -line.weight))


def frequency_grid(
    routes: Routes, lines: Sequence[Line], linewidth: float, even: Array, fixed: Sequence[Probe]
) -> Array:
    """An even grid, refined around every line that shows, and for a cut against each `fixed`."""
    peaks = np.array([line.frequency + 0.5j * (line.width + linewidth) for line in lines], complex)
    weights = np.array([line.weight for line in lines])
    heights = weights * peaks.imag / abs(peaks.real[:, None] - peaks) ** 2
    peaks = peaks[abs(heights.diagonal()) > 10 * _VISIBLE * abs(heights.sum(axis=1))]
    for probe in fixed:
        peaks = np.append(peaks, probe.frequency + 0.5j * linewidth)
        if lines:
            peaks = np.append(peaks, resonances(routes, probe, peaks, even))

    centres, halves, step = peaks.real, peaks.imag, even[1] - even[0]
    line, place = np.nonzero(np.outer(halves, _FLANK_SPACING) < step)
    extras = centres[line] + halves[line] * _FLANK[place]
    # Leave a stretch to a neighbour that samples it more finely.
    squares = (extras[:, None] - centres) ** 2 + halves**2
    nearest = 2 * squares.min(axis=1, initial=np.inf) >= squares[np.arange(len(line)), line]
    grid = np.union1d(even, extras[nearest | (_FLANK[place] == 0)])
    return np.asarray(grid[(grid >= even[0]) & (grid <= even[-1])])


def delay_grid(trace: Exponentials, start: float, stop: float, step: float, sigma: float) -> Array:
    """Even stretches from `start` ≥ 0 to `stop`, each fine enough for the terms that it shows."""
    z = trace.exponents
    height = np.nan_to_num(abs(trace(np.linspace(start, stop, 33))).max())
    strength = np.nan_to_num(abs(trace.amplitudes).sum(axis=0), nan=np.inf)
    strength = strength * np.exp(-((z.imag * sigma) ** 2) / 2)
    fewest, most = _SAMPLES_PER_BEAT
    decay = fewest * np.minimum(-4 * z.real, 1 / sigma if sigma else np.inf)

    pieces, edge, count = [], start, 0
    while edge < stop:
        # A beat is a conjugate pair of terms, and a chord errs as its length squared.
        share = 2 * strength * np.exp(z.real * edge) / height
        per_beat = np.maximum(fewest, most * np.sqrt(np.fmin(share, 1)))
        pace = np.maximum(per_beat * abs(z.imag), decay)[~(share <= _VISIBLE)]
        spacing = min(step, 2 * np.pi / pace.max(initial=1 / stop))
        end = stop if spacing == step else min(stop, max(4 * edge, edge + 256 * spacing))
        samples = int(np.ceil((end - edge) / spacing))
        count += samples
        require_within("the number of delays that resolve every beat", count, MAX_DELAYS)
        pieces.append(np.linspace(edge, end, samples, endpoint=False))
        edge = end
    return np.concatenate([*pieces, [stop]])
