"""What every model has in common."""

from __future__ import annotations

import hashlib
import inspect
import math
import pickle
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType, SimpleNamespace
from typing import Any, ClassVar
from weakref import WeakValueDictionary

import numpy as np

from corrcore._cache import cached
from corrcore._checks import interval, positive_number
from corrcore._types import Array
from corrcore.emitter import Emitter
from corrcore.models.parameters import Parameter
from corrcore.units import Units

_CACHE_BYTES = 16 * 2**20
_RECENT_EMITTERS = SimpleNamespace()  # owns their cache, which all models share
_BY_CONTENT: WeakValueDictionary[bytes, Emitter] = WeakValueDictionary()


@dataclass(frozen=True)
class Detection:
    """Where and how the dashboard first looks at a model.

    Args:
        window: The lowest and highest frequency to show.
        linewidth: The filters' full width, declared with a `rate` whose span starts above 0.
        delays: The largest delay of the short view, and of the long one.
        filters: The transition "upper>lower", or the frequency, that each filter starts on. By
            default they are the strongest.
        channels: The channel of each filter. By default all have the first.

    Example:
        >>> from corrcore.models import Detection, rate
        >>> width = rate(2.0, "Γ", "Full width of the filters.", span=(0.1, 100))
        >>> Detection(window=(-10, 10), linewidth=width, delays=(5, 30)).linewidth.default
        2.0
    """

    window: tuple[float, float]
    linewidth: Parameter
    delays: tuple[float, float]
    filters: tuple[str | float, ...] = ()
    channels: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        interval(*self.window)
        positive_number("the short delay", interval(*self.delays)[0])
        if not isinstance(self.linewidth, Parameter) or not self.linewidth.log:
            raise ValueError(
                f"linewidth must be a rate with a positive span, but is {self.linewidth}"
            )


class Model(ABC):
    """The base class of models: immutable values of some parameters, which build an `Emitter`.

    A subclass declares its parameters as class attributes, with `number`, `rate` and `choice`,
    and implements `build`. An instance holds their values under the same names. Models with equal
    values are equal, and hash alike.

    Args:
        **values: The parameters that differ from their defaults, by name.

    Attributes:
        parameters: A mapping from names to their `Parameter`.
        title: The name to show, by default the class's.
        units: The `Units` of the parameters and of the emitter, by default ħ = 1.
        detection: A `Detection`. Only the dashboard needs it.
        equation: Optional LaTeX, for the dashboard's help.
        simplifications: An optional tuple of sentences, for the same.

    Raises:
        ValueError: For an unknown parameter, a negative rate, or a value out of bounds.

    Example:
        >>> import numpy as np
        >>> from corrcore import Emitter, Sensor, Solver
        >>> from corrcore.models import Model, rate
        >>> class PumpedAtom(Model):
        ...     pump = rate(0.5, "P", "Incoherent pumping.", span=(0.01, 10))
        ...
        ...     def build(self):
        ...         sigma = np.array([[0, 1], [0, 0]])
        ...         return Emitter(0 * sigma, [sigma, self.pump**0.5 * sigma.T], sigma)
        >>> round(Solver(PumpedAtom(pump=3).emitter()).flux(Sensor(0, np.inf)), 3)
        0.75
    """

    title: ClassVar[str]
    units: ClassVar[Units] = Units()
    detection: ClassVar[Detection]
    equation: ClassVar[str] = ""  # LaTeX
    simplifications: ClassVar[tuple[str, ...]] = ()
    parameters: ClassVar[Mapping[str, Parameter]] = {}

    def __init_subclass__(cls) -> None:
        own = {name: x for name, x in vars(cls).items() if isinstance(x, Parameter)}
        taken = own.keys() & {*dir(Model), *Model.__annotations__}
        if taken:
            raise ValueError(f"a parameter must have a name of its own, but Model uses {taken}")
        cls.parameters = MappingProxyType({**cls.parameters, **own})
        cls.title = vars(cls).get("title", cls.__name__)
        keywords = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=declared.default)
            for name, declared in cls.parameters.items()
        ]
        cls.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]

    def __init__(self, **values: Any) -> None:
        for name in values.keys() - self.parameters.keys():
            raise ValueError(
                f"a parameter of {type(self).__name__} must be one of {list(self.parameters)}, "
                f"but {name!r} is unknown"
            )
        for name, declared in self.parameters.items():
            vars(self)[name] = declared.checked(name, values.get(name, declared.default))

    @abstractmethod
    def build(self) -> Emitter:
        """Make the emitter from the parameters. A subclass writes this, and callers use `emitter`.

        Returns:
            A new `Emitter`, which must have `units=self.units`.

        Example:
            >>> from corrcore.models import TwoLevelAtom
            >>> TwoLevelAtom().build()
            <Emitter of 2 states, with channels a>
        """

    def emitter(self) -> Emitter:
        """Return the result of `build`. Equal models share a recent one, and its factorisation.

        Each new instance of a class of your own is built, so it sees any edit to the helpers and
        globals that `build` uses. It shares a recent emitter only if that has come out the same.

        Returns:
            The `Emitter`, in the model's units.

        Raises:
            ValueError: If `build` gives no `Emitter`, or one in other units.

        Example:
            >>> from corrcore.models import TwoLevelAtom
            >>> TwoLevelAtom(drive=3).emitter() is TwoLevelAtom(drive=3).emitter()
            True
        """
        is_built_in = type(self).__module__.startswith("corrcore.")
        return _emitter(_RECENT_EMITTERS, self, None if is_built_in else id(self))

    def eigenstates(self) -> Mapping[str, Array]:
        """Return the eigenvectors of the Hamiltonian, H|n⟩ = E_n|n⟩, by name.

        Returns:
            A mapping from names to vectors of shape (d,). By default the names are "0", "1", … in
            order of energy, and the mapping is empty if the emitter has no Hamiltonian.

        Example:
            >>> from corrcore.models import TwoLevelAtom
            >>> list(TwoLevelAtom().eigenstates())
            ['minus', 'plus']
        """
        hamiltonian = self.emitter().hamiltonian
        if hamiltonian is None:
            return {}
        return {str(n): vector for n, vector in enumerate(np.linalg.eigh(hamiltonian)[1].T)}

    def bare_states(self) -> Mapping[str, Array]:
        """Return simple states |b⟩ by name, in which `Diagram.composition` explains each level.

        Returns:
            A mapping from names to orthonormal vectors of shape (d,). By default it is empty.

        Example:
            >>> from corrcore.models import TwoLevelAtom
            >>> list(TwoLevelAtom().bare_states())
            ['ground', 'excited']
        """
        return {}

    def values(self) -> dict[str, float | str]:
        """Return the value of every parameter.

        Returns:
            A new dictionary from names to values, each in the unit of its `Parameter`.

        Example:
            >>> from corrcore.models import ThermalLamp
            >>> ThermalLamp(brightness=1).values()
            {'brightness': 1.0, 'flicker': 0.25}
        """
        return {name: getattr(self, name) for name in self.parameters}

    def _rotations(self) -> Mapping[str, float]:
        """Return what each named level's frame turns at, where the model knows it."""
        return {}

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a model is immutable, so {name} can't be set")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"a model is immutable, so {name} can't be deleted")

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash((type(self), *self.values().values()))

    def __repr__(self) -> str:
        changed = (
            f"{k}={v!r}" for k, v in self.values().items() if v != self.parameters[k].default
        )
        return f"{type(self).__name__}({', '.join(changed)})"


def with_quanta(state: str, count: int, quantum: str) -> str:
    """Return a bare state's name, such as "ground + 2 phonons"."""
    return f"{state} + {count} {quantum}{'s' if count > 1 else ''}" if count else state


def _footprint(emitter: Emitter) -> int:
    """Return a factorised emitter's rough bytes. A huge one displaces the rest, but is kept."""
    return min(_CACHE_BYTES, 200_000 + 50 * math.prod(emitter._generator.stack) ** 2)


@cached(keep=_CACHE_BYTES, weigh=_footprint)
def _emitter(_: SimpleNamespace, model: Model, instance: int | None) -> Emitter:
    """Return a model's checked emitter, kept for all equal models or for one `instance`, by id.

    The cache's key holds the model, so no other can take that id meanwhile.
    """
    emitter = model.build()
    if not isinstance(emitter, Emitter):
        raise ValueError(
            f"{type(model).__name__}.build must return an Emitter, but gave {emitter!r}"
        )
    if emitter.units != model.units:
        raise ValueError(
            f"{type(model).__name__}.build must pass units=self.units to its Emitter, "
            f"but that has {emitter.units}"
        )
    if instance is None:
        return emitter
    return _BY_CONTENT.setdefault(hashlib.sha256(pickle.dumps(emitter)).digest(), emitter)
