"""A system of equations as one linear map G, on its states laid end to end."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from corrcore._cache import cached
from corrcore._linear.arithmetic.extended import Extended, zeros_like
from corrcore._linear.arithmetic.maps import CALL_SECONDS, Map, MatrixFree, seconds_of
from corrcore._linear.routes.interface import Route, State, total
from corrcore._linear.routes.systems import System, transposed
from corrcore._types import Numbers


class SystemMatrix(MatrixFree):
    """G for a system with fixed shifts, in the coordinates of the Liouvillian.

    Attributes:
        places: The slice of the whole vector that each equation's state takes.
    """

    def __init__(self, route: Route, system: System) -> None:
        self.route, self.system, keys = route, system, sorted(system)
        ends = np.cumsum([0, *(system[key].sector.size for key in keys)]).tolist()
        self.places = dict(zip(keys, map(slice, ends, ends[1:]), strict=True))
        self.size = ends[-1]
        self.shape = self.size, self.size

    @property
    @cached()
    def T(self) -> SystemMatrix:
        return SystemMatrix(self.route, transposed(self.system))

    @property
    def seconds(self) -> float:
        return sum(seconds_of(matrix) + CALL_SECONDS for matrix, _ in self._pieces().values())

    def packed(self, state: State, count: int = 1) -> Numbers:
        """Return a state as `count` rows. The parts that it lacks are zero."""
        rows = self.route.numbers(np.zeros((count, self.size), complex))
        for key, part in state.items():
            rows[:, self.places[key]] = part
        return rows

    def unpacked(self, rows: Numbers) -> State:
        """Return the state that some rows hold."""
        return {key: rows[..., place] for key, place in self.places.items()}

    def applied(self, rows: Numbers) -> Numbers:
        state, image = self.unpacked(rows), zeros_like(rows, rows.shape)
        for key, equation in self.system.items():
            own = state[key] @ self._pieces()[key, key][0] - state[key] * equation.shift
            image[:, self.places[key]] = total([own, *self.route.inputs(equation, state)])
        return image

    def assembled(self) -> Map:
        """Return G as one sparse matrix, which is faster, if its pieces are stored as doubles."""
        if any(isinstance(x, MatrixFree | Extended) for x, _ in self._pieces().values()):
            return self
        shifts = self.packed({key: equation.shift for key, equation in self.system.items()})
        values, rows, columns = [-shifts[0]], [np.arange(self.size)], [np.arange(self.size)]
        for (origin, key), (matrix, factor) in self._pieces().items():
            entries = sparse.coo_array(matrix)
            values.append(entries.data * factor)
            rows.append(entries.row + self.places[origin].start)
            columns.append(entries.col + self.places[key].start)
        where = np.concatenate(rows), np.concatenate(columns)
        return sparse.csc_array((np.concatenate(values), where), self.shape)

    @cached()
    def _pieces(self) -> dict[tuple[int, int], tuple[Map, complex]]:
        """Return the map from each equation to each other, and a factor on it."""
        pieces: dict[tuple[int, int], tuple[Map, complex]] = {}
        for key, equation in self.system.items():
            matrix = self.route.liouvillian.matrix(equation.sector, self.route.arithmetic)
            pieces[key, key] = matrix.T if equation.transposed else matrix, 1
            for origin, coupling in equation.inputs.items():
                matrix, factor = self.route.coupling_map(coupling)
                pieces[origin, key] = matrix.T if coupling.transposed else matrix, factor
        return pieces
