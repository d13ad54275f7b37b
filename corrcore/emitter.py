"""An open quantum system that emits light."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any

import numpy as np
from scipy import sparse

from corrcore._checks import dense_operator, frozen, square_matrix
from corrcore._core.generator import Generator, LindbladGenerator, from_columns, transposed
from corrcore._core.light import density_matrix, is_dark, truncation_cautions
from corrcore._core.routes import Routes
from corrcore._core.symmetry import Symmetry
from corrcore._limits import MAX_JUMP_ELEMENTS, MAX_STATES, require_within
from corrcore._types import Array, Operator
from corrcore.errors import TruncationWarning
from corrcore.units import Units

_PLAIN = Units()


class Emitter:
    """dρ/dt = −i[H, ρ] + Σ (cρc† − {c†c, ρ}/2), seen through emission operators a.

    Operators may be arrays, SciPy sparse matrices or QuTiP objects; they are copied.

    Args:
        hamiltonian: H, with ħ = 1.
        jumps: The operators c, each times the square root of its rate.
        emission: The lowering operator a, or a mapping from channel names to several.
        units: Of frequencies and delays.
        truncations: For each truncated mode, its name and the projector on its top level.
            Solvers warn when that level matters.
    """

    dimension: int
    hamiltonian: Array | None  # None for an emitter made from a Liouvillian
    jumps: tuple[Array, ...] | None
    channels: Mapping[str, Array]
    units: Units
    truncations: Mapping[str, Array]
    _generator: Generator
    _lock: threading.RLock
    _dark: dict[str, bool]
    _known_cautions: dict[tuple[str, int], tuple[str, ...]]

    def __init__(
        self,
        hamiltonian: Operator,
        jumps: Iterable[Operator],
        emission: Operator | Mapping[str, Operator],
        *,
        units: Units = _PLAIN,
        truncations: Mapping[str, Operator] | None = None,
    ) -> None:
        energy = _hermitian(dense_operator("hamiltonian", hamiltonian))
        stack = _stacked(jumps, len(energy))
        self._fill(LindbladGenerator(energy, stack), emission, units, truncations)
        vars(self).update(hamiltonian=energy, jumps=tuple(stack))

    @classmethod
    def from_liouvillian(
        cls,
        superoperator: Operator,
        emission: Operator | Mapping[str, Operator],
        *,
        units: Units = _PLAIN,
        truncations: Mapping[str, Operator] | None = None,
    ) -> Emitter:
        """An emitter with dρ/dt = Lρ, where L acts on ρ stacked by columns, as in QuTiP."""
        matrix = square_matrix("superoperator", superoperator, limit=MAX_STATES**2)
        emitter = cls.__new__(cls)
        emitter._fill(from_columns(matrix), emission, units, truncations)
        vars(emitter).update(hamiltonian=None, jumps=None)
        return emitter

    def liouvillian(self) -> sparse.csr_array:
        """L, for ρ stacked by columns."""
        swap = transposed(np.arange(self.dimension**2), self.dimension)
        return self._generator.matrix[swap][:, swap]

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"an Emitter is immutable, so {name} can't be set")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"an Emitter is immutable, so {name} can't be deleted")

    def __reduce__(self) -> tuple[Any, ...]:
        dynamics = [self.liouvillian()] if self.jumps is None else [self.hamiltonian, self.jumps]
        return _rebuilt, (dynamics, dict(self.channels), self.units, dict(self.truncations))

    def __repr__(self) -> str:
        return f"<Emitter of {self.dimension} states, with channels {', '.join(self.channels)}>"

    def _fill(
        self,
        generator: Generator,
        emission: Operator | Mapping[str, Operator],
        units: Units,
        truncations: Mapping[str, Operator] | None,
    ) -> None:
        if not isinstance(units, Units):
            raise ValueError(f"units must be a Units, but is {units!r}")
        # A sparse matrix in dictionary form is a Mapping too.
        named = isinstance(emission, Mapping) and not sparse.issparse(emission)
        channels = _named("emission", emission if named else {"a": emission}, generator.dimension)
        if not channels:
            raise ValueError("emission must have at least one channel, but is empty")
        vars(self).update(
            dimension=generator.dimension,
            channels=channels,
            units=units,
            truncations=_named("truncations", truncations or {}, generator.dimension),
            _generator=generator,
            _lock=threading.RLock(),
            _dark={},
            _known_cautions={},
        )

    def _channel(self, name: str | None) -> str:
        if name is None:
            return next(iter(self.channels))
        if name not in self.channels:
            raise ValueError(f"channel must be one of {list(self.channels)}, but is {name!r}")
        return name

    def _routes(self) -> Routes:
        """The factorisation, which lives as long as the emitter."""
        with self._lock:
            if "_factorised" not in vars(self):
                vars(self)["_factorised"] = Routes(Symmetry(self._generator, self.channels))
            routes: Routes = vars(self)["_factorised"]
            return routes

    def _is_dark(self, channel: str) -> bool:
        if channel not in self._dark:
            self._dark[channel] = is_dark(self._routes().symmetry, channel)
        return self._dark[channel]

    def _cautions(self, channel: str, order: int) -> tuple[str, ...]:
        if not self.truncations:
            return ()
        if (channel, order) not in self._known_cautions:
            state = density_matrix(self._routes().symmetry)
            photons = 0 if self._is_dark(channel) else order
            found = truncation_cautions(state, self.channels[channel], self.truncations, photons)
            self._known_cautions[channel, order] = tuple(found)
        return self._known_cautions[channel, order]

    def _warn_of_truncation(self, channels: Sequence[str | None], stacklevel: int) -> None:
        """For one photon from each of these channels."""
        for channel in dict.fromkeys(map(self._channel, channels)):
            for message in self._cautions(channel, len(channels)):
                warnings.warn(message, TruncationWarning, stacklevel=stacklevel + 1)

    def _require_light(self, channel: str) -> None:
        if self._is_dark(channel):
            raise ValueError(
                f"a correlation must have light to count, but channel {channel!r} emits no light: "
                "is the emitter pumped or driven?"
            )


def _rebuilt(
    dynamics: list[Any], emission: dict[str, Array], units: Units, truncations: dict[str, Array]
) -> Emitter:
    build: Any = Emitter if len(dynamics) == 2 else Emitter.from_liouvillian
    emitter: Emitter = build(*dynamics, emission, units=units, truncations=truncations)
    return emitter


def _hermitian(matrix: Array) -> Array:
    adjoint, scale = matrix.conj().T, abs(matrix)
    skew = abs(matrix - adjoint)
    # Judged element by element, so that a large carrier can't hide a lopsided coupling.
    if (skew > 1e-10 * (scale + scale.T) + 1e-14 * scale.max()).any():
        raise ValueError(f"hamiltonian must be Hermitian, but H − H† reaches {skew.max():.3g}")
    return frozen((matrix + adjoint) / 2)


def _stacked(jumps: Any, size: int) -> Array:
    if len(getattr(jumps, "shape", ())) == 2 or not isinstance(jumps, Iterable):
        raise ValueError(f"jumps must be a list of operators, but is one {type(jumps).__name__}")
    jumps = list(jumps)
    require_within("the number of elements in jumps", len(jumps) * size**2, MAX_JUMP_ELEMENTS)
    stack = np.empty((len(jumps), size, size), complex)
    for index, jump in enumerate(jumps):
        stack[index] = dense_operator(f"jumps[{index}]", jump, size)
    return frozen(stack)


def _named(argument: str, operators: Mapping[str, Operator], size: int) -> Mapping[str, Array]:
    for name in operators:
        if not isinstance(name, str):
            raise ValueError(f"each name in {argument} must be a string, but one is {name!r}")
    return MappingProxyType(
        {name: dense_operator(f"{argument}[{name!r}]", x, size) for name, x in operators.items()}
    )
