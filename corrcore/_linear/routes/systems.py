"""Triangular systems of equations in L, such as the sensors' hierarchy.

A shift is measured from the carrier of its sector, and may have the axes of a scan.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from corrcore._channels import Field
from corrcore._linear.arithmetic.grids import broadcast_indices
from corrcore._linear.generators.symmetry import Sector
from corrcore._types import Array, Numbers


class Coupling(NamedTuple):
    """ρ → −i·strength·aρ, or +i·strength·ρa† if it acts `on_bra`, from one sector to another.

    With no `channel` it is only the factor `strength`, within one sector.
    """

    source: Sector
    target: Sector
    channel: Field | None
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


# A vector for some of a system's equations. Those that it lacks are zero.
State: TypeAlias = Mapping[int, Numbers]


class Signals(NamedTuple):
    """Re start·exp(Gt)·observer, for each of some starts."""

    system: System
    starts: Sequence[State]
    observer: State

    def orders(self) -> Array:
        """Return each signal's lowest power of t: the fewest couplings to the observer."""
        steps = dict.fromkeys(self.observer, 0)
        for key, equation in reversed(list(self.system.items())):
            for origin in equation.inputs if key in steps else ():
                steps[origin] = min(steps.get(origin, len(self.system)), steps[key] + 1)
        return np.array([min((steps.get(key, 0) for key in x), default=0) for x in self.starts])


def has_stages(system: System) -> bool:
    """Return whether any equation feeds another by a plain factor, as a filter's stages do."""
    return any(x.channel is None for equation in system.values() for x in equation.inputs.values())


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
