"""The one rule that picks a route. A request takes the first of these that passes its check.

1. The eigenbasis, if `Routes.should_diagonalise`: one eigendecomposition serves all points.
2. A Krylov subspace, for a scan: it needs no eigenvectors, and far fewer solves than points.
3. Direct solves at every point, in doubles and then if need be in extended precision.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from corrcore._linear.accuracy.tolerance import SAMPLE
from corrcore._linear.arithmetic.maps import LARGEST_DENSE, seconds_of
from corrcore._linear.arithmetic.rounding import Arithmetic
from corrcore._linear.generators.liouvillian import Liouvillian
from corrcore._linear.generators.symmetry import Sector
from corrcore._linear.propagation.taylor import HOPEFUL_SECONDS, TaylorCurve, seconds_to_evolve
from corrcore._linear.resolvent.choice import Resolvents, preconditioner, solve_costs
from corrcore._linear.resolvent.modes import Modes, modes_of, seconds_for_modes
from corrcore._linear.routes.direct import DirectRoute, MixedPrecision, ResidualCheck
from corrcore._linear.routes.eigenbasis import EigenbasisRoute
from corrcore._linear.routes.interface import Route
from corrcore._linear.routes.krylov import KrylovRoute

_LARGEST_TESTED = 600  # up to here, a generator that could grow is diagonalised to see if it does
_SOLVES_IN_A_SCAN = 60  # the Krylov route usually needs about so many, however long the scan
_NON_NORMAL_COST = 30  # a factor on the cost of eigenvectors that will probably fail their check
_SECONDS_FOR_LINES = 15  # beyond which the lines of a spectrum are fitted, not diagonalised
_SECONDS_FOR_TERMS = 60  # beyond which the terms of a trace are refused


class Workload(NamedTuple):
    """The work of a request: a solve on each of its `sectors` at each of its `points`, and
    evolutions that last for a `time` in all."""

    sectors: Sequence[Sector]
    points: int = 1
    time: float = 0.0


class Forcing(NamedTuple):
    """A test's own choice of a route, in place of the rule's.

    Attributes:
        route: The first to be tried: "eigenbasis", "krylov" or "direct". With "extended" it is the
            Krylov route too, but single points are solved in extended precision.
        is_checked: Whether the result is checked, and so mended by a more careful route.
    """

    route: str
    is_checked: bool = True


class Routes:
    """The routes to one Liouvillian, for results within `rtol`.

    Attributes:
        direct: The direct route in doubles, and its twin on a perturbed L, which checks it.
        extended, mixed: The same pair in extended precision, and in that for the solves alone.
        residual_check: The route that checks the eigenbasis.
    """

    def __init__(
        self, liouvillian: Liouvillian, rtol: float, forcing: Forcing | None = None
    ) -> None:
        self.liouvillian, self.symmetry, self.rtol = liouvillian, liouvillian.symmetry, rtol
        self._forced = forcing.route if forcing else None
        self.is_checked = forcing is None or forcing.is_checked
        self.resolvents = shared = Resolvents(liouvillian)
        # The tolerance of each iterative solve, well below `rtol` since a result chains many.
        tolerance = min(1e-8, max(1e-13, 1e-4 * rtol))
        self.eigenbasis = EigenbasisRoute(liouvillian)
        self.krylov = KrylovRoute(shared, tolerance, Arithmetic())
        self.direct = [DirectRoute(shared, tolerance, Arithmetic(False, x)) for x in (False, True)]
        self.extended = [DirectRoute(shared, 1e-13, Arithmetic(True, x)) for x in (False, True)]
        self.mixed = [MixedPrecision(shared, 1e-13, x.arithmetic) for x in self.extended]
        self.residual_check = ResidualCheck(shared, tolerance, Arithmetic(is_perturbed=True))
        if self._forced == "extended":
            self.direct = self.extended

    def fast_routes(self, workload: Workload) -> Iterator[Route]:
        """Yield the routes to try on a request, fastest first. The direct route follows."""
        if self.should_diagonalise(workload):
            yield self.eigenbasis
        if workload.points > SAMPLE and self._forced != "direct":
            yield self.krylov

    def should_diagonalise(
        self, workload: Workload, curve: Callable[[], TaylorCurve] | None = None
    ) -> bool:
        """Return whether to try the eigenbasis route on a request, or on a `curve` against time.

        That pays if the eigenvectors cost less than the solves and evolutions that they replace.
        Those already cached cost nothing.
        """
        if self._forced:
            return self._forced == "eigenbasis"
        sectors = set(workload.sectors)
        self._refuse_growing_modes(sectors)
        cost = self._seconds_for_modes(sectors)
        if workload.points <= SAMPLE and not workload.time:
            # So few points don't repay a new eigendecomposition: its check solves each of them.
            # Modes that are at hand make a correlation three times faster, but not a spectrum.
            return cost == 0 and len(workload.sectors) > 2
        if max(sector.size for sector in sectors) <= LARGEST_DENSE:  # where it takes milliseconds
            return True
        return self._repays(cost, workload, curve) and self._are_well_conditioned(sectors)

    def modes(self, sector: Sector) -> Modes | None:
        """Return a sector's modes, or None if they are too slow to find or too ill-conditioned."""
        if self._forced not in (None, "eigenbasis"):
            return None
        if sector.size > LARGEST_DENSE and self._seconds_for_modes({sector}) > _SECONDS_FOR_LINES:
            return None
        modes = modes_of(self.liouvillian, sector)
        return modes if modes.condition() < 1e10 else None

    def require_modes(self, sectors: Sequence[Sector], purpose: str) -> None:
        """Raise `ValueError` if the modes of some sectors are too slow to find for a purpose."""
        if self._seconds_for_modes({x for x in sectors if x.groups}) > _SECONDS_FOR_TERMS:
            raise ValueError(
                f"{purpose} need an emitter that can be diagonalised, but this one has a symmetry "
                f"block of {max(x.size for x in sectors)} elements, which would take too long. "
                "Keep fewer levels, or use delayed"
            )

    def _refuse_growing_modes(self, sectors: set[Sector]) -> None:
        """Raise `ValueError` if a mode grows in a small one of these sectors, or the populations'.

        Only the eigenvalues show one, so this diagonalises an L that could have it.
        """
        for sector in {self.symmetry.populations, *sectors}:
            if self.liouvillian.generator.can_grow and sector.size <= _LARGEST_TESTED:
                modes_of(self.liouvillian, sector)

    def _repays(
        self, seconds: float, workload: Workload, curve: Callable[[], TaylorCurve] | None
    ) -> bool:
        """Return whether eigenvectors that take so many seconds are faster than the other routes.

        If they are slow, a curve's steps are tried first, since it may settle long before its end.
        """
        if seconds == math.inf or seconds > self._seconds_for_solves(workload):
            return False
        return not (curve and seconds > HOPEFUL_SECONDS and curve().settles_soon(workload.time))

    def _are_well_conditioned(self, sectors: set[Sector]) -> bool:
        """Return whether some sectors' eigenvectors would leave a few digits. This finds them."""
        return all(modes_of(self.liouvillian, sector).condition() < 1e14 for sector in sectors)

    def _seconds_for_modes(self, sectors: set[Sector]) -> float:
        """Return the estimated time to diagonalise those of some sectors that are not yet."""
        pairs = {frozenset((x, self.symmetry.adjoint(x))): x for x in sectors}
        seconds = sum(seconds_for_modes(self.liouvillian, sector) for sector in pairs.values())
        if 0 < seconds < math.inf and max(sector.size for sector in sectors) > LARGEST_DENSE:
            seconds *= 1 if preconditioner(self.liouvillian).is_nearly_normal else _NON_NORMAL_COST
        return seconds

    def _seconds_for_solves(self, workload: Workload) -> float:
        """Return the estimated time of a request with no eigenvectors."""
        liouvillian, solves = self.liouvillian, min(workload.points, _SOLVES_IN_A_SCAN)
        # Half of the blocks are the adjoints of the others.
        costs = (solve_costs(liouvillian, x).seconds(solves, solves) for x in workload.sectors)
        seconds = sum(costs) / 2
        if workload.time:
            largest = max(workload.sectors, key=lambda sector: sector.size)
            product = 2 * seconds_of(liouvillian.matrix(largest))
            steps = liouvillian.norm(largest) * workload.time / 8
            seconds += 2 * min(seconds_to_evolve(2 * largest.size, product, steps))
        return seconds
