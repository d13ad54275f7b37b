"""The choice between LU and GMRES for (z − L)⁻¹ on a sector, by their estimated costs."""

import math
from functools import partial

from corrcore._cache import cached
from corrcore._linear.arithmetic.maps import ENTRY_SECONDS, FLOP_SECONDS, LARGEST_DENSE, seconds_of
from corrcore._linear.generators.liouvillian import Liouvillian
from corrcore._linear.generators.symmetry import Sector
from corrcore._linear.resolvent.gmres import GMRES, NoJumpPreconditioner, Stalled
from corrcore._linear.resolvent.lu import LU, LUPlan
from corrcore._types import Array

_USUAL_ITERATIONS = 40  # of GMRES, by which its cost is estimated
_MOST_ITERATIONS = 3000  # after which GMRES counts as stalled, even if LU would not fit
_LU_BONUS = 2  # LU may cost this many times as much, as it keeps small elements and never stalls
_KEPT_ENTRIES = 20_000_000  # of all the cached LU factors, which bounds their memory


class SolveCosts:
    """The estimated seconds of LU and of GMRES on one sector."""

    def __init__(self, liouvillian: Liouvillian, sector: Sector) -> None:
        matrix, (layers, d, _) = liouvillian.matrix(sector), liouvillian.generator.stack
        self.lu = LUPlan(matrix, sector.indices // d**2)
        # One iteration applies the preconditioner and L, and orthogonalises the result.
        products, overhead = 32 * layers * d**3 * FLOP_SECONDS, 25 * sector.size * ENTRY_SECONDS
        self._iteration = 2e-4 + products + seconds_of(matrix) + overhead
        self._must_factorise = sector.size <= LARGEST_DENSE

    def seconds(self, shifts: int, rows: int) -> float:
        """Return the time of the preferred method, for so many shifts and rows in all."""
        if self.prefers_lu(shifts, rows):
            return self.lu.cost(shifts, rows)
        return rows * _USUAL_ITERATIONS * self._iteration

    def prefers_lu(self, shifts: int, rows: int) -> bool:
        """Return whether LU is the better method, for so many shifts and rows in all."""
        iterating = _LU_BONUS * rows * _USUAL_ITERATIONS * self._iteration
        return self._must_factorise or self.lu.cost(shifts, rows) < iterating

    def most_iterations(self) -> int:
        """Return the number of iterations after which LU would have been the faster."""
        worth = max(2 * _USUAL_ITERATIONS, self.lu.seconds / self._iteration)
        return int(min(_MOST_ITERATIONS, worth))

    def turn_to_lu(self, stall: Stalled) -> None:
        """Prefer LU from now on, since GMRES has stalled, or refuse if it would not fit."""
        if self.lu.seconds == math.inf:
            raise stall
        self._must_factorise = True


@cached()
def solve_costs(liouvillian: Liouvillian, sector: Sector) -> SolveCosts:
    """Return a sector's costs. They are cached, so that a stall of GMRES is remembered."""
    return SolveCosts(liouvillian, sector)


@cached()
def preconditioner(liouvillian: Liouvillian) -> NoJumpPreconditioner:
    """Return the preconditioner. It is cached, since one serves every sector and shift."""
    return NoJumpPreconditioner(liouvillian)


class Resolvent:
    """(shift − L)⁻¹ on a sector, by the method that is best for about so many `rows`."""

    def __init__(self, liouvillian: Liouvillian, sector: Sector, shift: complex, rows: int) -> None:
        self._costs, self._shift = solve_costs(liouvillian, sector), shift
        self.method: LU | GMRES
        if self._costs.prefers_lu(1, rows):
            self.method = self._costs.lu.factorise(shift)
        else:
            no_jumps = preconditioner(liouvillian).at
            inverse = partial(no_jumps, shift + 1j * sector.carrier, sector.indices)
            matrix, most = liouvillian.matrix(sector), self._costs.most_iterations()
            self.method = GMRES(matrix, shift, inverse, most)

    def solve(self, rows: Array, transposed: bool, tolerance: float) -> Array:
        """Return x such that x(shift − L) = rows, or the same with Lᵀ."""
        try:
            return self.method.solve(rows, transposed, tolerance)
        except Stalled as stall:
            self._costs.turn_to_lu(stall)
        self.method = self._costs.lu.factorise(self._shift)
        return self.method.solve(rows, transposed)


class Resolvents:
    """A cache of one call's resolvents. Its check reuses them, which halves the time."""

    def __init__(self, liouvillian: Liouvillian) -> None:
        self.liouvillian = liouvillian

    @cached(keep=_KEPT_ENTRIES, weigh=lambda resolvent: resolvent.method.entries + 1000)
    def at(self, sector: Sector, shift: complex, rows: int) -> Resolvent:
        return Resolvent(self.liouvillian, sector, shift, rows)
