"""The original sensor method. It shares none of `Solver`'s hierarchy, so each checks the other."""

import math
import warnings
from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from corrcore import _progress
from corrcore._checks import frozen, positive_number
from corrcore._finite_system import JointSystem
from corrcore._limits import require_within
from corrcore.emitter import Emitter
from corrcore.errors import CouplingWarning
from corrcore.results import TotalTrace
from corrcore.sensor import Sensor, checked_delays, require_filter, require_fixed, scan_shape

_MAX_JOINT_ELEMENTS = 100_000
_MAX_SOLVES = 100_000

# ε counts as much smaller than √(Γγ/2) up to this share of it.
_WEAK = 0.2


class FiniteCoupling:
    """Couples a two-level system to the emitter for each sensor, by H = ε(aς† + a†ς).

    Solves the joint master equation (del Valle et al., Phys. Rev. Lett. 109, 183601), so results
    differ from `Solver`'s in order ε². Warns unless ε ≪ √(Γγ/2), for the emitter's slowest rate γ.
    """

    def __init__(self, emitter: Emitter, epsilon: float = 1e-3, *, progress: bool = True) -> None:
        if not isinstance(emitter, Emitter):
            raise ValueError(f"emitter must be an Emitter, but is {emitter!r}")
        if emitter._heom is not None:
            raise ValueError("emitter must be Markovian here, but is from HEOM: use Solver")
        self._label = "Finite coupling" if progress else None
        self._emitter, self._epsilon = emitter, positive_number("epsilon", epsilon)
        emitter._scaled(2, self._label)  # refuses an emitter with several steady states
        emitter._warn_of_truncation([None], stacklevel=2)
        self._liouvillian = emitter.liouvillian()

    def __repr__(self) -> str:
        return f"FiniteCoupling({self._emitter!r}, epsilon={self._epsilon:g})"

    def coupling_scale(self, linewidth: float) -> float:
        """√(Γγ/2), which ε must stay well below. γ is the slowest jump's rate."""
        if self._emitter.jumps is None:
            step = self._emitter.dimension + 1
            rates = abs(self._liouvillian.diagonal()[::step].real)
        else:
            rates = np.array([np.linalg.norm(jump, 2) ** 2 for jump in self._emitter.jumps])
        slowest = rates[rates > 1e-14 * rates.max(initial=0)].min(initial=math.inf)
        return math.sqrt(positive_number("linewidth", linewidth) * slowest / 2)

    def spectrum(self, sensor: Sensor) -> Any:
        """S(ω) = Γ⟨n⟩ / 2πε², shaped as `Solver.spectrum`."""
        shape = scan_shape([sensor])
        require_filter(sensor.linewidth, "a spectrum")
        if not self._emitter._light(self._emitter._channel(sensor.channel)):
            return frozen(np.zeros(shape)) if shape else 0.0
        joint = self._joint([sensor])
        scale = sensor.linewidth / (2 * np.pi * joint.units[0] ** 2)
        return self._scan([sensor], lambda at: joint.counter([0]) @ joint.steady(at) * scale)

    def correlation(self, *sensors: Sensor) -> Any:
        """g⁽ᴹ⁾(0) = ⟨n₁…n_M⟩ / ⟨n₁⟩…⟨n_M⟩, shaped as `Solver.correlation`."""
        scan_shape(sensors)
        joint = self._joint(sensors)

        def value(frequencies: Sequence[float]) -> complex:
            state = joint.steady(frequencies)
            return complex(joint.counter(range(len(sensors))) @ state / joint.normalisation(state))

        return self._scan(sensors, value)

    def delayed(self, *sensors: Sensor, tau: ArrayLike) -> TotalTrace:
        """The normally ordered g⁽ᴹ⁾(τ), with the last sensor clicking τ after the rest."""
        require_fixed(sensors)
        delays = checked_delays("tau", tau, len(sensors))
        frequencies = [float(sensor.frequency) for sensor in sensors]
        times = delays.ravel() * self._emitter.units.radians
        late = np.where(times < 0, 0, len(sensors) - 1)
        work = partial(self._joint(sensors).delayed, frequencies, late, abs(times))
        return TotalTrace(delays, _progress.with_bar(work, self._label, on_thread=True))

    def _joint(self, sensors: Sequence[Sensor]) -> JointSystem:
        emitter, size = self._emitter, 4 ** len(sensors) * self._emitter.dimension**2
        require_within("the size of the joint density matrix", size, _MAX_JOINT_ELEMENTS)
        channels = [emitter._channel(sensor.channel) for sensor in sensors]
        for channel in channels:
            emitter._require_light(channel)
        emitter._warn_of_truncation(channels, stacklevel=3)
        widths = [sensor.linewidth for sensor in sensors]
        require_filter(max(widths), "a sensor at a finite coupling")
        if self._epsilon > _WEAK * (scale := self.coupling_scale(min(widths))):
            warnings.warn(
                f"epsilon = {self._epsilon:g} is not much smaller than √(Γγ/2) = {scale:.3g}, "
                "so the sensors disturb the emitter",
                CouplingWarning,
                stacklevel=3,
            )
        operators = [emitter.channels[channel] for channel in channels]
        return JointSystem(self._liouvillian, operators, widths, self._epsilon)

    def _scan(self, sensors: Sequence[Sensor], value: Any) -> Any:
        shape = scan_shape(sensors)
        require_within("the number of finite-coupling solves", math.prod(shape), _MAX_SOLVES)
        points = list(product(*(np.atleast_1d(sensor.frequency) for sensor in sensors)))

        def work() -> list[float]:
            return [value(point).real for point in _progress.track(points, share=1)]

        values = np.reshape(_progress.with_bar(work, self._label, on_thread=True), shape)
        return frozen(values) if shape else float(values)
