"""What every way of solving offers.

States are row vectors along the last axis, in the route's own coordinates. The other axes
broadcast over frequencies. A shift is measured from its sector's carrier.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from operator import add
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from corrcore._linear.maps import Map, times
from corrcore._linear.symmetry import Sector, Symmetry
from corrcore._types import Array, Lift, Numbers


class Leg(NamedTuple):
    """ρ → −i·gain·aρ, or +i·gain·ρa†, from one sector to another."""

    source: Sector
    target: Sector
    channel: str
    on_bra: bool
    gain: float


class Stage(NamedTuple):
    """dx/dt = (L − shift) x + what some earlier stages feed it, each through a leg."""

    sector: Sector
    shift: Numbers
    feeds: Mapping[int, Leg]


# Stages under any keys, each after those that feed it. Together they obey dx/dt = Gx.
Network: TypeAlias = Mapping[int, Stage]
State: TypeAlias = Mapping[int, Numbers]

# A state as a sum of terms, each of which may follow another axis of a grid.
Terms: TypeAlias = Mapping[int, Sequence[Array]]


class Signals(NamedTuple):
    """Re observer·exp(Gt)·start for each start, where the observer reads the last stage."""

    network: Network
    starts: Sequence[tuple[int, Numbers]]
    observer: Numbers


class Curve(Protocol):
    def __call__(self, times: Array) -> Array:
        """One row for each of the ascending times ≥ 0, and one column for each signal."""


class Solving(ABC):
    """All that the blocks of a hierarchy need."""

    lift: Lift = staticmethod(np.asarray)

    def __init__(self, symmetry: Symmetry) -> None:
        self.symmetry = symmetry

    @abstractmethod
    def steady(self) -> Numbers: ...

    @abstractmethod
    def leg(self, leg: Leg) -> tuple[Map, complex]:
        """Its map, and a factor."""

    @abstractmethod
    def adjoint(self, sector: Sector, state: Numbers) -> Numbers:
        """ρ†, in the mirror sector."""

    @abstractmethod
    def solve(
        self, sector: Sector, shift: Numbers, source: Numbers, transposed: bool = False
    ) -> Numbers:
        """(shift − L)⁻¹·source. If `transposed`, an observer takes the place of the source."""

    @abstractmethod
    def transfer(
        self, network: Network, starts: Terms, observers: Terms, shift: Array, symmetric: bool
    ) -> Array:
        """Re observers·(shift − G)⁻¹·starts. A `symmetric` table is right above its diagonal."""

    def nothing(self, sector: Sector) -> Numbers:
        return self.lift(np.zeros(sector.size, complex))

    def push(self, state: Numbers, leg: Leg) -> Numbers:
        return times(state, *self.leg(leg))

    def push_steady(self, leg: Leg) -> Numbers:
        return self.push(self.steady(), leg)

    def pull(self, observer: Numbers, leg: Leg) -> Numbers:
        matrix, factor = self.leg(leg)
        return times(observer, matrix.T, factor)

    def respond(
        self, network: Network, starts: State, shift: Numbers, transposed: bool = False
    ) -> State:
        """(shift − G)⁻¹·starts, stage by stage."""
        result: dict[int, Numbers] = {}
        for key in reversed(list(network)) if transposed else network:
            stage, terms = network[key], list(self.inflows(network, key, result, transposed))
            terms += [starts[key]] if key in starts else []
            if terms:
                result[key] = self.solve(
                    stage.sector, stage.shift + shift, total(terms), transposed
                )
        return result

    def inflows(
        self, network: Network, key: int, state: State, transposed: bool = False
    ) -> Iterator[Numbers]:
        """What the stages of a state feed one of the others."""
        if transposed:
            fed = ((x, network[other].feeds.get(key)) for other, x in state.items())
            return (self.pull(x, leg) for x, leg in fed if leg)
        return (self.push(state[k], leg) for k, leg in network[key].feeds.items() if k in state)


class Route(Solving):
    """Where L is constant, a state can evolve too."""

    @abstractmethod
    def evolve(self, network: Network, state: State, time: float) -> State:
        """exp(Gt)·state."""

    @abstractmethod
    def pull_back(self, chain: Network, observer: Numbers, time: float) -> State:
        """observer·exp(Gt). The chain has one stage, or three of which the middle may scan."""

    @abstractmethod
    def curve(self, signals: Signals) -> Curve: ...


def total(terms: Sequence[Numbers]) -> Numbers:
    return reduce(add, terms)
