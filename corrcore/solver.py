"""Exact filtered spectra and photon correlations: convert, check, and hand over to `_core`."""

import math
from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from corrcore._checks import (
    frozen,
    interval,
    positive_number,
    real_number,
    real_values,
    whole_number,
)
from corrcore._core import sampling
from corrcore._core.asymptotes import asymptotes
from corrcore._core.clicks import clicks
from corrcore._core.delayed_grid import delayed_grid
from corrcore._core.delays import Delays
from corrcore._core.grid import Grid
from corrcore._core.hierarchy import Probe
from corrcore._core.jitter import blurred
from corrcore._core.light import density_matrix
from corrcore._limits import MAX_DELAYS, MAX_ORDER
from corrcore._types import Array
from corrcore.emitter import Emitter
from corrcore.results import Asymptotes, Line, Trace
from corrcore.sensor import Sensor, checked_delays, require_fixed, scan_shape

# The fast route may overflow or divide by zero. Its results are verified, so that is no error.
_quietly = np.errstate(all="ignore")


class Solver:
    """Solves the sensor hierarchy of one emitter in the limit ε → 0.

    Solvers of the same emitter share its factorisation, and threads can share a solver.
    `rtol` is the relative error above which a slower, more careful route takes over.
    """

    def __init__(self, emitter: Emitter, *, rtol: float = 1e-7) -> None:
        if not isinstance(emitter, Emitter):
            raise ValueError(f"emitter must be an Emitter, but is {emitter!r}")
        if not 1e-12 <= real_number("rtol", rtol) <= 1e-2:
            raise ValueError(f"rtol must be between 1e-12 and 0.01, but is {rtol:g}")
        self._emitter, self._rtol, self._routes = emitter, float(rtol), emitter._routes()
        self._lines = cache(partial(sampling.lines_of, self._routes))
        self._recent_delays = lru_cache(maxsize=4)(partial(_delays, emitter, self._rtol))
        emitter._warn_of_truncation([None], stacklevel=2)

    @property
    def emitter(self) -> Emitter:
        return self._emitter

    def __repr__(self) -> str:
        return f"Solver({self._emitter!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Solver, rtol=self._rtol), (self._emitter,)

    def steady_state(self) -> Array:
        """The emitter's density matrix."""
        return frozen(density_matrix(self._routes.symmetry))

    @_quietly
    def spectrum(self, sensor: Sensor) -> Any:
        """S(ω) = Γ/2π · Tr ρ[1, 1], whose integral over ω is ⟨a†a⟩.

        A float, or an array of shape (n,) for a scanned sensor.
        """
        shape = scan_shape([sensor])
        probe = _probe(self._emitter, sensor)
        if self._emitter._is_dark(probe.channel):
            return _result(np.zeros(shape))
        self._emitter._warn_of_truncation([probe.channel], stacklevel=3)
        population = Grid(self._routes, [probe]).population(self._rtol)
        return _result(population / probe.gain * (probe.linewidth / probe.gain / (2 * np.pi)))

    @_quietly
    def correlation(self, *sensors: Sensor, delay: float = 0.0) -> Any:
        """g⁽ᴹ⁾ = ⟨:n₁…n_M:⟩ / ⟨n₁⟩…⟨n_M⟩, with the last sensor clicking `delay` after the rest.

        A float, or an array with one axis for each scanned sensor, in order.
        """
        shape, probes = scan_shape(sensors), self._lit(sensors)
        time = float(checked_delays("delay", real_number("delay", delay), len(sensors)))
        time *= self._emitter.units.radians
        if len(sensors) == 1:
            return _result(np.ones(shape))
        if not time:
            return _result(Grid(self._routes, probes).correlation(self._rtol))
        if time > 0:
            return _result(delayed_grid(self._routes, probes, time, self._rtol))
        return _result(delayed_grid(self._routes, probes[::-1], -time, self._rtol).T)

    @_quietly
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
            parts = blurred(self._delays(sensors), self._delays(sensors[::-1]), times, sigma)
        else:
            parts = _both_signs(lambda order, t: self._delays(order)(t), sensors, times, 3)
        i0, i1, i2 = parts.T
        return Trace(delays, i0 + i1 + i2, i0, i1, i2)

    @_quietly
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
        return clicks(self._routes, self._lit(sensors), moments, self._rtol)

    @_quietly
    def asymptotes(self, *sensors: Sensor, tau: ArrayLike) -> Asymptotes:
        """The short- and long-delay forms of the I1 and I2 of `delayed`."""
        require_fixed(sensors)
        self._lit(sensors)
        delays = checked_delays("tau", tau, len(sensors))

        def side(order: tuple[Sensor, ...], times: Array) -> Array:
            return asymptotes(self._routes, [_probe(self._emitter, s) for s in order], times)

        times = delays.ravel() * self._emitter.units.radians
        return Asymptotes(delays, *_both_signs(side, sensors, times, 5).T)

    @_quietly
    def lines(self, channel: str | None = None) -> tuple[Line, ...]:
        """The lines of the unfiltered spectrum, strongest first. Their weights sum to ⟨a†a⟩."""
        channel = self._emitter._channel(channel)
        return () if self._emitter._is_dark(channel) else self._lines(channel)

    @_quietly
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
        width, extra = positive_number("linewidth", linewidth), real_values("include", include, 64)
        even, lines = np.linspace(*interval(start, stop), _count(points)), self.lines(channel)
        fixed = [_probe(self._emitter, Sensor(at, width, channel)) for at in extra.ravel()]
        return frozen(sampling.frequency_grid(self._routes, lines, width, even, fixed))

    @_quietly
    def delay_grid(
        self, *sensors: Sensor, start: float, stop: float, points: int = 400, jitter: float = 0.0
    ) -> Array:
        """At least `points` delays, and 6 to 16 a period for each beat above 0.1% of the trace."""
        require_fixed(sensors)
        self._lit(sensors)
        radians = self._emitter.units.radians
        low, high = checked_delays("start", interval(start, stop), len(sensors)) * radians
        step, sigma = (high - low) / (_count(points) - 1), self._sigma(jitter, sensors)
        pieces = []
        for sign, near, far in ((1, low, high), (-1, -high, -low)):
            if far > 0:
                trace = self._delays(sensors[::sign]).closed_form
                pieces.append(sign * sampling.delay_grid(trace, max(near, 0), far, step, sigma))
        return frozen(np.unique(np.concatenate(pieces)) / radians + 0.0)

    def cautions(self, channel: str | None = None, order: int = 1) -> tuple[str, ...]:
        """The text of each `TruncationWarning` for `order` photons from a channel."""
        order = whole_number("order", order, 1, MAX_ORDER)
        return self._emitter._cautions(self._emitter._channel(channel), order)

    def _delays(self, sensors: tuple[Sensor, ...]) -> Delays:
        """A pair is kept in one order, so that both signs of the delay share their work."""
        if len(sensors) == 2 and sensors[0].frequency > sensors[1].frequency:
            return self._recent_delays(sensors[::-1]).reversed
        return self._recent_delays(sensors)

    def _lit(self, sensors: Sequence[Sensor]) -> list[Probe]:
        probes = [_probe(self._emitter, sensor) for sensor in sensors]
        for probe in probes:
            self._emitter._require_light(probe.channel)
        self._emitter._warn_of_truncation([probe.channel for probe in probes], stacklevel=4)
        return probes

    def _sigma(self, jitter: float, sensors: Sequence[Sensor]) -> float:
        if real_number("jitter", jitter) < 0:
            raise ValueError(f"jitter must be ≥ 0, but is {jitter:g}")
        if jitter and len(sensors) > 2:
            raise ValueError(f"jitter needs two sensors, but there are {len(sensors)}")
        return jitter * self._emitter.units.radians


def _probe(emitter: Emitter, sensor: Sensor) -> Probe:
    channel = emitter._channel(sensor.channel)
    strength = abs(emitter.channels[channel]).max() or 1.0
    gain = 2.0 ** round(math.log2(sensor.linewidth / strength))  # a power of two rounds nothing
    return Probe(np.asarray(sensor.frequency), sensor.linewidth, channel, gain)


def _delays(emitter: Emitter, rtol: float, sensors: tuple[Sensor, ...]) -> Delays:
    return Delays(emitter._routes(), [_probe(emitter, sensor) for sensor in sensors], rtol)


def _both_signs(
    side: Callable[[tuple[Sensor, ...], Array], Array],
    sensors: tuple[Sensor, ...],
    times: Array,
    columns: int,
) -> Array:
    """At a negative delay the two sensors swap roles."""
    values = np.empty((len(times), columns))
    for order, chosen in ((sensors, times >= 0), (sensors[::-1], times < 0)):
        if chosen.any():
            values[chosen] = side(order, abs(times[chosen]))
    return values


def _count(points: int) -> int:
    return whole_number("points", points, 2, MAX_DELAYS)


def _result(values: Array) -> Any:
    return frozen(values) if np.ndim(values) else float(values)
