"""Signals that start at every time t and are read at a later t', and their integrals."""

from dataclasses import dataclass

import numpy as np

from corrcore._limits import CHUNK, MAX_HISTORIES, require_within
from corrcore._linear.evolution import Evolution
from corrcore._linear.timeline import (
    FRACTIONS,
    INTEGRAL,
    NODES,
    TO_SERIES,
    WEIGHTS,
    Timeline,
    series_at,
)
from corrcore._types import Array


@dataclass(frozen=True)
class TwoTimes:
    """Within one panel, a signal is continued back to t' < t, so that it stays a polynomial.

    Attributes:
        values: By signal, the panel and node of t, and those of t'.
        late: What the late rows give, by signal and the panel and node of t'.
        ends: The rows at the end of the timeline, by signal and the panel and node of t.
    """

    timeline: Timeline
    values: Array
    late: Array
    ends: Array

    @classmethod
    def of(
        cls, evolution: Evolution, timeline: Timeline, rows: Array, late: Array, observer: Array
    ) -> "TwoTimes":
        """The `rows` start on the first panels, and the `late` ones where those end."""
        signals, panels = rows.shape[:2]
        pairs = signals * panels * len(timeline) * NODES**2
        require_within("the number of pairs of times", pairs, MAX_HISTORIES)
        values = np.zeros((signals, panels, NODES, len(timeline), NODES), complex)
        seen, rows = np.zeros((signals, len(timeline), NODES), complex), rows.copy()
        for panel, (ahead, across) in enumerate(evolution.propagators()):
            read = (ahead @ observer).T
            if panel < panels:
                rows[:, panel] = np.linalg.solve(
                    ahead.mT, rows[:, panel].transpose(1, 2, 0)
                ).transpose(2, 0, 1)
            else:
                seen[:, panel], late = late @ read, late @ across
            started = rows[:, : panel + 1]
            values[:, : panel + 1, :, panel], started[:] = started @ read, started @ across
        return cls(timeline, values, seen, rows)

    def along(self, signal: int, delays: Array) -> Array:
        """The real part at t' = t + delay, integrated over t, with the late row's added."""
        line, panels = self.timeline, self.values.shape[1]
        starts, stops = line.starts, line.starts + line.lengths
        series = np.einsum(
            "ak,pkql,bl->pqab", TO_SERIES, self.values[signal].real, TO_SERIES, optimize=True
        )
        result = np.zeros(len(delays))
        if panels < len(line):
            result += line.at(self.late[signal].real, starts[panels] + delays) * (
                starts[panels] + delays <= stops[-1]
            )
        pieces = 1 + len(delays) * panels * 3 * NODES**2 * 4 // CHUNK
        for some in np.array_split(np.arange(len(delays)), pieces):
            # Each panel of t meets a run of panels of t'.
            firsts = np.searchsorted(stops, starts[:panels] + delays[some, None], "right")
            counts = np.maximum(
                np.searchsorted(starts, stops[:panels] + delays[some, None]) - firsts, 0
            ).ravel()
            which, p = np.divmod(np.repeat(np.arange(counts.size), counts), panels)
            q = np.repeat(firsts.ravel() - np.cumsum(counts) + counts, counts) + np.arange(
                counts.sum()
            )
            lead = starts[q] - starts[p] - delays[some][which]
            low, high = np.maximum(lead, 0), np.minimum(lead + line.lengths[q], line.lengths[p])
            t = low[:, None] + (high - low)[:, None] * FRACTIONS
            early, later = (
                series_at(t / line.lengths[p, None]),
                series_at((t - lead[:, None]) / line.lengths[q, None]),
            )
            sums = np.vecdot(early @ series[p, q], later) @ WEIGHTS * (high - low)
            result[some] += np.bincount(which, sums, len(some))
        return result

    def power(self) -> float:
        """The first signal's squared size, integrated over all t' > t of the timeline."""
        line, squares = self.timeline, abs(self.values[0]) ** 2
        own = np.einsum("pkpl,kl->pk", squares, INTEGRAL) * line.lengths[:, None]
        return float(np.vdot(line.weights, np.einsum("pkql,ql->pk", squares, line.weights) - own))
