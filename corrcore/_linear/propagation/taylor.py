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
from corrcore._linear.arithmetic.extended import as_numbers, rounded
from corrcore._linear.arithmetic.maps import (
    ALWAYS_DENSE,
    CALL_SECONDS,
    FLOP_SECONDS,
    Map,
    norm_of,
    seconds_of,
)
from corrcore._progress import track
from corrcore._types import Array, Numbers

_LARGEST_SQUARED = 5000  # elements, whose square takes 400 MB
HOPEFUL_SECONDS = 20  # spent on steps, in case a curve settles long before its last time

# The norm of G times one step, and the terms that its series then needs. Long steps take fewer
# products in all, and short ones cancel less, which squaring would magnify.
_LONG_STEP, _SHORT_STEP, _EXTENDED_STEP = (8, 44), (2, 24), (2, 38)

_GAUSS = leggauss(16)


def seconds_to_evolve(size: int, product: float, norm: float, time: float) -> tuple[float, float]:
    """Return the estimated time by steps and by squaring, if one `product` takes so long."""
    stepping = (1 + norm * time / _LONG_STEP[0]) * _LONG_STEP[1] * product
    if size > _LARGEST_SQUARED:
        return stepping, math.inf
    squaring = math.log2(2 + norm * time) * (8 * size**3 * FLOP_SECONDS + CALL_SECONDS)
    return stepping, squaring + _SHORT_STEP[1] * (product + size * (product - CALL_SECONDS))


class _Series:
    """Taylor's series of exp(G·step), in `count` terms. It is taken about G = `centre`."""

    def __init__(self, generator: Map, step: float, count: int, centre: float = 0) -> None:
        self.step, self.count, self._centre = step, count, centre * step
        self._generator, self._transposed = generator, None
        if sparse.issparse(generator):  # SciPy would transpose it anew for every product
            shifted = generator.T - centre * sparse.eye_array(generator.shape[0])
            self._transposed = sparse.csr_array(shifted * step)

    def terms(self, rows: Numbers) -> Iterator[Numbers]:
        """Yield the coefficient of each power of the fraction of a step."""
        yield rows
        for order in range(1, self.count):
            rows = self.times_step(rows) / order
            yield rows

    def times_step(self, rows: Numbers) -> Numbers:
        """Return rows·(G − centre)·step."""
        if self._transposed is None:
            return rows @ self._generator * self.step
        return (self._transposed @ rows.T).T

    def weights(self, fractions: Array) -> Array:
        """Return the weight of each term, with a row for each fraction of a step."""
        powers = np.vander(fractions, self.count, increasing=True)
        return np.asarray(powers * np.exp(self._centre * fractions)[:, None])

    def advance(self, rows: Numbers, columns: Map = None) -> tuple[Numbers, Array]:
        """Return the rows a step later, and the real products of each term with any columns."""
        total, products = 0, []
        for term in self.terms(rows):
            total = total + term
            if columns is not None:
                products.append(rounded(term @ columns).real)
        return total * np.exp(self._centre), np.stack(products, axis=1) if products else np.empty(0)

    def advance_by(self, rows: Numbers, fraction: float) -> Numbers:
        """Return the rows a fraction of a step later."""
        total = 0
        for term in reversed(list(self.terms(rows))):
            total = total * fraction + term
        return total * np.exp(self._centre * fraction)


class _Exponential(NamedTuple):
    """exp(Gt) = diag(`phases`) + `rest`, where `phases` is exp(i·`angles`), or 0 once it has decayed.

    The angles are Im G_ii·t. Kept apart from their phases, whose modulus is exactly 1, the effect of
    a slow rate is not rounded away beside fast rates and frequencies.
    """

    angles: Array
    phases: Array
    rest: Numbers

    def apply(self, rows: Numbers) -> Numbers:
        return rows * self.phases + rows @ self.rest

    def squared(self) -> "_Exponential":
        rest = self.rest @ self.rest + self.rest * (self.phases + self.phases[:, None])
        phases = np.where(self.phases != 0, _phases(2 * self.angles), 0)
        decayed = np.where(abs(phases + rounded(rest).diagonal()) < 0.5, phases, 0)
        if decayed.any():
            rest = rest + np.diag(decayed)
        return _Exponential(2 * self.angles, phases - decayed, rest)


def _phases(angles: Array) -> Array:
    return np.exp(1j * angles) if angles.any() else np.ones(len(angles))


class TaylorPropagator:
    """Evolves rows by dx/dt = xG, for a constant G.

    Args:
        stretch: A factor on the length of the steps, which changes only the rounding errors.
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
        self._has_steady_state = has_steady_state
        blocks = generator if diagonal_blocks is None else diagonal_blocks
        if self.size <= ALWAYS_DENSE:
            generator, blocks = (self._identity() @ x for x in (generator, blocks))
        norm = norm_of(blocks, is_extended) or 1e-100
        reach, count = _EXTENDED_STEP if is_extended else _SHORT_STEP
        self.short = _Series(generator, stretch * reach * 2.0 ** -math.frexp(norm)[1], count)
        self.long, self._product = self.short, seconds_of(generator)
        if sparse.issparse(generator):
            rates = generator.diagonal().real
            centre = (rates.min() + rates.max()) / 2
            norm = norm_of(blocks - centre * sparse.eye_array(self.size)) or norm
            self.long = _Series(generator, stretch * _LONG_STEP[0] / norm, _LONG_STEP[1], centre)
        self.step_seconds = self.long.count * self._product

    def seconds(self, time: float, count: int = 1) -> tuple[float, float]:
        """Return the estimated cost by steps and by squaring, to reach `count` times up to this."""
        steps = 1 + time / self.long.step
        squaring = seconds_to_evolve(self.size, self._product, 1 / self.short.step, time)[1]
        each = 4 * self.size**2 * FLOP_SECONDS * math.log2(1 + steps)
        each += self.short.count * (self._product - CALL_SECONDS)
        squaring += min(count, 4 * steps) * each
        return steps * self.step_seconds, squaring * (10 if self._is_extended else 1)

    def require_feasible(self, seconds: float, time: float) -> None:
        """Refuse an evolution that would take this many seconds, if that is too long."""
        if seconds > MAX_EVOLUTION_SECONDS:
            raise ValueError(
                f"the evolution must finish within minutes, but takes {time / self.long.step:.3g} "
                f"steps on {self.size} elements: use fewer sensors, fewer states or shorter delays"
            )

    def evolve(self, rows: Numbers, time: float) -> Numbers:
        """Return rows·exp(G·time), for a two-dimensional array of rows."""
        stepping, squaring = self.seconds(time)
        self.require_feasible(min(stepping, squaring), time)
        series = self.long if stepping <= squaring else self.short
        steps, fraction = divmod(time / series.step, 1)
        if stepping <= squaring:
            for _ in track(range(int(steps))):
                rows = series.advance(rows)[0]
        else:
            rows = self.leap(rows, np.full(rows.shape[0], steps))
        return series.advance_by(rows, fraction)

    def leap(self, rows: Numbers, counts: Array) -> Numbers:
        """Return each row after its own count of short steps, by repeated squaring."""
        rows, settled_for = rows[np.arange(len(counts))], 0
        for doublings in track(range(math.frexp(counts.max())[1])):
            exponential = self._exponential(doublings)
            if self._has_steady_state:
                # Once the other modes have gone, more squaring would only magnify rounding.
                surviving = exponential.phases.sum() + rounded(exponential.rest).trace()
                settled_for = settled_for + 1 if abs(surviving - 1) < 1e-3 else 0
            is_due = counts > 0 if settled_for > 6 else counts % 2 == 1
            rows[is_due], counts = exponential.apply(rows[is_due]), counts // 2
            if settled_for > 6:
                break
        return rows

    def gramian(self, row: Array, time: float) -> Array:
        """Return ∫ x(t)ᵀ x(t)* dt from x(0) = `row`, up to at least this time."""
        stepping, squaring = self.seconds(time)
        stepping += time / self.long.step * 128 * self.size**2 * FLOP_SECONDS
        self.require_feasible(min(stepping, 3 * squaring), time)
        series = self.long if stepping <= 3 * squaring else self.short
        nodes, weights = _GAUSS
        at_nodes = series.weights((nodes + 1) / 2) * np.sqrt(weights * series.step / 2)[:, None]
        steps = math.ceil(time / series.step) if stepping <= 3 * squaring else 1
        total, rows = np.zeros(()), row[None]
        for some in track(np.array_split(range(steps), 1 + steps // 64)):
            samples = []
            for _ in some:
                terms = np.concatenate(list(series.terms(rows)))
                samples.append(at_nodes @ terms)
                rows = series.weights(np.ones(1)) @ terms
            total = total + np.vstack(samples).T @ np.vstack(samples).conj()
        for doublings in track(range(math.ceil(math.log2(max(1, time / series.step / steps))))):
            exponential = self._exponential(doublings)
            total = total + exponential.apply(exponential.apply(total.conj()).conj().T).T
        return np.asarray(total)

    @cached(keep=CHUNK, weigh=lambda exponential: min(CHUNK, len(exponential.angles) ** 2))
    def _exponential(self, doublings: int) -> _Exponential:
        """Return exp(Gt) for 2 ** `doublings` short steps."""
        if doublings:
            return self._exponential(doublings - 1).squared()
        whole = self.short.times_step(self._identity())
        # The phases of doubles would spoil extended precision, which can do without them.
        angles = np.zeros(self.size) if self._is_extended else whole.diagonal().imag
        turns = 1j * angles if angles.any() else angles
        # The series of exp(G·step), less that of the phases term by term.
        difference, own = whole - np.diag(turns), turns
        term = rest = difference
        for order in range(2, self.short.count):
            term = (self.short.times_step(term) + difference * own[:, None]) / order
            own, rest = own * turns / order, rest + term
        return _Exponential(angles, _phases(angles), rest)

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
        series = self._propagator.long if is_stepped else self._propagator.short
        counts, fractions = np.divmod(times / series.step, 1)
        if is_stepped:
            last = len(self._steps) - 1
            counts, fractions = np.minimum(counts, last), np.where(counts > last, 1, fractions)
        order, values = np.argsort(counts), np.empty((len(times), self._columns.shape[1]))
        held = 4 * self._propagator.size + 2 * series.count * values.shape[1]
        for some in track(np.array_split(order, min(len(order), 1 + len(order) * held // CHUNK))):
            distinct, place = np.unique(counts[some], return_inverse=True)
            if is_stepped:
                polynomials = np.array([self._steps[int(count)] for count in distinct])
            else:
                rows = self._propagator.leap(self._start[np.zeros(len(distinct), int)], distinct)
                polynomials = series.advance(rows, self._columns)[1]
            values[some] = (series.weights(fractions[some])[:, None] @ polynomials[place])[:, 0]
        return values

    def _take_steps(self, time: float, count: int) -> bool:
        """Step towards a time, unless squaring would be cheaper. Return whether it was reached."""
        propagator, needed = self._propagator, int(time / self._propagator.long.step) + 1
        squaring = propagator.seconds(time, count)[1]
        steps = needed - len(self._steps)
        if steps * propagator.step_seconds > min(squaring, MAX_EVOLUTION_SECONDS):
            hope = 0 if self._limit is None else min(squaring / 4, HOPEFUL_SECONDS)
            steps = int(hope / propagator.step_seconds) - len(self._steps)
        for _ in track(range(steps)):
            if self._has_settled:
                break
            end, [polynomial] = propagator.long.advance(self._end, self._columns)
            self._steps.append(polynomial)
            self._end, self._has_settled = end, self._is_at_limit(rounded(end)[0])
        if self._has_settled or len(self._steps) >= needed:
            return True
        propagator.require_feasible(squaring, time)
        return False

    def _is_at_limit(self, row: Array) -> bool:
        if self._limit is None:
            return False
        largest = np.argmax(self._limit)
        expected = self._limit * row[largest] / (self._limit[largest] or 1)
        allowed = self._slack * abs(expected).max() + 1e-30 * abs(rounded(self._start)).max(
            initial=0
        )
        return bool(abs(row - expected).max() <= allowed)
