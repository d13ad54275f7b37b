"""A model's level diagram: its eigenstates, and the transitions behind its lines."""

from dataclasses import dataclass

import numpy as np

from corrcore._calls import run
from corrcore._hierarchy.lines import transition_rates
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.resolvent.steady_state import steady_stack
from corrcore._types import Array
from corrcore.models.base import Model

_FAINTEST = 1e-7  # of a channel's light


@dataclass(frozen=True)
class Level:
    name: str
    energy: float
    population: float


@dataclass(frozen=True)
class Transition:
    """`frequency` and `width` are those of its line. `strength` is population × |⟨l|a|u⟩|²."""

    upper: str
    lower: str
    frequency: float
    width: float
    strength: float

    @property
    def name(self) -> str:
        return f"{self.upper}>{self.lower}"


class Diagram:
    """The levels of a model in its steady state."""

    def __init__(self, model: Model) -> None:
        self._emitter, states = model.emitter(), model.eigenstates()
        self._routes = Routes(self._emitter._scaled(), rtol=1e-3)
        self._names = list(states)
        dimension = self._emitter.dimension
        for name, vector in states.items():
            if np.size(vector) != dimension:
                raise ValueError(
                    f"{type(model).__name__}.eigenstates must give vectors of {dimension} numbers, "
                    f"but {name!r} has the shape {np.shape(vector)}"
                )
        self._vectors = np.reshape(list(states.values()), (len(states), dimension))
        hamiltonian = self._emitter.hamiltonian
        self._energies = np.zeros(len(states)) if hamiltonian is None else self._mean(hamiltonian)
        self._populations = np.maximum(self._mean(steady_stack(self._routes.liouvillian)[0]), 0)
        self.levels = tuple(
            map(Level, self._names, self._energies.tolist(), self._populations.tolist())
        )

    def transitions(self, channel: str | None = None) -> tuple[Transition, ...]:
        """Those that give light in a channel, strongest first."""
        strengths = self._strengths(channel)
        lower, upper = np.nonzero(strengths > _FAINTEST * strengths.sum())
        order = np.argsort(-strengths[lower, upper], kind="stable")
        return self._described(upper[order], lower[order], channel)

    def transition(self, name: str, channel: str | None = None) -> Transition:
        """The transition "upper>lower", even if it is dark."""
        ends = name.split(">")
        if len(ends) != 2 or not set(ends) <= set(self._names):
            raise ValueError(
                f"a transition must be 'upper>lower' with levels among {', '.join(self._names)}, "
                f"but is {name!r}"
            )
        upper, lower = (np.array([self._names.index(end)]) for end in ends)
        return self._described(upper, lower, channel)[0]

    def _mean(self, operator: Array) -> Array:
        return np.asarray(np.vecdot(self._vectors, self._vectors @ operator.T).real)

    def _strengths(self, channel: str | None) -> Array:
        emission = self._emitter.channels[self._emitter._channel(channel)]
        dipoles = self._vectors.conj() @ emission @ self._vectors.T
        return np.asarray(abs(dipoles) ** 2 * self._populations)

    def _described(self, upper: Array, lower: Array, channel: str | None) -> tuple[Transition, ...]:
        arguments = self._routes, self._emitter._channel(channel), self._vectors, upper, lower
        poles = run(self._routes.symmetry.largest, None, lambda: transition_rates(*arguments))
        bare = 1j * (self._energies[lower] - self._energies[upper])
        poles = np.where(np.isnan(poles), bare, poles)
        strengths = self._strengths(channel)[lower, upper]
        return tuple(
            Transition(self._names[i], self._names[j], 0.0 - z.imag, abs(2 * z.real), strength)
            for i, j, z, strength in zip(
                upper, lower, poles.tolist(), strengths.tolist(), strict=True
            )
        )
