"""The route for scans with no eigenvectors: a few true solves span a subspace that gives the rest.

Every point's residual is checked, and a point that the subspace can't serve is solved in full.
"""

from collections.abc import Iterator

import numpy as np

from corrcore import _progress
from corrcore._limits import CHUNK
from corrcore._linear.direct import Direct, alike
from corrcore._linear.inverses import Inverse, prices
from corrcore._linear.joint import Joint
from corrcore._linear.maps import FLOP_SECONDS
from corrcore._linear.route import Network, Stage
from corrcore._linear.subspace import Guesses, Side, Subspace
from corrcore._linear.symmetry import Sector
from corrcore._linear.terms import Family
from corrcore._types import Array

_FEWEST_POINTS, _SMALLEST_SECTOR = 12, 48
_TRIAL_POINTS = 2100  # of a large family, on which the subspace is grown
_MOST_VECTORS = 1200
_NEARLY = 1e4  # times the error that is allowed
_ROUNDING = 1e-14


class _Uncorrected(Direct):
    """A scan is checked on a sample, and has a more careful one to fall back on."""

    corrects = False


class Projected(Direct):
    def solve(self, sector: Sector, shift: Array, source: Array, transposed: bool = False) -> Array:
        shape = np.broadcast_shapes(shift.shape, source.shape[:-1])
        exact = _Uncorrected(self.symmetry, self.tolerance)
        if np.prod(shape) < _FEWEST_POINTS or sector.size < _SMALLEST_SECTOR:
            return np.asarray(exact.solve(sector, shift, source, transposed))
        joint = Joint(exact, {0: Stage(sector, np.zeros(()), {})}, transposed)
        sources = Family.of({0: [source]}, joint.places, shape)
        shifts = np.broadcast_to(shift, shape).ravel()
        result, left = np.empty((len(shifts), sector.size), complex), np.ones(len(shifts), bool)
        with _progress.step():
            search = _Search(joint, sources, None, shifts, self.tolerance)
            for points, vectors in search.solved(np.flatnonzero(left)):
                result[points], left[points] = vectors, False
            if len(points := np.flatnonzero(left)):
                result[points] = exact.solve(sector, shifts[points], sources.at(points), transposed)
        return result.reshape(*shape, sector.size)

    def responses(
        self, joint: Joint, starts: Family, observers: Family, shifts: Array, points: Array
    ) -> Array:
        exact = _Uncorrected(self.symmetry, self.tolerance)
        values, left = np.empty(len(shifts), complex), np.zeros(len(shifts), bool)
        left[points] = True
        if len(points) >= _FEWEST_POINTS and joint.size >= _SMALLEST_SECTOR:
            for some, found in _Search(joint, starts, observers, shifts, self.tolerance).solved(
                points
            ):
                values[some], left[some] = found, False
        if left.any():
            values[left] = exact.responses(joint, starts, observers, shifts, np.flatnonzero(left))
        return np.asarray(values[points])


class _Search:
    """Grows a subspace by true solves at the points that it serves worst."""

    def __init__(
        self,
        joint: Joint,
        sources: Family,
        observers: Family | None,
        shifts: Array,
        tolerance: float,
    ) -> None:
        self._joint, self._shifts, self._tolerance = joint, shifts, tolerance
        most = min(_MOST_VECTORS, 5 * CHUNK // joint.size, joint.size + 64)
        self._space = Subspace(joint, sources, observers, most)
        symmetry, stages = joint.route.symmetry, joint.network.values()
        self._prices = [prices(symmetry, stage.sector) for stage in stages]
        self._norm = max(symmetry.norm(stage.sector) + abs(stage.shift) for stage in stages)
        self._damping = abs(shifts.real + min(stage.shift.real for stage in stages))

        self._overlap = 1.0  # of one side's error and the other's residual, at the most

    def solved(self, points: Array) -> Iterator[tuple[Array, Array]]:
        """Points with their solutions, or with what the observers read. Some may be left over."""
        while len(points):
            trial = points[_scattered(len(points), _TRIAL_POINTS)]
            with _progress.share(0.8):
                is_served = self._grow(trial, points)
            left = []
            for chunk in self._space.chunks(points):
                _progress.reach(0)
                guesses, values, excess = self._judge(chunk)
                good = excess <= 1
                if values is None:
                    coordinates = guesses[0].coordinates[good]
                    yield chunk[good], self._space.sides[0].vectors(coordinates, self._space.basis)
                else:
                    yield chunk[good], values[good]
                left.append(chunk[~good])
            count, points = len(points), np.concatenate(left)
            if len(self._space.sides) == 2 and 0 < len(points) <= len(self._space.basis) / 2:
                yield self._finished(points)
                return
            if not is_served or len(points) == count:
                return

    def _finished(self, points: Array) -> tuple[Array, Array]:
        """Those that are nearly right need only a loose solve of their residual."""
        guesses, values, excess = self._judge(points)
        assert values is not None
        near = np.flatnonzero(excess < _NEARLY)
        primal, dual = self._residuals(points, near, guesses)
        for n, row, other in _progress.each(list(zip(near, primal, dual, strict=True))):
            need = min(0.1, 0.3 * self._overlap / excess[n])
            shift, side = self._shifts[points[n]], self._space.sides[0]
            values[n] += self._invert(side, shift, row[None], need, {}) @ other
        return points[near], values[near]

    def _grow(self, trial: Array, points: Array) -> bool:
        """Until it serves the trial points, or going on would cost more than solving the rest."""
        space, margin = self._space, 0.3 if len(trial) < len(points) else 1
        shifts, sides = len(alike(self._shifts[points])), len(space.sides)
        budget = sum(price.of(shifts, len(points)) for price in self._prices)
        history: list[tuple[int, float]] = []
        while True:
            guesses, _, excess = self._judge(trial)
            bad = np.argsort(-excess)[: np.count_nonzero(excess > margin)]
            if not len(bad):
                return True
            if (
                sides == 2
                and len(bad) / len(trial) * len(points) < len(space.basis) / 2
                and excess.max() < _NEARLY
            ):
                return False  # `_finished` is cheaper than one more round
            size, wanting = len(space.basis), np.log10(np.clip(excess / margin, 1, 1e12)).mean()
            history.append((size, wanting))
            _progress.reach(1 - wanting / history[0][1])
            count = min(max(3, size // (3 * sides)), space.room // sides)
            earlier, then = history[max(0, len(history) - 3)]
            goal = size + (size - earlier) * wanting / max(then - wanting, 1e-3)
            ahead = self._seconds(max(goal, size + count * sides)) - self._seconds(size)
            is_early = self._seconds(size + count * sides) < budget / 6
            if not count or (not is_early and ahead > budget * len(bad) / len(trial)):
                return False
            bad = bad[: max(count, len(bad) // 2)]
            picks = bad[_scattered(len(bad), count)]
            # Two sides share the digits that are wanting.
            needs = np.clip(0.2 * (margin / excess[picks]) ** (1 / sides), 1e-12, 1e-2)
            if not space.add(self._corrections(trial, picks, guesses, needs)):
                return False

    def _seconds(self, size: float) -> float:
        """To grow a subspace of this size. Each of two sides needs only half a solve's digits."""
        sides = len(self._space.sides)
        solving = sum(price.of(1, sides) for price in self._prices) * size / sides**2
        return float(solving + (300 * size + 30 * self._joint.size) * size**2 * FLOP_SECONDS)

    def _judge(self, points: Array) -> tuple[list[Guesses], Array | None, Array]:
        """The guesses, what the observers read, and each error over what it may be."""
        sides, shifts = self._space.sides, self._shifts[points]
        guesses = [side.guesses(self._shifts, points) for side in sides]
        noise = _ROUNDING * (self._norm + abs(shifts))
        floors = [noise * np.linalg.norm(x.coordinates, axis=1) for x in guesses]
        if len(sides) == 1:
            values, error = None, guesses[0].residuals
            allowed = self._tolerance * guesses[0].sources + floors[0]
        else:
            values = np.einsum(
                "pk,pk->p", guesses[0].coordinates, sides[1].projected(points)[:, ::-1]
            )
            error = guesses[0].residuals * guesses[1].residuals * self._overlap
            allowed = 1000 * self._tolerance * abs(values) * self._damping[points]
            allowed += 1e4 * floors[0] * floors[1]
        return guesses, values, np.nan_to_num(np.where(error == 0, 0, error / allowed), nan=1e300)

    def _residuals(self, trial: Array, picks: Array, guesses: list[Guesses]) -> list[Array]:
        points, residuals = trial[picks], []
        for side, guess in zip(self._space.sides, guesses, strict=True):
            vectors = side.vectors(guess.coordinates[picks], self._space.basis)
            residuals.append(
                side.family.at(points) - self._shifts[points, None] * vectors + vectors @ side.joint
            )
        return residuals

    def _corrections(
        self, trial: Array, picks: Array, guesses: list[Guesses], needs: Array
    ) -> Array:
        points, residuals = trial[picks], self._residuals(trial, picks, guesses)
        dual = residuals[-1].copy()
        with _progress.share(0):
            for n, (point, need) in enumerate(zip(points, needs, strict=True)):
                inverses: dict[int, Inverse] = {}
                for side, rows in zip(self._space.sides, residuals, strict=True):
                    rows[n] = self._invert(
                        side, self._shifts[point], rows[n : n + 1], need, inverses
                    )
        if len(residuals) == 2 and len(points) >= _FEWEST_POINTS:
            sizes = np.linalg.norm(dual, axis=1) * np.linalg.norm(residuals[0], axis=1)
            cosines = abs(np.einsum("pn,pn->p", dual, residuals[0])) / sizes
            self._overlap = float(np.fmin(1, 2 * cosines.max()))
        return np.vstack([rows.conj() if n else rows for n, rows in enumerate(residuals)])

    def _invert(
        self, side: Side, shift: complex, row: Array, need: float, inverses: dict[int, Inverse]
    ) -> Array:
        joint, solved = side.joint, dict[int, Array]()
        network: Network = joint.network
        for key in reversed(list(network)) if joint.transposed else network:
            stage = network[key]
            if key not in inverses:
                inverses[key] = Inverse(
                    joint.route.symmetry, stage.sector, complex(shift + stage.shift), 2
                )
            inflows = joint.route.inflows(network, key, solved, joint.transposed)
            solved[key] = inverses[key](
                sum(inflows, row[:, joint.places[key]]), joint.transposed, need
            )
        return np.asarray(joint.packed(solved, 1)[0])


def _scattered(length: int, count: int) -> Array:
    """Up to `count` indices that start at 0, and keep to no period that a grid might have."""
    if length <= count:
        return np.arange(length)
    return np.unique((np.arange(count) * 0.6180339887 % 1 * length).astype(int))
