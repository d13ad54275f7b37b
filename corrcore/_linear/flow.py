"""x·exp(Gt) from sums and products alone, so it needs no eigenvectors and keeps small elements."""

import math
import threading
from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse

from corrcore import _progress
from corrcore._limits import CHUNK, MAX_EVOLUTION_SECONDS
from corrcore._linear.extended import Extended, lift_of, rounded
from corrcore._linear.maps import CALL_SECONDS, FLOP_SECONDS, Map, norm_of, seconds_of
from corrcore._types import Array, Numbers

_LARGEST_SQUARED = 5000
_LARGEST_KEPT = 400  # of matrices whose squares are kept for the next request
_ALWAYS_DENSE = 64  # up to here a sparse product costs more in overhead than it saves
_HOPEFUL_SECONDS = 20  # spent on steps, in case the row settles long before its time

# The norm of one step, and the terms of its Taylor series.
_STRIDE, _SMALL_STEP, _EXTENDED_STEP = (8, 44), (2, 24), (2, 38)


def seconds_to_flow(size: int, product: float, norm: float, time: float) -> tuple[float, float]:
    """By steps and by squaring, where one `product` with G takes that long."""
    squarings = math.log2(2 + norm * time)
    squaring = squarings * (8 * size**3 * FLOP_SECONDS + CALL_SECONDS)
    squaring += _SMALL_STEP[1] * (product + size * (product - CALL_SECONDS))
    stepping = (1 + norm * time / _STRIDE[0]) * _STRIDE[1] * product
    return stepping, squaring if size <= _LARGEST_SQUARED else math.inf


class _Series:
    """Taylor's series for one step. It is taken about the `centre` of G's diagonal."""

    def __init__(self, generator: Map, step: float, count: int, centre: float = 0) -> None:
        self.step, self.count, self.centre = step, count, centre * step
        self._times: Callable[[Numbers, int], Numbers]
        if sparse.issparse(generator):
            shifted = generator.T - centre * sparse.eye_array(generator.shape[0])
            scaled = sparse.csr_array(shifted * step)
            self._times = lambda rows, order: (scaled @ rows.T).T * (1 / order)
        elif isinstance(generator, np.ndarray):
            scaled = generator * step
            self._times = lambda rows, order: rows @ scaled / order
        else:
            self._times = lambda rows, order: rows @ generator * step / order

    def terms(self, rows: Numbers) -> Iterator[Numbers]:
        yield rows
        for order in range(1, self.count):
            rows = self._times(rows, order)
            yield rows

    def weights(self, fractions: Array) -> Array:
        """Of each term, this far into a step."""
        powers = np.vander(fractions, self.count, increasing=True)
        return np.asarray(powers * np.exp(self.centre * fractions)[:, None])


class Flow:
    """One row's evolution, by steps or by repeated squaring, whichever costs less.

    `read` gives its products with the `columns`. If it must end up along a `limit`, the steps stop
    once it is there to within `slack`. A `stretch` of the step changes only the rounding errors.
    """

    def __init__(
        self,
        generator: Map,
        row: Numbers,
        columns: Numbers = None,
        limit: Array | None = None,
        slack: float = 0,
        stretch: float = 1,
    ) -> None:
        self._lift, self._size = lift_of(row), row.shape[-1]
        self._start, self._columns = row.reshape(1, self._size), columns
        self._limit, self._slack, is_extended = limit, slack, isinstance(row, Extended)
        if self._size <= _ALWAYS_DENSE:
            generator = self._identity() @ generator
        norm, centre = norm_of(generator, self._lift) or 1.0, 0.0
        reach, count = _EXTENDED_STEP if is_extended else _SMALL_STEP
        self._small = _Series(generator, stretch * reach * 2.0 ** -math.frexp(norm)[1], count)
        self._stride = self._small
        if sparse.issparse(generator):
            rates = generator.diagonal().real
            centre = (rates.min() + rates.max()) / 2
            norm = norm_of(generator - centre * sparse.eye_array(self._size)) or norm
            self._stride = _Series(generator, stretch * _STRIDE[0] / norm, _STRIDE[1], centre)
        self._product, self._slowdown = seconds_of(generator), 10 if is_extended else 1
        self._lock, self._squares = threading.Lock(), list[Numbers]()
        # The steps so far, each with the row that it ends on and the products of its terms.
        self._steps: list[tuple[Numbers, Array]] = []
        self._is_settled = False

    def at(self, time: float) -> Numbers:
        stepping, squaring = self._seconds(time, 1)
        if stepping <= squaring:
            series, row = self._stride, self._start
            steps = int(time / series.step)
            for done in range(steps):
                _progress.reach(done / steps)
                row = self._advanced(series, row, 1.0)[0]
        else:
            series = self._small
            row = self._leap(np.floor([time / series.step]))
        return self._advanced(series, row, time / series.step % 1)[0][0]

    def read(self, times: Array) -> Array:
        """The real parts, with one row for each time."""
        with self._lock:
            series = self._stride if self._marches(times) else self._small
            counts, fractions = np.divmod(times / series.step, 1)
            if series is self._stride and self._covers(times.max()):
                last = len(self._steps) - 1
                counts, fractions = np.minimum(counts, last), np.where(counts > last, 1, fractions)
                distinct, place = np.unique(counts.astype(int), return_inverse=True)
                tables = np.array([self._steps[count][1] for count in distinct])
            else:
                distinct, place = np.unique(counts, return_inverse=True)
                chunks = np.array_split(distinct, 1 + 4 * len(distinct) * self._size // CHUNK)
                tables = np.concatenate([self._tables(part) for part in _progress.each(chunks)])
        parts = np.array_split(np.arange(len(times)), 1 + 200 * len(times) // CHUNK)
        return np.concatenate(
            [np.einsum("tk,tkc->tc", series.weights(fractions[p]), tables[place[p]]) for p in parts]
        )

    def _seconds(self, time: float, count: int) -> tuple[float, float]:
        steps = 1 + time / self._stride.step
        stepping = (steps - len(self._steps)) * self._stride.count * self._product
        squaring = seconds_to_flow(self._size, self._product, 1 / self._small.step, time)[1]
        each = 4 * self._size**2 * FLOP_SECONDS * math.log2(1 + steps)
        each += self._small.count * (self._product - CALL_SECONDS)
        squaring = self._slowdown * (squaring + min(count, 4 * steps) * each)
        if self._limit is None and min(stepping, squaring) > MAX_EVOLUTION_SECONDS:
            raise self._too_long(time)
        return stepping, squaring

    def _too_long(self, time: float) -> ValueError:
        return ValueError(
            f"the evolution must finish within minutes, but takes {time / self._stride.step:.3g} "
            f"steps on {self._size} elements: use fewer sensors, fewer states or shorter delays"
        )

    def _covers(self, time: float) -> bool:
        return self._is_settled or len(self._steps) > time / self._stride.step

    def _marches(self, times: Array) -> bool:
        """Take steps up to the last of the times, unless squaring would be cheaper."""
        time = float(times.max())
        stepping, squaring = self._seconds(time, len(times))
        steps = int(time / self._stride.step) + 1
        if stepping > min(squaring, MAX_EVOLUTION_SECONDS):
            hope = min(squaring / 4, _HOPEFUL_SECONDS) if self._limit is not None else 0
            steps = min(steps, int(hope / (self._stride.count * self._product)))
        while len(self._steps) < steps and not self._is_settled:
            _progress.reach(len(self._steps) / steps)
            row, table = self._advanced(
                self._stride, self._steps[-1][0] if self._steps else self._start, 1.0
            )
            self._steps.append((row, table[0]))
            if len(self._steps) > 1:  # in this order, an interruption loses nothing
                self._steps[-2] = None, self._steps[-2][1]
            self._is_settled = self._has_settled(rounded(row)[0])
        if not self._covers(time) and squaring > MAX_EVOLUTION_SECONDS:
            raise self._too_long(time)
        return self._covers(time)

    def _has_settled(self, row: Array) -> bool:
        if self._limit is None:
            return False
        amount = row[np.argmax(self._limit)] * self._limit.max()
        nothing = 1e-30 * abs(rounded(self._start)).max()
        return bool(abs(row - amount * self._limit).max() <= self._slack * abs(amount) + nothing)

    def _advanced(self, series: _Series, rows: Numbers, fraction: float) -> tuple[Numbers, Array]:
        """The rows some way into their next step, and the products of that step's terms."""
        total, products, power = None, [], self._lift(np.ones(()))
        for term in series.terms(rows):
            if self._columns is not None:
                products.append(rounded(term @ self._columns).real)
            if fraction != 1:
                term, power = term * power, power * fraction
            total = term if total is None else total + term
        table = np.stack(products, axis=1) if products else np.empty(0)
        return total * np.exp(series.centre * fraction), table

    def _tables(self, counts: Array) -> Array:
        return self._advanced(self._small, self._leap(counts), 1.0)[1]

    def _leap(self, counts: Array) -> Numbers:
        """The row after each of these numbers of small steps."""
        rows, bits = self._start[np.zeros(len(counts), int)], math.log2(2 + counts.max())
        lone_modes = 0
        for bit, change in enumerate(self._changes()):
            _progress.reach(bit / bits)
            # Once all but the steady mode have gone, more squaring would only amplify rounding.
            left = np.trace(rounded(change)) + self._size
            lone_modes = lone_modes + 1 if min(abs(left - 1), abs(left)) < 1e-3 else 0
            due = counts > 0 if lone_modes > 6 else counts % 2 == 1
            rows[due] = rows[due] + rows[due] @ change
            counts = counts // 2
            if lone_modes > 6 or not counts.any():
                break
        return rows

    def _changes(self) -> Iterator[Numbers]:
        """exp(Gt) − 1, for one small step, then two, then four."""
        yield from self._squares
        change = self._squares[-1] if self._squares else None
        while True:
            if change is None:
                terms = self._small.terms(self._identity())
                next(terms)
                change = sum(terms, next(terms))
            else:
                change = change @ change + change * 2
            if self._size <= _LARGEST_KEPT:
                self._squares.append(change)
            yield change

    def _identity(self) -> Numbers:
        return self._lift(np.eye(self._size, dtype=rounded(self._start).dtype))
