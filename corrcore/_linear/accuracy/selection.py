"""The one rule that picks a route."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from corrcore._cache import cached
from corrcore._linear.accuracy.tolerance import SAMPLE
from corrcore._linear.arithmetic.maps import LARGEST_DENSE, seconds_of
from corrcore._linear.arithmetic.rounding import Arithmetic
from corrcore._linear.generators.liouvillian import Liouvillian
from corrcore._linear.generators.symmetry import Sector
from corrcore._linear.propagation.taylor import seconds_to_evolve
from corrcore._linear.resolvent.choice import Resolvents, preconditioner, solve_costs
from corrcore._linear.resolvent.modes import Modes, modes_of, seconds_for_modes
from corrcore._linear.routes.direct import DirectRoute, ResidualCheck
from corrcore._linear.routes.eigenbasis import EigenbasisRoute
from corrcore._linear.routes.interface import Route
from corrcore._linear.routes.krylov import KrylovRoute

_LARGEST_TESTED = 600  # up to here, a generator that could grow is diagonalised to see if it does
_SOLVES_IN_A_SCAN = 60  # that a subspace usually needs
_NON_NORMAL_COST = 30  # a factor on the cost of eigenvectors that will probably fail their check
_SECONDS_FOR_LINES = 15  # beyond which the lines of a spectrum are fitted, not diagonalised


class Workload(NamedTuple):
    """The work of a request: a solve on each of its `sectors` at each of its `points`, and
    evolutions that last for a `time` in all."""

    sectors: Sequence[Sector]
    points: int = 1
    time: float = 0.0


class Routes:
    """The routes to one Liouvillian, for results within `rtol`.

    Attributes:
        direct: The direct route in doubles, and its twin with other rounding errors.
        extended: The same pair in extended precision.
    """

    def __init__(self, liouvillian: Liouvillian, rtol: float) -> None:
        self.liouvillian, self.symmetry, self.rtol = liouvillian, liouvillian.symmetry, rtol
        self.resolvents = shared = Resolvents(liouvillian)
        self._tolerance = tolerance = min(1e-8, max(1e-13, 1e-4 * rtol))
        self.eigenbasis, self.krylov = EigenbasisRoute(liouvillian), KrylovRoute(shared, tolerance)
        self.direct = [DirectRoute(shared, tolerance, Arithmetic(False, x)) for x in (False, True)]
        self.extended = [DirectRoute(shared, 1e-13, Arithmetic(True, x)) for x in (False, True)]

    def fast_routes(self, workload: Workload) -> Iterator[Route]:
        """Yield the routes to try on a request, fastest first. The direct route follows."""
        if self.should_diagonalise(workload):
            yield self.eigenbasis
        if workload.points > SAMPLE:
            yield self.krylov

    def should_diagonalise(self, workload: Workload) -> bool:
        """Return whether the eigenvectors that a request needs cost less than its direct solves."""
        sectors = {self.symmetry.populations, *workload.sectors}
        largest = max(sector.size for sector in sectors)
        if self.liouvillian.generator.can_grow and largest <= _LARGEST_TESTED:
            return True
        if workload.points <= SAMPLE and not workload.time:
            return False
        if largest <= LARGEST_DENSE:  # where it takes milliseconds
            return True
        cost = self._seconds_for_modes(sectors)
        if cost == math.inf or cost > self._seconds_for_solves(workload):
            return False
        return all(modes_of(self.liouvillian, x).condition() < 1e14 for x in sectors)

    def modes(self, sector: Sector) -> Modes | None:
        """Return a sector's modes, if they are affordable and hold a few digits."""
        if sector.size > LARGEST_DENSE and self._seconds_for_modes({sector}) > _SECONDS_FOR_LINES:
            return None
        modes = modes_of(self.liouvillian, sector)
        return modes if modes.condition() < 1e10 else None

    @cached()
    def residual_check(self, longest_mean: float | None = None) -> ResidualCheck:
        """Return the route that checks the eigenbasis. See `Route` for the `longest_mean`."""
        perturbed = Arithmetic(is_perturbed=True)
        return ResidualCheck(self.resolvents, self._tolerance, perturbed, longest_mean)

    def _seconds_for_modes(self, sectors: set[Sector]) -> float:
        pairs = {frozenset((x, self.symmetry.adjoint(x))): x for x in sectors}
        seconds = sum(seconds_for_modes(self.liouvillian, sector) for sector in pairs.values())
        if 0 < seconds < math.inf and max(sector.size for sector in sectors) > LARGEST_DENSE:
            seconds *= 1 if preconditioner(self.liouvillian).is_nearly_normal else _NON_NORMAL_COST
        return seconds

    def _seconds_for_solves(self, workload: Workload) -> float:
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
