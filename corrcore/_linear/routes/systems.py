"""Triangular systems of equations in L, such as the sensors' hierarchy.

A shift is measured from the carrier of its sector, and may have the axes of a scan.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from corrcore._linear.arithmetic.grids import broadcast_indices
from corrcore._linear.generators.symmetry import Sector
from corrcore._types import Array, Numbers


class Coupling(NamedTuple):
    """ρ → −i·strength·aρ, or +i·strength·ρa† if it acts `on_bra`, from one sector to another."""

    source: Sector
    target: Sector
    channel: str
    on_bra: bool
    strength: float
    transposed: bool = False

    @property
    def T(self) -> "Coupling":
        """The transpose, which takes an observer of the target to one of the source."""
        return self._replace(transposed=not self.transposed)


class Equation(NamedTuple):
    """dx/dt = x(L − shift) + its `inputs`: earlier states of its system, each by a coupling."""

    sector: Sector
    shift: Numbers
    inputs: Mapping[int, Coupling]
    transposed: bool = False  # whether Lᵀ stands for L


# Equations under any keys, each after its inputs. Together they are dx/dt = xG.
System: TypeAlias = Mapping[int, Equation]


class Signals(NamedTuple):
    """Re start·exp(Gt)·observer for each start, where the observer reads the last equation."""

    system: System
    starts: Sequence[tuple[int, Numbers]]
    observer: Numbers


def transposed(system: System) -> System:
    """Return the system with Gᵀ for G, which evolves an observer back from the end."""
    return {
        key: equation._replace(
            inputs={later: x.inputs[key].T for later, x in system.items() if key in x.inputs},
            transposed=not equation.transposed,
        )
        for key, equation in reversed(list(system.items()))
    }


def scan_shape_of(system: System) -> tuple[int, ...]:
    """Return the shape of the scan over which a system's shifts vary."""
    return tuple(np.broadcast_shapes(*(equation.shift.shape for equation in system.values())))


def at_points(system: System, points: Array | int) -> System:
    """Return a system at some points of its scan, which are flat indices."""
    shape, result = scan_shape_of(system), dict(system)
    for key, equation in system.items():
        if equation.shift.shape:
            indices = broadcast_indices(equation.shift.shape, shape)[points]
            result[key] = equation._replace(shift=equation.shift.reshape(-1)[indices])
    return result
