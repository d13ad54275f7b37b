"""What every route offers: to solve and to evolve triangular systems of equations in L.

A state is a row vector along the last axis, in the route's own coordinates. Its other axes
broadcast over frequencies.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from copy import copy
from typing import TypeAlias

from scipy import sparse

from corrcore._linear.arithmetic.extended import as_numbers
from corrcore._linear.arithmetic.maps import Map, apply_map
from corrcore._linear.arithmetic.rounding import DOUBLES
from corrcore._linear.generators.liouvillian import Liouvillian
from corrcore._linear.generators.symmetry import Sector
from corrcore._linear.propagation.quadrature import Curve
from corrcore._linear.routes.systems import Coupling, Equation, Signals, State, System
from corrcore._types import Array, Numbers

# A state as a sum of terms, each of which may depend on another axis of a grid.
Terms: TypeAlias = Mapping[int, Sequence[Array]]


class Route(ABC):
    """One way to compute (z − L)⁻¹ and exp(Lt)."""

    arithmetic = DOUBLES
    longest_mean: float | None = None  # see `averaging`

    def __init__(self, liouvillian: Liouvillian) -> None:
        self.liouvillian, self.symmetry = liouvillian, liouvillian.symmetry

    @abstractmethod
    def steady_state(self) -> Numbers:
        """Return the emitter's steady state, on the sector of the populations."""

    @abstractmethod
    def emission_map(self, coupling: Coupling) -> tuple[Map, complex]:
        """Return `coupling_map` for a coupling that has a channel."""

    @abstractmethod
    def adjoint(self, sector: Sector, state: Numbers) -> Numbers:
        """Return ρ†, which lies in the adjoint sector."""

    @abstractmethod
    def solve(
        self, sector: Sector, shift: Numbers, source: Numbers, transposed: bool = False
    ) -> Numbers:
        """Return source·(shift − L)⁻¹, or the same with Lᵀ."""

    @abstractmethod
    def evolve(self, system: System, state: State, time: float) -> State:
        """Return state·exp(G·time). The system's shifts may have the axes of a scan."""

    @abstractmethod
    def curve(self, signals: Signals) -> Curve:
        """Return the signals as a function of ascending times ≥ 0, with a column for each."""

    def transfer(
        self, system: System, starts: Terms, observers: Terms, shift: Array, symmetric: bool
    ) -> Array:
        """Return Re starts·(shift − G)⁻¹·observers on a grid. The direct route lacks this.

        If the grid is `symmetric`, only its upper triangle need be right.
        """
        raise NotImplementedError

    def averaging(self, longest_mean: float) -> "Route":
        """Return a copy whose `evolve` averages over exponentially distributed times.

        Their mean is the smaller of its `time` and `longest_mean`. That average is a Laplace
        transform, which linear solves can check.
        """
        route = copy(self)
        route.longest_mean = longest_mean
        return route

    def numbers(self, values: Array) -> Numbers:
        """Return doubles in this route's precision."""
        return as_numbers(values, self.arithmetic.is_extended)

    def elements(self, sector: Sector, state: Array) -> Array:
        """Return a state in the route's coordinates as the scaled elements of its sector."""
        return state

    def coupling_map(self, coupling: Coupling) -> tuple[Map, complex]:
        """Return the matrix of a coupling, never transposed, and a factor that multiplies it."""
        if coupling.channel is None:
            return sparse.eye_array(coupling.source.size, format="csr"), coupling.strength
        return self.emission_map(coupling)

    def couple(self, state: Numbers, coupling: Coupling) -> Numbers:
        """Return the image of a state under a coupling."""
        if coupling.channel is None:
            return state * coupling.strength
        matrix, factor = self.coupling_map(coupling)
        return apply_map(state, matrix.T if coupling.transposed else matrix, factor)

    def couple_steady_state(self, coupling: Coupling) -> Numbers:
        """Return the image of the steady state under a coupling."""
        return self.couple(self.steady_state(), coupling)

    def inputs(self, equation: Equation, state: State) -> list[Numbers]:
        """Return the term that each part of a state adds to an equation."""
        return [self.couple(state[key], x) for key, x in equation.inputs.items() if key in state]

    def solve_system(self, system: System, source: State, shift: Numbers) -> State:
        """Return source·(shift − G)⁻¹, equation by equation."""
        result: dict[int, Numbers] = {}
        for key, equation in system.items():
            terms = self.inputs(equation, result)
            if key in source:
                terms.append(source[key])
            if terms:
                sector, own_shift, _, is_transposed = equation
                result[key] = self.solve(sector, own_shift + shift, total(terms), is_transposed)
        return result


def total(terms: Sequence[Numbers]) -> Numbers:
    """Return the sum of one or more terms."""
    return sum(terms[1:], terms[0])
