"""A linear system under pulses, dx/dt = (G + Σ f_k(t) V_k) x, solved by Taylor's series."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from corrcore._cache import cached
from corrcore._linear.accuracy.tolerance import Tolerance
from corrcore._linear.arithmetic.maps import Map, norm_of, submatrix, with_entries
from corrcore._linear.arithmetic.rounding import with_rounding_noise
from corrcore._pulsed.free_evolution import FreeEvolution
from corrcore._pulsed.matrices import joined, needed
from corrcore._pulsed.time_integral import TimeIntegral
from corrcore._pulsed.timeline import MOST_TERMS, Step
from corrcore._types import Array

_FEWEST_TERMS = 14  # of a series: by then every power of an envelope has acted


class DrivenSystem:
    """The matrices G and V_k, and the tier of the hierarchy to which each variable belongs."""

    def __init__(self, constant: Map, drives: list[Map], tiers: Array, stretch: float = 1) -> None:
        self.constant, self.drives, self.tiers = constant, drives, tiers
        self.size, self.free = len(tiers), FreeEvolution(constant, stretch)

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

    def norms(self) -> Array:
        """Return a bound on the eigenvalues of G, and then on those of each V_k."""
        return np.array([norm_of(matrix) for matrix in (self.constant, *self.drives)])

    def integral(self, state: Array, observers: Map, level: int) -> Array:
        """Return observers @ ∫₀^∞ x dt for a real system with no drive, solved tier by tier."""
        kept, integral = needed(self.constant, state, observers), np.zeros(self.size)
        for tier in np.unique(self.tiers[kept]):
            own = kept[self.tiers[kept] == tier]
            source = (state + self.constant @ integral)[own]
            integral[own] = TimeIntegral(submatrix(self.constant, own, own), level).of(source)
        return np.asarray(observers @ integral)

    def advance(self, step: Step, state: Array, tolerance: Tolerance) -> tuple[Array, Array]:
        """Return a state's Taylor series, which is empty for a long gap, and its end."""
        if not step.is_short:
            return np.empty((0, self.size)), self.free.evolve(state[None], step.length)[0]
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

    def pruned(self) -> Problem:
        """Return the problem without the variables that stay zero, or that no observer sees."""
        kept = needed(self.system.links(), self.start, self.observers)
        observers = submatrix(self.observers, slice(None), kept)
        return Problem(self.system.restricted(kept), self.start[kept], observers)


def evaluate(series: Array, fractions: Array) -> Array:
    """Return a series of `DrivenSystem.series` at some fractions, which replace the powers."""
    powers = np.vander(fractions.ravel(), series.shape[-2], increasing=True)
    return np.asarray(powers.reshape(*fractions.shape, series.shape[-2]) @ series)
