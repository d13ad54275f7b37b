"""The cheaper way to invert a shifted block, by LU or by GMRES."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any

import numpy as np
from cachetools import LRUCache

from corrcore._linear.gmres import USUAL_ITERATIONS, Iteration, NoJumps, Stalled, iteration_seconds
from corrcore._linear.lu import Factoriser, Lu
from corrcore._linear.maps import LARGEST_DENSE
from corrcore._linear.memo import once
from corrcore._linear.symmetry import Sector, Symmetry
from corrcore._types import Array

_MOST_ITERATIONS = 3000
_KEPT_ENTRIES = 20_000_000
_LU_BONUS = 2  # for keeping small elements, and for never stalling

_recent: ContextVar[LRUCache[Any, Lu | Iteration] | None] = ContextVar("recent", default=None)


@contextmanager
def sharing_inverses() -> Iterator[None]:
    """A result and its check use the same factors. Nothing is kept past the call."""
    recent = LRUCache[Any, Lu | Iteration](_KEPT_ENTRIES, lambda inverse: inverse.entries + 1000)
    token = _recent.set(recent)
    try:
        yield
    finally:
        _recent.reset(token)
        recent.clear()


@once
def no_jumps(symmetry: Symmetry) -> NoJumps:
    return NoJumps(symmetry.generator)


class Prices:
    """Estimated seconds for one sector."""

    def __init__(self, symmetry: Symmetry, sector: Sector) -> None:
        matrix = symmetry.matrix(sector, np.asarray)
        self.factoriser, self._iteration = (
            Factoriser(matrix),
            iteration_seconds(symmetry.generator, matrix),
        )
        self.must_factorise = sector.size <= LARGEST_DENSE  # or once GMRES has stalled

    def of(self, shifts: int, rows: int) -> float:
        if self.favour_lu(shifts, rows):
            return self.factoriser.cost(shifts, rows)
        return rows * USUAL_ITERATIONS * self._iteration

    def favour_lu(self, shifts: int, rows: int) -> bool:
        iterating = _LU_BONUS * rows * USUAL_ITERATIONS * self._iteration
        return self.must_factorise or self.factoriser.cost(shifts, rows) < iterating

    @property
    def patience(self) -> int:
        """The iterations after which LU would have been the better way."""
        worth = max(2 * USUAL_ITERATIONS, self.factoriser.seconds / self._iteration)
        return int(min(_MOST_ITERATIONS, worth))

    def turn_to_lu(self, stall: Stalled) -> None:
        if self.factoriser.seconds == np.inf:
            raise stall
        self.must_factorise = True


@once
def prices(symmetry: Symmetry, sector: Sector) -> Prices:
    return Prices(symmetry, sector)


class Inverse:
    """(shift − L)⁻¹ on a sector, for about so many `rows`."""

    def __init__(self, symmetry: Symmetry, sector: Sector, shift: complex, rows: int) -> None:
        self._symmetry, self._sector, self._shift, self._rows = symmetry, sector, shift, rows
        self._prices = prices(symmetry, sector)
        self._inner = self._recent_or_new()

    @property
    def corrections(self) -> int:
        return self._inner.corrections

    def __call__(self, rows: Array, transposed: bool, tolerance: float) -> Array:
        try:
            return self._inner(rows, transposed, tolerance)
        except Stalled as stall:
            self._prices.turn_to_lu(stall)
        self._inner = self._recent_or_new()
        return self._inner(rows, transposed, tolerance)

    def _recent_or_new(self) -> Lu | Iteration:
        recent, by_lu = _recent.get(), self._prices.favour_lu(1, self._rows)
        key = self._sector, self._shift, by_lu
        if recent is not None and key in recent:
            return recent[key]
        inner = self._prices.factoriser.at(self._shift) if by_lu else self._iteration()
        if recent is not None and inner.entries < _KEPT_ENTRIES // 2:
            recent[key] = inner
        return inner

    def _iteration(self) -> Iteration:
        symmetry, sector = self._symmetry, self._sector
        guess = partial(no_jumps(symmetry).at, self._shift + 1j * sector.carrier, sector.indices)
        return Iteration(
            symmetry.matrix(sector, np.asarray), self._shift, guess, self._prices.patience
        )
