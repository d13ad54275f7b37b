"""Photons from one shot of pulses. Each call checks its arguments, and hands over to `_pulsed/`."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from corrcore import _checks, _mixtures
from corrcore._calls import run
from corrcore._channels import Operators
from corrcore._checks import frozen, positive_number, real_values, whole_number
from corrcore._diagnostics import diagnosed, notes_apart
from corrcore._hierarchy.light import truncation_cautions
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._limits import MAX_DELAYS, MAX_POINTS, MAX_PULSED_ELEMENTS, require_within
from corrcore._linear.resolvent.steady_state import steady_stack
from corrcore._pulsed import counting, train
from corrcore._pulsed.equations import Superoperators
from corrcore._pulsed.histogram import histogram
from corrcore._pulsed.overlap import indistinguishability
from corrcore._pulsed.shot import CURVE_FLOOR, Shot
from corrcore._pulsed.timeline import Timeline
from corrcore._types import Array, Operator
from corrcore._warnings import warn
from corrcore.emitter import Emitter
from corrcore.errors import TruncationWarning
from corrcore.pulse import Pulse
from corrcore.results import TotalTrace, as_result, within_physical_range
from corrcore.sensor import Sensor, require_fixed, scan_shape, spectral_area

Result = TypeVar("Result")

_ROUNDING = 1e-13  # of a result's natural size


class PulsedSolver:
    """The photons of one shot: some pulses or an initial state, and all the light that follows.

    It integrates the sensor hierarchy of `Solver` in time, under the Hamiltonian

        H(t) = H + Σ (envelope(t)·operator† + h.c.)/2.

    Every sensor may be a plain counter. Fluxes and counts are photons if the channel's operator
    carries the root of its radiative rate. The cost grows with the pulses' length times the
    fastest frequency, so write the emitter in the frame of its laser.

    Args:
        emitter: The source, of up to 128 states. Every argument and result is in its units.
        pulses: Any number of `Pulse`, which may overlap.
        initial: A state vector (d,) or a density matrix (d, d), for t = 0 or the start of any
            earlier pulse. The filters then start empty, and the emitter may have several steady
            states. By default it is the steady state with no pulse.
        rtol: The relative error, from 1e-12 to 0.01. It stays relative however faint the light
            is. Only a curve against time has a floor: below 1e-3 of its peak, the error is
            relative to that.
        progress: Whether a call that runs over 2 s shows a bar.

    Raises:
        ValueError: For an envelope that is not finite, or an `initial` that is no state. The
            methods raise it for a count on a channel that shines in the steady state (only `flux`
            is given there), for a correlation of no light, and for a result that is impossible
            beyond rounding, such as a negative g or an M above 1. That is never clipped.
        PrecisionError: From any method, if its result can't be resolved to `rtol`.

    Warns:
        TruncationWarning: If the shot fills the top level of a truncated mode.

    Example:
        >>> from math import inf, pi
        >>> from corrcore import Emitter, Pulse, PulsedSolver, Sensor
        >>> sigma = [[0, 1], [0, 0]]
        >>> atom = Emitter([[0, 0], [0, 0]], [sigma], sigma)
        >>> shot = PulsedSolver(atom, [Pulse.gaussian(sigma, area=pi, fwhm=0.1)])
        >>> plain = Sensor(0, inf)
        >>> round(shot.photons(plain), 3), round(shot.correlation(plain, plain), 4)
        (1.014, 0.0289)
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
        self._size = math.prod(emitter._generator.stack)
        require_within("the number of elements of a pulsed state", self._size, MAX_PULSED_ELEMENTS)
        self._emitter, self._pulses = emitter, _checked_pulses(pulses, emitter.dimension)
        self._rtol, self._progress = _checks.tolerance(rtol), progress
        self._initial, self._radians = None, emitter.units.radians
        if initial is not None:
            self._initial = _checks.density_operator("initial", initial, emitter.dimension)
        self._shot = run(self._size, "Pulses" if progress else None, self._new_shot)
        self._cautions = self._run("Truncation", self._truncation_cautions)
        for message in self._cautions:
            warn(message, TruncationWarning)

    @property
    def emitter(self) -> Emitter:
        """The `Emitter` that this solver was made for.

        Example:
            >>> from corrcore import PulsedSolver
            >>> from corrcore.models import PulsedAtom
            >>> PulsedSolver(PulsedAtom().emitter(), initial=[0, 1]).emitter
            <Emitter of 2 states, with channels a>
        """
        return self._emitter

    def __repr__(self) -> str:
        return f"PulsedSolver({self._emitter!r}, {list(self._pulses)!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        build = partial(PulsedSolver, rtol=self._rtol, progress=self._progress)
        return build, (self._emitter, self._pulses, self._initial)

    @diagnosed("pulsed")
    def photons(self, sensor: Sensor) -> float | Array:
        """Return the mean number of photons that a shot sends through the filter, N = ∫F(t) dt.

        Args:
            sensor: A fixed or scanned sensor, on a channel that is dark in the steady state.

        Returns:
            N: a float, or the shape (n,) for a scan of n frequencies.

        Example:
            >>> from corrcore import Emitter, PulsedSolver, Sensor
            >>> sigma = [[0, 1], [0, 0]]
            >>> shot = PulsedSolver(Emitter([[0, 0], [0, 0]], [sigma], sigma), initial=[0, 1])
            >>> round(shot.photons(Sensor(0, linewidth=3)), 3)  # Γ/(γ + Γ) of one photon
            0.75
        """
        if _mixtures.adds_intensities([sensor]):
            return _mixtures.added(self.photons, sensor)
        shape, [converted] = (
            scan_shape([sensor]),
            self._counting_sensors([sensor], needs_light=False),
        )
        if 0 in shape:
            return as_result(np.zeros(shape))
        counted = self._run("Photons", counting.photons, converted)
        counted = within_physical_range(
            "a number of photons", counted, _ROUNDING / self._shot.emitter.rate
        )
        return as_result(counted.reshape(shape) * self._shot.emitter.dipole(converted.channel) ** 2)

    @diagnosed("pulsed")
    def spectrum(self, sensor: Sensor) -> float | Array:
        """Return the spectrum of a whole shot, S(ω) = N / ∫ transmission: for a Lorentzian, 2N/πΓ.

        Its integral over ω is the number of photons with no filter.

        Args:
            sensor: A fixed or scanned sensor, which must have a filter.

        Returns:
            Photons per unit of frequency: a float, or the shape (n,) for a scan of n frequencies.

        Example:
            >>> from corrcore import Emitter, PulsedSolver, Sensor
            >>> sigma = [[0, 1], [0, 0]]
            >>> shot = PulsedSolver(Emitter([[0, 0], [0, 0]], [sigma], sigma), initial=[0, 1])
            >>> shot.spectrum(Sensor([-1, 0, 1], linewidth=1)).round(3).tolist()
            [0.159, 0.318, 0.159]
        """
        area = spectral_area(sensor)
        return as_result(np.asarray(self.photons(sensor)) / area)

    @diagnosed("pulsed")
    def flux(self, sensor: Sensor, *, times: ArrayLike) -> float | Array:
        """Return the flux behind a filter of peak transmission 1, F(t).

        With no filter it is ⟨a†a⟩(t). For a Lorentzian, the time-dependent spectrum is 2F/πΓ.

        Args:
            sensor: A fixed or scanned sensor. Its channel may shine in the steady state.
            times: A time or a 1-D array of them, on the clock of the pulses.

        Returns:
            Photons per unit of time, in the shape of `times`. A scan of n frequencies adds a
            first axis, as in (n, len(times)).

        Example:
            >>> from math import inf
            >>> from corrcore import Emitter, PulsedSolver, Sensor
            >>> sigma = [[0, 1], [0, 0]]
            >>> shot = PulsedSolver(Emitter([[0, 0], [0, 0]], [sigma], sigma), initial=[0, 1])
            >>> shot.flux(Sensor(0, inf), times=[0, 1]).round(3).tolist()  # γ exp(−γt)
            [1.0, 0.368]
        """
        if _mixtures.adds_intensities([sensor]):
            return _mixtures.added(partial(self.flux, times=times), sensor)
        moments = real_values("times", times, MAX_DELAYS)
        shape, [converted] = (
            (*scan_shape([sensor]), *moments.shape),
            self._hierarchy_sensors([sensor]),
        )
        require_within("the number of frequencies by times", math.prod(shape), MAX_POINTS)
        if 0 in shape:
            return as_result(np.zeros(shape))
        since = moments.ravel() * self._radians - float(self._shot.timeline.begin)
        values = self._run("Flux", counting.flux, converted, since, self._initial is None)
        scale = self._shot.emitter.dipole(converted.channel) ** 2 * self._radians
        return as_result(self._physical_curve("a flux", values, 1).reshape(shape) * scale)

    @diagnosed("pulsed")
    def correlation(self, *sensors: Sensor) -> float | Array:
        """Return the correlation within a shot, g⁽ᴹ⁾[0] = ∫…∫ G⁽ᴹ⁾ dt₁…dt_M / N₁…N_M.

        Args:
            *sensors: From 1 to 6, each fixed or scanned, with a filter or without.

        Returns:
            g⁽ᴹ⁾[0], which has no unit: a float, or an array with one axis for each scanned
            sensor, in their order.

        Example:
            >>> from corrcore import PulsedSolver, Sensor
            >>> from corrcore.models import PulsedAtom
            >>> shot = PulsedSolver(PulsedAtom().emitter(), PulsedAtom().pulses())  # a π pulse
            >>> round(shot.correlation(Sensor(0, linewidth=2), Sensor(0, linewidth=2)), 4)
            0.0036
        """
        if _mixtures.adds_intensities(sensors):
            return _mixtures.mean(self.photons, sensors, self.correlation)
        shape, converted = scan_shape(sensors), self._counting_sensors(sensors)
        if len(sensors) == 1 or 0 in shape:
            return as_result(np.ones(shape))
        # A point and its mirror image are the same if two sensors are equal, and are solved once.
        table = np.array([x.frequency for x in converted])
        for kind in {x.kind for x in converted}:
            alike = [m for m, x in enumerate(converted) if x.kind == kind]
            table[alike] = np.sort(table[alike], axis=0)
        _, distinct, places = np.unique(table, axis=1, return_index=True, return_inverse=True)
        values = self._run("Correlation", counting.correlation, [x.at(distinct) for x in converted])
        return as_result(
            within_physical_range("a correlation", values, _ROUNDING)[places].reshape(shape)
        )

    @diagnosed("pulsed")
    def delayed(
        self, first: Sensor, second: Sensor, *, tau: ArrayLike, period: float | None = None
    ) -> TotalTrace:
        """Return the histogram of delays, ∫G²(t, t + τ) dt / N₁N₂, a peak of area g²[0].

        Args:
            first: The fixed sensor that starts the clock.
            second: The fixed sensor that clicks τ later.
            tau: A delay or a 1-D array of them, of either sign.
            period: The time between shots, if they repeat. That adds a peak of area 1 at each
                other multiple of it. The peaks are those of shots that start afresh.

        Returns:
            A `TotalTrace`, whose `total` has the shape of `tau` and is per unit of time.

        Warns:
            TruncationWarning: If the emitter has not returned to its start within the period.
                The message gives the trace distance that is left.

        Example:
            >>> from math import inf
            >>> from corrcore import Emitter, PulsedSolver, Sensor
            >>> sigma = [[0, 1], [0, 0]]
            >>> shot = PulsedSolver(Emitter([[0, 0], [0, 0]], [sigma], sigma), initial=[0, 1])
            >>> trace = shot.delayed(Sensor(0, inf), Sensor(0, inf), tau=[0, 20, 21], period=20)
            >>> trace.total.round(3).tolist()  # one photon a shot leaves no central peak
            [0.0, 0.5, 0.184]
        """
        require_fixed([first, second])
        if _mixtures.adds_intensities([first, second]):
            solve = partial(self.delayed, tau=tau, period=period)
            return _mixtures.mean(self.photons, [first, second], solve)
        converted, delays = (
            self._counting_sensors([first, second]),
            real_values("tau", tau, MAX_DELAYS),
        )
        if period is not None:
            period = positive_number("period", period) * self._radians
            for message in self._run("Period", train.memory_cautions, period):
                warn(message, TruncationWarning)
        total = self._run("Delays", histogram, converted, delays.ravel() * self._radians, period)
        total = self._physical_curve("a correlation", total, self._shot.emitter.rate)
        return TotalTrace(delays, total * self._radians)

    @diagnosed("pulsed")
    def indistinguishability(self, sensor: Sensor) -> float:
        """Return the mean overlap of two shots' light, M = ∫∫|G¹(t, t′)|² dt dt′ / N².

        A raw Hong–Ou–Mandel visibility also depends on g²[0].

        Args:
            sensor: A fixed sensor, with a filter or without.

        Returns:
            M, a float from 0 to 1.

        Example:
            >>> from math import inf
            >>> from corrcore import PulsedSolver, Sensor
            >>> from corrcore.models import PulsedAtom
            >>> shot = PulsedSolver(PulsedAtom(dephasing=1).emitter(), initial=[0, 1])
            >>> round(shot.indistinguishability(Sensor(0, inf)), 3)  # γ/(γ + γ_φ)
            0.5
        """
        require_fixed([sensor], fewest=1)
        fields = [sensor]
        if _mixtures.adds_intensities(fields):
            fields = [own for _, [own] in _mixtures.weighted(self.photons, fields)]
        converted = [own for x in fields for own in self._counting_sensors([x])]
        overlap = self._run("Overlap", indistinguishability, converted)
        return float(
            within_physical_range("the indistinguishability", np.array(overlap), self._rtol, most=1)
        )

    @diagnosed("pulsed")
    def clicks(
        self, *channels: str, shots: int, period: float, seed: int | None = None
    ) -> tuple[Array, ...]:
        """Return the times of the photons in a train of shots, by quantum jumps ψ → cψ/‖cψ‖.

        Each shot starts from the state that the one before it left. The exception is an `initial`
        state other than the emitter's only steady state, which is prepared anew for each shot.

        Args:
            *channels: The channels to watch, by default the first. Each must be one of the jumps.
            shots: The number of shots.
            period: The time between them. Shot n is the first one, delayed by n periods.
            seed: A seed for the random numbers, which makes the train repeatable.

        Returns:
            For each channel, a 1-D array of ascending times, in the unit of time.

        Example:
            >>> from corrcore import PulsedSolver
            >>> from corrcore.models import PulsedAtom
            >>> shot = PulsedSolver(PulsedAtom().emitter(), initial=[0, 1])
            >>> (times,) = shot.clicks(shots=4, period=20, seed=1)
            >>> (times // 20).tolist()  # one photon in each period
            [0.0, 1.0, 2.0, 3.0]
        """
        emitter, count = self._emitter, whole_number("shots", shots, 1, MAX_DELAYS)
        step, seen = positive_number("period", period) * self._radians, emitter._jumps_in(channels)
        sensors = [Sensor(0, math.inf, name) for name in channels or [None]]
        converted = self._counting_sensors(sensors, needs_light=False)

        def record(shot: Shot) -> Array:
            duration = shot.duration(converted, math.inf, 0)
            shots = train.ClickTrain(shot, emitter._drift(), step, duration)
            is_reset = train.is_prepared(shot) or not emitter._has_one_steady_state()
            jumps = shots.jumps(count, np.random.default_rng(seed), is_reset)
            return np.reshape(sorted(jumps), (-1, 2))

        times, kinds = self._run("Clicks", record).T
        times = (times + float(self._shot.timeline.begin)) / self._radians
        return tuple(frozen(times[own[kinds.astype(int)]]) for own in seen)

    @diagnosed("pulsed")
    def cautions(self, period: float | None = None) -> tuple[str, ...]:
        """Return the text of each `TruncationWarning` that applies to this shot.

        There is one if a truncated mode's top level ever holds over 0.5% of the population. The
        depth of a HEOM emitter is not checked here.

        Args:
            period: The time between shots. With it there is also the text that `delayed` warns
                with, if the emitter has not returned to its start within that time.

        Returns:
            A tuple of messages, which is empty if nothing that matters is left out.

        Example:
            >>> from corrcore import PulsedSolver
            >>> from corrcore.models import PulsedAtom
            >>> shot = PulsedSolver(PulsedAtom().emitter(), PulsedAtom().pulses())
            >>> shot.cautions(period=12)
            ()
            >>> shot.cautions(period=2)[0].partition(":")[0]
            'the emitter has not returned to its start within the period'
        """
        if period is None:
            return self._cautions
        period = positive_number("period", period) * self._radians
        return self._cautions + self._run("Period", train.memory_cautions, period)

    def _run(self, label: str, work: Callable[..., Result], *arguments: Any) -> Result:
        """Return work(shot, *arguments), with a progress bar if it is slow."""
        work = partial(work, self._shot, *arguments)
        return run(self._size, label if self._progress else None, work)

    def _new_shot(self) -> Shot:
        """Return the `Shot` of this solver's emitter, pulses and initial state."""
        emitter, drives = self._emitter, [x._drive(self._radians, self._rtol) for x in self._pulses]
        emitter._require_no_growth()
        starts = [x.origin + Fraction(x.start) for x in drives]
        # A given state is that at t = 0. A steady one needs no evolution before the first pulse.
        begin = min(starts if starts and self._initial is None else [*starts, Fraction()])
        end = max([begin, *(x.origin + Fraction(x.stop) for x in drives)])
        timeline = Timeline(drives, begin, end)
        superoperators = Superoperators(
            emitter._generator, Operators(emitter.channels), timeline.hamiltonians
        )
        return Shot(superoperators, timeline, self._start(), self._rtol)

    def _start(self) -> Array:
        """Return the initial state, with any auxiliary matrices."""
        if self._initial is not None:
            return np.pad(self._initial.ravel(), (0, self._size - self._initial.size))
        try:
            return steady_stack(self._emitter._scaled()).ravel()
        except ValueError as error:
            raise ValueError(f"{error}. For pulses, an initial state will do instead") from None

    def _truncation_cautions(self, shot: Shot) -> tuple[str, ...]:
        """Return the warnings for the moment at which each truncated mode is fullest."""
        cautions: tuple[str, ...] = ()
        for name, top in self._emitter.truncations.items():
            states = train.density_matrices(shot, 200)
            fullest = states[np.einsum("ij,tji->t", top, states).real.argmax()]
            cautions += tuple(truncation_cautions(fullest, top, {name: top}, 0))
        return cautions

    def _hierarchy_sensors(self, sensors: Sequence[Sensor]) -> list[HierarchySensor]:
        """Return the sensors as the equations take them: with a frequency for each grid point."""
        grids = np.meshgrid(*(np.ravel(self._emitter._in_frame(x)) for x in sensors), indexing="ij")
        return [
            HierarchySensor.for_pulses(
                self._emitter._channel(x.channel), grid.ravel(), x.linewidth, x.shape, x.stages
            )
            for x, grid in zip(sensors, grids, strict=True)
        ]

    def _counting_sensors(
        self, sensors: Sequence[Sensor], needs_light: bool = True
    ) -> list[HierarchySensor]:
        """Return the `_hierarchy_sensors`, but refuse endless light, and none if some is needed."""
        converted = self._hierarchy_sensors(sensors)
        for channel in dict.fromkeys(sensor.channel for sensor in converted):
            self._run("Photons", Shot.require_light_to_end, channel)
            with notes_apart():
                is_dark = needs_light and not self._run("Photons", counting.has_light, channel)
            if is_dark:
                raise ValueError(
                    f"a correlation must have light to count, but channel {channel!r} emits "
                    "no light: is there a pulse, or an excited initial state?"
                )
        return converted

    def _physical_curve(self, name: str, values: Array, natural_size: float) -> Array:
        """Return a curve's values by `within_physical_range`, with a floor under their error."""
        rounding = self._rtol * CURVE_FLOOR * abs(values).max(initial=0)
        return within_physical_range(name, values, max(rounding, _ROUNDING * natural_size))


def _checked_pulses(pulses: Any, dimension: int) -> tuple[Pulse, ...]:
    """Return the caller's pulses as a tuple, or refuse any that can't drive so many states."""
    if not isinstance(pulses, Iterable):
        raise ValueError(f"pulses must be a list of Pulse, but is {pulses!r}")
    found = tuple(pulses)
    for n, pulse in enumerate(found):
        if not isinstance(pulse, Pulse):
            raise ValueError(f"pulses[{n}] must be a Pulse, but is {pulse!r}")
        if len(pulse.operator) != dimension:
            need = f"must have the emitter's shape {(dimension, dimension)}"
            raise ValueError(f"the operator of pulses[{n}] {need}, but has {pulse.operator.shape}")
    return found
