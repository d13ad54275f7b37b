"""x·exp(Gt) by Taylor's series, in many short steps or by repeated squaring.

Both take only sums and products, so they need no eigenvectors, and small elements keep their
relative accuracy.
"""

import math
import threading
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy import sparse

from corrcore._cache import cached
from corrcore._limits import CHUNK, MAX_EVOLUTION_SECONDS
from corrcore._linear.arithmetic import maps
from corrcore._linear.arithmetic.extended import as_numbers, rounded
from corrcore._linear.arithmetic.maps import CALL_SECONDS, FLOP_SECONDS, Map
from corrcore._progress import track
from corrcore._types import Array, Numbers

HOPEFUL_SECONDS = 20  # spent on steps, in case a curve settles long before its last time
_LARGEST_SQUARED = 5000  # elements, whose square takes 400 MB
_HALVINGS = 3  # of a step before it is squared, since squaring magnifies what a series cancels
_NODES, _WEIGHTS = leggauss(16)

# The norm of G times one step, and the terms that its series then needs. Long steps take fewer
# products in all. Short ones suit a small G, which soon turns to squaring.
_LONG_STEP, _SHORT_STEP, _EXTENDED_STEP = (8, 44), (2, 24), (2, 38)


def seconds_to_evolve(size: int, product: float, steps: float) -> tuple[float, float]:
    """Return the estimated time by steps and by squaring, if one `product` takes so long."""
    stepping = (1 + steps) * _LONG_STEP[1] * product
    squaring = (_HALVINGS + math.log2(2 + steps)) * (8 * size**3 * FLOP_SECONDS + CALL_SECONDS)
    squaring += _SHORT_STEP[1] * (product + size * (product - CALL_SECONDS))
    return stepping, squaring if size <= _LARGEST_SQUARED else math.inf


class _Exponential(NamedTuple):
    """exp(Gt) = diag(`phases`) + `rest`, where a phase is exp(i Im G_ii t), or 0 once it decays.

    Kept apart from the phases, whose modulus is exactly 1, the effect of a slow rate is not rounded
    away beside fast rates and frequencies.
    """

    angles: Array  # the logarithms of the phases
    phases: Array
    rest: Numbers

    def apply(self, rows: Numbers) -> Numbers:
        return rows * self.phases + rows @ self.rest

    def squared(self) -> "_Exponential":
        """Return the exponential for twice the time."""
        rest = self.rest @ self.rest + self.rest * (self.phases + self.phases[:, None])
        phases = np.where(self.phases != 0, np.exp(2 * self.angles), 0)
        decayed = np.where(abs(phases + rounded(rest).diagonal()) < 0.5, phases, 0)
        return _Exponential(2 * self.angles, phases - decayed, rest + np.diag(decayed))


class TaylorPropagator:
    """Evolves rows by dx/dt = xG, for a constant G, in units of its `step`.

    Args:
        stretch: A factor on the length of the step, which changes only the rounding errors.
        has_steady_state: Whether G is known to have exactly one eigenvalue of zero.
        diagonal_blocks: Those of a block-triangular G. They alone set the length of a step.
    """

    def __init__(
        self,
        generator: Map,
        is_extended: bool = False,
        stretch: float = 1,
        has_steady_state: bool = False,
        diagonal_blocks: Map = None,
    ) -> None:
        self.size, self._is_extended = generator.shape[0], is_extended
        blocks = generator if diagonal_blocks is None else diagonal_blocks
        if self.size <= maps.ALWAYS_DENSE:
            generator, blocks = (self._identity() @ x for x in (generator, blocks))
        self._generator, self._centre, self._transposed = generator, 0.0, None
        reach, self.terms_in_step = _EXTENDED_STEP if is_extended else _SHORT_STEP
        if sparse.issparse(generator):
            # A series about the middle of the decay rates can take steps twice as long.
            rates, (reach, self.terms_in_step) = generator.diagonal().real, _LONG_STEP
            self._centre = (rates.min() + rates.max()) / 2
            middle = self._centre * sparse.eye_array(self.size)
            blocks, self._transposed = blocks - middle, sparse.csr_array(generator.T - middle)
        norm = max(maps.norm_of(blocks, is_extended), abs(self._centre), 1e-100)
        self.step, self._has_steady_state = stretch * reach / norm, has_steady_state

    def seconds(self, time: float, count: int = 1) -> tuple[float, float]:
        """Return the estimated cost by steps and by squaring, of `count` times up to this one."""
        factor = maps.EXTENDED_COST if self._is_extended else 1
        product, steps = (
            max(maps.seconds_of(self._generator) / factor, CALL_SECONDS),
            time / self.step,
        )
        stepping, squaring = seconds_to_evolve(self.size, product, steps)
        each = 4 * self.size**2 * FLOP_SECONDS * math.log2(2 + steps)
        squaring += min(count, steps) * (each + self.terms_in_step * (product - CALL_SECONDS))
        return stepping * factor, squaring * factor

    def require_feasible(self, seconds: float, time: float) -> None:
        """Refuse an evolution over a time if it would take this many seconds, and that is long."""
        if seconds > MAX_EVOLUTION_SECONDS:
            raise ValueError(
                f"the evolution must finish within minutes, but takes {time / self.step:.3g} "
                f"steps on {self.size} elements: use fewer sensors, fewer states or shorter delays"
            )

    def evolve(self, rows: Numbers, time: float) -> Numbers:
        """Return rows·exp(G·time), for a two-dimensional array of rows."""
        (stepping, squaring), (steps, fraction) = self.seconds(time), divmod(time / self.step, 1)
        self.require_feasible(min(stepping, squaring), time)
        if squaring < stepping:
            rows, steps = self.leap(rows, np.full(rows.shape[0], steps)), 0
        for _ in track(range(int(steps))):
            rows = self.advance(rows)[0]
        return self.advance(rows, fraction)[0]

    def advance(
        self, rows: Numbers, fraction: float = 1, columns: Map = None
    ) -> tuple[Numbers, list[Array]]:
        """Return the rows a fraction of a step later, and Re term·columns for each term."""
        total, products = 0, []
        for term in self._terms(rows, fraction * self.step):
            total = total + term
            if columns is not None:
                products.append(rounded(term @ columns).real)
        return total * np.exp(self._centre * fraction * self.step), products

    def weights(self, fractions: Array) -> Array:
        """Return the weight of each term of a whole step, with a row for each fraction of it."""
        powers = np.vander(fractions, self.terms_in_step, increasing=True)
        return np.asarray(powers * np.exp(self._centre * self.step * fractions)[:, None])

    def leap(self, rows: Numbers, counts: Array) -> Numbers:
        """Return each row after its own count of steps, by repeated squaring."""
        rows, settled_for = rows[np.arange(len(counts))], 0
        for doublings in track(range(math.frexp(counts.max())[1])):
            exponential = self._exponential(doublings)
            # Once all other modes have gone, more squaring would only magnify rounding.
            surviving = exponential.phases.sum() + rounded(exponential.rest).trace()
            # The trace of exp(Gt) is then 1. A few more doublings remove what is left of them.
            if self._has_steady_state and abs(surviving - 1) < 1e-3:
                settled_for += 1
            is_due = counts > 0 if settled_for > 6 else counts % 2 == 1
            rows[is_due], counts = exponential.apply(rows[is_due]), counts // 2
            if settled_for > 6:
                break
        return rows

    def gramian(self, row: Array, time: float) -> Array:
        """Return ∫ x(t)ᵀ x(t)* dt from x(0) = `row`, up to at least this time."""
        (stepping, squaring), steps = self.seconds(time), max(1, math.ceil(time / self.step))
        stepping += steps * 256 * self.size**2 * FLOP_SECONDS
        self.require_feasible(min(stepping, 3 * squaring), time)
        doublings = 0 if stepping < 3 * squaring else (steps - 1).bit_length()
        at_nodes = self.weights((_NODES + 1) / 2) * np.sqrt(_WEIGHTS * self.step / 2)[:, None]
        total, samples = np.zeros(()), list[Array]()
        for left in track(range(1 if doublings else steps)[::-1]):
            terms = np.concatenate(list(self._terms(row.reshape(1, -1), self.step)))
            samples, row = [*samples, *(at_nodes @ terms)], self.weights(np.ones(1)) @ terms
            if left % 64 == 0:  # one product for many steps, since each makes a whole matrix
                total, samples = np.transpose(samples) @ np.conj(samples) + total, []
        for exponential in map(self._exponential, track(range(doublings))):
            total = total + exponential.apply(exponential.apply(total.conj()).conj().T).T
        return total

    def _terms(self, rows: Numbers, time: float) -> Iterator[Numbers]:
        """Yield the terms of the series of rows·exp((G − centre)·time)."""
        yield rows
        for order in range(1, self.terms_in_step):
            if self._transposed is None:
                rows = rows @ self._generator * (as_numbers(time, self._is_extended) / order)
            else:  # SciPy would transpose G anew for every product
                rows = (self._transposed @ rows.T).T * (time / order)
            yield rows

    @cached(keep=CHUNK, weigh=lambda exponential: min(CHUNK, len(exponential.angles) ** 2))
    def _exponential(self, doublings: int) -> _Exponential:
        """Return exp(Gt) for 2 ** `doublings` steps. It is cached, since the next is its square."""
        if doublings > -_HALVINGS:
            return self._exponential(doublings - 1).squared()
        time = self.step * 2.0**doublings
        whole = self._identity() @ self._generator * time
        # The phases of doubles would spoil extended precision, which can do without them.
        angles = (
            np.zeros(self.size) if self._is_extended else whole.diagonal() - whole.real.diagonal()
        )
        # The series of exp(Gt), less that of the phases term by term.
        term = rest = first = whole - np.diag(angles)
        phase_term = angles
        for order in range(2, self.terms_in_step // 2 + 4):
            term = (term @ self._generator * time + first * phase_term[:, None]) / order
            phase_term, rest = phase_term * angles / order, rest + term
        return _Exponential(angles, np.exp(angles), rest)

    def _identity(self) -> Numbers:
        return as_numbers(np.eye(self.size), self._is_extended)


class TaylorCurve:
    """Re row·exp(Gt)·columns as a function of time. It keeps the steps that it has taken.

    If the row is known to end up along a `limit`, the steps stop once it is there within `slack`.
    """

    def __init__(
        self,
        propagator: TaylorPropagator,
        row: Numbers,
        columns: Map,
        limit: Array | None = None,
        slack: float = 0,
    ) -> None:
        self._propagator, self._columns = propagator, columns
        self._start, self._limit, self._slack = row.reshape(1, -1), limit, slack
        # The polynomial of each step so far, and the row after the last of them.
        self._steps: list[Array] = []
        self._end, self._has_settled, self._lock = self._start, False, threading.Lock()

    def __call__(self, times: Array) -> Array:
        """Return one row for each time ≥ 0, with a value for each column."""
        with self._lock:
            is_stepped = self._take_steps(float(times.max()), len(times))
        propagator, values = self._propagator, np.empty((len(times), self._columns.shape[1]))
        counts, fractions = np.divmod(times / propagator.step, 1)
        if is_stepped:
            last = len(self._steps) - 1
            counts, fractions = np.minimum(counts, last), np.where(counts > last, 1, fractions)
        held = len(times) * (4 * propagator.size + 2 * propagator.terms_in_step * values.shape[1])
        for some in track(np.array_split(np.argsort(counts), min(len(times), 1 + held // CHUNK))):
            distinct, place = np.unique(counts[some], return_inverse=True)
            if is_stepped:
                polynomials = np.array([self._steps[int(count)] for count in distinct])
            else:
                rows = propagator.leap(self._start[np.zeros(len(distinct), int)], distinct)
                polynomials = np.stack(propagator.advance(rows, 1, self._columns)[1], axis=1)
            values[some] = (propagator.weights(fractions[some])[:, None] @ polynomials[place])[:, 0]
        return values

    def settles_soon(self, time: float) -> bool:
        """Return whether the row reaches its limit in the steps that `HOPEFUL_SECONDS` allow."""
        with self._lock:
            self._take_steps(time * min(1, HOPEFUL_SECONDS / self._propagator.seconds(time)[0]), 1)
        return self._has_settled

    def _take_steps(self, time: float, count: int) -> bool:
        """Step towards a time unless squaring is cheaper, and return whether it was reached.

        `count` is the number of times that are wanted, on which the cost of squaring depends.
        """
        propagator = self._propagator
        (stepping, squaring), needed = propagator.seconds(time, count), 1 + time // propagator.step
        steps, each = needed, stepping / needed
        if (needed - len(self._steps)) * each > min(squaring, MAX_EVOLUTION_SECONDS):
            steps = 0 if self._limit is None else min(squaring / 4, HOPEFUL_SECONDS) / each
        for _ in track(range(len(self._steps), int(steps))):
            if self._has_settled:
                break
            self._end, products = propagator.advance(self._end, 1, self._columns)
            self._steps.append(np.concatenate(products))
            self._has_settled = self._limit is not None and self._is_along(self._limit)
        is_reached = self._has_settled or len(self._steps) >= needed
        if not is_reached:
            propagator.require_feasible(squaring, time)
        return is_reached

    def _is_along(self, limit: Array) -> bool:
        """Return whether the latest row is a multiple of `limit`, or has decayed to nothing."""
        row, largest = rounded(self._end)[0], np.argmax(limit)
        expected = limit * row[largest] / (limit[largest] or 1)
        allowed = self._slack * abs(expected).max() + 1e-30 * abs(rounded(self._start)).max()
        return bool(abs(row - expected).max() <= allowed)
