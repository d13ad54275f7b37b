"""Coincidences against the delay τ.

The peak of one shot is ∫G²(t, t + τ) dt, and that of two shots is ∫F₁(t) F₂(t + τ) dt. Both are
read from the second sensor's own blocks. For one shot these start at t as a click of the first
sensor left them. For two shots they start as they are, times the first sensor's flux F₁(t).
Those are the two kinds of source, of which the second is needed only with a period.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from corrcore._hierarchy.labels import EMPTY
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._limits import MAX_DELAYS, require_within
from corrcore._linear.arithmetic.maps import Map, apply_map
from corrcore._pulsed.counting import counts
from corrcore._pulsed.driven_system import evaluate
from corrcore._pulsed.equations import Equations
from corrcore._pulsed.matrices import joined
from corrcore._pulsed.shot import CURVE_FLOOR, Shot
from corrcore._pulsed.timeline import MOST_TERMS, NODES, TO_LEGENDRE, TO_POWERS, WEIGHTS, powers_of
from corrcore._pulsed.two_times import ORIGINS, Regression, TwoTimeEvolution
from corrcore._types import Array

_PAIRS = 512  # pairs of a delay and a step that are integrated at once, within the cache

# Takes the values at a step's nodes to a series of Chebyshev's polynomials, which is fast to sum.
_TO_SERIES = np.linalg.inv(chebvander(2 * NODES - 1, len(NODES) - 1))

_AT_NODES = powers_of(NODES - ORIGINS[:, None])  # as measured from each origin

Peaks = tuple[Array, Array]  # their values, and the z(T) of `_after_timeline`; a row for each kind


def histogram(
    shot: Shot, pair: Sequence[HierarchySensor], delays: Array, period: float | None
) -> Array:
    """Return the coincidences for a unit of delay, over N₁N₂. A `period` adds the other shots'."""
    # Each order of the sensors gives one sign of the delay. At τ = 0 the given order counts.
    orders = tuple(pair), tuple(pair[::-1])
    regressions = {order: _regression(shot, order, period is not None) for order in set(orders)}
    # The peak is at delays like the pulses' length or a lifetime, and sets the floor.
    pace = min(shot.emitter.rate, *(x.linewidth for x in pair))
    typical = np.outer([1, -1], [0, 1 / pace, shot.timeline.length / 8, period or 0])
    every = np.append(delays, typical)

    def compute(level: int, points: Array) -> Array:
        first, second = (counts(shot, [x], level)[0, 0] for x in pair)
        duration = shot.duration(pair, min(counts(shot, [x], 0)[0, 0] for x in pair), level)
        tau, found = every[points], {}
        for order, regression in regressions.items():
            evolution = TwoTimeEvolution(shot, regression, duration, level)
            if period is None:
                found[order] = _peaks(evolution, abs(tau))[0]
            else:
                found[order] = _train(evolution, tau, period)
        forwards, backwards = (found[order] for order in orders)
        total = np.where(tau >= 0, forwards[0], backwards[0])
        if period is not None:
            total += forwards[1] + backwards[2]
        return np.asarray(total / first / second)

    return shot.verified(compute, len(every), pair, pace, CURVE_FLOOR)[: len(delays)]


def _regression(shot: Shot, pair: Sequence[HierarchySensor], has_period: bool) -> Regression:
    """Return the systems for pairs in this order. With a period, the last observer reads F₁."""
    both, later = Equations(shot.emitter, pair), Equations(shot.emitter, pair[1:])
    labels = later.kept
    into_later = later.to_real @ later.blocks(labels).T
    observers = [into_later @ both.clicked(labels)]
    if has_period:
        observers += [into_later @ both.blocks(both.labels.with_first(EMPTY, labels)), both.flux()]
    second, _, flux = later.problem(shot.initial, later.flux())
    first = both.problem(shot.initial, joined(observers))
    return Regression(first, second, flux, kinds=2 if has_period else 1).pruned()


def _train(evolution: TwoTimeEvolution, tau: Array, period: float) -> Array:
    """Return three rows at the delays `tau`, which add up to the histogram of a train of shots.

    The last two are Σₙ of the peak of two shots at τ + n·period, and at −τ + n·period. The first is
    at |τ|, and puts the peak of one shot in the place of the term n = 0.
    """
    end, free = sum(step.length for step in evolution.steps), evolution.second.free
    # The least delay of each sum. One of exactly zero counts only in the first.
    first = np.array([tau % period, np.where(tau % period, -tau % period, period)])
    count = math.ceil(end / period)
    require_within("the number of delays by overlapping shots", count * len(tau), MAX_DELAYS)
    # Whatever the pulses leave, too large a sum is refused before the evolution through them.
    evolution.first.free.gramian_variables(np.ones(evolution.first.size), _own_and_flux(evolution))
    near = np.add.outer(period * np.arange(count), first)
    (one, two), (_, total) = _peaks(evolution, np.append(abs(tau), near))
    # The terms beyond the timeline are summed at once. Each round doubles their number.
    for doublings in range(math.ceil(math.log2(1 + evolution.duration / period))):
        total = total + free.evolve(total[None], period * 2**doublings)[0]
    far = free.observe(total, evolution.observer, abs(first.ravel() + period * count - end))
    sums = two[len(tau) :].reshape(near.shape).sum(axis=0) + far.reshape(first.shape)
    return np.vstack([(one - two)[: len(tau)], sums])


def _peaks(evolution: TwoTimeEvolution, delays: Array) -> Peaks:
    """Return each kind of peak at delays ≥ 0."""
    delays, places = np.unique(delays, return_inverse=True)
    values, shape = np.zeros((evolution.kinds, len(delays))), (1, evolution.kinds, len(NODES))
    # For each short step so far: the time since its start, its length, and the sources at its
    # nodes, in the basis. Those have the axes (step, kind, node, basis).
    ages, lengths, sources = np.empty(0), np.empty(0), np.empty((0, *shape[1:], 0))
    for step, series, origins, in_new_basis in evolution.readings():
        rank, earlier = sources.shape[-1], sources
        sources = apply_map(earlier, in_new_basis[:rank])
        if step.is_short:
            roots = np.sqrt(WEIGHTS * step.length)[:, None]
            read = evaluate(series, _AT_NODES[origins])[..., 0]
            own = read[rank:].reshape(*shape, len(NODES)) / roots
            fresh = in_new_basis[rank:].reshape(*shape, sources.shape[-1]) / roots
            ages, lengths = np.append(ages, 0), np.append(lengths, step.length)
            # The earlier steps from which some delay leads into this one, and then this one.
            firsts, stops = np.searchsorted(delays, [ages - lengths, ages + step.length])
            met = np.append(np.flatnonzero(firsts[:-1] < stops[:-1]), -1)
            pairs = np.concatenate([apply_map(earlier[met[:-1]], read[:rank]), own])
            values += _within_last_step(pairs, ages[met], lengths[met], delays)
            sources = np.concatenate([sources, fresh])
        ages = ages + step.length
    later, gathered = _after_timeline(evolution, sources, delays)
    return (values + later)[:, places], gathered


def _after_timeline(evolution: TwoTimeEvolution, sources: Array, delays: Array) -> Peaks:
    """Return the part of the peaks for which t + τ comes after the timeline's end T.

    Let z(τ) be the integral over t of all that is read at t + τ > T, and s(t) the source from t,
    evolved up to T. Then dz/dτ = Gz + s(T − τ), which runs through the steps backwards. `sources`
    has s in the basis, at the nodes of each short step.
    """
    free, observer, start, waiting = evolution.second.free, evolution.observer, 0.0, list(sources)
    state, values = _late_sources(evolution), np.zeros((evolution.kinds, len(delays)))
    for step in evolution.steps[::-1]:
        is_inside = (start <= delays) & (delays < start + step.length)
        since, start = delays[is_inside] - start, start + step.length
        if not step.is_short:
            values[:, is_inside] = [free.observe(x, observer, since)[:, 0] for x in state]
            state = free.evolve(state, step.length)
            continue
        series = np.zeros((MOST_TERMS, *state.T.shape))
        source = TO_POWERS.T @ (TO_LEGENDRE @ waiting.pop()[:, ::-1]) @ evolution.basis
        series[0], series[1 : len(NODES) + 1] = state.T, source.transpose(1, 2, 0)
        for n, (last, term) in enumerate(pairwise(series), start=1):
            term += free.generator @ last
            term *= step.length / n
        values[:, is_inside] = evaluate(observer[0] @ series, powers_of(since / step.length)).T
        state = series.sum(axis=0).T
    since = delays[delays >= start] - start
    values[:, delays >= start] = [free.observe(x, observer, since)[:, 0] for x in state]
    return values, state


def _late_sources(evolution: TwoTimeEvolution) -> Array:
    """Return z(0), the integral of each kind of source from the timeline's end to infinity."""
    first, state, size = evolution.first, evolution.state, evolution.second.size
    seen, totals = evolution.seen, np.zeros((evolution.kinds, size))
    totals[0, seen] = first.integral(state, evolution.sources[seen], evolution.level)
    if evolution.kinds == 2:
        products = first.free.gramian(state, _own_and_flux(evolution), evolution.duration)
        totals[1, seen] = products[-1, :-1]
    return totals


def _own_and_flux(evolution: TwoTimeEvolution) -> Map:
    """Return the observers of the two factors of the second kind of source, with F₁ last."""
    size = evolution.second.size
    return evolution.sources[np.append(size + evolution.seen, 2 * size)]


def _within_last_step(pairs: Array, ages: Array, lengths: Array, delays: Array) -> Array:
    """Return the part of the peaks for which t + τ lies in the last of some steps.

    Args:
        pairs: The integrand, with the axes (step of t, kind, node of t, node of t + τ).
        ages: The time from the start of each step to that of the last.
        lengths: Those of the steps.
        delays: In ascending order.
    """
    # List every step with every delay that can lead from it into the last step.
    firsts, stops = np.searchsorted(delays, [ages - lengths, ages + lengths[-1]])
    steps = np.repeat(np.arange(len(ages)), stops - firsts)
    which = np.arange(len(steps)) + (stops - np.cumsum(stops - firsts))[steps]
    total, tables = np.zeros((len(delays), pairs.shape[1])), _TO_SERIES @ pairs @ _TO_SERIES.T
    for n in range(0, len(steps), _PAIRS):
        step, delay = steps[n : n + _PAIRS], which[n : n + _PAIRS]
        lead = delays[delay] - ages[step]  # t + τ from its step's start, less t from its own
        low, high = np.maximum(-lead, 0), np.minimum(lengths[-1] - lead, lengths[step])
        t = low[:, None] + np.outer(high - low, NODES)
        fractions = np.array([t / lengths[step, None], (t + lead[:, None]) / lengths[-1]])
        early, late = np.ascontiguousarray(chebvander(2 * fractions - 1, len(NODES) - 1))
        moments = (early * np.outer(high - low, WEIGHTS)[..., None]).mT @ late
        np.add.at(total, delay, np.einsum("pkij,pij->pk", tables[step], moments))
    return total.T
