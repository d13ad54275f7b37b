"""An open quantum system that emits light."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from types import MappingProxyType
from typing import Any, TypeVar

import numpy as np
from scipy import sparse

from corrcore import _jumps, _qutip_inputs
from corrcore._cache import cached, is_cached
from corrcore._calls import run
from corrcore._channels import Channel, Field, Operators, checked_channel
from corrcore._checks import dense_operator, frozen, misplaced_superoperator, real_number
from corrcore._hierarchy.depth import depth_cautions
from corrcore._hierarchy.light import rough_light, truncation_cautions
from corrcore._limits import MAX_JUMP_ELEMENTS, require_within
from corrcore._linear.accuracy.scaling import scaled_for
from corrcore._linear.arithmetic.maps import dense
from corrcore._linear.generators.base import Generator
from corrcore._linear.generators.heom import heom_generators
from corrcore._linear.generators.lindblad import Lindblad
from corrcore._linear.generators.liouvillian import Liouvillian
from corrcore._linear.generators.symmetry import Symmetry
from corrcore._linear.resolvent.steady_state import require_one_steady_state, steady_stack
from corrcore._types import Array, Operator
from corrcore._warnings import warn
from corrcore.errors import TruncationWarning
from corrcore.sensor import Sensor
from corrcore.units import Units

Result = TypeVar("Result")

_PLAIN = Units()


class Emitter:
    """A source of light that obeys dρ/dt = −i[H, ρ] + Σ (cρc† − {c†c, ρ}/2).

    An operator is a NumPy array, a SciPy sparse matrix or a constant QuTiP object, of shape
    (d, d), and is copied. For other equations, see `from_liouvillian` and `from_heom`.

    Args:
        hamiltonian: The Hermitian H, with ħ = 1, in the unit of frequency.
        jumps: A list of the operators c, each times the square root of its rate.
        emission: The lowering operator a that sensors see, or a mapping from the names of
            channels to one for each. A lone one is named "a".
        units: The units of all frequencies, rates and times, here and in the solvers.
        truncations: A mapping from the name of each truncated mode to the projector on its top
            level. Solvers warn when that level matters.
        carriers: For an emitter in a rotating frame, a mapping from a channel's name to the
            frequency at which its frame turns. Its sensors and lines are then in the laboratory's.

    Attributes:
        dimension: The number of states, d.
        hamiltonian: H, or None for an emitter from a superoperator or from HEOM.
        jumps: A tuple of the operators c, or None likewise.
        channels: A mapping from names to lowering operators. The first is the default.
        units: As given.
        truncations: A mapping from names to projectors, which may be empty.
        carriers: A mapping from names to frequencies, likewise.

    Raises:
        ValueError: If H is not Hermitian, or an operator depends on time.

    Example:
        >>> import numpy as np
        >>> from corrcore import Emitter, Sensor, Solver
        >>> sigma = np.array([[0, 1], [0, 0]])
        >>> atom = Emitter(5 * sigma.T @ sigma, [sigma, np.sqrt(0.5) * sigma.T], emission=sigma)
        >>> round(Solver(atom).flux(Sensor(5, np.inf)), 3)  # P/(γ + P)
        0.333
    """

    dimension: int
    hamiltonian: Array | None = None  # None for an emitter made from a Liouvillian
    jumps: tuple[Array, ...] | None = None
    channels: Mapping[str, Array]
    units: Units
    truncations: Mapping[str, Array]
    carriers: Mapping[str, float]
    _generator: Generator
    _heom: sparse.csr_array | None = None  # as it was given, but stacked by rows
    _shallower: Generator | None = None

    def __init__(
        self,
        hamiltonian: Operator,
        jumps: Iterable[Operator],
        emission: Operator | Mapping[str, Operator],
        *,
        units: Units = _PLAIN,
        truncations: Mapping[str, Operator] | None = None,
        carriers: Mapping[str, float] | None = None,
    ) -> None:
        size, states = (getattr(x, "shape", ())[:1] for x in (hamiltonian, _first(emission)))
        if size and size != (1,) and size == tuple(n * n for n in states):
            raise misplaced_superoperator("hamiltonian")
        energy = _hermitian(dense_operator("hamiltonian", hamiltonian))
        stack = _stacked(jumps, len(energy))
        self._set_attributes(Lindblad(energy, stack), emission, units, truncations, carriers)
        vars(self).update(hamiltonian=energy, jumps=tuple(stack))

    @classmethod
    def from_liouvillian(
        cls,
        superoperator: Operator,
        emission: Operator | Mapping[str, Operator],
        *,
        units: Units = _PLAIN,
        truncations: Mapping[str, Operator] | None = None,
        carriers: Mapping[str, float] | None = None,
    ) -> Emitter:
        """Return an emitter that obeys dρ/dt = Lρ, for any constant L.

        Args:
            superoperator: L, of shape (d², d²), for ρ stacked by columns as in QuTiP. It may be a
                pair of L and the basis that L is in, as `bloch_redfield_tensor` returns.
            emission: The lowering operator (d, d), or a mapping from channel names to several.
            units: As for `Emitter`.
            truncations: As for `Emitter`.
            carriers: As for `Emitter`.

        Returns:
            An `Emitter` whose `hamiltonian` and `jumps` are None.

        Raises:
            ValueError: If L changes the trace, does not keep ρ Hermitian, or depends on time.

        Example:
            >>> from corrcore import Emitter, Solver
            >>> L = [[-0.5, 0, 0, 1], [0, -0.75, 0, 0], [0, 0, -0.75, 0], [0.5, 0, 0, -1]]
            >>> atom = Emitter.from_liouvillian(L, emission=[[0, 1], [0, 0]])
            >>> Solver(atom).steady_state().diagonal().real.round(3).tolist()
            [0.667, 0.333]
        """
        emitter = cls.__new__(cls)
        emitter._set_attributes(
            _qutip_inputs.from_liouvillian(superoperator), emission, units, truncations, carriers
        )
        return emitter

    @classmethod
    def from_heom(
        cls,
        heom: Any,
        emission: Operator | Mapping[str, Operator],
        *,
        units: Units = _PLAIN,
        truncations: Mapping[str, Operator] | None = None,
        carriers: Mapping[str, float] | None = None,
    ) -> Emitter:
        """Return an emitter in baths with memory, where d(ρ, ρ₁, …)/dt = L(ρ, ρ₁, …).

        These are the hierarchical equations of motion (HEOM), with auxiliary matrices ρ₁, ….
        `Solver` warns when the hierarchy is too shallow.

        Args:
            heom: A QuTiP `HEOMSolver` with bosonic baths, or its matrix, of shape (nd², nd²).
            emission: The lowering operator (d, d), or a mapping from channel names to several.
            units: As for `Emitter`.
            truncations: As for `Emitter`.
            carriers: As for `Emitter`.

        Returns:
            An `Emitter` of d states, whose `hamiltonian` and `jumps` are None.

        Raises:
            ValueError: For a fermionic bath, or for time dependence.

        Example:
            >>> import qutip
            >>> from qutip.solver.heom import BosonicBath, HEOMSolver
            >>> from corrcore import Emitter, Sensor, Solver
            >>> sigma = qutip.destroy(2)
            >>> atom = qutip.liouvillian(0 * sigma, [sigma, 0.5**0.5 * sigma.dag()])
            >>> bath = BosonicBath(sigma.dag() * sigma, [0.5], [1.0], [], [])  # C(t) = exp(−t)/2
            >>> emitter = Emitter.from_heom(HEOMSolver(atom, bath, max_depth=4), sigma)
            >>> round(Solver(emitter).spectrum(Sensor(0, 0.5)), 3)  # it is 0.106 with no bath
            0.087
        """
        d = len(dense_operator("emission", _first(emission)))
        emitter, matrix = cls.__new__(cls), _qutip_inputs.from_heom(heom, d)
        generator, shallower = heom_generators(matrix, d)
        emitter._set_attributes(generator, emission, units, truncations, carriers)
        vars(emitter).update(_heom=matrix, _shallower=shallower)
        return emitter

    def liouvillian(self) -> sparse.csr_array:
        """Return the L of dρ/dt = Lρ, for ρ stacked by columns.

        Returns:
            A sparse matrix of shape (d², d²), in the unit of frequency. For HEOM the auxiliary
            matrices follow ρ, and the shape is (nd², nd²).

        Example:
            >>> from corrcore.models import TwoLevelAtom
            >>> L = TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter().liouvillian()
            >>> L.diagonal().real.round(3).tolist()
            [-0.5, -0.75, -0.75, -1.0]
        """
        matrix = self._generator.matrix if self._heom is None else self._heom
        return _qutip_inputs.restacked(matrix, self.dimension)

    def radiative_rate(self, channel: Channel = None) -> float | None:
        """Return the rate γ for which √γ·a is among the jumps. Several such jumps add up.

        Args:
            channel: The name of the channel a, by default the first.

        Returns:
            γ in the unit of frequency, or None if no jump is a multiple of a.

        Example:
            >>> from corrcore.models import JaynesCummings
            >>> round(JaynesCummings(cavity_decay=0.1).emitter().radiative_rate("cavity"), 3)
            0.1
        """
        operator = self._operator(self._channel(channel))
        return float(_jumps.multiples(self.jumps or (), operator).sum()) or None

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"an Emitter is immutable, so {name} can't be set")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"an Emitter is immutable, so {name} can't be deleted")

    def __reduce__(self) -> tuple[Any, ...]:
        dynamics = [self.liouvillian()] if self.jumps is None else [self.hamiltonian, self.jumps]
        others = dict(self.channels), self.units, dict(self.truncations), self._heom is not None
        return _rebuilt, (dynamics, *others, dict(self.carriers))

    def __repr__(self) -> str:
        return f"<Emitter of {self.dimension} states, with channels {', '.join(self.channels)}>"

    def _set_attributes(
        self, generator: Generator, emission: Any, units: Units, truncations: Any, carriers: Any
    ) -> None:
        """Check and set the attributes that every kind of emitter has."""
        if not isinstance(units, Units):
            raise ValueError(f"units must be a Units, but is {units!r}")
        d = generator.dimension
        channels = _named("emission", _channels_in(emission), d)
        vars(self).update(dimension=d, channels=channels, units=units, _generator=generator)
        vars(self).update(truncations=_named("truncations", truncations or {}, d))
        vars(self).update(carriers=_checked_carriers(carriers, channels))

    def _carrier(self, channel: Channel) -> float:
        """Return the laboratory's frequency of a field's light that is at 0 in its frame."""
        field = self._channel(channel)
        name = field if isinstance(field, str) else next(x for x in field if field[x])
        return self.carriers.get(name, 0.0)

    def _in_frame(self, sensor: Sensor) -> Array:
        """Return a sensor's frequency in the frame of its channel."""
        return np.asarray(np.asarray(sensor.frequency) - self._carrier(sensor.channel))

    def _channel(self, channel: Channel) -> Field:
        """Return one field, for None the first channel, and refuse one that the emitter lacks."""
        field = checked_channel(channel)
        if field is None:
            return next(iter(self.channels))
        if isinstance(field, tuple):
            raise ValueError(f"channel must be one field here, but {field!r} adds intensities")
        for name in [field] if isinstance(field, str) else field:
            if name not in self.channels:
                raise ValueError(f"channel must be one of {list(self.channels)}, but is {name!r}")
        if not isinstance(field, str):
            carriers = {name: self.carriers.get(name, 0.0) for name in field if field[name]}
            if len(set(carriers.values())) > 1:
                raise ValueError(
                    f"fields that add must share a carrier, but theirs are {carriers}: write "
                    "them in one rotating frame, or add their intensities with a tuple"
                )
        return field

    def _operator(self, field: Field) -> Array:
        """Return a field's emission operator."""
        return Operators(self.channels)[field]

    def _jumps_in(self, channels: Sequence[str]) -> Array:
        """Return, for each channel or for the first, which of the jumps send it a photon."""
        names = [*map(self._channel, channels)] or [self._channel(None)]
        for name in names:
            if not self.radiative_rate(name):
                need = "a train of clicks needs a channel that is one of the jumps"
                raise ValueError(f"{need}, but {name!r} is not")
        return np.array([_jumps.multiples(self.jumps or (), self._operator(x)) > 0 for x in names])

    @cached()
    def _symmetry(self) -> Symmetry:
        return Symmetry(self._generator, Operators(self.channels))

    def _scaled(self, photons: int = 2, label: str | None = None) -> Liouvillian:
        """Return L in a scale that suits so many photons, and refuse several steady states.

        It holds the factorisations, which so live as long as the emitter.
        """
        return self._run_once(label, Emitter._scaled_for, max(2, photons))

    def _run_once(
        self, label: str | None, method: Callable[..., Result], *arguments: Any
    ) -> Result:
        """Return the result of a cached method. Only its first call needs a progress bar."""
        work = partial(method, self, *arguments)
        is_known = is_cached(method, self, *arguments)
        return work() if is_known else run(self._symmetry().largest, label, work)

    @cached()
    def _scaled_for(self, photons: int) -> Liouvillian:
        """Return L scaled for two or more photons. The scales for more start from that for two."""
        if photons > 2:
            return scaled_for(self._scaled_for(2), photons)
        unscaled = Liouvillian(self._symmetry())
        require_one_steady_state(unscaled)
        return scaled_for(unscaled, photons)

    def _has_one_steady_state(self) -> bool:
        """Return whether the emitter, left alone, forgets how it began."""
        try:
            return bool(self._scaled())
        except ValueError:
            return False

    @cached()
    def _light(self, channel: Field) -> float:
        """Return ⟨a†a⟩ to a few digits, or exactly 0 if the channel is dark."""
        return run(self._symmetry().largest, None, lambda: rough_light(self._scaled(), channel))

    @cached()
    def _cautions(self, channel: Field, order: int) -> tuple[str, ...]:
        """Return the text of each `TruncationWarning` for so many photons from a channel."""
        if not self.truncations and self._heom is None:
            return ()
        liouvillian, photons = self._scaled(order), order if self._light(channel) else 0
        state, emission = steady_stack(liouvillian)[0], self._operator(channel)
        cautions = list(truncation_cautions(state, emission, self.truncations, photons))
        if self._heom is not None:
            cautions += depth_cautions(liouvillian, self._shallower, channel, photons)
        return tuple(cautions)

    def _warn_of_truncation(self, channels: Sequence[Channel], label: str | None = None) -> None:
        """Warn of whatever is too small for one photon from each of these channels."""
        for channel in dict.fromkeys(map(self._channel, channels)):
            for message in self._run_once(label, Emitter._cautions, channel, len(channels)):
                warn(message, TruncationWarning)

    def _drift(self) -> _jumps.Drift:
        """Return the evolution between quantum jumps, for an emitter that has jump operators."""
        assert self.hamiltonian is not None and self.jumps is not None
        return _jumps.Drift(self.hamiltonian, self.jumps)

    @cached()
    def _require_no_growth(self) -> None:
        """Refuse a generator that has a growing mode in any group of up to 2500 elements."""
        labels = self._generator.labels() if self._generator.can_grow else np.empty(0, int)
        for label in np.flatnonzero(np.bincount(labels) <= 2500):
            matrix = dense(self._generator.submatrix(np.flatnonzero(labels == label), 0, False))
            self._generator.require_decay(np.linalg.eigvals(matrix), float(abs(matrix).max()))

    def _require_light(self, channel: Field) -> None:
        if not self._light(channel):
            raise ValueError(
                f"a correlation must have light to count, but channel {channel!r} emits no light: "
                "is the emitter pumped or driven?"
            )


def _rebuilt(
    dynamics: list[Any],
    emission: dict[str, Array],
    units: Units,
    truncations: dict[str, Array],
    is_heom: bool = False,
    carriers: dict[str, float] | None = None,
) -> Any:
    """Return the emitter that `Emitter.__reduce__` took apart."""
    build: Any = Emitter if len(dynamics) == 2 else Emitter.from_liouvillian
    build = Emitter.from_heom if is_heom else build
    return build(*dynamics, emission, units=units, truncations=truncations, carriers=carriers)


def _checked_carriers(carriers: Any, channels: Mapping[str, Array]) -> Mapping[str, float]:
    """Return a read-only copy of the argument `carriers`, which may name only these channels."""
    if carriers is not None and not isinstance(carriers, Mapping):
        raise ValueError(f"carriers must map names of channels to frequencies, but is {carriers!r}")
    for name in (x for x in carriers or {} if x not in channels):
        raise ValueError(f"a name in carriers must be one of {list(channels)}, but is {name!r}")
    checked = {k: real_number(f"carriers[{k!r}]", x) for k, x in (carriers or {}).items()}
    return MappingProxyType(checked)


def _channels_in(emission: Operator | Mapping[str, Operator]) -> Mapping[str, Operator]:
    """Return the argument `emission` as operators by name. A lone one is named "a"."""
    if not isinstance(emission, Mapping) or sparse.issparse(emission):  # which can be one too
        return {"a": emission}
    if not emission:
        raise ValueError("emission must have at least one channel, but is empty")
    return emission


def _first(emission: Operator | Mapping[str, Operator]) -> Operator:
    return next(iter(_channels_in(emission).values()))


def _hermitian(matrix: Array) -> Array:
    """Return (H + H†)/2, and refuse an H that differs from it by more than rounding."""
    adjoint, scale = matrix.conj().T, abs(matrix)
    skew = abs(matrix - adjoint)
    # Judged element by element, so that a large carrier can't hide a lopsided coupling.
    if (skew > 1e-10 * (scale + scale.T) + 1e-14 * scale.max()).any():
        raise ValueError(f"hamiltonian must be Hermitian, but H − H† reaches {skew.max():.3g}")
    return frozen((matrix + adjoint) / 2)


def _stacked(jumps: Any, size: int) -> Array:
    """Return the caller's jumps, checked, as one array of shape (n, size, size)."""
    if len(getattr(jumps, "shape", ())) == 2 or not isinstance(jumps, Iterable):
        raise ValueError(f"jumps must be a list of operators, but is one {type(jumps).__name__}")
    jumps = list(jumps)
    require_within("the number of elements in jumps", len(jumps) * size**2, MAX_JUMP_ELEMENTS)
    stack = [dense_operator(f"jumps[{n}]", jump, size) for n, jump in enumerate(jumps)]
    return frozen(np.array(stack, complex).reshape(-1, size, size))


def _named(argument: str, operators: Mapping[str, Operator], size: int) -> Mapping[str, Array]:
    """Return a read-only copy of operators by name, which are checked as this `argument`."""
    for name in operators:
        if not isinstance(name, str):
            raise ValueError(f"each name in {argument} must be a string, but one is {name!r}")
    checked = {k: dense_operator(f"{argument}[{k!r}]", x, size) for k, x in operators.items()}
    return MappingProxyType(checked)
