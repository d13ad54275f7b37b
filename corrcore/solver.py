"""Exact filtered spectra and photon correlations: convert, check, and hand over."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache, partial
from itertools import islice
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from corrcore import _jumps, _progress
from corrcore._checks import (
    frozen,
    interval,
    positive_number,
    real_number,
    real_values,
    tolerance,
    whole_number,
)
from corrcore._hierarchy import sampling
from corrcore._hierarchy.asymptotes import asymptotes
from corrcore._hierarchy.blocks import Probe
from corrcore._hierarchy.clicks import Clicks
from corrcore._hierarchy.coherence import coherence
from corrcore._hierarchy.delays import Delays
from corrcore._hierarchy.grid import on_grid
from corrcore._limits import MAX_DELAYS, MAX_ORDER
from corrcore._linear.call import run
from corrcore._linear.picker import Picker
from corrcore._linear.poles import Poles
from corrcore._linear.steady import density_matrix
from corrcore._types import Array
from corrcore.emitter import Emitter
from corrcore.results import Asymptotes, Line, Trace, as_result
from corrcore.sensor import Sensor, checked_delays, require_filter, require_fixed, scan_shape

Result = TypeVar("Result")


class Solver:
    """Solves the sensor hierarchy of one emitter in the limit ε → 0.

    Solvers of the same emitter share its factorisation, and threads can share a solver.
    `rtol` is the relative error above which a slower, more careful route takes over.
    A call that takes over 2 s shows a bar, unless `progress` is false.
    """

    def __init__(self, emitter: Emitter, *, rtol: float = 1e-7, progress: bool = True) -> None:
        if not isinstance(emitter, Emitter):
            raise ValueError(f"emitter must be an Emitter, but is {emitter!r}")
        rtol = tolerance(rtol)
        self._emitter, self._progress = emitter, bool(progress)
        self._picker = Picker(emitter._symmetry(self._label("Steady state")), rtol)
        self._lines = cache(partial(sampling.lines_of, self._picker))
        self._recent_delays = lru_cache(maxsize=4)(partial(_delays, emitter, self._picker))
        emitter._warn_of_truncation([None], 2, self._label("Truncation"))

    @property
    def emitter(self) -> Emitter:
        return self._emitter

    def __repr__(self) -> str:
        return f"Solver({self._emitter!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Solver, rtol=self._picker.rtol, progress=self._progress), (self._emitter,)

    def steady_state(self) -> Array:
        """The emitter's density matrix."""
        return frozen(density_matrix(self._picker.symmetry))

    def spectrum(self, sensor: Sensor) -> Any:
        """S(ω) = Γ/2π · Tr ρ[1, 1], whose integral over ω is ⟨a†a⟩.

        A float, or an array of shape (n,) for a scanned sensor.
        """
        return as_result(self._spectrum(sensor))

    def flux(self, sensor: Sensor) -> Any:
        """The part of ⟨a†a⟩ that reaches the counter: (πΓ/2)·S(ω), or all of it with no filter."""
        shape = scan_shape([sensor])
        if sensor.linewidth < np.inf:
            return as_result(self._spectrum(sensor) * (np.pi * sensor.linewidth / 2))
        channel = self._emitter._channel(sensor.channel)
        a = self._emitter.channels[channel]
        light = 0 if self._is_dark(channel) else np.vdot(a, a @ self.steady_state()).real
        return as_result(np.full(shape, light, float))

    def clicks(self, *channels: str, count: int, seed: int | None = None) -> tuple[Array, ...]:
        """For each channel, the times of its photons in one run of quantum jumps.

        The run starts in the steady state, and ends after `count` photons in all. Each channel
        must be one of the jumps, and by default there is only the first.
        """
        emitter, count = self._emitter, whole_number("count", count, 1, MAX_DELAYS)
        for name in channels or [None]:
            emitter._require_light(emitter._channel(name))
        seen = emitter._jumps_in(channels)
        assert emitter.hamiltonian is not None and emitter.jumps is not None
        arguments = emitter.hamiltonian, np.array(emitter.jumps), self.steady_state()

        def record() -> Iterator[tuple[float, int]]:
            found = 0
            for time, index in _jumps.trajectory(*arguments, np.random.default_rng(seed)):
                _progress.reach(found / count)
                if seen[:, index].any():
                    found += 1
                    yield time / emitter.units.radians, index

        events: Array = np.array(self._run("Clicks", list, islice(record(), count)))
        times, jumps = events.reshape(-1, 2).T
        return tuple(frozen(times[own[jumps.astype(int)]]) for own in seen)

    def correlation(self, *sensors: Sensor, delay: float = 0.0) -> Any:
        """g⁽ᴹ⁾ = ⟨:n₁…n_M:⟩ / ⟨n₁⟩…⟨n_M⟩, with the last sensor clicking `delay` after the rest.

        A float, or an array with one axis for each scanned sensor, in order.
        """
        shape, probes = scan_shape(sensors), self._lit(sensors)
        time = float(checked_delays("delay", real_number("delay", delay), len(sensors)))
        time *= self._emitter.units.radians
        if len(sensors) == 1 or 0 in shape:
            return as_result(np.ones(shape))
        order = -1 if time < 0 else 1
        values = self._run("Correlation", on_grid, self._picker, probes[::order], abs(time))
        values = values.T if time < 0 else values
        if values.shape != shape:  # a plain counter was scanned, which changes nothing
            axes = [
                p.frequency.size
                for p, s in zip(probes, sensors, strict=True)
                if np.ndim(s.frequency)
            ]
            values = np.broadcast_to(values.reshape(axes), shape).copy()
        return as_result(values)

    def delayed(self, *sensors: Sensor, tau: ArrayLike, jitter: float = 0.0) -> Trace:
        """g⁽ᴹ⁾(τ) = I0 + I1 + I2, with the last sensor clicking τ after the rest.

        With two sensors τ may be negative, and `jitter` convolves the trace with a Gaussian:
        it is the standard deviation of the measured delay.
        """
        require_fixed(sensors)
        self._lit(sensors)
        delays = checked_delays("tau", tau, len(sensors))
        times, sigma = delays.ravel() * self._emitter.units.radians, self._sigma(jitter, sensors)
        if sigma and times.size:
            blurred = self._delays(sensors).blurred
            parts = self._run("Delays", blurred, self._delays(sensors[::-1]), times, sigma)
        else:
            parts = self._run(
                "Delays", _both_signs, lambda s, t: self._delays(s)(t), sensors, times, 3
            )
        i0, i1, i2 = parts.T
        return Trace(delays, i0 + i1 + i2, i0, i1, i2)

    def coherence(self, sensor: Sensor, *, tau: ArrayLike) -> Array:
        """g⁽¹⁾(τ) = ⟨a†(t + τ) a(t)⟩ / ⟨a†a⟩, for the field behind any filter of the sensor.

        A complex array with the shape of `tau`.
        """
        require_fixed([sensor], fewest=1)
        [probe], delays = self._lit([sensor]), checked_delays("tau", tau, 1)
        times = abs(delays.ravel()) * self._emitter.units.radians
        if not times.size:
            return frozen(np.empty(0, complex))
        values = self._run("Coherence", coherence, self._picker, probe, times).reshape(delays.shape)
        return frozen(np.where(delays < 0, values.conj(), values))

    def at_times(self, *sensors: Sensor, times: ArrayLike) -> float:
        """g⁽ᴹ⁾(t₁, …, t_M): one detection time for each sensor, in any order."""
        require_fixed(sensors)
        moments = real_values("times", times)
        if moments.shape != (len(sensors),):
            raise ValueError(
                f"times must hold one time for each of the {len(sensors)} sensors, "
                f"but has shape {moments.shape}"
            )
        moments = (moments - moments.min()) * self._emitter.units.radians
        clicks = Clicks(self._picker.symmetry, self._lit(sensors), moments)
        return float(self._run("Correlation", self._picker.answer, clicks)[0])

    def asymptotes(self, *sensors: Sensor, tau: ArrayLike) -> Asymptotes:
        """The short- and long-delay forms of the I1 and I2 of `delayed`."""
        require_fixed(sensors)
        self._lit(sensors)
        delays = checked_delays("tau", tau, len(sensors))

        def side(order: tuple[Sensor, ...], times: Array) -> Array:
            require_filter(order[-1].linewidth, "the later sensor's asymptotes")
            return asymptotes(self._picker, [_probe(self._emitter, s) for s in order], times)

        times = delays.ravel() * self._emitter.units.radians
        return Asymptotes(delays, *self._run("Asymptotes", _both_signs, side, sensors, times, 5).T)

    def lines(self, channel: str | None = None) -> tuple[Line, ...]:
        """The lines of the unfiltered spectrum, strongest first. Their weights sum to ⟨a†a⟩."""
        rates, residues = (part.tolist() for part in self._poles(channel))
        return tuple(
            Line(rate.imag + 0.0, abs(2 * rate.real), residue.real, residue.imag)
            for rate, residue in zip(rates, residues, strict=True)
        )

    def frequency_grid(
        self,
        start: float,
        stop: float,
        linewidth: float,
        channel: str | None = None,
        *,
        points: int = 400,
        include: ArrayLike = (),
    ) -> Array:
        """`points` even frequencies, and more around each line, so that peaks are right to 1%.

        For a cut, `include` the frequency of each fixed sensor. The grid then resolves that
        too, and the two-photon resonances with a sensor of the same linewidth there.
        """
        require_filter(Sensor(0, linewidth).linewidth, "a grid of frequencies")
        width, extra = positive_number("linewidth", linewidth), real_values("include", include, 64)
        even, lines = np.linspace(*interval(start, stop), _count(points)), self._poles(channel)
        fixed = [_probe(self._emitter, Sensor(at, width, channel)) for at in extra.ravel()]
        return frozen(
            self._run("Grid", sampling.frequency_grid, self._picker, lines, width, even, fixed)
        )

    def delay_grid(
        self, *sensors: Sensor, start: float, stop: float, points: int = 400, jitter: float = 0.0
    ) -> Array:
        """At least `points` delays, and 6 to 16 a period for each beat above 0.1% of the trace."""
        require_fixed(sensors)
        self._lit(sensors)
        radians = self._emitter.units.radians
        low, high = checked_delays("start", interval(start, stop), len(sensors)) * radians
        step, sigma = (high - low) / (_count(points) - 1), self._sigma(jitter, sensors)
        sides = [side for side in ((1, low, high), (-1, -high, -low)) if side[2] > 0]

        def pieces() -> list[Array]:
            return [
                sign * self._delays(sensors[::sign]).curve.grid(max(near, 0), far, step, sigma)
                for sign, near, far in _progress.each(sides)
            ]

        return frozen(np.unique(np.concatenate(self._run("Grid", pieces))) / radians + 0.0)

    def cautions(self, channel: str | None = None, order: int = 1) -> tuple[str, ...]:
        """The text of each `TruncationWarning` for `order` photons from a channel."""
        order, channel = whole_number("order", order, 1, MAX_ORDER), self._emitter._channel(channel)
        return self._emitter._cautions(channel, order, self._label("Truncation"))

    def _label(self, text: str) -> str | None:
        return text if self._progress else None

    def _run(self, label: str, work: Callable[..., Result], *arguments: Any) -> Result:
        return run(self._picker.symmetry, self._label(label), partial(work, *arguments))

    def _is_dark(self, channel: str) -> bool:
        return self._emitter._is_dark(channel, self._label("Faint light"))

    def _spectrum(self, sensor: Sensor) -> Array:
        shape = scan_shape([sensor])
        require_filter(sensor.linewidth, "a spectrum")
        probe = _probe(self._emitter, sensor)
        if self._is_dark(probe.channel):
            return np.zeros(shape)
        self._emitter._warn_of_truncation([probe.channel], 3, self._label("Truncation"))
        population = self._run("Spectrum", on_grid, self._picker, [probe])
        return np.asarray(population / probe.gain * (probe.linewidth / probe.gain / (2 * np.pi)))

    def _poles(self, channel: str | None) -> Poles:
        if self._is_dark(channel := self._emitter._channel(channel)):
            return Poles(np.empty(0, complex), np.empty(0, complex))
        return self._run("Lines", self._lines, channel)

    def _delays(self, sensors: tuple[Sensor, ...]) -> Delays:
        """A pair is kept in one order, so that both signs of the delay share their work."""
        if len(sensors) == 2 and sensors[0].frequency > sensors[1].frequency:
            return self._recent_delays(sensors[::-1]).reversed
        return self._recent_delays(sensors)

    def _lit(self, sensors: Sequence[Sensor]) -> list[Probe]:
        probes = [_probe(self._emitter, sensor) for sensor in sensors]
        channels = [probe.channel for probe in probes]
        for channel in channels:
            self._emitter._require_light(channel, self._label("Faint light"))
        self._emitter._warn_of_truncation(channels, 3, self._label("Truncation"))
        return probes

    def _sigma(self, jitter: float, sensors: Sequence[Sensor]) -> float:
        if real_number("jitter", jitter) < 0:
            raise ValueError(f"jitter must be ≥ 0, but is {jitter:g}")
        if jitter and len(sensors) > 2:
            raise ValueError(f"jitter needs two sensors, but there are {len(sensors)}")
        return jitter * self._emitter.units.radians


def _probe(emitter: Emitter, sensor: Sensor) -> Probe:
    channel = emitter._channel(sensor.channel)
    return Probe.on(emitter._symmetry(), channel, np.asarray(sensor.frequency), sensor.linewidth)


def _delays(emitter: Emitter, picker: Picker, sensors: tuple[Sensor, ...]) -> Delays:
    return Delays(picker, [_probe(emitter, sensor) for sensor in sensors])


def _both_signs(
    side: Callable[[tuple[Sensor, ...], Array], Array],
    sensors: tuple[Sensor, ...],
    times: Array,
    columns: int,
) -> Array:
    """At a negative delay the two sensors swap roles."""
    values, sides = (
        np.empty((len(times), columns)),
        ((sensors, times >= 0), (sensors[::-1], times < 0)),
    )
    for order, chosen in _progress.each([x for x in sides if x[1].any()]):
        values[chosen] = side(order, abs(times[chosen]))
    return values


def _count(points: int) -> int:
    return whole_number("points", points, 2, MAX_DELAYS)
