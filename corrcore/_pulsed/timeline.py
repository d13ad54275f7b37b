"""Steps of time, on each of which every envelope is a polynomial."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.special import comb

from corrcore._cache import cached
from corrcore._limits import MAX_PULSED_STEPS, require_within
from corrcore._types import Array

# Gauss's nodes and weights on a step of unit length.
_ROOTS, _WEIGHTS = legendre.leggauss(16)
NODES, WEIGHTS = (_ROOTS + 1) / 2, _WEIGHTS / 2

# Takes the values at the nodes to the coefficients of Legendre's polynomials.
TO_LEGENDRE = np.linalg.inv(legendre.legvander(_ROOTS, len(NODES) - 1))

REACH = 8  # the norm of G times one step, over which a series cancels up to three digits
MOST_TERMS = 48  # of a step's Taylor series

# Of an envelope's polynomial. A higher degree would lose digits in the powers of time.
POWERS = np.arange(13)
_BINOMIALS, _SUBTRACTED = comb(POWERS[:, None], POWERS), POWERS[:, None] - POWERS

# Takes the coefficients of Legendre's polynomials to those of the powers of the fraction of a step.
_N, _K = np.indices(TO_LEGENDRE.shape)
TO_POWERS = (-1.0) ** (_N + _K) * comb(_N, _K) * comb(_N + _K, _K)

_PROBES = np.linspace(1e-9, 1 - 1e-9, 9)  # fractions of a piece, from one end to the other
_RADII = np.geomspace(1e-5, 10, 60)  # likewise, in the complex plane
_INTEGRALS = _RADII ** (POWERS[:, None] + 1) / (POWERS[:, None] + 1)  # of each power, up to those


def powers_of(fractions: Array) -> Array:
    """Return the powers that a Taylor series takes of some fractions of a step, on a last axis."""
    powers = np.vander(fractions.ravel(), MOST_TERMS, increasing=True)
    return powers.reshape(*fractions.shape, MOST_TERMS)


def expansions_about(fractions: Array) -> Array:
    """Return, for each fraction of a step, the matrix that expands an envelope about it."""
    return np.asarray(_BINOMIALS * powers_of(fractions)[:, : len(POWERS)][:, _SUBTRACTED])


_ABOUT_PROBES = expansions_about(_PROBES)


@dataclass(frozen=True)
class Drive:
    """The term (f(t)·operator† + h.c.)/2 of the Hamiltonian.

    Attributes:
        envelope: f, against the time since the `origin`. A short pulse far from zero so keeps its
            digits.
        start: When it starts, from the origin.
        stop: When it stops, likewise.
        samples: How many even samples must find every feature of the envelope.
        slack: The angle by which a polynomial in the envelope's place may turn a state too far.
    """

    envelope: Callable[[Array], Array]
    origin: Fraction
    start: float
    stop: float
    operator: Array
    samples: int
    slack: float

    @cached()
    def sampled(self) -> tuple[Array, Array]:
        """Return the times of the even samples, and the envelope there."""
        times = np.linspace(self.start, self.stop, 2 * self.samples + 1)[1::2]
        return times, self.envelope(times)

    def quadratures(self) -> Iterator[tuple[Callable[[Array], Array], Array]]:
        """Yield `np.real` and `np.imag`, if f has that part, with the Hamiltonian it multiplies."""
        lowering, raising = self.operator / 2, self.operator.conj().T / 2
        if self.sampled()[1].real.any():
            yield np.real, raising + lowering
        if self.sampled()[1].imag.any():
            yield np.imag, 1j * (raising - lowering)

    def strength(self) -> float:
        """Return the norm of the operator."""
        return float(abs(self.operator).sum(axis=0).max()) or 1.0

    def area(self) -> float:
        """Return the largest angle by which it can turn a state."""
        return float(abs(self.sampled()[1]).mean() * (self.stop - self.start) * self.strength())

    def allowed_error(self, level: int) -> float:
        """Return the bound on a polynomial's error times its length. It is less if f is weak."""
        return self.slack * 0.1**level * min(1, self.area()) / self.strength()

    def edges(self, level: int) -> list[Fraction]:
        """Return times between which a polynomial fits the envelope, more closely at each level."""
        waiting = list(pairwise(np.linspace(self.start, self.stop, 2 * level + 2).tolist()))
        edges, slack = [self.stop], self.allowed_error(level)
        while waiting:
            start, stop = waiting.pop()
            if self._is_polynomial(start, stop, slack):
                edges.append(start)
            else:
                waiting += pairwise([start, (start + stop) / 2, stop])
            require_within("the number of steps under an envelope", len(edges), MAX_PULSED_STEPS)
        return [self.origin + Fraction(edge) for edge in edges]

    def fitted(self, starts: Array, lengths: Array) -> Array:
        """Return the Legendre coefficients of the envelope, with a row for each piece of time."""
        times = starts[:, None] + lengths[:, None] * NODES
        values = self.envelope(times.ravel()).reshape(times.shape)
        return np.asarray(values @ TO_LEGENDRE[: len(POWERS)].T)

    def _is_polynomial(self, start: float, stop: float, slack: float) -> bool:
        """Return whether the fit between two times meets the samples, and some further points."""
        (times, values), length = self.sampled(), stop - start
        inside, further = slice(*np.searchsorted(times, [start, stop])), start + length * _PROBES
        [series] = self.fitted(np.array([start]), np.array([length]))
        fit = legendre.legval(2 * (np.append(times[inside], further) - start) / length - 1, series)
        error = abs(fit - np.append(values[inside], self.envelope(further))).max()
        return bool(error * length <= max(slack, 1e-13 * max(-start, stop) * abs(series).max()))


class Step(NamedTuple):
    """A stretch of time. One with no `operators` lies in a gap between pulses.

    Attributes:
        start: Its start, from that of the timeline.
        is_short: Whether one Taylor series covers it. Only a gap may be longer.
        operators: The indices of the `Timeline.hamiltonians` that act in it.
        envelopes: For each of those, the coefficients of the powers of the fraction of the step.
    """

    start: float
    length: float
    is_short: bool = False
    operators: tuple[int, ...] = ()
    envelopes: Array = np.empty((0, len(POWERS)))

    def split(self, count: int) -> list["Step"]:
        """Return this many equal steps that cover it, and that count as short."""
        parts = self.envelopes @ expansions_about(np.arange(count) / count)
        parts *= float(count) ** -POWERS
        start, h = self.start, self.length / count
        return [Step(start + n * h, h, True, self.operators, x) for n, x in enumerate(parts)]


class Timeline:
    """The time from `begin` to `end`, cut wherever the polynomial of some envelope changes.

    Attributes:
        hamiltonians: The distinct operators that the envelopes' real and imaginary parts multiply.
        area: That of all the drives together.
    """

    def __init__(self, drives: Sequence[Drive], begin: Fraction, end: Fraction) -> None:
        self.drives, self.begin, self.end, self.length = drives, begin, end, float(end - begin)
        self._distinct = {x.tobytes(): x for drive in drives for _, x in drive.quadratures()}
        self.hamiltonians, self.area = [*self._distinct.values()], sum(x.area() for x in drives)

    @cached()
    def pieces(self, level: int) -> list[Step]:
        """Return the longest steps that the envelopes allow. Each `level` has other, finer ones."""
        own = [[min(max(x, self.begin), self.end) for x in d.edges(level)] for d in self.drives]
        edges = sorted({self.begin, self.end}.union(*own))
        places = {edge: n for n, edge in enumerate(edges)}
        lengths = np.array([float(stop - start) for start, stop in pairwise(edges)])
        envelopes = np.zeros((len(lengths), len(self.hamiltonians), len(POWERS)))
        for drive, its_edges in zip(self.drives, own, strict=True):
            covered = range(places[min(its_edges)], places[max(its_edges)])
            starts = np.array([float(edges[n] - drive.origin) for n in covered])
            series = drive.fitted(starts, lengths[covered])
            # A lower degree makes a shorter Taylor series, and often does as well.
            highest_first = abs(series[:, :0:-1]) * lengths[covered, None]
            is_needed = np.logical_or.accumulate(highest_first > drive.allowed_error(level) / 10, 1)
            series[:, :0:-1][~is_needed] = 0
            series = series @ TO_POWERS[: len(POWERS), : len(POWERS)]
            for part, hamiltonian in drive.quadratures():
                envelopes[covered, [*self._distinct].index(hamiltonian.tobytes())] += part(series)
        pieces = []
        for edge, length, rows in zip(edges, lengths.tolist(), envelopes, strict=False):
            acting = np.flatnonzero(rows.any(axis=1))
            pieces.append(Step(float(edge - self.begin), length, False, (*acting,), rows[acting]))
        return pieces

    def steps(self, level: int, norms: Array, tolerance: float, resolved: float = 0) -> list[Step]:
        """Return steps that are short enough for Taylor's series, and gaps.

        Args:
            norms: That of G with no drive, and then that of each drive operator's part.
            tolerance: The relative size that the last term of a series may have.
            resolved: For how long each gap is cut into such steps too. The rest is one step.
        """
        steps, reach = list[Step](), REACH * 0.75**level
        for number, piece in enumerate(self.pieces(level)):
            short = piece
            if not piece.operators and norms[0] * (piece.length - resolved) > reach:
                short = Step(piece.start, resolved)
            # A gap has no envelope to keep its steps short, as reading between their nodes needs.
            count = _number_of_steps(
                short, norms, reach if piece.operators else 0.6 * reach, tolerance
            )
            if len(steps) + count > MAX_PULSED_STEPS:
                raise ValueError(
                    f"the pulses must be resolved by at most {MAX_PULSED_STEPS:,} steps, but need "
                    "more: write the emitter in the frame of its laser, or use narrower filters "
                    "and scans"
                )
            if short is piece:
                steps += self._split(level, number, count) if piece.length else []
            else:
                steps += short.split(count) if resolved else []
                steps.append(Step(piece.start + resolved, piece.length - resolved))
        return steps

    @cached(keep=MAX_PULSED_STEPS, weigh=len)
    def _split(self, level: int, number: int, count: int) -> list[Step]:
        """Return one of a level's pieces as so many steps. Most results of a shot want the same."""
        return self.pieces(level)[number].split(count)


def _number_of_steps(piece: Step, norms: Array, reach: float, tolerance: float) -> int:
    """Return into how many steps a piece must be cut, for the arguments of `Timeline.steps`."""
    # The coefficients of a polynomial that bounds ‖G‖·length around each probe.
    bounds = norms[1:][list(piece.operators)] @ abs(piece.envelopes @ _ABOUT_PROBES) * piece.length
    bounds[:, 0] += norms[0] * piece.length
    # By Cauchy's estimate, term n of a solution is below exp(∫‖G‖ dt up to r) / rⁿ for any r.
    logarithms = (bounds @ _INTEGRALS - math.log(tolerance)) / MOST_TERMS - np.log(_RADII)
    converging = math.exp(min(logarithms.min(axis=1).max(), 100))
    return math.ceil(max(bounds[:, 0].max() / reach, converging))
