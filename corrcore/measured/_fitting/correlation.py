"""g²(τ) − 1 of an emitter, tabulated once so that any bins, jitter and unit of time can use it.

The table is in octaves of the delay, so a fast dip and slow shoulders cost little together. Each
octave is divided evenly, which the solver does fastest, and as finely as its beats need.
"""

import math
from collections.abc import Callable

import numpy as np

from corrcore._limits import require_within
from corrcore._types import Array
from corrcore.emitter import Emitter
from corrcore.measured._fitting.piecewise import DEGREE, Piecewise, nodes
from corrcore.sensor import Sensor
from corrcore.solver import Solver

Pair = tuple[Sensor, Sensor]
Side = Callable[[Array], Array]  # takes delays ≥ 0 to g² − 1

_TOLERANCE = 1e-6  # of g², or of its height in an octave where that is above 1
_SETTLED = 1e-8  # the largest |g² − 1| that is taken for 0
_MOST_DELAYS = 500_000  # on one side of zero
_FIRST_OCTAVE, _USUAL_OCTAVE, _LAST_OCTAVE = -40, 8, 56

# The table is checked at these places in each octave. They are uneven, so that no beat can hide
# between them as it can between even steps.
_PROBES = np.array([1.0137, 1.1459, 1.4142, 1.7549])


def tabulate(emitter: Emitter, sensors: Pair, reach: float = math.inf) -> Piecewise:
    """Return g² − 1 at delays of both signs, up to `reach` or until it has settled."""
    return _joined([_resolved(side, reach) for side in _sides(emitter, sensors)])


def tabulate_like(table: Piecewise, emitter: Emitter, sensors: Pair) -> Piecewise:
    """Return g² − 1 on another table's intervals, so that their difference is smooth."""
    meshes = table.edges[table.edges >= 0], -table.edges[table.edges <= 0][::-1] + 0.0
    sides = zip(_sides(emitter, sensors), meshes, strict=False)
    return _joined([(edges, _at_nodes(side, [edges])[0]) for side, edges in sides])


def _sides(emitter: Emitter, sensors: Pair) -> list[Side]:
    """Return the curve at positive delays, and that at negative ones if it may differ."""
    solver = Solver(emitter, progress=False)

    def side(first: Sensor, second: Sensor) -> Side:
        return lambda times: solver.delayed(first, second, tau=times).total - 1

    return [side(*sensors)] if sensors[0] == sensors[1] else [side(*sensors), side(*sensors[::-1])]


def _joined(sides: list[tuple[Array, Array]]) -> Piecewise:
    """Return one curve from the edges and values at positive delays, and any at negative ones."""
    (later, after), (earlier, before) = sides[0], sides[-1]
    return Piecewise(np.append(-earlier[:0:-1], later), np.vstack([before[::-1, ::-1], after]))


def _at_nodes(side: Side, meshes: list[Array]) -> list[Array]:
    """Return the values at the nodes of each array of edges, from one call of the solver."""
    times = [nodes(edges) for edges in meshes]
    values = side(np.concatenate(times).ravel()).reshape(-1, DEGREE + 1)
    return np.split(values, np.cumsum([len(rows) for rows in times])[:-1])


def _probed(side: Side, reach: float) -> tuple[Array, Array]:
    """Return the start of each octave in which the curve changes, and its values at the probes."""
    last = math.ceil(math.log2(reach)) if reach < math.inf else _LAST_OCTAVE
    first, stop = min(_FIRST_OCTAVE, last - 8), min(_USUAL_OCTAVE, last)
    starts, values = np.empty(0), np.empty((0, len(_PROBES)))
    while first < stop:
        more = 2.0 ** np.arange(first, stop)
        found = side(np.outer(more, _PROBES).ravel()).reshape(len(more), -1)
        starts, values = np.append(starts, more), np.vstack([values, found])
        if abs(values[-2:]).max() < _SETTLED:
            break
        first, stop = stop, min(stop + 8, last)
    unsettled = np.flatnonzero(abs(values).max(axis=1) >= _SETTLED)
    end = min(int(unsettled.max(initial=-_FIRST_OCTAVE)) + 2, len(starts))
    begin = _first_changing_octave(starts[:end], values[:end])
    return starts[begin:end], values[begin:end]


def _first_changing_octave(starts: Array, values: Array) -> int:
    """Return the index of the octave up to which one polynomial will do, from their probes' values.

    That is the last before the curve has moved by a tenth, unless a faster change comes earlier.
    """
    changes = abs(values - values[0, 0]).max(axis=1)
    if not changes.any():
        return len(starts) - 1
    begin = max(int(np.argmax(changes >= 0.1 * changes.max())) - 1, 0)
    # A small, fast change would be missed by the probes of a later octave.
    slopes = changes / starts
    is_steep = (changes[:begin] > _TOLERANCE) & (slopes[:begin] > 4 * slopes[begin])
    return int(np.argmax(is_steep)) if is_steep.any() else begin


def _resolved(side: Side, reach: float) -> tuple[Array, Array]:
    """Return edges from 0, and values at their nodes, whose polynomials pass through the probes."""
    starts, expected = _probed(side, reach)
    lows, highs = np.append(0, starts[1:]), 2 * starts
    probes, counts = np.outer(starts, _PROBES), np.full(len(starts), 2)
    allowed = _TOLERANCE * np.maximum(1, abs(expected).max(axis=1))
    meshes, values, rough = dict[int, Array](), dict[int, Array](), list(range(len(starts)))
    while True:
        size = DEGREE * counts.sum()
        require_within("the number of delays that resolve every beat", size, _MOST_DELAYS)
        meshes.update({n: np.linspace(lows[n], highs[n], counts[n] + 1) for n in rough})
        values.update(zip(rough, _at_nodes(side, [meshes[n] for n in rough]), strict=True))
        edges = np.concatenate([[0], *(mesh[1:] for mesh in meshes.values())])
        table = Piecewise(edges, np.vstack([*values.values()]))
        misses = abs(table(probes) - expected).max(axis=1) / allowed
        rough = np.flatnonzero(misses > 1).tolist()
        if not rough:
            return table.edges, table.values
        counts[rough] *= np.where(misses[rough] > 2**DEGREE, 4, 2)
