"""Filtered spectra and photon correlations of steady light.

Each call converts and checks its arguments, and hands a request to `_hierarchy/`. To follow one to
its linear solves, read `Solver.correlation`, `_hierarchy/grid.py`, `_linear/accuracy/verifier.py`
and `_hierarchy/blocks.py`, in that order.
"""

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from corrcore._cache import cached, clear_cache
from corrcore._calls import run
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
from corrcore._hierarchy.asymptotes import DelayLimits
from corrcore._hierarchy.blocks import CoupledSensor
from corrcore._hierarchy.coherence import coherence
from corrcore._hierarchy.delays import delay_curve, three_parts
from corrcore._hierarchy.depth import too_shallow
from corrcore._hierarchy.detection_times import DetectionTimes
from corrcore._hierarchy.grid import on_grid
from corrcore._hierarchy.lines import lines_of
from corrcore._jumps import Trajectory
from corrcore._limits import MAX_DELAYS, MAX_ORDER
from corrcore._linear.accuracy.curves import VerifiedCurve
from corrcore._linear.accuracy.poles import Poles
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.accuracy.verifier import solve_verified
from corrcore._linear.resolvent.steady_state import steady_stack
from corrcore._possible import possible
from corrcore._progress import track
from corrcore._types import Array
from corrcore.emitter import Emitter
from corrcore.errors import PrecisionError, TruncationWarning
from corrcore.results import Asymptotes, Line, Trace, as_result
from corrcore.sensor import (
    Sensor,
    checked_delays,
    require_filter,
    require_fixed,
    scan_shape,
    with_plain_axes,
)

Result = TypeVar("Result")

_ROUNDING = 1e-12  # of a normalised correlation
_FAINTEST_DECADE = -450  # of the coincidences, below which even their scaled elements underflow


class Solver:
    """DOC"""

    def __init__(self, emitter: Emitter, *, rtol: float = 1e-7, progress: bool = True) -> None:
        if not isinstance(emitter, Emitter):
            raise ValueError(f"emitter must be an Emitter, but is {emitter!r}")
        self._emitter, self._rtol, self._progress = emitter, tolerance(rtol), bool(progress)
        self._radians = emitter.units.radians
        emitter._scaled(label=self._label("Steady state"))
        emitter._warn_of_truncation([None], 2, self._label("Truncation"))

    @property
    def emitter(self) -> Emitter:
        return self._emitter

    def __repr__(self) -> str:
        return f"Solver({self._emitter!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Solver, rtol=self._rtol, progress=self._progress), (self._emitter,)

    def steady_state(self) -> Array:
        """DOC"""
        return frozen(steady_stack(self._emitter._scaled())[0])

    def spectrum(self, sensor: Sensor) -> float | Array:
        """DOC"""
        scan_shape([sensor])
        require_filter(sensor.linewidth, "a spectrum")
        return as_result(self._flux(sensor) * (2 / (np.pi * sensor.linewidth)))

    def flux(self, sensor: Sensor) -> float | Array:
        """DOC"""
        return as_result(self._flux(sensor))

    def correlation(self, *sensors: Sensor, delay: float = 0.0) -> float | Array:
        """DOC"""
        shape, coupled = scan_shape(sensors), self._coupled(sensors)
        time = float(checked_delays("delay", real_number("delay", delay), len(sensors)))
        if len(sensors) == 1 or 0 in shape:
            return as_result(np.ones(shape))
        if time < 0:  # the two sensors swap roles
            coupled = coupled[::-1]
        values = self._run("Correlation", len(sensors), on_grid, coupled, abs(time) * self._radians)
        values = possible("a correlation", values.T if time < 0 else values, _ROUNDING)
        return as_result(with_plain_axes(values, sensors))

    def delayed(self, *sensors: Sensor, tau: ArrayLike, jitter: float = 0.0) -> Trace:
        """DOC"""
        require_fixed(sensors)
        self._coupled(sensors)
        delays = checked_delays("tau", tau, len(sensors))
        times, sigma = delays.ravel() * self._radians, self._sigma(jitter, sensors)

        def one_side(order: tuple[Sensor, ...], times: Array) -> Array:
            return three_parts(self._delay_curve(order)(times))

        def parts(_: Routes) -> Array:
            if not sigma or not times.size:
                return _both_signs(one_side, sensors, times, 3)
            sides = (self._delay_curve(sensors), times), (self._delay_curve(sensors[::-1]), -times)
            return VerifiedCurve.blurred(sides, sigma, three_parts)

        i0, i1, i2 = self._run("Delays", len(sensors), parts).T
        return Trace(delays, possible("a correlation", i0 + i1 + i2, _ROUNDING), i0, i1, i2)

    def coherence(self, sensor: Sensor, *, tau: ArrayLike) -> Array:
        """DOC"""
        require_fixed([sensor], fewest=1)
        [coupled], delays = self._coupled([sensor]), checked_delays("tau", tau, 1)
        if not delays.size:
            return frozen(np.empty(0, complex))
        values = self._run("Coherence", 1, coherence, coupled, abs(delays.ravel()) * self._radians)
        possible("|g¹|", abs(values), self._rtol, most=1)
        values = values.reshape(delays.shape)
        return frozen(np.where(delays < 0, values.conj(), values))

    def at_times(self, *sensors: Sensor, times: ArrayLike) -> float:
        """DOC"""
        require_fixed(sensors)
        moments, coupled = real_values("times", times), self._coupled(sensors)
        if moments.shape != (len(sensors),):
            raise ValueError(
                f"times must hold one time for each of the {len(sensors)} sensors, "
                f"but has shape {moments.shape}"
            )

        def value(routes: Routes) -> Array:
            since = (moments - moments.min()) * self._radians
            return solve_verified(routes, DetectionTimes(routes, coupled, since))

        values = self._run("Correlation", len(sensors), value)
        return float(possible("a correlation", values, _ROUNDING)[0])

    def asymptotes(self, *sensors: Sensor, tau: ArrayLike) -> Asymptotes:
        """DOC"""
        require_fixed(sensors)
        self._coupled(sensors)
        delays = checked_delays("tau", tau, len(sensors))

        def limits(routes: Routes) -> Array:
            def one_side(order: tuple[Sensor, ...], times: Array) -> Array:
                require_filter(order[-1].linewidth, "the later sensor's asymptotes")
                return DelayLimits(routes, [*map(self._couple, order)])(times)

            return _both_signs(one_side, sensors, delays.ravel() * self._radians, 5)

        return Asymptotes(delays, *self._run("Asymptotes", len(sensors), limits).T)

    def clicks(self, *channels: str, count: int, seed: int | None = None) -> tuple[Array, ...]:
        """DOC"""
        emitter, count = self._emitter, whole_number("count", count, 1, MAX_DELAYS)
        for name in channels or [None]:
            emitter._require_light(emitter._channel(name))
        seen = emitter._jumps_in(channels)

        def record(_: Routes) -> Array:
            rng = np.random.default_rng(seed)
            jumps = Trajectory(emitter._drift(), self.steady_state(), rng).wait(0)
            photons = (jump for jump in jumps if seen[:, jump[1]].any())
            found = zip(track(range(count), share=1), photons, strict=False)
            return np.reshape([photon for _, photon in found], (-1, 2))

        times, kinds = self._run("Clicks", 1, record).T
        return tuple(frozen(times[own[kinds.astype(int)]] / self._radians) for own in seen)

    def lines(self, channel: str | None = None) -> tuple[Line, ...]:
        """DOC"""
        rates, residues = (part.tolist() for part in self._poles(self._emitter._channel(channel)))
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
        """DOC"""
        require_filter(Sensor(0, linewidth).linewidth, "a grid of frequencies")
        width, extra = positive_number("linewidth", linewidth), real_values("include", include, 64)
        even = np.linspace(*interval(start, stop), whole_number("points", points, 2, MAX_DELAYS))
        lines = self._poles(self._emitter._channel(channel))
        fixed = [self._couple(Sensor(at, width, channel)) for at in extra.ravel()]
        return frozen(self._run("Grid", 2, sampling.frequency_grid, lines, width, even, fixed))

    def delay_grid(
        self, *sensors: Sensor, start: float, stop: float, points: int = 400, jitter: float = 0.0
    ) -> Array:
        """DOC"""
        require_fixed(sensors)
        self._coupled(sensors)
        low, high = checked_delays("start", interval(start, stop), len(sensors)) * self._radians
        step = (high - low) / (whole_number("points", points, 2, MAX_DELAYS) - 1)
        sigma = self._sigma(jitter, sensors)
        sides = [side for side in ((1, low, high), (-1, -high, -low)) if side[2] > 0]

        def pieces(_: Routes) -> Iterator[Array]:
            for sign, near, far in track(sides, share=1):
                yield sign * self._delay_curve(sensors[::sign]).grid(max(near, 0), far, step, sigma)

        times = self._run("Grid", len(sensors), lambda routes: np.concatenate([*pieces(routes)]))
        return frozen(np.unique(times) / self._radians + 0.0)

    def cautions(self, channel: str | None = None, order: int = 1) -> tuple[str, ...]:
        """DOC"""
        order, channel = whole_number("order", order, 1, MAX_ORDER), self._emitter._channel(channel)
        return self._run("Truncation", 1, lambda _: self._emitter._cautions(channel, order))

    def _label(self, text: str) -> str | None:
        return text if self._progress else None

    def _run(
        self, label: str, photons: int, work: Callable[..., Result], *arguments: Any
    ) -> Result:
        """Return `work(routes, *arguments)`, on the routes that suit so many photons."""

        def with_routes() -> Result:
            routes = self._routes(photons)
            try:
                return work(routes, *arguments)
            finally:
                clear_cache(routes.resolvents)  # LU factors are large, and suit one call only

        return run(self._emitter._symmetry().largest, self._label(label), with_routes)

    @cached()
    def _routes(self, photons: int) -> Routes:
        return Routes(self._emitter._scaled(photons), self._rtol)

    @cached(keep=4)
    def _delay_curve(self, sensors: tuple[Sensor, ...]) -> VerifiedCurve:
        """Return the parts of a trace. It is kept, since its grid is usually asked for first."""
        return delay_curve(self._routes(len(sensors)), [*map(self._couple, sensors)])

    @cached()
    def _poles(self, channel: str) -> Poles:
        if not self._emitter._light(channel):
            return Poles(np.empty(0, complex), np.empty(0, complex))
        return self._run("Lines", 1, lines_of, channel)

    def _flux(self, sensor: Sensor) -> Array:
        shape, coupled = scan_shape([sensor]), self._couple(sensor)
        if not self._emitter._light(coupled.channel):
            return np.zeros(shape)
        self._emitter._warn_of_truncation([coupled.channel], 3, self._label("Truncation"))
        population = self._run("Spectrum", 1, on_grid, [coupled])
        if (population < 0).any():
            reason = "its spectrum dips below zero"
            message = f"the emitter's equation does not keep ρ positive: {reason}."
            message = message if self._emitter._heom is None else too_shallow(reason)
            warnings.warn(message, TruncationWarning, stacklevel=3)
        scale = (1 if coupled.is_plain else sensor.linewidth / 2) / coupled.coupling
        return with_plain_axes(population * scale * scale, [sensor])

    def _couple(self, sensor: Sensor) -> CoupledSensor:
        channel, frequency = self._emitter._channel(sensor.channel), np.asarray(sensor.frequency)
        return CoupledSensor.to_light(
            self._emitter._light(channel), channel, frequency, sensor.linewidth
        )

    def _coupled(self, sensors: Sequence[Sensor]) -> list[CoupledSensor]:
        """Return the sensors of a correlation. Refuse any that gets no light, and warn of truncation."""
        emitter, coupled = self._emitter, [*map(self._couple, sensors)]
        channels = [sensor.channel for sensor in coupled]
        for channel in channels:
            emitter._require_light(channel)
        shares = (emitter._light(x) / abs(emitter.channels[x]).max() ** 2 for x in channels)
        if (decade := sum(map(math.log10, shares))) < _FAINTEST_DECADE:
            raise PrecisionError(
                f"the coincidences must be above 1e{_FAINTEST_DECADE}, but are near 1e{decade:.0f}: "
                "drive the emitter harder, or use fewer sensors"
            )
        emitter._warn_of_truncation(channels, 3, self._label("Truncation"))
        return coupled

    def _sigma(self, jitter: float, sensors: Sequence[Sensor]) -> float:
        if real_number("jitter", jitter) < 0:
            raise ValueError(f"jitter must be ≥ 0, but is {jitter:g}")
        if jitter and len(sensors) > 2:
            raise ValueError(f"jitter needs two sensors, but there are {len(sensors)}")
        return jitter * self._radians


def _both_signs(
    one_side: Callable[[tuple[Sensor, ...], Array], Array],
    sensors: tuple[Sensor, ...],
    times: Array,
    columns: int,
) -> Array:
    """Return a row for each delay. At a negative one the two sensors swap roles."""
    values = np.empty((len(times), columns))
    sides = (sensors, times >= 0), (sensors[::-1], times < 0)
    for order, is_chosen in track([side for side in sides if side[1].any()], share=1):
        values[is_chosen] = one_side(order, abs(times[is_chosen]))
    return values
