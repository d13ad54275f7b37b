"""A linear system under pulses, dx/dt = (G + Σ f_k(t) V_k) x, solved by Taylor's series."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from corrcore._cache import cached
from corrcore._linear.accuracy.tolerance import Tolerance
from corrcore._linear.arithmetic.maps import Map, norm_of, submatrix, with_entries
from corrcore._linear.arithmetic.rounding import with_rounding_noise
from corrcore._pulsed.free_evolution import FreeEvolution
from corrcore._pulsed.matrices import needed, stacked
from corrcore._pulsed.time_integral import TimeIntegral
from corrcore._pulsed.timeline import MOST_TERMS, Step
from corrcore._types import Array

_START = np.zeros(1)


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
        [series] = self.series(step, state[None], tolerance)
        return series, series.sum(axis=0)

    def series(self, step: Step, states: Array, cut: Tolerance, origins: Array = _START) -> Array:
        """Return the Taylor series of some states, with the axes (state, power, variable).

        The powers are of the fraction of the step, measured from the `origins` at which the states
        are given. The series ends once it reaches no new variable, and its terms are within the
        tolerance `cut` in each. Its floor is a share of the largest variable.
        """
        matrix, count = self._side_by_side(step.operators), len(states)
        # G has the envelope 1. Reversed, the envelopes meet the latest terms in a convolution.
        length = 1 + np.flatnonzero(step.envelopes.any(axis=0)).max(initial=0)
        envelopes = np.zeros((len(origins), 1 + len(step.operators), length))
        envelopes[:, 0, -1] = 1
        envelopes[:, 1:] = step.envelopes_from(origins)[..., length - 1 :: -1]
        scaled = envelopes * (step.length / np.arange(1, MOST_TERMS))[:, None, None, None]
        terms = np.empty((count, MOST_TERMS, self.size), np.result_type(matrix.dtype, states))
        terms[:, 0], real, sizes, reached = states, terms.view(float), np.zeros(()), -1
        wide = np.empty((count, envelopes.shape[1], real.shape[-1]))
        columns, next_terms = wide.view(terms.dtype).reshape(count, -1).T, terms.transpose(1, 2, 0)
        for order in range(1, MOST_TERMS):
            first = max(0, order - length)
            np.matmul(scaled[order - 1, ..., first - order :], real[:, first:order], out=wide)
            next_terms[order] = matrix @ columns
            if order >= max(length, 6) and order % 3 == 0:
                last = abs(terms[:, order - 1 : order + 1]).max(axis=1)
                sizes = abs(terms[:, :order]).max(axis=1) if reached < 0 else sizes
                sizes = np.maximum(sizes, last)
                allowed = cut.rtol * (sizes + cut.floor * sizes.max(initial=0))
                before, reached = reached, int(np.count_nonzero(sizes))
                if reached == before and (last <= allowed).all():
                    return terms[:, : order + 1]
        return terms

    @cached(keep=8)
    def _side_by_side(self, operators: tuple[int, ...]) -> Map:
        """Return G and some of the V_k as one wide matrix, so that one product applies them all."""
        return stacked([self.constant.T, *(self.drives[k].T for k in operators)]).T


class Problem(NamedTuple):
    """A system, its state at the start of the timeline, and observers, one in each row."""

    system: DrivenSystem
    start: Array
    observers: Map

    def pruned(self) -> Problem:
        """Return it without the variables that stay zero, or that no observer can ever see."""
        kept = needed(self.system.links(), self.start, self.observers)
        observers = submatrix(self.observers, slice(None), kept)
        return Problem(self.system.restricted(kept), self.start[kept], observers)


def evaluate(series: Array, fractions: Array) -> Array:
    """Return a series of `DrivenSystem.series` at some fractions, which replace the powers."""
    powers = np.vander(fractions.ravel(), series.shape[-2], increasing=True)
    return np.asarray(powers.reshape(*fractions.shape, series.shape[-2]) @ series)
