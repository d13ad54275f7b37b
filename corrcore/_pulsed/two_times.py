"""Signals that start at every time t and are read at a later t', by the quantum regression theorem.

A first detection at t turns the state into a source. That evolves by a second system until an
observer reads it. The sources of all earlier times span only a few dimensions, so only a basis of
those is evolved.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import linalg

from corrcore._linear.arithmetic.maps import Map, dense
from corrcore._progress import track
from corrcore._pulsed.driven_system import DrivenSystem, Problem, evaluate
from corrcore._pulsed.matrices import needed
from corrcore._pulsed.shot import Shot
from corrcore._pulsed.timeline import MOST_TERMS, NODES, WEIGHTS, Step, expansions_about, powers_of
from corrcore._types import Array

_BATCH = 10_000  # variables that are evolved at once, so that their series stays in the cache

# The fractions of a step at which a row can start: 0 for the basis, and a node for a new source.
ORIGINS = np.r_[0, NODES]
_ABOUT_ORIGINS, _AT_NODES, _AT_END = (
    expansions_about(ORIGINS),
    powers_of(NODES),
    powers_of(1 - ORIGINS),
)


class Regression(NamedTuple):
    """The two systems of a two-time correlation.

    Attributes:
        first: The evolution up to t. Its observers give each kind of source in turn.
        second: The evolution of a source from t to t'.
        observer: What is read at t', as a matrix of one row.
        kinds: With 2, a last observer gives a factor by which the second source is multiplied.
    """

    first: Problem
    second: DrivenSystem
    observer: Map
    kinds: int = 1

    def pruned(self) -> "Regression":
        """Return the two systems without the variables that can't affect what is observed."""
        first, size, kinds = self.first.pruned(), self.second.size, self.kinds
        is_fed = abs(first.observers[: kinds * size]).sum(axis=1).reshape(kinds, size).any(axis=0)
        kept = needed(self.second.links(), is_fed, self.observer)
        sources = [kept + kind * size for kind in range(kinds)]
        rows = np.concatenate([*sources, np.arange(kinds * size, first.observers.shape[0])])
        first = first._replace(observers=first.observers[rows]).pruned()
        return Regression(first, self.second.restricted(kept), dense(self.observer)[:, kept], kinds)


class StepReading(NamedTuple):
    """What one step adds. Its rows are those of the basis so far, and then its own new sources.

    Attributes:
        series: The Taylor series of the observer's reading of each row, about its `origins`.
        origins: Where in the step each row starts, as an index into `ORIGINS`.
        in_new_basis: Each row at the end of the step, in the coordinates of the next basis.
    """

    step: Step
    series: Array
    origins: Array
    in_new_basis: Array


class TwoTimeEvolution:
    """Evolves the sources through the timeline. Each is multiplied by the root of its Gauss weight.

    The basis is such that sums of squares over it equal those over the sources.

    Attributes:
        basis: One row for each dimension that the sources so far span.
        first, second, observer, kinds: Those of the `Regression`, at this level.
        sources: The first system's observers.
        seen: The second system's variables that the observer can see with no more pulses.
        state: That of the first system, at the end of the timeline once all is read.
    """

    def __init__(self, shot: Shot, regression: Regression, duration: float, level: int) -> None:
        """Prepare a regression at a level. After the light's `duration`, a gap is dark."""
        first, second, self.observer, self.kinds = regression
        self.first, self.state, self.sources = first.at_level(level)
        self.second, self.level = second.at_level(level), level
        self.steps, self.duration = shot.steps(level, [first.system, second], duration), duration
        self.seen = needed(second.constant, np.ones(second.size), self.observer)
        self.basis, self._tolerance = np.empty((0, second.size)), shot.tolerance(level)

    def readings(self) -> Iterator[StepReading]:
        """Yield a reading for each step. A dark gap has no new sources, and reads nothing."""
        for step in track(self.steps, share=0.6):
            series, self.state = self.first.advance(step, self.state, self._tolerance)
            if not step.is_short:
                self.basis, rank = self.second.free.evolve(self.basis, step.length), len(self.basis)
                yield StepReading(step, np.zeros((rank, 1, 1)), np.zeros(rank, int), np.eye(rank))
                continue
            observed = (self.sources @ evaluate(series, _AT_NODES).T).T
            sources = [observed]
            if self.kinds == 2:
                sources = np.hsplit(observed[:, :-1], 2)
                sources[1] *= observed[:, -1:]
            rows = np.vstack([self.basis, *(sources * np.sqrt(WEIGHTS * step.length)[:, None])])
            origins = np.array([0] * len(self.basis) + [*range(1, len(ORIGINS))] * len(sources))
            read = np.zeros((len(rows), MOST_TERMS, 1), rows.dtype)
            envelopes = (step.envelopes @ _ABOUT_ORIGINS)[origins]
            most = max(1, _BATCH // (1 + self.second.size))
            for some in (slice(n, n + most) for n in range(0, len(rows), most)):
                terms = self.second.series(step, rows[some], envelopes[some], self._tolerance)
                read[some, : terms.shape[1]] = terms @ self.observer.T
                rows[some] = evaluate(terms, _AT_END[origins[some], None])[:, 0]
            coordinates, self.basis = _compressed(rows, self._tolerance.rtol)
            yield StepReading(step, read, origins, coordinates)


def _compressed(rows: Array, tolerance: float) -> tuple[Array, Array]:
    """Return C with orthonormal columns and a short B, such that rows = C @ B within a tolerance.

    Each variable is judged by its own size, so that a faint one keeps its digits.
    """
    sizes = abs(rows).max(axis=0)
    scaled = rows / (sizes + 1e-290)  # a complex division by less would overflow
    if len(rows) < rows.shape[1]:  # the same left singular vectors, for a fraction of the work
        scaled = np.transpose(np.linalg.qr(scaled.T, "r"))
    vectors, values, _ = linalg.svd(scaled, False, check_finite=False, lapack_driver="gesvd")
    coordinates = vectors[:, values > tolerance * values.max(initial=0)]
    return coordinates, coordinates.conj().T @ rows
