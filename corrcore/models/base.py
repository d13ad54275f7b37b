"""What every model has in common."""

from __future__ import annotations

import inspect
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType, SimpleNamespace
from typing import Any, ClassVar

import numpy as np

from corrcore._cache import cached
from corrcore._checks import interval, positive_number
from corrcore._types import Array
from corrcore.emitter import Emitter
from corrcore.models.parameters import Parameter
from corrcore.units import Units

_CACHE_BYTES = 48 * 2**20
_RECENT_EMITTERS = SimpleNamespace()  # owns their cache, which all models share


@dataclass(frozen=True)
class Detection:
    """Where and how to look at a model first.

    Attributes:
        window: The range of frequencies to show.
        linewidth: The filters' full width, declared with `rate`.
        delays: The largest delay of the short view, and of the long one.
        filters: The transitions that the filters start on, as "upper>lower".
            By default they are the strongest.
        channels: The channel of each filter. By default all have the first.
    """

    window: tuple[float, float]
    linewidth: Parameter
    delays: tuple[float, float]
    filters: tuple[str, ...] = ()
    channels: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        interval(*self.window)
        positive_number("the short delay", interval(*self.delays)[0])
        if not isinstance(self.linewidth, Parameter) or not self.linewidth.log:
            raise ValueError(
                f"linewidth must be a rate with a positive span, but is {self.linewidth}"
            )


class Model(ABC):
    """An immutable set of parameters that builds an `Emitter`.

    A subclass declares its parameters as class attributes, and implements `build`.
    """

    title: ClassVar[str]
    units: ClassVar[Units] = Units()
    detection: ClassVar[Detection]
    equation: ClassVar[str] = ""  # LaTeX
    simplifications: ClassVar[tuple[str, ...]] = ()
    parameters: ClassVar[Mapping[str, Parameter]] = {}

    def __init_subclass__(cls) -> None:
        own = {name: x for name, x in vars(cls).items() if isinstance(x, Parameter)}
        if taken := own.keys() & {*dir(Model), *Model.__annotations__}:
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
        """Make the emitter. Callers use `emitter`, which remembers it."""

    def emitter(self) -> Emitter:
        """The emitter. Equal models share a recent one, and so its factorisation."""
        return _emitter(_RECENT_EMITTERS, self)

    def eigenstates(self) -> Mapping[str, Array]:
        """The eigenvectors of H by name; by default numbered in order of energy."""
        hamiltonian = self.emitter().hamiltonian
        if hamiltonian is None:
            return {}
        return {str(n): vector for n, vector in enumerate(np.linalg.eigh(hamiltonian)[1].T)}

    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.parameters}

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


def _footprint(emitter: Emitter) -> int:
    """Return roughly the bytes of a factorised emitter. A huge one displaces the rest, but is kept."""
    return min(_CACHE_BYTES, 200_000 + 50 * math.prod(emitter._generator.stack) ** 2)


@cached(keep=_CACHE_BYTES, weigh=_footprint)
def _emitter(_: SimpleNamespace, model: Model) -> Emitter:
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
    return emitter
