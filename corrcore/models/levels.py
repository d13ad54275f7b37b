"""A model's level diagram: its eigenstates, and the transitions behind its lines."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from corrcore._calls import run
from corrcore._channels import Channel
from corrcore._hierarchy.lines import transition_rates
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.resolvent.steady_state import steady_stack
from corrcore._types import Array
from corrcore.models.base import Model

_FAINTEST = 1e-7  # of a channel's light


@dataclass(frozen=True)
class Level:
    """An eigenstate |n⟩ of a model's Hamiltonian, as listed in `Diagram.levels`.

    Args:
        name: Its name in `Model.eigenstates`.
        energy: ⟨n|H|n⟩, in the unit of frequency. A `Scheme`'s is in the laboratory's frame.
        population: ⟨n|ρ|n⟩ in the steady state.

    Example:
        >>> from corrcore.models import Cascade, Diagram
        >>> top = Diagram(Cascade()).levels[-1]
        >>> top.name, top.energy, round(top.population, 3)
        ('top', 18.0, 0.118)
    """

    name: str
    energy: float
    population: float


@dataclass(frozen=True)
class Transition:
    """A step |u⟩ → |l⟩ between two levels of a `Diagram`, and the line that it emits.

    Args:
        upper: The name of the level that emits. In a rotating frame it can lie lower, and the
            frequency is then negative.
        lower: The name of the level that is left.
        frequency: The centre of its line, in the unit of frequency.
        width: The full width of its line, in the same unit.
        strength: ⟨u|ρ|u⟩·|⟨l|a|u⟩|², the upper level's population times the squared matrix element.

    Example:
        >>> from corrcore.models import Cascade, Diagram
        >>> step = Diagram(Cascade()).transition("top>middle")
        >>> round(step.frequency, 3), round(step.width, 3), round(step.strength, 3)
        (8.0, 2.5, 0.118)
    """

    upper: str
    lower: str
    frequency: float
    width: float
    strength: float

    @property
    def name(self) -> str:
        """The name "upper>lower", which `Diagram.transition` and `Detection` take.

        Example:
            >>> from corrcore.models import Cascade, Diagram
            >>> Diagram(Cascade()).transitions("lower")[0].name
            'middle>ground'
        """
        return f"{self.upper}>{self.lower}"


class Diagram:
    """A model's eigenstates, H|n⟩ = E_n|n⟩, in its steady state, and the light between them.

    Args:
        model: The `Model`, whose `eigenstates` name the levels.

    Raises:
        ValueError: If the model has more than one steady state.

    Example:
        >>> from corrcore.models import Cascade, Diagram
        >>> {level.name: round(level.population, 3) for level in Diagram(Cascade()).levels}
        {'ground': 0.706, 'middle': 0.176, 'top': 0.118}
    """

    def __init__(self, model: Model) -> None:
        self._model, self._emitter, states = model, model.emitter(), model.eigenstates()
        self._routes = Routes(self._emitter._scaled(), rtol=1e-3)
        self._names, self._vectors = list(states), self._stacked("eigenstates", states)
        hamiltonian = self._emitter.hamiltonian
        self._energies = np.zeros(len(states)) if hamiltonian is None else self._mean(hamiltonian)
        self._populations = np.maximum(self._mean(steady_stack(self._routes.liouvillian)[0]), 0)
        rotations = model._rotations()
        energies = (self._energies + [rotations.get(name, 0) for name in self._names]).tolist()
        self._levels = tuple(map(Level, self._names, energies, self._populations.tolist()))

    @property
    def levels(self) -> tuple[Level, ...]:
        """A tuple of `Level`, in the order of the model's eigenstates.

        Example:
            >>> from corrcore.models import Cascade, Diagram
            >>> [level.name for level in Diagram(Cascade()).levels]
            ['ground', 'middle', 'top']
        """
        return self._levels

    def __reduce__(self) -> tuple[type["Diagram"], tuple[Model]]:
        return type(self), (self._model,)

    def transitions(self, channel: Channel = None) -> tuple[Transition, ...]:
        """Return the transitions that give light, by their strength ⟨u|ρ|u⟩·|⟨l|a|u⟩|².

        Args:
            channel: The name of the channel a, by default the first.

        Returns:
            A tuple of `Transition`, strongest first, down to 1e-7 of their total strength.

        Example:
            >>> from corrcore.models import Diagram, VibronicDimer
            >>> strongest = Diagram(VibronicDimer()).transitions()[:2]
            >>> [(line.name, round(line.frequency, 1)) for line in strongest]
            [('F1>G0', 17439.3), ('F2>G0', 18483.3)]
        """
        strengths = self._strengths(channel)
        lower, upper = np.nonzero(strengths > _FAINTEST * strengths.sum())
        order = np.argsort(-strengths[lower, upper], kind="stable")
        return self._described(upper[order], lower[order], channel)

    def transition(self, name: str, channel: Channel = None) -> Transition:
        """Return the transition |u⟩ → |l⟩ of this name, even if it is dark.

        Args:
            name: The names of two levels, as "upper>lower".
            channel: The channel's name, by default the first.

        Returns:
            The `Transition`.

        Example:
            >>> from corrcore.models import Diagram, TwoLevelAtom
            >>> sideband = Diagram(TwoLevelAtom(drive=20)).transition("minus>plus")
            >>> round(sideband.frequency, 1), round(sideband.width, 1)
            (-20.0, 1.5)
        """
        ends = name.split(">")
        if len(ends) != 2 or not set(ends) <= set(self._names):
            raise ValueError(
                f"a transition must be 'upper>lower' with levels among {', '.join(self._names)}, "
                f"but is {name!r}"
            )
        upper, lower = (np.array([self._names.index(end)]) for end in ends)
        return self._described(upper, lower, channel)[0]

    def composition(self, name: str) -> dict[str, float]:
        """Return what a level |n⟩ is made of: the weight |⟨b|n⟩|² of each of `Model.bare_states`.

        Args:
            name: The level's name.

        Returns:
            A new dictionary from names to weights, largest first. It is empty if the model has no
            bare states.

        Example:
            >>> from corrcore.models import Diagram, VibronicDimer
            >>> weights = Diagram(VibronicDimer()).composition("F2")
            >>> [(name, round(weight, 2)) for name, weight in weights.items()][:2]
            [('upper exciton', 0.8), ('lower exciton + 1 phonon', 0.17)]
        """
        if name not in self._names:
            raise ValueError(f"a level must be one of {', '.join(self._names)}, but is {name!r}")
        states = self._model.bare_states()
        vectors = self._stacked("bare_states", states)
        if not np.allclose(vectors.conj() @ vectors.T, np.eye(len(vectors)), atol=1e-6):
            raise ValueError(
                f"{type(self._model).__name__}.bare_states must be orthonormal, but some overlap "
                "or are not of unit length"
            )
        weights = abs(vectors.conj() @ self._vectors[self._names.index(name)]) ** 2
        return dict(sorted(zip(states, weights.tolist(), strict=True), key=lambda x: -x[1]))

    def _stacked(self, method: str, states: Mapping[str, Array]) -> Array:
        """Return the states that a method of the model gave, one in each row."""
        dimension = self._emitter.dimension
        for name, vector in states.items():
            if np.size(vector) != dimension:
                raise ValueError(
                    f"{type(self._model).__name__}.{method} must give vectors of {dimension} "
                    f"numbers, but {name!r} has the shape {np.shape(vector)}"
                )
        return np.reshape(list(states.values()), (len(states), dimension))

    def _mean(self, operator: Array) -> Array:
        """Return ⟨n|operator|n⟩ for each level."""
        return np.asarray(np.vecdot(self._vectors, self._vectors @ operator.T).real)

    def _strengths(self, channel: Channel) -> Array:
        """Return the strength of every transition in a channel, as [lower, upper]."""
        emission = self._emitter._operator(self._emitter._channel(channel))
        dipoles = self._vectors.conj() @ emission @ self._vectors.T
        return np.asarray(abs(dipoles) ** 2 * self._populations)

    def _described(self, upper: Array, lower: Array, channel: Channel) -> tuple[Transition, ...]:
        """Return the transitions between the levels at these indices, each with its line."""
        arguments = self._routes, self._emitter._channel(channel), self._vectors, upper, lower
        poles = run(self._routes.symmetry.largest, None, lambda: transition_rates(*arguments))
        bare = 1j * (self._energies[lower] - self._energies[upper])
        poles = np.where(np.isnan(poles), bare, poles)
        strengths = self._strengths(channel)[lower, upper]
        uppers, lowers = ([self._names[n] for n in ends] for ends in (upper, lower))
        frequencies = (self._emitter._carrier(channel) - poles.imag).tolist()
        widths = abs(2 * poles.real).tolist()
        return tuple(map(Transition, uppers, lowers, frequencies, widths, strengths.tolist()))
