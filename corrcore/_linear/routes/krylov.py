"""The route for scans with no eigenvectors: a rational Krylov subspace.

A few direct solves span a small subspace, in which all the other points are solved. The residual is
measured at every point, and the subspace grows by solves at the points where that is largest.
"""

import numpy as np

from corrcore._limits import CHUNK
from corrcore._linear.arithmetic.extended import dot
from corrcore._linear.arithmetic.grids import GridVectors, scattered
from corrcore._linear.arithmetic.maps import ALWAYS_DENSE
from corrcore._linear.generators.symmetry import Sector
from corrcore._linear.resolvent.subspace import Projection, Subspace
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
        result = _Search(self, matrix, [sources], shifts).results(np.arange(len(shifts)))
        left = np.flatnonzero(np.isnan(result[:, 0]))
        if len(left):
            result[left] = super().solve(sector, shifts[left], sources.at(left), transposed)
        return result.reshape(*shape, sector.size)

    def transfer(
        self, system: System, starts: Terms, observers: Terms, shift: Array, symmetric: bool
    ) -> Array:
        """Return Re starts·(shift − G)⁻¹·observers on a grid, with NaN where it does not converge.

        Such a point fails its check, and so is solved directly.
        """
        matrix, result = SystemMatrix(self, system), np.zeros(shift.shape)
        sides = [GridVectors.of(x, matrix.places, shift.shape) for x in (starts, observers)]
        points = np.flatnonzero(np.tri(len(shift)).T) if symmetric else np.arange(shift.size)
        result.flat[points] = _Search(self, matrix, sides, shift.ravel()).results(points)[:, 0].real
        return result


class _Search:
    """Solves x(shift − G) = source at many points.

    It has one or two `sides`: the sources, and any observers with which to read x.
    """

    def __init__(
        self, route: DirectRoute, matrix: SystemMatrix, sides: list[GridVectors], shifts: Array
    ) -> None:
        self._route, self._matrix, self._given, self._shifts = route, matrix, sides, shifts
        self._space, self._most = Subspace(matrix), min(_MOST_VECTORS, 3 * CHUNK // matrix.size)
        # A small space is taken whole, which saves the search.
        self._extend(np.eye(matrix.size if matrix.size <= ALWAYS_DENSE else 0, matrix.size))
        equations = matrix.system.values()
        self._norm = max(route.liouvillian.norm(x.sector) + abs(x.shift) for x in equations)
        self._damping = abs(shifts.real + min(x.shift.real for x in equations))

    def results(self, points: Array) -> Array:
        """Return a row for each point: x, or what its observer reads. NaN marks a failure."""
        has_observers = len(self._sides) == 2
        results = np.full((len(points), 1 if has_observers else self._matrix.size), np.nan, complex)
        left, can_grow = np.arange(len(points)), True
        while len(left) and can_grow:
            trial = points[left[scattered(len(left), _TRIAL_POINTS)]]
            # Trial points must beat the tolerance, so that the points between them meet it too.
            can_grow = self._grow(trial, 0.3 if len(trial) < len(left) else 1)
            parts = 1 + 8 * len(left) * len(self._space.basis) // CHUNK
            for some in track(np.array_split(left, parts)):
                _, values, excess = self._approximate(points[some])
                values = values if has_observers else self._sides[0].vectors(values)
                results[some[excess <= 1]] = values[excess <= 1]
            count, left = len(left), np.flatnonzero(np.isnan(results[:, 0]))
            if 0 < len(left) <= self._points_to_correct_singly():
                for some in track(np.array_split(left, 1 + len(left) // 100), share=0.5):
                    results[some] = self._corrected_values(points[some])
                break
            can_grow = can_grow and len(left) < count
        return results

    def _grow(self, trial: Array, goal: float) -> bool:
        """Extend the subspace, and return whether all but a few `trial` points then meet the goal.

        That is an error within `goal` times its limit. Each round adds a third to the subspace,
        from the worst points.
        """
        for _ in track(range(30), share=0.8):
            (coordinates, _, excess), size = self._approximate(trial), len(self._space.basis)
            worst = np.argsort(-excess)[: np.count_nonzero(excess > goal)]
            if len(worst) <= self._points_to_correct_singly():
                return True
            count, rows = max(3, size // (3 * len(self._sides))), []
            picks = worst[scattered(min(len(worst), max(count, len(worst) // 2)), count)]
            residuals = self._residuals(trial[picks], [x[picks] for x in coordinates])
            for n, *sources in zip(picks, *residuals, strict=True):
                # With two sides the error is a product, so each needs only half the missing digits.
                tolerance = np.clip(0.2 * (goal / excess[n]) ** (1 / len(self._sides)), 1e-12, 1e-2)
                for side, source in zip(self._sides, sources, strict=True):
                    row = self._solve(side, trial[n], source, tolerance)
                    rows.append(row.conj() if side.is_dual else row)
            if not self._extend(np.vstack(rows)[: self._most - size]):
                break
        return False

    def _extend(self, rows: Array) -> bool:
        """Add some rows to the subspace, and return whether any of them was new."""
        self._sides: list[Projection] = []  # so that the old basis can be freed
        is_new = self._space.add(rows)
        for given, is_dual in zip(self._given, (False, True), strict=False):
            matrix = self._matrix.T if is_dual else self._matrix
            self._sides.append(Projection(self._space, matrix, given, is_dual))
        return is_new

    def _approximate(self, points: Array) -> tuple[list[Array], Array, Array]:
        """Return the subspace's answer at some points: coordinates, values and relative errors.

        There are coordinates for each side. The values are what the observers read, or with none
        the coordinates of x. An error is relative to what is allowed, so 1 just passes.
        """
        shifts, tolerance = self._shifts[points], self._route.tolerance
        solved = [side.solve(shifts, points) for side in self._sides]
        coordinates, residuals, sources = zip(*solved, strict=True)
        floors = _ROUNDING * (self._norm + abs(shifts)) * np.linalg.norm(coordinates, axis=2)
        values, allowed = coordinates[0], tolerance * sources[0] + floors[0]
        if len(self._sides) == 2:
            values = dot(values, self._sides[1].sources.at(points)[:, ::-1])
            # The product of the residuals over the damping bounds the error. On the benchmarks'
            # emitters the error is 20 to 1000 times smaller than that bound.
            allowed = 1000 * tolerance * abs(values[:, 0]) * self._damping[points]
            allowed += 1e4 * floors.prod(axis=0)
        error = np.prod(residuals, axis=0)
        excess = np.nan_to_num(np.where(error == 0, 0, error / allowed), nan=1e300)
        return list(coordinates), values, excess

    def _points_to_correct_singly(self) -> int:
        """Return how many points cost less to correct singly than the subspace costs to grow."""
        return len(self._space.basis) ** 2 // 500 if len(self._sides) == 2 else 0

    def _corrected_values(self, points: Array) -> Array:
        """Return what the observers read at some points, with what the subspace lacks added."""
        coordinates, values, excess = self._approximate(points)
        primal, dual = self._residuals(points, coordinates)
        for n, tolerance in enumerate(np.clip(0.3 / excess, 1e-12, 0.1)):
            values[n] += self._solve(self._sides[0], points[n], primal[n], tolerance) @ dual[n]
        return values

    def _residuals(self, points: Array, coordinates: list[Array]) -> list[Array]:
        """Return each side's residuals at some points, where it has these coordinates."""
        shifts, residuals = self._shifts[points, None], []
        for side, known in zip(self._sides, coordinates, strict=True):
            vectors = side.vectors(known)
            residuals.append(side.given.at(points) - shifts * vectors + vectors @ side.matrix)
        return residuals

    def _solve(self, side: Projection, point: int, row: Array, tolerance: float) -> Array:
        """Return the solution for one source at one point, unrefined, to a relative `tolerance`."""
        shift, solved = self._shifts[point], dict[int, Array]()
        residual = side.matrix.unpacked(row[None])
        for key, equation in side.matrix.system.items():
            sector, own_shift, _, is_transposed = equation
            resolvent = self._route.resolvents.at(sector, complex(shift + own_shift), 2)
            source = total([residual[key], *self._route.inputs(equation, solved)])
            solved[key] = resolvent.solve(source, is_transposed, tolerance)
        return np.asarray(side.matrix.packed(solved)[0])
