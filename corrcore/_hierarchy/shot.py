"""One shot of an emitter under pulses: the timelines that resolve it, and the check on them."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache, partial

import numpy as np

from corrcore import _progress
from corrcore._hierarchy import counting, pairs
from corrcore._hierarchy.blocks import Probe
from corrcore._linear.driven import Driven, Rest
from corrcore._linear.evolution import LARGEST_SOLVED, Panels
from corrcore._linear.picker import Picker
from corrcore._linear.symmetry import Symmetry
from corrcore._linear.timeline import Cutter, Drive, Stretch, Timeline
from corrcore._linear.verify import Accuracy
from corrcore._types import Array
from corrcore.errors import PrecisionError

_SAMPLE = 32  # times that vouch for the rest
_LEVELS = 5  # of refinement

# Below this share of its usual size, a value's error counts as absolute.
_FLOOR = 1e-3


class Shot:
    """Times are in radians for a unit of frequency, and count from `begin`."""

    def __init__(
        self,
        symmetry: Symmetry,
        drives: Sequence[Drive],
        operators: Sequence[Array],
        initial: Array,
        is_steady: bool,
        rtol: float,
    ) -> None:
        self.symmetry, self.rest, self.drives, self._rtol = symmetry, Rest(symmetry), drives, rtol
        starts = [drive.edges[0] for drive in drives]
        self.begin = min(starts) if starts and is_steady else min([*starts, Fraction()])
        first_panel = self.begin + Fraction(1 / self.rest.fastest)
        self.end = max((drive.edges[-1] for drive in drives), default=first_panel)
        self._picker, self._initial = Picker(symmetry, rtol), initial
        self._is_primed = is_steady and any(map(self.shines, symmetry.channels))
        self._maps = [
            (self._commutator(x.conj().T / 2), self._commutator(x / 2)) for x in operators
        ]
        self._cutter, self._panels = Cutter(drives, (self.begin, self.end)), Panels()
        self._route = lru_cache(8)(self._new_route)

    def shines(self, channel: str) -> bool:
        """Whether a state that lasts gives light."""
        a, d = self.symmetry.channels[channel], self.symmetry.dimension
        states = self.rest.lasting[:, : d * d].reshape(-1, d, d)
        light = abs(np.einsum("ij,nji->n", a.conj().T @ a, states)).max(initial=0)
        return bool(light > 1e-12 * abs(a).max() ** 2)

    def states(self) -> Array:
        """ρ at many times through the pulses."""
        route, d = self.route([], 0), self.symmetry.dimension
        return route.on_nodes(route.steady())[..., : d * d].reshape(-1, d, d)

    def counts(self, probes: Sequence[Probe]) -> Array:
        """A scan is checked on the few frequencies that are most at risk."""
        floor = _FLOOR * (len(probes) > 1)
        for level in range(_LEVELS):
            with _progress.share(0.7):
                values = counting.counts(self.route(probes, level), probes)
            worst = np.unravel_index(abs(values).argmin(), values.shape)
            picks = [np.unique([0, n - 1, at]) for n, at in zip(values.shape, worst, strict=True)]
            each = iter(picks)
            few = [x.tuned(x.frequency[next(each)]) if x.frequency.ndim else x for x in probes]
            with _progress.share(0.3):
                better = counting.counts(self.route(probes, level + 1), few)
            if self._agree(values[np.ix_(*picks)], better, floor):
                return np.maximum(values, 0)
        raise self._unresolved()

    def flux(self, probe: Probe, times: Array) -> Array:
        def compute(level: int, some: Array) -> Array:
            route = self.route([probe], level, float(times.max()) - float(self.end - self.begin))
            return counting.flux(route, probe, times[some])

        return self._refined(compute, len(times), self._size(probe))

    def rough_count(self, probe: Probe) -> float:
        return float(counting.counts(self.route([probe], 0), [probe]))

    def duration(self, probes: Sequence[Probe]) -> float:
        """From the start until the last light has left the filters."""
        return float(self.end - self.begin) + self._scales(probes)[1]

    def histogram(self, probes: Sequence[Probe], central: Array, sides: Array) -> Array:
        """The central peak at some delays, plus the peak of two shots at each row of `sides`."""
        one, other = probes
        are_alike = (one.frequency, one.linewidth, one.channel) == (
            other.frequency,
            other.linewidth,
            other.channel,
        )
        central, sides = (abs(x) if are_alike else x for x in (central, sides))
        lasting = self.duration(probes)
        pace = min(
            self.rest.slowest, 1 / float(self.end - self.begin), one.linewidth, other.linewidth
        )
        values = np.zeros(len(central)), np.zeros(sides.shape)
        for sign in 1, -1:
            chosen = [((x >= 0) == (sign > 0)) & (abs(x) < lasting) for x in (central, sides)]
            if not (chosen[0].any() or chosen[1].any()):
                continue
            # On an even grid the shots meet the same delays again, but for rounding.
            (near, own), (far, others) = (
                np.unique(np.round(abs(x[mask]) / lasting, 15) * lasting, return_inverse=True)
                for x, mask in zip((central, sides), chosen, strict=True)
            )
            delays = np.r_[near, far]
            compute = partial(
                self._peaks, probes[::sign], delays, np.arange(len(delays)) < len(near)
            )
            found = self._refined(compute, len(delays), pace)
            values[0][chosen[0]], values[1][chosen[1]] = found[own], found[len(near) + others]
        return np.asarray(values[0] + values[1].sum(axis=1))

    def indistinguishability(self, probe: Probe) -> float:
        def compute(level: int, _: Array) -> Array:
            return np.array([pairs.indistinguishability(self.route([probe], level), probe)])

        return float(self._refined(compute, 1, 1)[0])

    def route(self, probes: Sequence[Probe], level: int, beyond: float = 0) -> Driven:
        return self._route(self._cut(*self._scales(probes), level, beyond), level % 2)

    def timeline(self, rate: float, settling: float, level: int, beyond: float) -> Timeline:
        return Timeline(self._cutter, self._cut(rate, settling, level, beyond))

    def _cut(self, rate: float, settling: float, level: int, beyond: float) -> tuple[Stretch, ...]:
        # An iteration needs shorter panels than a solve.
        is_small = 2 * self.symmetry.home.size + 1 <= LARGEST_SOLVED
        reach = (14 if self._rtol > 1e-6 else 10) if is_small else 8
        return self._cutter.cut(rate, settling, reach, level, beyond)

    def _peaks(
        self, probes: Sequence[Probe], delays: Array, is_central: Array, level: int, some: Array
    ) -> Array:
        delays, is_central, (rate, settling) = delays[some], is_central[some], self._scales(probes)
        # Past the pulses, only the later probe's blocks still have to be followed.
        later = self._cut(self._scales(probes[1:])[0], settling, level, delays.max() + 1e-6 / rate)
        longer = Timeline(self._cutter, (*self._cut(rate, settling, level, 0), later[-1]))
        route = self.route(probes, level)
        return np.concatenate(
            pairs.peaks(route, longer, probes, delays[is_central], delays[~is_central])
        )

    def _scales(self, probes: Sequence[Probe]) -> tuple[float, float]:
        """The fastest rate, and the time after which nothing is left."""
        filters = [probe for probe in probes if not probe.is_plain]
        rate = 2 * self.rest.fastest + sum(abs(x.frequency).max() + x.linewidth for x in filters)
        slowest = min([self.rest.slowest, self.rest.fastest, *(x.linewidth / 2 for x in filters)])
        return float(rate), math.log(1e6 / self._rtol) / slowest

    def _new_route(self, stretches: tuple[Stretch, ...], again: int) -> Driven:
        static = self._picker.direct[1] if again else self._picker.projected
        line = Timeline(self._cutter, stretches)
        return Driven(
            static, self.rest, line, self._maps, self._initial, self._is_primed, self._panels
        )

    def _size(self, probe: Probe) -> float:
        """Of a flux: the least of the peaks that its filter could pass."""
        a = self.symmetry.channels[probe.channel] * probe.gain
        light = np.einsum("ij,tji->t", a.conj().T @ a, self.states()).real.max()
        spread = probe.linewidth + self.rest.fastest + abs(probe.frequency).max()
        return float(light if probe.is_plain else light / spread**2)

    def _refined(self, compute: Callable[[int, Array], Array], count: int, size: float) -> Array:
        """Values at so many points, on the last axis, once a sample of them has settled."""
        for level in range(_LEVELS):
            with _progress.share(0.5):
                values = compute(level, np.arange(count))
            highest = abs(values).reshape(-1, count).max(axis=0).argmax()
            some = np.union1d(np.linspace(0, count - 1, _SAMPLE).astype(int), highest)
            with _progress.share(0.7):
                better = compute(level + 1, some)
            largest = max(size, float(abs(values).max()))
            if self._agree(values[..., some], better, _FLOOR * largest):
                return np.maximum(values, 0)
        raise self._unresolved()

    def _agree(self, values: Array, better: Array, floor: float) -> bool:
        return Accuracy(self._rtol, floor + 1e-300).agree(np.ravel(values), np.ravel(better))

    def _unresolved(self) -> PrecisionError:
        return PrecisionError(
            f"the result must be resolved to a relative {self._rtol:g}, but finer times do not "
            "settle it: the light behind a filter is too faint, so raise rtol"
        )

    def _commutator(self, operator: Array) -> Array:
        """ρ → −i[operator, ρ]."""
        acting = partial(self.symmetry.product, self.symmetry.home, self.symmetry.home)
        return acting(-1j * operator, False) + acting(1j * operator.T, True)  # type: ignore[no-any-return]
