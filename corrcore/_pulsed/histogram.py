"""Coincidences against the delay: ∫G²(t, t + τ) dt within a shot, and ∫F₁(t) F₂(t + τ) dt between two.

Both are read from the second detector's own blocks. In the first they start as a click of the first
detector left them. In the second they start as they are, times the first detector's flux F₁.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy import sparse

from corrcore._cache import cached
from corrcore._limits import CHUNK, MAX_DELAYS, require_within
from corrcore._linear.arithmetic.maps import submatrix
from corrcore._pulsed.counting import counts
from corrcore._pulsed.driven_system import evaluate
from corrcore._pulsed.equations import Detector, Equations
from corrcore._pulsed.shot import CURVE_FLOOR, Problem, Shot
from corrcore._pulsed.time_integral import integral_to_infinity
from corrcore._pulsed.timeline import NODES, TO_LEGENDRE, WEIGHTS
from corrcore._pulsed.two_times import Regression, TwoTimeEvolution
from corrcore._types import Array

_SAME_SHOT, _OTHER_SHOT = range(2)


def histogram(
    shot: Shot, detectors: Sequence[Detector], delays: Array, period: float | None
) -> Array:
    """Return the coincidences for a unit of delay, over N₁N₂. A `period` adds the other shots'."""
    # Each order of the detectors gives one sign of the delay.
    signs = {tuple(detectors): [1]}
    signs.setdefault(tuple(detectors[::-1]), []).append(-1)
    regressions = {order: _regression(shot, order, period is not None) for order in signs}
    # The peak is at delays like the pulses' length or a lifetime, and sets the floor.
    pace = min(shot.emitter.rate, *(x.linewidth for x in detectors))
    typical = np.outer([1, -1], [0, 1 / pace, shot.timeline.length / 8, *[period or 0]]).ravel()
    every = np.r_[delays, typical]

    def compute(level: int, points: Array) -> Array:
        first, second = (counts(shot, [x], level)[0, 0] for x in detectors)
        fewest = min(counts(shot, [x], 0)[0, 0] for x in detectors)
        duration, total = shot.duration(detectors, fewest, level), np.zeros(len(points))
        for order, own in signs.items():
            signed = np.outer(own, every[points])
            # At τ = 0, the first detector counts as the earlier one.
            has_zero = np.broadcast_to(np.c_[own] > 0, signed.shape).ravel()
            pairs = _Pairs(shot, regressions[order].at_level(level), duration, level, period)
            total += pairs.at(signed.ravel(), has_zero).reshape(signed.shape).sum(axis=0)
        return total / first / second

    return shot.verified(compute, len(every), pace, CURVE_FLOOR)[: len(delays)]


def _regression(shot: Shot, detectors: Sequence[Detector], has_period: bool) -> Regression:
    """Return the systems for pairs in this order. With a period, the last observer reads F₁."""
    both, later = Equations(shot.emitter, detectors), Equations(shot.emitter, detectors[1:])
    labels = later.labels[:1] if detectors[1].is_plain else later.labels
    into_later = later.to_real @ later.blocks(labels).T
    sources = [both.real(into_later @ both.detected(0, both.blocks(labels << 2 | 0b11)))]
    flux = sparse.csr_array((0, both.size))
    if has_period:
        sources.append(both.real(into_later @ both.blocks(labels << 2)))
        flux = both.real(both.detected(0, both.traces(0b11)))
    first = Problem(both.real_system(), both.real_start(shot.initial), flux)
    observer = later.real(later.detected(0, later.traces(later.top)))
    return Regression.pruned(first, sources, later.real_system(), observer)


class _Pairs(TwoTimeEvolution):
    """The pairs in which the first detector's photon is the earlier one."""

    def __init__(
        self, shot: Shot, regression: Regression, duration: float, level: int, period: float | None
    ) -> None:
        super().__init__(shot, regression, duration, level)
        self._period, self._kinds = period, 1 if period is None else 2
        # For each step so far: the time since its start, its length, and its sources in the basis.
        self._ages, self._lengths = np.empty(0), np.empty(0)
        self._amounts = np.empty((self._kinds, 0, len(NODES), 0))

    def sources(self, observed: Array) -> Array:
        if self._period is None:
            return observed[None]
        clicked, own = np.hsplit(observed[:, :-1], 2)
        return np.array([clicked, own * observed[:, -1:]])

    def at(self, delays: Array, has_zero: Array) -> Array:
        """Return the coincidences at any delays. `has_zero` says whether a delay of 0 counts."""
        is_later = (delays > 0) | ((delays == 0) & has_zero)
        values, own = np.zeros(len(delays)), delays[is_later]
        if not self._regression.second.size or (self._period is None and not len(own)):
            return values
        if self._period is None:
            [values[is_later]] = self._peaks([own])
            return values
        # The other shots' peaks are at first + n·period. Those beyond the timeline are summed
        # at once, and the one that belongs to the same shot is left out.
        near = math.ceil(self._shot.timeline.length / self._period) + 1
        require_within("the number of delays by overlapping shots", near * len(delays), MAX_DELAYS)
        shots, first = np.divmod(delays, self._period)
        shots, first = np.where(
            (first == 0) & ~has_zero, [shots - 1, first + self._period], [shots, first]
        )
        is_other, is_far = np.arange(near) != shots[:, None], shots >= near
        others = (first[:, None] + self._period * np.arange(near))[is_other]
        values[is_later], sides = self._peaks([own, np.r_[others, delays[is_far]]])
        values += np.bincount(np.nonzero(is_other)[0], sides[: len(others)], len(delays))
        values[is_far] -= sides[len(others) :]
        return values + self._far_peaks(first + near * self._period)

    def _peaks(self, delays: Sequence[Array]) -> list[Array]:
        """Return the peak of each kind of source at its own delays ≥ 0."""
        distinct, places = zip(*(np.unique(x, return_inverse=True) for x in delays), strict=True)
        values = [np.zeros(len(x)) for x in distinct]
        for step, series, origins, in_new_basis in self.readings():
            rank, roots = self._amounts.shape[-1], np.sqrt(WEIGHTS * step.length)[:, None]
            # The reading of each row, and then of each source, at the step's nodes.
            rows = evaluate(series, NODES - origins[:, None])[..., 0]
            own = rows[rank:].reshape(self._kinds, -1, len(NODES), len(NODES)) / roots
            fresh = in_new_basis[rank:].reshape(*own.shape[:-1], in_new_basis.shape[1]) / roots
            if own.size:
                self._ages, self._lengths = np.r_[self._ages, 0], np.r_[self._lengths, step.length]
                for kind, total in enumerate(values):
                    total += self._within(step.length, kind, rows[:rank], own[kind], distinct[kind])
            self._amounts = np.concatenate(
                [_times(self._amounts, in_new_basis[:rank]), fresh], axis=1
            )
            self._ages = self._ages + step.length
        for kind, total in enumerate(values):
            total += self._after_pulses(kind, distinct[kind])
        return [total[place] for total, place in zip(values, places, strict=True)]

    def _within(self, length: float, kind: int, basis: Array, own: Array, delays: Array) -> Array:
        """Return the part of a peak for which t + τ lies in the present step.

        `basis` and `own` are the readings at its nodes: of the basis, and of its own sources.
        """
        # Measured from the start of this step, t lies both in an earlier step and in (−τ, length − τ).
        firsts = np.searchsorted(delays, self._ages - self._lengths, "right")
        stops = np.searchsorted(delays, self._ages + length)
        met = np.flatnonzero(stops > firsts)
        earlier = _times(self._amounts[kind, met[met < len(firsts) - 1]], basis)
        tables = TO_LEGENDRE @ np.concatenate([earlier, own])[: len(met)] @ TO_LEGENDRE.T
        table, which = _ranges(firsts[met], stops[met])
        total = np.zeros(len(delays))
        for some in np.array_split(np.arange(len(which)), 1 + len(which) // 512):
            steps = met[table[some]]
            lead, lengths = delays[which[some]] - self._ages[steps], self._lengths[steps]
            low, high = np.maximum(-lead, 0), np.minimum(length - lead, lengths)
            t = low[:, None] + np.outer(high - low, NODES)  # from the start of the earlier step
            early, late = _legendre(t / lengths[:, None]), _legendre((t + lead[:, None]) / length)
            sums = np.vecdot(early @ tables[table[some]], late) @ WEIGHTS * (high - low)
            total += np.bincount(which[some], sums, len(delays))
        return total

    def _after_pulses(self, kind: int, delays: Array) -> Array:
        """Return the part of a peak for which t + τ comes after the timeline, where G is constant."""
        (_, second, observer), length = self._regression, self._shot.timeline.length
        total = second.free.observe(self._late_source(kind), observer, delays)[:, 0]
        if (is_far := delays >= length).any():
            waits = delays[is_far] - length
            total[is_far] += second.free.observe(self._early_source(kind), observer, waits)[:, 0]
        # For a shorter delay, only those steps count that end less than it before the last.
        near = np.flatnonzero(~is_far)
        firsts = np.searchsorted(delays[near], self._ages - self._lengths, "right")
        steps, which = _ranges(firsts, np.full(len(firsts), len(near)))
        backwards = second.free.transposed()
        parts = 1 + len(which) * len(NODES) * (len(self.basis) + 16) // CHUNK
        for some in np.array_split(np.arange(len(which)), parts) if len(which) else []:
            lead, lengths = (
                delays[which[some]] - self._ages[steps[some]],
                self._lengths[steps[some]],
            )
            low = np.maximum(-lead, 0)
            t = low[:, None] + np.outer(lengths - low, NODES)
            waits = np.maximum(t + lead[:, None], 0).ravel()
            read = backwards.observe(observer[0], self.basis, waits)
            amounts, is_cut = self._amounts[kind, steps[some]], low > 0
            amounts[is_cut] = (
                _legendre(t[is_cut] / lengths[is_cut, None]) @ TO_LEGENDRE @ amounts[is_cut]
            )
            sums = np.vecdot(amounts, read.reshape(amounts.shape)) @ WEIGHTS * (lengths - low)
            total += np.bincount(which[some], sums, len(delays))
        return np.asarray(total)

    def _far_peaks(self, delays: Array) -> Array:
        """Return Σₙ of the peak of two shots at delay + n·period, for delays beyond the timeline."""
        (_, second, observer), length = self._regression, self._shot.timeline.length
        late = second.free.evolve(self._late_source(_OTHER_SHOT)[None], length)
        total = np.where(second.free.seen_by(observer), late + self._early_source(_OTHER_SHOT), 0)
        # Each round doubles the number of terms. The sum ends once the light has.
        assert self._period is not None
        for doublings in range(math.ceil(math.log2(1 + self._duration / self._period))):
            total = total + second.free.evolve(total, self._period * 2**doublings)
        return second.free.observe(total[0], observer, np.maximum(delays - length, 0))[:, 0]

    @cached()
    def _early_source(self, kind: int) -> Array:
        """Return the integral of the sources in the timeline, each evolved for its whole length."""
        second, observer = self._regression[1:]
        starts = self._shot.timeline.length - self._ages
        times = np.maximum(starts[:, None] + np.outer(self._lengths, NODES), 0).ravel()
        amounts = self._amounts[kind] * np.outer(self._lengths, WEIGHTS)[..., None]
        seen = sparse.diags_array(second.free.seen_by(observer).astype(float), format="csr")
        seen = submatrix(seen, slice(None), slice(None))
        total = np.zeros(second.size)
        for amount, row in zip(
            amounts.reshape(len(times), len(self.basis)).T, self.basis, strict=True
        ):
            for some in np.array_split(
                np.arange(len(times)), 1 + len(times) * second.size // CHUNK
            ):
                total += amount[some] @ second.free.observe(row, seen, times[some])
        return total

    @cached()
    def _late_source(self, kind: int) -> Array:
        """Return the integral of the sources that come after the timeline."""
        first, second, observer = self._regression
        seen, total = np.flatnonzero(second.free.seen_by(observer)), np.zeros(second.size)
        if kind == _SAME_SHOT:
            total[seen] = integral_to_infinity(
                first.system, self.state, first.observers[seen], self._level
            )
        else:
            observers = first.observers[np.r_[second.size + seen, 2 * second.size]]
            total[seen] = first.system.free.gramian(self.state, observers, self._duration)[-1, :-1]
        return total


def _times(rows: Array, matrix: Array) -> Array:
    """Return rows @ matrix by one product, even if there are no rows or no columns."""
    flat = rows.reshape(math.prod(rows.shape[:-1]), rows.shape[-1])
    return (flat @ matrix).reshape(*rows.shape[:-1], matrix.shape[1])


def _legendre(fractions: Array) -> Array:
    """Return Legendre's polynomials at fractions of a step, on a new last axis."""
    return np.ascontiguousarray(legvander(2 * fractions - 1, len(NODES) - 1))


def _ranges(firsts: Array, stops: Array) -> tuple[Array, Array]:
    """Return every pair (n, k) with firsts[n] ≤ k < stops[n], as two arrays."""
    lengths = stops - firsts
    owners = np.repeat(np.arange(len(firsts)), lengths)
    return owners, np.arange(len(owners)) + (stops - np.cumsum(lengths))[owners]
