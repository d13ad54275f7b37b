"""The route for scans with no eigenvectors: a rational Krylov subspace.

A few direct solves span a small subspace, in which all the other points are solved. The residual is
measured at every point, and the subspace grows by solves at the points where that is largest.
"""

import numpy as np

from corrcore._limits import CHUNK
from corrcore._linear.arithmetic.grids import GridVectors
from corrcore._linear.arithmetic.maps import ALWAYS_DENSE
from corrcore._linear.generators.symmetry import Sector
from corrcore._linear.resolvent.subspace import Approximations, Side, Subspace
from corrcore._linear.routes.direct import DirectRoute
from corrcore._linear.routes.interface import Terms, total
from corrcore._linear.routes.system_matrix import SystemMatrix
from corrcore._linear.routes.systems import Equation, System
from corrcore._progress import track
from corrcore._types import Array

_FEWEST_POINTS = 12  # a subspace needs about this many solves anyway
_TRIAL_POINTS = 2100  # of a large scan, on which the subspace is grown
_MOST_VECTORS = 1200  # whose Schur form takes several seconds
_ROUNDING = 1e-14  # relative to ‖shift − G‖‖x‖; a smaller residual is never asked for


class KrylovRoute(DirectRoute):
    """The direct route, except that it solves the points of a scan in a subspace."""

    def solve(self, sector: Sector, shift: Array, source: Array, transposed: bool = False) -> Array:
        shape = np.broadcast_shapes(shift.shape, source.shape[:-1])
        if np.prod(shape) < _FEWEST_POINTS or shift.size == 1:
            return np.asarray(super().solve(sector, shift, source, transposed))
        matrix = SystemMatrix(self, {0: Equation(sector, np.zeros(()), {}, transposed)})
        sources = GridVectors.of({0: [source]}, matrix.places, shape)
        shifts = np.broadcast_to(shift, shape).ravel()
        result = _Search(self, matrix, sources, None, shifts).results(np.arange(len(shifts)))
        if len(left := np.flatnonzero(np.isnan(result[:, 0]))):
            result[left] = super().solve(sector, shifts[left], sources.at(left), transposed)
        return result.reshape(*shape, sector.size)

    def transfer(
        self, system: System, starts: Terms, observers: Terms, shift: Array, symmetric: bool
    ) -> Array:
        """As `Route.transfer`. A point that does not converge is NaN, and so is solved directly."""
        matrix, result = SystemMatrix(self, system), np.zeros(shift.shape)
        sources, readers = (
            GridVectors.of(x, matrix.places, shift.shape) for x in (starts, observers)
        )
        points = np.flatnonzero(np.tri(len(shift)).T) if symmetric else np.arange(shift.size)
        search = _Search(self, matrix, sources, readers, shift.ravel())
        result.flat[points] = search.results(points)[:, 0].real
        return result


class _Search:
    """Solves x(shift − G) = source at many points, and reads x with any observers."""

    def __init__(
        self,
        route: DirectRoute,
        matrix: SystemMatrix,
        sources: GridVectors,
        observers: GridVectors | None,
        shifts: Array,
    ) -> None:
        self._route, self._shifts, self._width = route, shifts, 1 if observers else matrix.size
        most = min(_MOST_VECTORS, 5 * CHUNK // matrix.size, matrix.size + 64)
        self._space = Subspace(matrix, sources, observers, most)
        if matrix.size <= ALWAYS_DENSE:  # the whole space is small enough, which saves the search
            self._space.add(np.eye(matrix.size, dtype=complex))
        equations = matrix.system.values()
        self._norm = max(route.liouvillian.norm(x.sector) + abs(x.shift) for x in equations)
        self._damping = abs(shifts.real + min(x.shift.real for x in equations))

    def results(self, points: Array) -> Array:
        """Return a row for each point: x, or what its observer reads. NaN marks a failure."""
        results = np.full((len(points), self._width), np.nan, complex)
        left, can_grow = np.arange(len(points)), True
        while len(left) and can_grow:
            trial = points[left[_scattered(len(left), _TRIAL_POINTS)]]
            # Trial points must beat the tolerance, so that the points between them meet it too.
            can_grow = self._grow(trial, 0.3 if len(trial) < len(left) else 1)
            for chunk in track(self._space.chunks(left)):
                [primal, *_], values, excess = self._approximate(points[chunk])
                if values is None:
                    values = self._space.sides[0].vectors(primal.coordinates, self._space.basis)
                results[chunk[excess <= 1]] = values[excess <= 1]
            count, left = len(left), np.flatnonzero(np.isnan(results[:, 0]))
            can_grow = can_grow and len(left) < count
        return results

    def _grow(self, trial: Array, goal: float) -> bool:
        """Extend the subspace until no trial point's excess is above a goal, and say if it is so.

        A point's excess is its estimated error, divided by the error that it is allowed.
        """
        space, sides = self._space, len(self._space.sides)
        for _ in track(range(30), share=0.8):
            approximations, _, excess = self._approximate(trial)
            worst = np.argsort(-excess)[: np.count_nonzero(excess > goal)]
            if not len(worst):
                return True
            count = min(max(3, len(space.basis) // (3 * sides)), space.room // sides)
            worst = worst[: max(count, len(worst) // 2)]
            picks = worst[_scattered(len(worst), count)]
            # With two sides the error is a product, so each needs only half the missing digits.
            tolerances = np.clip(0.2 * (goal / excess[picks]) ** (1 / sides), 1e-12, 1e-2)
            known = [x.coordinates[picks] for x in approximations]
            if not count or not space.add(self._corrections(trial[picks], known, tolerances)):
                break
        return False

    def _approximate(self, points: Array) -> tuple[list[Approximations], Array | None, Array]:
        """Return each side's solutions, what any observers read, and each error over its limit."""
        sides, tolerance = self._space.sides, self._route.tolerance
        found = [side.approximations(self._shifts, points) for side in sides]
        noise = _ROUNDING * (self._norm + abs(self._shifts[points]))
        floors = [noise * np.linalg.norm(x.coordinates, axis=1) for x in found]
        if len(sides) == 1:
            values, error = None, found[0].residuals
            allowed = tolerance * found[0].sources + floors[0]
        else:
            readers = sides[1].projected(points)[:, ::-1]
            values = np.einsum("pk,pk->p", found[0].coordinates, readers)[:, None]
            error = found[0].residuals * found[1].residuals
            allowed = 1000 * tolerance * abs(values[:, 0]) * self._damping[points]
            allowed += 1e4 * floors[0] * floors[1]
        return found, values, np.nan_to_num(np.where(error == 0, 0, error / allowed), nan=1e300)

    def _corrections(self, points: Array, known: list[Array], tolerances: Array) -> Array:
        """Return what the solutions at some points lack, given each side's `known` coordinates."""
        rows = []
        for n, (point, tolerance) in enumerate(zip(points, tolerances, strict=True)):
            for side, coordinates in zip(self._space.sides, known, strict=True):
                vector = side.vectors(coordinates[n : n + 1], self._space.basis)
                residual = side.given.at(points[n : n + 1]) - self._shifts[point] * vector
                row = self._solve(
                    side, self._shifts[point], residual + vector @ side.matrix, tolerance
                )
                rows.append(row.conj() if side.is_dual else row)
        return np.vstack(rows)

    def _solve(self, side: Side, shift: complex, row: Array, tolerance: float) -> Array:
        """Return row·(shift − G)⁻¹ with no refinement, since only its direction matters."""
        source, solved = side.matrix.unpacked(row), dict[int, Array]()
        for key, equation in side.matrix.system.items():
            resolvent = self._route.resolvents.at(
                equation.sector, complex(shift + equation.shift), 2
            )
            whole = total([source[key], *self._route.inputs(equation, solved)])
            solved[key] = resolvent.solve(whole, equation.transposed, tolerance)
        return np.asarray(side.matrix.packed(solved))


def _scattered(length: int, count: int) -> Array:
    """Return up to `count` indices that start at 0, and keep to no period of a grid."""
    if length <= count:
        return np.arange(length)
    return np.unique((np.arange(count) * 0.6180339887 % 1 * length).astype(int))
