"""Filtered spectra and photon correlations of steady light.

Each call converts and checks its arguments, and hands a request to `_hierarchy/`. To follow one to
its linear solves, read `Solver.correlation`, `_hierarchy/grid.py`, `_linear/accuracy/verifier.py`
and `_hierarchy/blocks.py`, in that order.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from corrcore import _checks, _mixtures
from corrcore._cache import cached, clear_cache
from corrcore._calls import run
from corrcore._channels import Channel, Field, fields_in
from corrcore._checks import frozen, positive_number, real_number, real_values, whole_number
from corrcore._diagnostics import Note, diagnosed, note, notes_apart
from corrcore._hierarchy import sampling
from corrcore._hierarchy.after_clicks import states_after
from corrcore._hierarchy.asymptotes import DelayLimits
from corrcore._hierarchy.coherence import coherence
from corrcore._hierarchy.delay_scan import scanned_parts
from corrcore._hierarchy.delays import delay_curves
from corrcore._hierarchy.depth import too_shallow
from corrcore._hierarchy.detection_times import DetectionTimes
from corrcore._hierarchy.grid import on_grid
from corrcore._hierarchy.lines import lines_of
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._hierarchy.terms import Cluster, clusters_of, mixed_clusters
from corrcore._jumps import Trajectory
from corrcore._limits import MAX_DELAYS, MAX_ORDER, MAX_POINTS, require_within
from corrcore._linear.accuracy.curves import VerifiedCurve
from corrcore._linear.accuracy.poles import Poles
from corrcore._linear.accuracy.selection import Forcing, Routes
from corrcore._linear.accuracy.tolerance import MARGIN
from corrcore._linear.accuracy.verifier import solve_verified
from corrcore._linear.resolvent.steady_state import steady_stack, steady_state_error
from corrcore._progress import track
from corrcore._types import Array
from corrcore._warnings import warn
from corrcore.emitter import Emitter
from corrcore.errors import PrecisionError, TruncationWarning
from corrcore.results import (
    Asymptotes,
    Line,
    Trace,
    as_result,
    with_plain_axes,
    within_physical_range,
)
from corrcore.sensor import (
    Sensor,
    checked_delays,
    require_filter,
    require_fixed,
    require_lorentzian,
    scan_shape,
    spectral_area,
)
from corrcore.terms import Term, checked_states, named_terms

Result = TypeVar("Result")

# Takes sensors in the order of their clicks, and delays ≥ 0, to a row for each delay.
OneSide = Callable[[tuple[Sensor, ...], Array], Array]

_ROUNDING = 1e-12  # of a normalised correlation
_MAY_CANCEL = 1e-16  # of a channel's brightest light, below which its own may be mere rounding
_FAINTEST_DECADE = -450  # of the coincidences, below which even their scaled elements underflow


class Solver:
    """Spectra and photon correlations of steady light, from the sensor hierarchy at ε → 0.

    Each sensor m is a two-level system, coupled to the emitter with a vanishing strength ε. The
    blocks ρ[j, j′] = ⟨j|ρ|j′⟩, where j lists a 0 or a 1 for each sensor, then obey

        dρ[j, j′]/dt = (L − Σ_m [(j_m + j′_m)Γ_m/2 + i(j_m − j′_m)ω_m]) ρ[j, j′]
                       − i Σ_m j_m a_m ρ[j − e_m, j′] + i Σ_m j′_m ρ[j, j′ − e_m] a_m†,

    and are solved tier by tier from the steady state ρ[0, 0]. Here e_m is a single 1 at sensor m.
    Behind a filter of several stages, an index runs over those. A sensor that adds the intensities
    of several channels gives the mean over them, weighted by their light.

    The solver picks its own numerical route, and checks the result. A scan or a delay may
    diagonalise L. A single point needs only linear solves, unless L must be tested for a growing
    mode. Solvers of one emitter share its factorisation. On a small emitter, a call from the main
    thread holds BLAS to one thread, which is faster there, and then restores your setting.

    Args:
        emitter: The source of the light. Every argument and result is in its units.
        rtol: The relative error, from 1e-12 to 0.01, above which a more careful route takes over.
            It stays relative however faint the light is, with a filter or without. Only the
            errors of g⁽¹⁾ and of `asymptotes` are absolute.
        progress: Whether a call that runs over 2 s shows a bar. Ctrl+C leaves the solver usable.

    Raises:
        ValueError: If the emitter has more than one steady state. The methods raise it for a
            growing mode (looked for in symmetry blocks of up to 600 elements), for a correlation
            of a channel that emits no light, and for a result that is impossible beyond
            rounding, such as a negative g. That is never clipped.
        PrecisionError: From any method, if even the most careful route can't reach `rtol`.

    Warns:
        TruncationWarning: Here or from a method, for each of the `cautions` that applies.

    Example:
        >>> from corrcore import Sensor, Solver
        >>> from corrcore.models import TwoLevelAtom
        >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
        >>> round(atom.correlation(Sensor(0, linewidth=1.5), Sensor(0, linewidth=1.5)), 3)
        0.5
    """

    _forcing: Forcing | None = None

    def __init__(self, emitter: Emitter, *, rtol: float = 1e-7, progress: bool = True) -> None:
        if not isinstance(emitter, Emitter):
            raise ValueError(f"emitter must be an Emitter, but is {emitter!r}")
        self._emitter, self._rtol, self._progress = emitter, _checks.tolerance(rtol), bool(progress)
        self._radians = emitter.units.radians
        emitter._scaled(label=self._label("Steady state"))
        emitter._warn_of_truncation([None], self._label("Truncation"))

    @property
    def emitter(self) -> Emitter:
        """The `Emitter` that this solver was made for.

        Example:
            >>> from corrcore import Solver
            >>> from corrcore.models import TwoLevelAtom
            >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
            >>> atom.emitter
            <Emitter of 2 states, with channels a>
        """
        return self._emitter

    def __repr__(self) -> str:
        return f"Solver({self._emitter!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Solver, rtol=self._rtol, progress=self._progress), (self._emitter,)

    @diagnosed("direct")
    def steady_state(self) -> Array:
        """Return the steady state, which has Lρ = 0 and Tr ρ = 1.

        Returns:
            The complex density matrix, of shape (d, d), without any auxiliary matrices of HEOM.

        Example:
            >>> from corrcore import Solver
            >>> from corrcore.models import TwoLevelAtom
            >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
            >>> atom.steady_state().diagonal().real.round(3).tolist()  # γ and P, over γ + P
            [0.667, 0.333]
        """
        liouvillian = self._emitter._scaled()
        note("direct", steady_state_error(liouvillian) / MARGIN, 1)
        return frozen(steady_stack(liouvillian)[0])

    @diagnosed("direct")
    def spectrum(self, sensor: Sensor) -> float | Array:
        """Return the filtered spectrum, S(ω) = F(ω) / ∫ transmission, for the `flux` F.

        Its integral over ω is ⟨a†a⟩, elastic light included. That of a dark channel is zero.

        Args:
            sensor: A fixed or scanned sensor, with a filter that is no notch.

        Returns:
            S per unit of frequency: a float, or the shape (n,) for a scan of n frequencies.

        Warns:
            TruncationWarning: If the spectrum dips below zero. For HEOM, that means that the
                hierarchy is too shallow. The values are returned as they are.

        Example:
            >>> from corrcore import Sensor, Solver
            >>> from corrcore.models import TwoLevelAtom
            >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
            >>> atom.spectrum(Sensor([-1, 0, 1], linewidth=0.5)).round(4).tolist()
            [0.0531, 0.1061, 0.0531]
        """
        area = spectral_area(sensor)
        return as_result(np.asarray(self.flux(sensor)) / area)

    @diagnosed("direct")
    def flux(self, sensor: Sensor) -> float | Array:
        """Return the part of ⟨a†a⟩ that passes the filter. For a Lorentzian, F = (πΓ/2) S(ω).

        A counter of efficiency η clicks at the rate ηγF, where γ is `Emitter.radiative_rate`.

        Args:
            sensor: A fixed or scanned sensor. A plain counter gets all of ⟨a†a⟩.

        Returns:
            F in the unit of a†a: a float, or the shape (n,) for a scan of n frequencies.

        Warns:
            TruncationWarning: If it dips below zero, as for `spectrum`.

        Example:
            >>> from math import inf
            >>> from corrcore import Sensor, Solver
            >>> from corrcore.models import TwoLevelAtom
            >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
            >>> round(atom.flux(Sensor(0, inf)), 3), round(atom.flux(Sensor(0, 1.5)), 3)
            (0.333, 0.167)
        """
        if _mixtures.adds_intensities([sensor]):
            return _mixtures.added(self._flux, sensor)
        return as_result(self._flux(sensor))

    @diagnosed("direct")
    def correlation(self, *sensors: Sensor, delay: float = 0.0) -> float | Array:
        """Return the M-photon correlation, g⁽ᴹ⁾ = ⟨:n₁…n_M:⟩ / ⟨n₁⟩…⟨n_M⟩.

        At zero delay that is Tr ρ[1…1, 1…1] / Π_m Tr ρ[e_m, e_m]. Plain counters that click at
        one moment do so in the order given.

        Args:
            *sensors: From 1 to 6, each fixed or scanned, with a filter or without.
            delay: The time from the other sensors' common click to the last sensor's. It may be
                negative only with two sensors.

        Returns:
            g⁽ᴹ⁾, which has no unit: a float, or an array with one axis for each scanned sensor,
            in their order.

        Raises:
            ValueError: If a channel emits no light, or if the emitter's equation makes g negative.
            PrecisionError: If rounding hides the result.

        Example:
            >>> from corrcore import Sensor, Solver
            >>> from corrcore.models import TwoLevelAtom
            >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
            >>> fixed, scan = Sensor(0, linewidth=1.5), Sensor([-1, 0, 1], linewidth=1.5)
            >>> round(atom.correlation(fixed, fixed), 3)  # 2(γ + P)/(γ + P + 3Γ)
            0.5
            >>> atom.correlation(scan, fixed, scan).shape
            (3, 3)
        """
        if _mixtures.adds_intensities(sensors):
            return _mixtures.mean(self._flux, sensors, partial(self.correlation, delay=delay))
        shape, converted = scan_shape(sensors), self._correlation_sensors(sensors)
        time = float(checked_delays("delay", real_number("delay", delay), len(sensors)))
        if len(sensors) == 1 or 0 in shape:
            return as_result(np.ones(shape))
        converted = converted[::-1] if time < 0 else converted  # the two sensors then swap roles
        values = self._run(
            "Correlation", len(sensors), on_grid, converted, abs(time) * self._radians
        )
        values = within_physical_range("a correlation", values.T if time < 0 else values, _ROUNDING)
        return as_result(with_plain_axes(values, sensors))

    @diagnosed("direct")
    def delayed(self, *sensors: Sensor, tau: ArrayLike, jitter: float = 0.0) -> Trace:
        """Return the correlation against the delay, g⁽ᴹ⁾(τ) = I0 + I1 + I2, with its parts.

        All sensors but the last click together, the blocks evolve for τ, and the last one clicks.

        Args:
            *sensors: From 2 to 6. Any one of them may be scanned, and the others are fixed.
            tau: A delay or a 1-D array of them, in any order and at any spacing. They may be
                negative only with two sensors, which then swap roles.
            jitter: The standard deviation of Gaussian noise on the measured delay, with which
                each part is convolved. It needs two sensors.

        Returns:
            A `Trace`, whose arrays have the shape of `tau`, or with a scan of n frequencies the
            shape (n, len(tau)). The total and its parts have no unit.

        Example:
            >>> from math import inf
            >>> from corrcore import Sensor, Solver
            >>> from corrcore.models import TwoLevelAtom
            >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
            >>> trace = atom.delayed(Sensor(0, inf), Sensor(0, inf), tau=[0, 1, 9])
            >>> trace.total.round(3).tolist()  # 1 − exp(−(γ + P)τ)
            [0.0, 0.777, 1.0]
            >>> atom.delayed(Sensor([-1, 0, 1], 1.5), Sensor(0, 1.5), tau=[0, 1]).i2.shape
            (3, 2)
        """
        shape = scan_shape(sensors, fewest=2)
        if len(shape) > 1:
            raise ValueError(f"at most one sensor may be scanned here, but {len(shape)} are")
        if _mixtures.adds_intensities(sensors):
            return _mixtures.mean(
                self._flux, sensors, partial(self.delayed, tau=tau, jitter=jitter)
            )
        self._require_coincidences(sensors)
        delays = checked_delays("tau", tau, len(sensors))
        require_within(
            "the number of frequencies by delays", math.prod(shape) * delays.size, MAX_POINTS
        )
        times, sigma = delays.ravel() * self._radians, self._sigma(jitter, sensors)
        solve = self._scanned_parts if shape else self._parts
        parts = self._run("Delays", len(sensors), lambda _: solve(sensors, times, sigma))
        i0, i1, i2 = np.moveaxis(parts, -1, 0)
        return Trace(
            delays, within_physical_range("a correlation", i0 + i1 + i2, _ROUNDING), i0, i1, i2
        )

    @diagnosed("eigenbasis")
    def terms(
        self, first: Sensor, second: Sensor, states: Mapping[str, ArrayLike] | None = None
    ) -> tuple[Term, ...]:
        """Return the damped exponentials of a trace, g²(τ) = 1 + Σ term.at(τ), for τ > 0.

        They say why it has its shape. Their order is that of ∫ term² dτ, so a slow term comes
        before a fast one of the same height. Terms that coincide or cancel come as one. The sum
        is within `rtol` of 1 + g², at an exceptional point too, and any smaller terms are left out.

        Args:
            first: The fixed sensor that clicks first, with a filter or without.
            second: The one that clicks τ later. For τ < 0, swap the two.
            states: The unit vectors that name each term's levels, as `Model.eigenstates` gives
                them. By default they are those of H, named "0", "1", … in order of energy.

        Returns:
            A tuple of `Term`, the most important first. It is empty if g² is 1 at every delay.

        Raises:
            ValueError: If L has a symmetry block too large to diagonalise in about a minute.

        Example:
            >>> from corrcore import Sensor, Solver
            >>> from corrcore.models import VibronicDimer
            >>> dimer, blue, red = VibronicDimer(), Sensor(18483.25, 2), Sensor(17439.29, 2)
            >>> for term in Solver(dimer.emitter()).terms(blue, red, dimer.eigenstates())[:2]:
            ...     print(term.kind, term.levels[0], f"{term.time:.1f} ps {term.at(0):+.2f}")
            relaxation F1 73.2 ps -1.14
            relaxation F2 7.8 ps +0.17
        """
        require_fixed((first, second))
        shares, pairs = zip(*self._by_channel((first, second)), strict=True)
        converted = [self._correlation_sensors(pair) for pair in pairs]
        vectors = checked_states(self._emitter, states)

        def solve(routes: Routes) -> tuple[Term, ...]:
            traces: list[list[Cluster]] = [
                clusters_of(routes, own, self._delay_curve(pair))
                for own, pair in zip(converted, pairs, strict=True)
            ]
            clusters = mixed_clusters(shares, traces) if len(traces) > 1 else traces[0]
            return named_terms(clusters, routes.liouvillian, vectors, self._radians)

        return self._run("Terms", 2, solve)

    @diagnosed("direct")
    def state_after(self, *sensors: Sensor, tau: ArrayLike = 0.0) -> Array:
        """Return the emitter's state after some sensors click together, exp(Lτ) ρ[1…1, 1…1] / Tr.

        For one plain counter it starts as aρa†/⟨a†a⟩. The part I2 of `delayed` is this state's
        light: its flux through a further filter that was empty at the click, over the steady flux.

        Args:
            *sensors: Up to 6 fixed sensors. With none, the state is the steady one.
            tau: The time since the clicks, ≥ 0, or a 1-D array of such times.

        Returns:
            The complex density matrix, of shape (d, d) or (len(tau), d, d), without any auxiliary
            matrices of HEOM.

        Raises:
            ValueError: If these sensors never click together.

        Example:
            >>> from math import inf
            >>> from corrcore import Sensor, Solver
            >>> from corrcore.models import TwoLevelAtom
            >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
            >>> states = atom.state_after(Sensor(0, inf), tau=[0, 1, 9])
            >>> states[:, 1, 1].real.round(3).tolist()  # the click empties it, and it refills
            [0.0, 0.259, 0.333]
        """
        require_fixed(sensors, fewest=0)
        delays, d = real_values("tau", tau, MAX_DELAYS), self._emitter.dimension
        if (delays < 0).any():
            raise ValueError(f"tau must be ≥ 0 after a click, but reaches {delays.min():g}")
        require_within("the number of elements in these states", delays.size * d * d, MAX_POINTS)
        if not sensors or not delays.size:
            return frozen(np.broadcast_to(self.steady_state(), (*delays.shape, d, d)).copy())
        if any(x.linewidth == math.inf for x in sensors) and not self.correlation(*sensors):
            raise ValueError("the sensors must be able to click together, but their g is 0")
        if _mixtures.adds_intensities(
            sensors
        ):  # each choice of channels counts as often as it clicks
            rates = {own: x * self.correlation(*own) for x, own in self._by_channel(sensors)}
            mixed = sum(x * self.state_after(*own, tau=delays) for own, x in rates.items() if x)
            return frozen(np.asarray(mixed / sum(rates.values())))
        converted = self._correlation_sensors(sensors)
        # Each click brings emptier levels down, so they too must have a scale of their own.
        photons, times = 2 * len(sensors) + 1, delays.ravel() * self._radians
        states = self._run("State", photons, states_after, converted, times)
        within_physical_range("a population", np.einsum("tii->ti", states).real, self._rtol)
        return frozen(states.reshape(*delays.shape, d, d))

    @diagnosed("direct")
    def coherence(self, sensor: Sensor, *, tau: ArrayLike) -> Array:
        """Return the first-order coherence, g⁽¹⁾(τ) = ⟨a†(t + τ) a(t)⟩ / ⟨a†a⟩.

        Behind a filter, the sensor's own field stands for a. The error, `rtol`, is absolute here.

        Args:
            sensor: A fixed sensor, with a filter or without.
            tau: A delay or a 1-D array of them, of either sign.

        Returns:
            A complex array with the shape of `tau`, and no unit.

        Example:
            >>> from math import inf
            >>> from corrcore import Sensor, Solver
            >>> from corrcore.models import TwoLevelAtom
            >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
            >>> g1 = atom.coherence(Sensor(0, inf), tau=[0, 1])
            >>> abs(g1).round(3).tolist()  # exp(−(γ + P)τ/2)
            [1.0, 0.472]
        """
        require_fixed([sensor], fewest=1)
        if _mixtures.adds_intensities([sensor]):
            return _mixtures.mean(self._flux, [sensor], partial(self.coherence, tau=tau))
        [converted], delays = self._correlation_sensors([sensor]), checked_delays("tau", tau, 1)
        if not delays.size:
            return frozen(np.empty(0, complex))
        values = self._run(
            "Coherence", 1, coherence, converted, abs(delays.ravel()) * self._radians
        )
        within_physical_range("|g¹|", abs(values), self._rtol, most=1)
        turned = self._emitter._carrier(sensor.channel) * abs(delays) * self._radians
        values = values.reshape(delays.shape) * np.exp(1j * turned)
        return frozen(np.where(delays < 0, values.conj(), values))

    @diagnosed("direct")
    def at_times(self, *sensors: Sensor, times: ArrayLike) -> float:
        """Return g⁽ᴹ⁾(t₁, …, t_M) = ⟨:n₁(t₁)…n_M(t_M):⟩ / ⟨n₁⟩…⟨n_M⟩, with a time for each click.

        Args:
            *sensors: From 2 to 6 fixed sensors.
            times: One time for each sensor, in any order. Only their differences matter.

        Returns:
            g⁽ᴹ⁾, a float with no unit.

        Example:
            >>> from math import inf
            >>> from corrcore import Sensor, Solver
            >>> from corrcore.models import TwoLevelAtom
            >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
            >>> round(atom.at_times(*[Sensor(0, inf)] * 3, times=[0, 1, 2]), 3)  # g²(1)²
            0.604
        """
        require_fixed(sensors)
        if _mixtures.adds_intensities(sensors):
            return _mixtures.mean(self._flux, sensors, partial(self.at_times, times=times))
        moments, converted = real_values("times", times), self._correlation_sensors(sensors)
        if moments.shape != (len(sensors),):
            raise ValueError(
                f"times must hold one time for each of the {len(sensors)} sensors, "
                f"but has shape {moments.shape}"
            )

        def value(routes: Routes) -> Array:
            since = (moments - moments.min()) * self._radians
            return solve_verified(routes, DetectionTimes(routes, converted, since))

        values = self._run("Correlation", len(sensors), value)
        return float(within_physical_range("a correlation", values, _ROUNDING)[0])

    @diagnosed("direct")
    def asymptotes(self, *sensors: Sensor, tau: ArrayLike) -> Asymptotes:
        """Return the short- and long-delay limits of the parts I1 and I2 of `delayed`.

        At short delays I1 ∝ τ and I2 ∝ τ². `Asymptotes` gives each limit, and where it holds.

        Args:
            *sensors: From 2 to 6 fixed sensors. The one that clicks last must have a Lorentzian
                filter, for which alone these limits hold.
            tau: A delay or a 1-D array of them, as for `delayed`.

        Returns:
            An `Asymptotes`, whose arrays have the shape of `tau`. The limits have no unit.

        Example:
            >>> from corrcore import Sensor, Solver
            >>> from corrcore.models import TwoLevelAtom
            >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
            >>> pair = Sensor(0, linewidth=1), Sensor(0.2, linewidth=1)
            >>> limits, exact = atom.asymptotes(*pair, tau=1e-3), atom.delayed(*pair, tau=1e-3)
            >>> round(float(limits.i1_short / exact.i1), 2)
            1.0
        """
        require_fixed(sensors)
        if _mixtures.adds_intensities(sensors):
            return _mixtures.mean(self._flux, sensors, partial(self.asymptotes, tau=tau))
        self._require_coincidences(sensors)
        delays = checked_delays("tau", tau, len(sensors))

        def one_side(order: tuple[Sensor, ...], times: Array) -> Array:
            reason = "the limits are those of one stage, which makes I1 start as τ and I2 as τ²"
            require_lorentzian(order[-1], "the later sensor's asymptotes", reason)
            converted = [*map(self._hierarchy_sensor, order)]
            return self._run("Asymptotes", len(order), lambda x: DelayLimits(x, converted)(times))

        limits = _both_signs(one_side, sensors, delays.ravel() * self._radians, 5)
        return Asymptotes(delays, *limits.T)

    @diagnosed("direct")
    def clicks(self, *channels: str, count: int, seed: int | None = None) -> tuple[Array, ...]:
        """Return the times of the photons in one run of quantum jumps, ψ → cψ/‖cψ‖.

        The run starts in the steady state, at t = 0. The light is not filtered.

        Args:
            *channels: The channels to watch, by default the first. Each must be one of the jumps.
            count: The number of photons, in all those channels together, that ends the run.
            seed: A seed for the random numbers, which makes the run repeatable.

        Returns:
            For each channel, a 1-D array of ascending times, in the unit of time.

        Example:
            >>> from corrcore import Solver
            >>> from corrcore.models import TwoLevelAtom
            >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
            >>> (times,) = atom.clicks(count=400, seed=1)
            >>> round(len(times) / float(times[-1]), 1)  # the rate γ⟨a†a⟩ is 1/3
            0.3
        """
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

    @diagnosed("direct")
    def lines(self, channel: Channel = None) -> tuple[Line, ...]:
        """Return the lines of the unfiltered spectrum, whose weights add up to ⟨a†a⟩.

        Behind a filter, with h = (width + Γ)/2 and x = ω − frequency,

            S(ω) = Σ (weight·h + skew·x) / π(h² + x²).

        That matches `spectrum` to about `rtol`, or 1e-6 if that is larger, of its peak. The
        exception is an exceptional point, where two lines merge into one that is no Lorentzian.

        Args:
            channel: As for a `Sensor`. By default it is the first.

        Returns:
            A tuple of `Line`, strongest first. It is empty for a dark channel.

        Example:
            >>> from corrcore import Solver
            >>> from corrcore.models import TwoLevelAtom
            >>> mollow = Solver(TwoLevelAtom(drive=20).emitter()).lines()[:3]
            >>> sorted((round(line.frequency), round(line.width, 2)) for line in mollow)
            [(-20, 1.5), (0, 1.0), (20, 1.5)]
        """
        residues = defaultdict[tuple[float, float], complex](complex)  # by frequency and width
        for field in map(self._emitter._channel, fields_in(channel)):
            carrier = self._emitter._carrier(field)
            for z, residue in np.transpose(self._poles(field)).tolist():
                residues[z.imag + carrier, abs(2 * z.real)] += residue
        found = (Line(*place, x.real, x.imag) for place, x in residues.items())
        return tuple(sorted(found, key=lambda line: -line.weight))

    @diagnosed("direct")
    def frequency_grid(
        self,
        start: float,
        stop: float,
        linewidth: float,
        channel: Channel = None,
        *,
        points: int = 400,
        include: ArrayLike = (),
    ) -> Array:
        """Return frequencies for a scan, dense enough around each line to get its height to 1%.

        Args:
            start: The lowest frequency.
            stop: The highest frequency.
            linewidth: The full width of the filter that will scan, which must be finite.
            channel: As for a `Sensor`. By default it is the first.
            points: The number of evenly spaced frequencies, to which the others are added.
            include: Up to 64 more frequencies to resolve, with their two-photon resonances. For a
                cut, pass the fixed sensor's, which is taken to have this linewidth and channel.

        Returns:
            A 1-D array of ascending frequencies, in the unit of frequency.

        Example:
            >>> from corrcore import Sensor, Solver
            >>> from corrcore.models import TwoLevelAtom
            >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
            >>> grid = atom.frequency_grid(-500, 500, linewidth=0.5, points=10)
            >>> round(float(atom.spectrum(Sensor(grid, 0.5)).max()), 3)  # the peak is found
            0.106
        """
        require_filter(Sensor(0, linewidth).linewidth, "a grid of frequencies")
        width, extra = positive_number("linewidth", linewidth), real_values("include", include, 64)
        count = whole_number("points", points, 2, MAX_DELAYS)
        ends, grids = _checks.interval(start, stop), []
        for field in map(self._emitter._channel, fields_in(channel)):
            carrier, lines = self._emitter._carrier(field), self._poles(field)
            even = np.linspace(*ends, count) - carrier
            fixed = [self._hierarchy_sensor(Sensor(at, width, field)) for at in extra.ravel()]
            grid = self._run("Grid", 2, sampling.frequency_grid, lines, width, even, fixed)
            grids.append(grid + carrier)
        return frozen(np.unique(np.concatenate(grids).clip(*ends)))

    @diagnosed("direct")
    def delay_grid(
        self, *sensors: Sensor, start: float, stop: float, points: int = 400, jitter: float = 0.0
    ) -> Array:
        """Return delays for `delayed`, at least six to a period of each beat above 0.1% of g(τ).

        Args:
            *sensors: From 2 to 6 fixed sensors.
            start: The first delay. It may be negative only with two sensors.
            stop: The last delay.
            points: The least number of delays.
            jitter: As for `delayed`. A beat that it washes out needs no delays.

        Returns:
            A 1-D array of ascending delays, in the unit of time.

        Example:
            >>> from corrcore import Sensor, Solver
            >>> from corrcore.models import TwoLevelAtom
            >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
            >>> tau = atom.delay_grid(Sensor(0, 1), Sensor(2, 1), start=-5, stop=5, points=50)
            >>> tau[[0, -1]].round(3).tolist(), len(tau) >= 50
            ([-5.0, 5.0], True)
        """
        require_fixed(sensors)
        if _mixtures.adds_intensities(sensors):
            grid = partial(self.delay_grid, start=start, stop=stop, points=points, jitter=jitter)
            return frozen(np.unique(np.hstack([grid(*x) for _, x in self._by_channel(sensors)])))
        self._require_coincidences(sensors)
        ends = checked_delays("start", _checks.interval(start, stop), len(sensors))
        (low, high), sigma = ends * self._radians, self._sigma(jitter, sensors)
        step = (high - low) / (whole_number("points", points, 2, MAX_DELAYS) - 1)
        sides = [side for side in ((1, low, high), (-1, -high, -low)) if side[2] > 0]

        def pieces(_: Routes) -> Iterator[Array]:
            for sign, near, far in track(sides, share=1):
                yield sign * self._delay_curve(sensors[::sign]).grid(max(near, 0), far, step, sigma)

        times = self._run("Grid", len(sensors), lambda routes: np.concatenate([*pieces(routes)]))
        return frozen(np.unique(times) / self._radians + 0.0)

    @diagnosed("direct")
    def cautions(self, channel: Channel = None, order: int = 1) -> tuple[str, ...]:
        """Return the text of each `TruncationWarning` that applies to so many photons.

        There is one if a truncated mode's top level has over 0.5% of the population, of the
        light or of the coincidences, and one if HEOM's last tier changes the state, the spectrum
        or g² by as much.

        Args:
            channel: As for a `Sensor`. By default it is the first.
            order: The number of photons, from 1 to 6.

        Returns:
            A tuple of messages, which is empty if the truncation is safe.

        Example:
            >>> from corrcore import Solver
            >>> from corrcore.models import JaynesCummings
            >>> solver = Solver(JaynesCummings(max_photons=3).emitter())
            >>> solver.cautions(order=1)
            ()
            >>> solver.cautions(order=3)[0].partition(":")[0]
            'max_photons is too small for these parameters'
        """
        order, emitter = whole_number("order", order, 1, MAX_ORDER), self._emitter
        fields = [*map(emitter._channel, fields_in(channel))]
        found = self._run("Truncation", 1, lambda _: [emitter._cautions(x, order) for x in fields])
        return tuple(dict.fromkeys(text for texts in found for text in texts))

    def _forced(self, route: str, is_checked: bool = True) -> "Solver":
        """Return a solver of the same emitter that takes a route as `Forcing` says, for tests."""
        solver = Solver(self._emitter, rtol=self._rtol, progress=self._progress)
        solver._forcing = Forcing(route, is_checked)
        return solver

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
        return Routes(self._emitter._scaled(photons), self._rtol, self._forcing)

    def _by_channel(self, sensors: tuple[Sensor, ...]) -> list[tuple[float, tuple[Sensor, ...]]]:
        """Return each choice of one field for some fixed sensors, after its share of chance."""
        if not _mixtures.adds_intensities(sensors):
            return [(1, sensors)]
        return [(float(share), own) for share, own in _mixtures.weighted(self._flux, sensors)]

    def _parts(self, sensors: tuple[Sensor, ...], times: Array, sigma: float) -> Array:
        """Return I0, I1 and I2 of fixed sensors, with a row for each time."""

        def one_side(order: tuple[Sensor, ...], times: Array) -> Array:
            return self._delay_curve(order)(times)

        if not sigma or not times.size:
            return _both_signs(one_side, sensors, times, 3)
        sides = (self._delay_curve(sensors), times), (self._delay_curve(sensors[::-1]), -times)
        return VerifiedCurve.blurred(sides, sigma)

    def _scanned_parts(self, sensors: tuple[Sensor, ...], times: Array, sigma: float) -> Array:
        """Return I0, I1 and I2 where one sensor is scanned, with the axes (scan, time, part)."""
        [scan] = (x for x in sensors if np.ndim(x.frequency))
        frequencies = np.asarray(scan.frequency)

        def alone(n: int) -> Array:
            fixed = replace(scan, frequency=frequencies[n])
            return self._parts(tuple(fixed if x is scan else x for x in sensors), times, sigma)

        if not frequencies.size or not times.size:
            return np.empty((len(frequencies), len(times), 3))
        if scan.linewidth == math.inf:  # a plain counter ignores its frequency
            return np.tile(alone(0), (len(frequencies), 1, 1))
        routes, converted = self._routes(len(sensors)), [*map(self._hierarchy_sensor, sensors)]
        return scanned_parts(routes, converted, times, sigma, alone)

    def _delay_curve(self, sensors: tuple[Sensor, ...]) -> VerifiedCurve:
        """Return the parts of the trace in which the last of these sensors clicks last.

        A pair is kept in one order, so that both signs of the delay share their work.
        """
        if len(sensors) == 2 and sensors[0].frequency > sensors[1].frequency:
            return self._delay_curves(sensors[::-1])[0]
        return self._delay_curves(sensors)[-1]

    @cached(keep=4)
    def _delay_curves(self, sensors: tuple[Sensor, ...]) -> list[VerifiedCurve]:
        """Return the parts of the sensors' trace, with each sensor in turn as the last to click.

        They are kept, since the grid of a trace is usually asked for before its values.
        """
        return delay_curves(self._routes(len(sensors)), [*map(self._hierarchy_sensor, sensors)])

    def _poles(self, channel: Field) -> Poles:
        """Return the poles of a channel's unfiltered spectrum, and none if it is dark."""
        if not self._emitter._light(channel):
            return Poles(np.empty(0, complex), np.empty(0, complex))
        poles, notes = self._poles_with_notes(channel)
        for one in notes:
            note(*one)
        return poles

    @cached()
    def _poles_with_notes(self, channel: Field) -> tuple[Poles, list[Note]]:
        """Return a bright channel's poles, and how they were got, for every call that uses them."""
        with notes_apart() as notes:
            return self._run("Lines", 1, lines_of, channel), notes

    def _flux(self, sensor: Sensor) -> Array:
        """Return the light behind a sensor's filter, as an array even if the sensor is fixed."""
        shape, converted = scan_shape([sensor]), self._hierarchy_sensor(sensor)
        if not self._emitter._light(converted.channel):
            return np.zeros(shape)
        self._emitter._warn_of_truncation([converted.channel], self._label("Truncation"))
        population = self._run("Spectrum", 1, on_grid, [converted])
        if (population < 0).any():
            reason = "its spectrum dips below zero"
            message = f"the emitter's equation does not keep ρ positive: {reason}."
            message = message if self._emitter._heom is None else too_shallow(reason)
            warn(message, TruncationWarning)
        return with_plain_axes(population / converted.scale / converted.scale, [sensor])

    def _hierarchy_sensor(self, sensor: Sensor) -> HierarchySensor:
        """Return a sensor as the equations take it: with its channel named, and a coupling."""
        channel, frequency = self._emitter._channel(sensor.channel), self._emitter._in_frame(sensor)
        light = self._emitter._light(channel)
        return HierarchySensor.for_steady_light(
            light, channel, frequency, sensor.linewidth, sensor.shape, sensor.stages
        )

    def _correlation_sensors(self, sensors: Sequence[Sensor]) -> list[HierarchySensor]:
        """Return the `_hierarchy_sensor` of each, after `_require_coincidences` has passed them."""
        self._require_coincidences(sensors)
        return [*map(self._hierarchy_sensor, sensors)]

    def _require_coincidences(self, sensors: Sequence[Sensor]) -> None:
        """Refuse sensors whose light is too faint to correlate, and warn if it is truncated."""
        emitter = self._emitter
        channels = [emitter._channel(sensor.channel) for sensor in sensors]
        for channel in channels:
            emitter._require_light(channel)
        shares = [emitter._light(x) / abs(emitter._operator(x)).max() ** 2 for x in channels]
        decade = sum(map(math.log10, shares))
        if decade < _FAINTEST_DECADE:
            raise PrecisionError(
                f"the coincidences must be above 1e{_FAINTEST_DECADE}, "
                f"but are near 1e{decade:.0f}: drive the emitter harder, or use fewer sensors"
            )
        emitter._warn_of_truncation(channels, self._label("Truncation"))
        for channel, share in zip(channels, shares, strict=True):
            if share < _MAY_CANCEL:
                self._require_resolved_light(channel)

    @cached()
    def _require_resolved_light(self, channel: Field) -> None:
        """Refuse a channel whose ⟨a†a⟩ is lost in rounding.

        A correlation would be a ratio of two rounding errors, which can pass for a result.
        """
        plain = self._hierarchy_sensor(Sensor(0, math.inf, channel))
        with notes_apart():
            self._run("Light", 1, on_grid, [plain])

    def _sigma(self, jitter: float, sensors: Sequence[Sensor]) -> float:
        """Return a checked jitter in radians for a unit of frequency, as the times are inside."""
        if real_number("jitter", jitter) < 0:
            raise ValueError(f"jitter must be ≥ 0, but is {jitter:g}")
        if jitter and len(sensors) > 2:
            raise ValueError(f"jitter needs two sensors, but there are {len(sensors)}")
        return jitter * self._radians


def _both_signs(side: OneSide, sensors: tuple[Sensor, ...], times: Array, columns: int) -> Array:
    """Return the rows that `side` gives at some times. At a negative one the sensors swap roles."""
    values = np.empty((len(times), columns))
    sides = (sensors, times >= 0), (sensors[::-1], times < 0)
    for order, is_chosen in track([side for side in sides if side[1].any()], share=1):
        values[is_chosen] = side(order, abs(times[is_chosen]))
    return values
