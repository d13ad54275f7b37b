"""Photons from one shot of pulses: convert, check, and hand over."""

import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from itertools import islice
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import expm

from corrcore import _jumps
from corrcore._checks import (
    density_operator,
    frozen,
    positive_number,
    real_values,
    tolerance,
    whole_number,
)
from corrcore._hierarchy.blocks import Probe
from corrcore._hierarchy.light import truncation_cautions
from corrcore._hierarchy.shot import Shot
from corrcore._limits import MAX_DELAYS, MAX_POINTS, MAX_PULSED_ELEMENTS, require_within
from corrcore._linear.call import run
from corrcore._linear.evolution import Evolution
from corrcore._linear.steady import steady
from corrcore._linear.symmetry import Symmetry
from corrcore._types import Array, Operator
from corrcore.emitter import Emitter
from corrcore.errors import TruncationWarning
from corrcore.pulse import Pulse
from corrcore.results import TotalTrace, as_result
from corrcore.sensor import Sensor, require_filter, require_fixed, scan_shape

Result = TypeVar("Result")

_NO_LIGHT = 1e-14  # photons, for a lifetime of the brightest state


class PulsedSolver:
    """The sensor hierarchy at ε → 0, for one shot: some pulses, and all the light that follows.

    Counts are photons if the channel's operator carries the root of its radiative rate.

    Args:
        pulses: Any number, which may overlap.
        initial: A state vector or a density matrix, for t = 0 or the start of any earlier pulse.
            By default it is the steady state with no pulse.
        rtol: Times are refined until two results agree to this.
    """

    def __init__(
        self,
        emitter: Emitter,
        pulses: Iterable[Pulse] = (),
        initial: Operator | None = None,
        *,
        rtol: float = 1e-7,
        progress: bool = True,
    ) -> None:
        if not isinstance(emitter, Emitter):
            raise ValueError(f"emitter must be an Emitter, but is {emitter!r}")
        size = math.prod(emitter._generator.stack)
        require_within(
            "the number of elements of a pulsed emitter's state", size, MAX_PULSED_ELEMENTS
        )
        self._emitter, self._pulses = emitter, _checked(pulses, emitter.dimension)
        self._rtol, self._progress, self._radians = tolerance(rtol), progress, emitter.units.radians
        self._initial = (
            None if initial is None else density_operator("initial", initial, emitter.dimension)
        )
        self._symmetry = Symmetry(emitter._generator, emitter.channels, is_broken=True)
        drives = [pulse._drive(self._radians, self._rtol) for pulse in self._pulses]
        operators = [pulse.operator for pulse in self._pulses]
        self._state = self._start(size)
        arguments = self._symmetry, drives, operators, self._state, initial is None, self._rtol
        self._shot = self._run("Pulses", Shot, *arguments)
        self._light = cache(self._unfiltered)
        self._cautions = self._run("Truncation", lambda: tuple(self._truncations()))
        for message in self._cautions:
            warnings.warn(message, TruncationWarning, stacklevel=2)

    @property
    def emitter(self) -> Emitter:
        return self._emitter

    def __repr__(self) -> str:
        return f"PulsedSolver({self._emitter!r}, {list(self._pulses)!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        build = partial(PulsedSolver, rtol=self._rtol, progress=self._progress)
        return build, (self._emitter, self._pulses, self._initial)

    def photons(self, sensor: Sensor) -> Any:
        """N = ∫ flux dt. A float, or an array of shape (n,) for a scanned sensor."""
        shape, probe = scan_shape([sensor]), self._probe(sensor)
        if not self._light(probe.channel) or 0 in shape:
            return as_result(np.zeros(shape))
        counted = self._run("Photons", self._shot.counts, [probe])
        return as_result(np.broadcast_to(counted * _passed(probe), shape).copy())

    def spectrum(self, sensor: Sensor) -> Any:
        """S(ω) = 2N/πΓ, whose integral over ω is the number of photons with no filter."""
        scan_shape([sensor])
        require_filter(sensor.linewidth, "a spectrum")
        return as_result(np.asarray(self.photons(sensor)) * 2 / (np.pi * sensor.linewidth))

    def flux(self, sensor: Sensor, *, times: ArrayLike) -> Any:
        """Photons in a unit of time, (Γ/2)² Tr ρ[1, 1](t). A scan has the shape (n, len(times)).

        The time-dependent spectrum is 2/πΓ times this.
        """
        moments, probe = real_values("times", times, MAX_DELAYS), self._probe(sensor)
        shape = (*scan_shape([sensor]), *moments.shape)
        require_within("the number of frequencies by times", math.prod(shape), MAX_POINTS)
        if 0 in shape or not self._emitter.channels[probe.channel].any():
            return as_result(np.zeros(shape))
        since = moments.ravel() * self._radians - float(self._shot.begin)
        values = self._run("Flux", self._shot.flux, probe, since) * _passed(probe) * self._radians
        return as_result(
            np.broadcast_to(values.reshape(values.shape[:-1] + moments.shape), shape).copy()
        )

    def correlation(self, *sensors: Sensor) -> Any:
        """g⁽ᴹ⁾[0] = ∫…∫ G⁽ᴹ⁾ dt₁…dt_M / N₁…N_M, with one axis for each scanned sensor."""
        shape, probes = scan_shape(sensors), self._lit(sensors)
        if len(sensors) == 1 or 0 in shape:
            return as_result(np.ones(shape))
        values = self._run("Correlation", self._shot.counts, probes)
        axes = [
            p.frequency.size for p, s in zip(probes, sensors, strict=True) if np.ndim(s.frequency)
        ]
        return as_result(np.broadcast_to(values.reshape(axes), shape).copy())

    def delayed(
        self, first: Sensor, second: Sensor, *, tau: ArrayLike, period: float | None = None
    ) -> TotalTrace:
        """∫ G²(t, t + τ) dt / N₁N₂: the histogram's central peak, whose area is g²[0].

        With a `period`, the shot repeats and each starts afresh. That adds peaks of area 1.
        """
        require_fixed([first, second])
        probes, delays = self._lit([first, second]), real_values("tau", tau, MAX_DELAYS)
        times = delays.ravel() * self._radians
        others = np.empty((len(times), 0))
        if period is not None:
            step = positive_number("period", period) * self._radians
            reach = math.ceil(self._shot.duration(probes) / step)
            require_within(
                "the number of delays by overlapping shots",
                (2 * reach + 1) * len(times),
                MAX_DELAYS,
            )
            shots = np.round(times / step)[:, None] + np.arange(-reach, reach + 1)
            others = np.where(shots != 0, times[:, None] - shots * step, np.inf)
        total = self._run("Delays", self._shot.histogram, probes, times, others)
        return TotalTrace(delays, total * self._radians)

    def indistinguishability(self, sensor: Sensor) -> float:
        """M = ∫∫ |G¹(t, t')|² dt dt' / N², the mean overlap of the light from two shots."""
        require_fixed([sensor], fewest=1)
        return self._run("Overlap", self._shot.indistinguishability, *self._lit([sensor]))

    def clicks(
        self, *channels: str, shots: int, period: float, seed: int | None = None
    ) -> tuple[Array, ...]:
        """For each channel, the times of its photons in some shots, by quantum jumps."""
        emitter, count = self._emitter, whole_number("shots", shots, 1, MAX_DELAYS)
        step, seen = positive_number("period", period), emitter._jumps_in(channels)
        for name in channels or [None]:
            self._light(emitter._channel(name))
        assert emitter.hamiltonian is not None and emitter.jumps is not None
        jumps, shot, d = np.array(emitter.jumps), self._shot, emitter.dimension
        drift = (-1j * emitter.hamiltonian - np.einsum("cji,cjk->ik", jumps.conj(), jumps) / 2).T
        turning = -1j * emitter.hamiltonian.T  # all that a settled state still does
        parts = [(-0.5j * x.operator.conj(), -0.5j * x.operator.T) for x in self._pulses]

        def record() -> Array:
            rate, settling = 2 * float(np.linalg.norm(drift, 2)), shot.duration([])
            line = shot.timeline(rate, settling, 0, settling)
            evolution = Evolution(line, drift, parts, lambda time: expm(turning * time))
            rng = np.random.default_rng(seed)
            runs = _jumps.shots(line, evolution, jumps, self._state[: d * d].reshape(d, d), rng)
            start = float(shot.begin)
            events = [
                ((start + t) / self._radians + n * step, index)
                for n, found in enumerate(islice(runs, count))
                for t, index in found
            ]
            return np.reshape(sorted(events), (-1, 2))

        times, kinds = self._run("Clicks", record).T
        return tuple(frozen(times[own[kinds.astype(int)]]) for own in seen)

    def cautions(self) -> tuple[str, ...]:
        """The text of each `TruncationWarning`."""
        return self._cautions

    def _run(self, label: str, work: Callable[..., Result], *arguments: Any) -> Result:
        return run(self._symmetry, label if self._progress else None, partial(work, *arguments))

    def _start(self, size: int) -> Array:
        state = np.zeros(size, complex)
        if self._initial is not None:
            state[: self._initial.size] = self._initial.ravel()
            return state
        try:
            symmetry = self._emitter._symmetry()
        except ValueError as error:
            raise ValueError(f"{error}. For pulses, an initial state will do instead") from None
        state[symmetry.home.indices] = steady(symmetry)
        return state

    def _truncations(self) -> Iterable[str]:
        for name, top in self._emitter.truncations.items():
            states = self._shot.states()
            fullest = states[np.einsum("ij,tji->t", top, states).real.argmax()]
            yield from truncation_cautions(fullest, top, {name: top}, 0)

    def _probe(self, sensor: Sensor) -> Probe:
        scan_shape([sensor])
        channel = self._emitter._channel(sensor.channel)
        return Probe.on(self._symmetry, channel, np.asarray(sensor.frequency), sensor.linewidth)

    def _unfiltered(self, channel: str) -> bool:
        """Whether a shot gives any light."""
        if self._shot.shines(channel):
            raise ValueError(
                f"a count needs light that ends, but channel {channel!r} shines in the steady "
                "state, and so gives no finite number: take out the pump, or ask for the flux"
            )
        if not (size := abs(self._emitter.channels[channel]).max()):
            return False
        probe = self._probe(Sensor(0, math.inf, channel))
        counted = self._run("Photons", self._shot.rough_count, probe) * _passed(probe)
        return bool(counted > _NO_LIGHT * size**2 / self._shot.rest.fastest)

    def _lit(self, sensors: Sequence[Sensor]) -> list[Probe]:
        probes = [self._probe(sensor) for sensor in sensors]
        for probe in probes:
            if not self._light(probe.channel):
                raise ValueError(
                    f"a correlation must have light to count, but channel {probe.channel!r} emits "
                    "no light: is there a pulse, or an excited initial state?"
                )
        return probes


def _passed(probe: Probe) -> float:
    """From the trace of its block (1, 1) to the light behind its filter."""
    return ((1 if probe.is_plain else probe.linewidth / 2) / probe.gain) ** 2


def _checked(pulses: Any, dimension: int) -> tuple[Pulse, ...]:
    if not isinstance(pulses, Iterable):
        raise ValueError(f"pulses must be a list of Pulse, but is {pulses!r}")
    for n, pulse in enumerate(found := tuple(pulses)):
        if not isinstance(pulse, Pulse):
            raise ValueError(f"pulses[{n}] must be a Pulse, but is {pulse!r}")
        if len(pulse.operator) != dimension:
            need = f"the emitter's shape {(dimension, dimension)}"
            raise ValueError(
                f"the operator of pulses[{n}] must have {need}, but has {pulse.operator.shape}"
            )
    return found
