"""Signals that start at every time t and are read at a later t', by the quantum regression theorem.

A first detection at t turns the state into a source. That evolves by a second system until an
observer reads it. The sources of all earlier times span only a few dimensions, so only a basis of
those is evolved.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from corrcore._limits import CHUNK
from corrcore._linear.arithmetic.maps import dense
from corrcore._pulsed.driven_system import DrivenSystem, evaluate
from corrcore._pulsed.shot import Problem, Shot, at_level
from corrcore._pulsed.timeline import MOST_TERMS, NODES, REACH, WEIGHTS, Step
from corrcore._types import Array, Sparse


class Regression(NamedTuple):
    """The two systems of a two-time correlation.

    Attributes:
        first: The evolution up to t. Its observers give one or more sources, one after the other.
        second: The evolution of a source from t to t'.
        observer: What is read at t', as a matrix of one row.
    """

    first: Problem
    second: DrivenSystem
    observer: Array

    @classmethod
    def pruned(
        cls,
        first: Problem,
        sources: Sequence[Sparse],
        second: DrivenSystem,
        observer: Sparse,
    ) -> "Regression":
        """Return the two systems without idle variables. The sources go before `first`'s observers."""
        is_reached = first.system.reached_from(first.start != 0)
        is_fed = sum(abs(source) @ is_reached for source in sources) > 0
        is_kept = second.reached_from(is_fed) & second.seen_by(observer)
        kept = np.flatnonzero(is_kept)
        observers = sparse.vstack([*(x[kept] for x in sources), first.observers], format="csr")
        first = first._replace(observers=observers).pruned()
        return cls(first, second.restricted(is_kept), dense(observer)[:, kept])

    def at_level(self, level: int) -> "Regression":
        first = self.first._replace(system=at_level(self.first.system, level))
        return Regression(first, at_level(self.second, level), self.observer)


class StepReading(NamedTuple):
    """What one step adds. Its rows are those of the basis so far, and then its own new sources.

    Attributes:
        series: The Taylor series of the observer's reading of each row, about its `origins`.
        origins: The fraction of the step at which each row starts.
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
        state: That of the first system, at the end of the timeline once all is read.
    """

    def __init__(self, shot: Shot, regression: Regression, duration: float, level: int) -> None:
        self._shot, self._regression, self._duration, self._level = (
            shot,
            regression,
            duration,
            level,
        )
        self.basis, self.state = np.empty((0, regression.second.size)), regression.first.start

    def readings(self) -> Iterator[StepReading]:
        """Yield a reading for each step. A dark gap has no new sources, and reads nothing."""
        (first, second, observer), shot = self._regression, self._shot
        steps = shot.steps(self._level, [first.system, second], self._duration)
        reach = REACH / (max(first.system.norms()[0], second.norms()[0]) or 1e-100)
        history = shot.history(first.system, first.start, steps, self._level, reach)
        for step, self.state, series in history:  # noqa: B020
            if step.length == np.inf:
                return
            if series is None:
                self.basis = second.free.evolve(self.basis, step.length)
                rank = len(self.basis)
                yield StepReading(step, np.zeros((rank, 1, 1)), np.zeros(rank), np.eye(rank))
                continue
            sources = self.sources((first.observers @ evaluate(series, NODES).T).T)
            weighted = sources * np.sqrt(WEIGHTS * step.length)[:, None]
            rows = np.vstack([self.basis, *weighted])
            origins = np.r_[np.zeros(len(self.basis)), np.tile(NODES, len(sources))]
            read, ends = np.zeros((len(rows), MOST_TERMS, 1), rows.dtype), []
            parts = min(len(rows), 1 + rows.size * MOST_TERMS // CHUNK)
            for some in np.array_split(np.arange(len(rows)), parts):
                terms = second.series(step, rows[some], shot.tolerance(self._level), origins[some])
                read = read.astype(terms.dtype, copy=False)
                read[some, : terms.shape[1]] = terms @ observer.T
                ends.append(evaluate(terms, 1 - origins[some, None])[:, 0])
            coordinates, self.basis = _compressed(np.vstack(ends), shot.tolerance(self._level).rtol)
            yield StepReading(step, read, origins, coordinates)

    def sources(self, observed: Array) -> Array:
        """Return the sources with the axes (kind, time, variable), from the observers' readings."""
        return observed[None]


def _compressed(rows: Array, tolerance: float) -> tuple[Array, Array]:
    """Return C with orthonormal columns and a short B, such that rows = C @ B within a tolerance.

    Each variable is judged by its own size, so that a faint one keeps its digits.
    """
    sizes = abs(rows).max(axis=0)
    scaled = rows / np.where(sizes > 0, sizes, 1)
    if len(rows) < rows.shape[1]:  # the same left singular vectors, for a fraction of the work
        scaled = np.linalg.qr(scaled.T, "r").T
    vectors, values, _ = linalg.svd(
        scaled, full_matrices=False, check_finite=False, lapack_driver="gesvd"
    )
    coordinates = vectors[:, values > tolerance * values.max(initial=0)]
    return coordinates, coordinates.conj().T @ rows
