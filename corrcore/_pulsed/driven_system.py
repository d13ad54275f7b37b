"""A linear system under pulses, dx/dt = (G + Σ f_k(t) V_k) x, solved by Taylor's series."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dgemv, zgemv

from corrcore._cache import cached
from corrcore._linear.accuracy.tolerance import Tolerance
from corrcore._linear.arithmetic.maps import Map, dense, norm_of, submatrix, with_entries
from corrcore._linear.arithmetic.rounding import with_rounding_noise
from corrcore._pulsed.free_evolution import FreeEvolution
from corrcore._pulsed.matrices import joined, needed
from corrcore._pulsed.time_integral import TimeIntegral
from corrcore._pulsed.timeline import MOST_TERMS, POWERS, Step
from corrcore._types import Array

_LARGEST_UNROLLED = 32  # variables, up to which the calls to NumPy cost more than their work
_FEWEST_TERMS = 14  # of a series: by then every power of an envelope has acted


class DrivenSystem:
    """The matrices G and V_k, and the tier of the hierarchy to which each variable belongs.

    The `stretch` is a factor near 1 on steps, states and equations, which only changes how they
    round. A sum that cancels would otherwise end on the same few last bits in every run.
    """

    def __init__(self, constant: Map, drives: list[Map], tiers: Array, stretch: float = 1) -> None:
        self.constant, self.drives, self.tiers = constant, drives, tiers
        self.size, self.stretch, self.free = len(tiers), stretch, FreeEvolution(constant, stretch)

    def links(self) -> Map:
        """Return a matrix that is nonzero wherever G or some V_k is."""
        return sum(map(abs, self.drives), abs(self.constant))

    def restricted(self, kept: Array) -> DrivenSystem:
        """Return the system of some of the variables."""
        constant, *drives = (submatrix(x, kept, kept) for x in (self.constant, *self.drives))
        return DrivenSystem(constant, drives, self.tiers[kept])

    def at_level(self, level: int) -> DrivenSystem:
        """Return the system itself at an even level, and with other rounding errors at an odd one.

        G then changes in its last bits, except for its optical frequencies.
        """

        def change(entries: Array, rows: Array, columns: Array) -> Array:
            frequencies = np.where(rows == columns, entries - entries.real, 0)
            return np.asarray(with_rounding_noise(entries - frequencies) + frequencies)

        if level % 2 == 0:
            return self
        return DrivenSystem(with_entries(self.constant, change), self.drives, self.tiers, 0.93)

    @cached()
    def norms(self) -> Array:
        """Return a bound on the eigenvalues of G, and then on those of each V_k."""
        return np.array([norm_of(matrix) for matrix in (self.constant, *self.drives)])

    def integral(self, state: Array, observers: Map, level: int) -> Array:
        """Return observers @ ∫₀^∞ x dt for a real system with no drive, solved tier by tier."""
        kept, integral = needed(self.constant, state, observers), np.zeros(self.size)
        for tier in np.unique(self.tiers[kept]):
            own = kept[self.tiers[kept] == tier]
            source = (state + self.constant @ integral)[own] * self.stretch
            generator = submatrix(self.constant, own, own) * self.stretch
            integral[own] = TimeIntegral(generator, level).of(source)
        return np.asarray(observers @ integral)

    def advance(self, step: Step, state: Array, tolerance: Tolerance) -> tuple[Array, Array]:
        """Return a state's Taylor series, which is empty for a long gap, and its end."""
        if not step.is_short:
            return np.empty((0, self.size)), self.free.evolve(state[None], step.length)[0]
        if self.size <= _LARGEST_UNROLLED:
            series = self._whole_series(step, state)
        else:
            [series] = self.series(step, state[None], step.envelopes, tolerance)
        return series, series.sum(axis=0)

    def series(self, step: Step, states: Array, envelopes: Array, tolerance: Tolerance) -> Array:
        """Return the Taylor series of some states, with the axes (state, power, variable).

        The powers are of the fraction of the step, from the moment at which each state is given.
        The step's `envelopes` are expanded about that moment too. The series ends once its terms
        are within the tolerance in each variable, as sized by the first terms. Its floor is a
        share of the largest variable, and holds only for those that the first terms reach.
        """
        matrix, count = self._side_by_side(step.operators), len(states)
        terms = np.empty((count, MOST_TERMS, self.size), np.result_type(matrix.dtype, states))
        # The latest term of x, and then that of each f_k·x, which is a convolution.
        products = np.empty((count, 1 + len(step.operators), self.size), terms.dtype)
        length = 1 + int(step.envelopes.nonzero()[1].max(initial=0))
        backwards = envelopes[..., length - 1 :: -1].copy()
        real, driven = terms.view(float), products.view(float)[:, 1:]
        terms[:, 0] = products[:, 0] = states
        columns, latest = products.reshape(count, -1).T, products[:, 0].T
        for order in range(1, MOST_TERMS):
            first = max(0, order - length)
            np.matmul(backwards[..., first - order :], real[:, first:order], out=driven)
            np.multiply(matrix @ columns, step.length / order, out=latest)
            terms[:, order] = latest.T
            if order == _FEWEST_TERMS:
                sizes = abs(terms[:, :order]).max(axis=1, keepdims=True)
                floor = np.where(sizes > 0, tolerance.floor * sizes.max(initial=0), 0)
                allowed = tolerance.rtol * (sizes + floor)
            is_due = order > _FEWEST_TERMS and order % 2 == 0
            if is_due and (abs(terms[:, order - 1 : order + 1]) <= allowed).all():
                return terms[:, : order + 1]
        return terms

    def _whole_series(self, step: Step, state: Array) -> Array:
        """Return all `MOST_TERMS` of one state's `series`, by one call to BLAS for each.

        With G(t) = Σ G_k tᵏ, term n is Σ G_k x_{n−1−k} / n: one wide matrix times the last terms.
        """
        size, recent = self.size, len(POWERS)
        factors = np.vstack([POWERS == 0, step.envelopes])[:, ::-1].T * step.length
        wide = (factors @ self._transposes(step.operators)).reshape(recent * size, size).T
        terms = np.zeros((recent - 1 + MOST_TERMS) * size, np.result_type(wide, state))
        terms[(recent - 1) * size : recent * size] = state
        multiply = zgemv if np.iscomplexobj(terms) else dgemv
        for n in range(1, MOST_TERMS if size else 0):
            # It reads `terms` from the first offset, and writes in place at the second.
            multiply(
                1 / n, wide, terms, 0, terms, (n - 1) * size, 1, (n + recent - 1) * size, 1, 0, 1
            )
        return terms[(recent - 1) * size :].reshape(MOST_TERMS, size)

    @cached(keep=8)
    def _transposes(self, operators: tuple[int, ...]) -> Array:
        """Return the entries of Gᵀ and of some of the V_kᵀ, with a row for each matrix."""
        matrices = self.constant, *(self.drives[k] for k in operators)
        return np.array([dense(matrix).T.ravel() for matrix in matrices])

    @cached(keep=8)
    def _side_by_side(self, operators: tuple[int, ...]) -> Map:
        """Return G and some of the V_k as one wide matrix, so that one product applies them all.

        It is kept, since joining them costs as much as a whole step.
        """
        return joined([self.constant, *(self.drives[k] for k in operators)], axis=1)


class Problem(NamedTuple):
    """A system, its state at the start of the timeline, and observers, one in each row."""

    system: DrivenSystem
    start: Array
    observers: Map

    def at_level(self, level: int) -> Problem:
        """Return the problem itself at an even level, and at an odd one with other last bits."""
        if level % 2 == 0:
            return self
        observers = with_entries(self.observers, with_rounding_noise)
        return Problem(self.system.at_level(level), with_rounding_noise(self.start), observers)

    def pruned(self) -> Problem:
        """Return the problem without the variables that stay zero, or that no observer sees."""
        kept = needed(self.system.links(), self.start, self.observers)
        observers = submatrix(self.observers, slice(None), kept)
        return Problem(self.system.restricted(kept), self.start[kept], observers)


def evaluate(series: Array, powers: Array) -> Array:
    """Return a series of `DrivenSystem.series` at the fractions that have these `powers_of`."""
    return np.asarray(powers[..., : series.shape[-2]] @ series)
