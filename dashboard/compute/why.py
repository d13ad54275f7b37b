"""The few terms that make a trace within a window of delays, and what makes its sides differ."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from corrcore import Sensor, Solver, Term
from corrcore.models import Model, Transition
from dashboard.arrays import Array
from dashboard.compute.accuracy import last_two_cached
from dashboard.compute.bench import Bench
from dashboard.compute.delays import GRID_POINTS, jitter_of, one_side, orders, samples_to_draw

FEWEST, MOST = 3, 5  # causes on each side

_CANDIDATES = 30  # of the library's first terms, among which the causes are chosen
_SLIGHT = 0.01  # of the first cause's importance, below which no more than FEWEST are listed
_UNSEEN = 1e-4  # of it, below which none is
_ALIKE = 0.005  # of the curve's height, within which its two sides count as the same
_LEADS, _AHEAD = 0.6, 1.5  # the least share of a leading term, and its factor over the next
_NO_PART = 0.05  # the share of the difference below which coherence is said to have none


@dataclass(frozen=True)
class Cause:
    """One term, or the filter's own terms where they cancel each other. The largest is first.

    Attributes:
        values: Their sum at the delays of its `Side`.
        level, rise: If it is a mode of the populations, the level after which it is named, and by
            how much that fills from a quarter of the term's time to the whole of it.
    """

    terms: tuple[Term, ...]
    values: Array
    level: str = ""
    rise: float = 0.0


@dataclass(frozen=True)
class Side:
    """The trace for one `sign` of the delay, at rising |τ|, with its causes by their importance.

    Attributes:
        rest: The most by which the trace differs from 1 and those causes together.
    """

    sign: int
    tau: Array
    total: Array
    causes: tuple[Cause, ...]
    rest: float


@dataclass(frozen=True)
class Difference:
    """What makes g²(τ) − g²(−τ), for τ up to a `reach`.

    Attributes:
        is_visible: Whether there is any to speak of.
        leader: The term that makes most of it, which both sides have, or None if none does. Any
            of the filters' terms stands for all of them.
        higher: The sign of the side that the leader raises above the other.
        has_coherence: Whether coherences make more than a twentieth of it.
    """

    reach: float
    is_visible: bool
    leader: Term | None = None
    higher: int = 0
    has_coherence: bool = False


def swings(term: Term) -> bool:
    """Return whether a term turns through over a radian before it fades, so that it shows beats."""
    return abs(term.frequency) > term.rate


def is_of_the_filter(term: Term) -> bool:
    """Return whether a term is the later filter's doing, and no mode of the emitter alone."""
    return term.kind in ("filter", "beat")


def is_population(term: Term) -> bool:
    """Return whether a term is a mode of the emitter that is mostly one level's population."""
    return not is_of_the_filter(term) and len(set(term.levels)) == 1


def is_coherence(term: Term) -> bool:
    """Return whether a term is a mode of the emitter that is mostly a coherence of two levels."""
    return not is_of_the_filter(term) and len(set(term.levels)) == 2


def terms_on(bench: Bench, sign: int) -> tuple[Term, ...]:
    """Return the terms of two photons, for one sign of the delay."""
    first, second = orders(bench)[sign]
    return _terms(bench.solver, bench.model, first, second)


def side_of(bench: Bench, sign: int, near: float, far: float, points: int) -> Side:
    """Return one side of the trace, with |τ| from `near` to `far` at so many `points` or more."""
    jitter = jitter_of(bench.snapshot)
    trace = one_side(bench.solver, orders(bench)[sign], near, far, points, jitter)
    kept = samples_to_draw(trace.tau, [trace.total])
    tau, total, terms = trace.tau[kept], trace.total[kept], terms_on(bench, sign)[:_CANDIDATES]
    causes = _with_filter_joined([Cause((x,), np.asarray(x.at(tau, jitter=jitter))) for x in terms])
    causes.sort(key=lambda cause: -_importance(cause.values))
    first = _importance(causes[0].values) if causes else 0
    is_alone = sum(is_population(x) for x in terms) == 1
    listed = [
        _with_level(bench, sign, cause, is_alone)
        for n, cause in enumerate(causes[:MOST])
        if _importance(cause.values) > first * (_UNSEEN if n < FEWEST else _SLIGHT)
    ]
    rest = abs(total - 1 - sum(cause.values for cause in listed)).max()
    return Side(sign, tau, total, tuple(listed), float(rest))


def difference_of(bench: Bench, reach: float) -> Difference:
    """Return what makes the sides differ. A term's share is its projection on the difference."""
    jitter = jitter_of(bench.snapshot)
    ahead = one_side(bench.solver, orders(bench)[1], 0.0, reach, GRID_POINTS // 2, jitter)
    tau, weights = ahead.tau, np.gradient(ahead.tau)
    parts, examples = defaultdict[Hashable, Array](lambda: 0 * tau), dict[Hashable, Term]()
    for sign in 1, -1:
        for term in terms_on(bench, sign)[:_CANDIDATES]:
            spilled = term.at(-tau, jitter=jitter) if jitter else 0  # onto the other side
            parts[_identity(term)] += sign * (term.at(tau, jitter=jitter) - spilled)
            examples.setdefault(_identity(term), term)
    whole = sum(parts.values(), 0 * tau)
    if abs(whole).max() <= _ALIKE * ahead.total.max():
        return Difference(reach, is_visible=False)
    shares = {key: weights @ (x * whole) / (weights @ whole**2) for key, x in parts.items()}
    best, *others = sorted(shares, key=lambda key: -shares[key])
    leads = shares[best] >= max([_LEADS, *(_AHEAD * shares[key] for key in others)])
    of_coherences = sum(abs(x) for key, x in shares.items() if is_coherence(examples[key]))
    higher = 1 if weights @ parts[best] > 0 else -1
    return Difference(
        reach, True, examples[best] if leads else None, higher, bool(of_coherences > _NO_PART)
    )


def term_numbers(bench: Bench) -> dict[str, Any]:
    """Return the readout's numbers that come from the terms, by their names.

    They are the size and the time of the leading term at τ > 0, and the size of the largest swing
    of a coherence on either side.
    """
    ahead, behind = terms_on(bench, 1), terms_on(bench, -1)
    swinging = (x for x in (*ahead, *behind) if is_coherence(x) and swings(x))
    return {
        "term_size": size_of(ahead[0]) if ahead else 0.0,
        "term_time": ahead[0].time if ahead else math.nan,
        "coherence": max((abs(x.amplitude) for x in swinging), default=0.0),
    }


def size_of(term: Term) -> float:
    """Return the most by which a term moves g². A cluster may start at 0, and peak later."""
    return float(np.abs(term.at(np.linspace(0, 3 * min(term.time, term.period), 61))).max())


@last_two_cached
def _terms(solver: Solver, model: Model, first: Sensor, second: Sensor) -> tuple[Term, ...]:
    """Return a pair's terms. They are cached, since the card and the readout both want them."""
    return solver.terms(first, second, model.eigenstates())


def _importance(values: Array) -> float:
    """Return how much of a curve some values make: their mean size, and all their ups and downs.

    The second part lets a small, quick ripple count, since the eye finds it first.
    """
    return float(abs(values).mean() + abs(np.diff(values)).sum())


def _with_filter_joined(causes: Sequence[Cause]) -> list[Cause]:
    """Return the causes with the filter's steady ones as one, if those mostly cancel."""
    own = [x for x in causes if is_of_the_filter(x.terms[0]) and not swings(x.terms[0])]
    if len(own) < 2:
        return list(causes)
    joined = Cause(tuple(x.terms[0] for x in own), np.sum([x.values for x in own], axis=0))
    if _importance(joined.values) > 0.7 * max(_importance(x.values) for x in own):
        return list(causes)
    return [joined, *(x for x in causes if x.terms[0] not in joined.terms)]


def _with_level(bench: Bench, sign: int, cause: Cause, is_alone: bool) -> Cause:
    """Return a cause on one side with its `level` and `rise`, if it is a mode of the populations.

    One that `is_alone` moves every level, so it is named after the one that the later counter sees.
    """
    term, states = cause.terms[0], bench.model.eigenstates()
    if not is_population(term) or term.levels[0] not in states:
        return cause
    level = (is_alone and _level_seen(bench, 2 if sign > 0 else 1)) or term.levels[0]
    early, late = bench.solver.state_after(orders(bench)[sign][0], tau=[term.time / 4, term.time])
    vector = np.ravel(states[level])
    return replace(cause, level=level, rise=float((vector.conj() @ (late - early) @ vector).real))


def _level_seen(bench: Bench, n: int) -> str:
    """Return the level whose line gives counter n the most light, or "" if it has no line."""
    sensor = bench.filter(n).sensor

    def light(line: Transition) -> float:
        detuning = 2 * (float(sensor.frequency) - line.frequency) / (sensor.linewidth + line.width)
        share = 1 / (1 + detuning**2) / (1 + line.width / sensor.linewidth)
        return line.strength * (1 - share if sensor.shape == "notch" else share)

    return max(bench.lines(n), key=light).upper if bench.lines(n) else ""


def _identity(term: Term) -> Hashable:
    """Return what the same mode has in common on both sides. The filters' terms are all one."""
    return "filters" if is_of_the_filter(term) else f"{term.rate:.5g} {term.frequency:.5g}"
