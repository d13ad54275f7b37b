"""The original sensor method. It shares none of `Solver`'s hierarchy, so each checks the other."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from corrcore import _progress
from corrcore._checks import positive_number
from corrcore._finite_system import JointSystem
from corrcore._limits import MAX_JOINT_ELEMENTS, MAX_JOINT_SOLVES, require_within
from corrcore._types import Array
from corrcore._warnings import warn
from corrcore.emitter import Emitter
from corrcore.errors import CouplingWarning
from corrcore.results import TotalTrace, as_result, within_physical_range
from corrcore.sensor import Sensor, checked_delays, require_fixed, require_lorentzian, scan_shape

# ε counts as much smaller than √(Γγ/2) up to this share of it.
_WEAK = 0.2

_ONE_STAGE = "this method has one two-level system for each sensor, so use Solver"


class FiniteCoupling:
    """The sensor method at a finite coupling, H + Σ ε(aς† + a†ς), as a check on `Solver`.

    It couples a two-level system ς to the emitter for each sensor, and solves the joint master
    equation (del Valle et al., Phys. Rev. Lett. 109, 183601) anew at each frequency. Results
    differ from `Solver`'s in order ε². It takes only Lorentzian filters, each on one field.

    Args:
        emitter: The source of the light, which must not be from HEOM.
        epsilon: The coupling ε, in the unit of frequency. Keep it well below `coupling_scale`.
        progress: Whether a call that runs over 2 s shows a bar.

    Raises:
        ValueError: If the emitter has more than one steady state.

    Warns:
        CouplingWarning: From a method, if ε is above a fifth of `coupling_scale`.
        TruncationWarning: If a truncated mode has too few levels.

    Example:
        >>> from corrcore import FiniteCoupling, Sensor
        >>> from corrcore.models import TwoLevelAtom
        >>> atom, pair = TwoLevelAtom(drive=0, pump=0.5).emitter(), [Sensor(0, 1.5)] * 2
        >>> [round(FiniteCoupling(atom, x).correlation(*pair), 4) for x in (0.1, 0.001)]
        [0.511, 0.5]
    """

    def __init__(self, emitter: Emitter, epsilon: float = 1e-3, *, progress: bool = True) -> None:
        if not isinstance(emitter, Emitter):
            raise ValueError(f"emitter must be an Emitter, but is {emitter!r}")
        if emitter._heom is not None:
            raise ValueError("emitter must be Markovian here, but is from HEOM: use Solver")
        self._label = "Finite coupling" if progress else None
        self._emitter, self._epsilon = emitter, positive_number("epsilon", epsilon)
        emitter._scaled(2, self._label)  # refuses an emitter with several steady states
        emitter._warn_of_truncation([None])
        self._liouvillian = emitter.liouvillian()

    def __repr__(self) -> str:
        return f"FiniteCoupling({self._emitter!r}, epsilon={self._epsilon:g})"

    def coupling_scale(self, linewidth: float) -> float:
        """Return √(Γγ/2), which ε must stay well below. γ is the rate of the slowest jump.

        Args:
            linewidth: The sensor's full width Γ.

        Returns:
            The scale, in the unit of frequency.

        Example:
            >>> from corrcore import FiniteCoupling
            >>> from corrcore.models import TwoLevelAtom
            >>> round(FiniteCoupling(TwoLevelAtom(decay=1).emitter()).coupling_scale(0.5), 3)
            0.5
        """
        if self._emitter.jumps is None:
            step = self._emitter.dimension + 1
            rates = abs(self._liouvillian.diagonal()[::step].real)
        else:
            rates = np.array([np.linalg.norm(jump, 2) ** 2 for jump in self._emitter.jumps])
        slowest = rates[rates > 1e-14 * rates.max(initial=0)].min(initial=math.inf)
        return math.sqrt(positive_number("linewidth", linewidth) * slowest / 2)

    def spectrum(self, sensor: Sensor) -> float | Array:
        """Return the filtered spectrum, S(ω) = Γ⟨ς†ς⟩ / 2πε².

        Args:
            sensor: A fixed or scanned sensor, with a filter.

        Returns:
            S per unit of frequency: a float, or the shape (n,) for a scan of n frequencies.

        Example:
            >>> from corrcore import FiniteCoupling, Sensor
            >>> from corrcore.models import TwoLevelAtom
            >>> atom = FiniteCoupling(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
            >>> round(atom.spectrum(Sensor(0, linewidth=0.5)), 3)
            0.106
        """
        shape = scan_shape([sensor])
        require_lorentzian(sensor, "a spectrum at a finite coupling", _ONE_STAGE)
        if not self._emitter._light(self._emitter._channel(sensor.channel)):
            return as_result(np.zeros(shape))
        joint = self._joint([sensor])
        scale = sensor.linewidth / (2 * np.pi * joint.units[0] ** 2)
        return self._scan([sensor], lambda at: joint.counter([0]) @ joint.steady(at) * scale)

    def correlation(self, *sensors: Sensor) -> float | Array:
        """Return the correlation at zero delay, g⁽ᴹ⁾(0) = ⟨n₁…n_M⟩ / ⟨n₁⟩…⟨n_M⟩, with n = ς†ς.

        Args:
            *sensors: From 1 to 6, each fixed or scanned, with a filter.

        Returns:
            g⁽ᴹ⁾, which has no unit: a float, or an array with one axis for each scanned sensor,
            in their order.

        Example:
            >>> from corrcore import FiniteCoupling, Sensor
            >>> from corrcore.models import TwoLevelAtom
            >>> atom = FiniteCoupling(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
            >>> round(atom.correlation(Sensor(0, 1.5), Sensor(0, 1.5)), 3)
            0.5
        """
        scan_shape(sensors)
        joint = self._joint(sensors)

        def value(frequencies: Sequence[float]) -> complex:
            state = joint.steady(frequencies)
            return complex(joint.counter(range(len(sensors))) @ state / joint.normalisation(state))

        return self._scan(sensors, value)

    def delayed(self, *sensors: Sensor, tau: ArrayLike) -> TotalTrace:
        """Return the normally ordered g⁽ᴹ⁾(τ), in which each click maps ρ to ςρς†.

        Args:
            *sensors: From 2 to 6 fixed sensors, with filters. The last clicks τ after the rest.
            tau: A delay or a 1-D array of them. They may be negative only with two sensors.

        Returns:
            A `TotalTrace`, whose `total` has the shape of `tau`, and no unit.

        Example:
            >>> from corrcore import FiniteCoupling, Sensor
            >>> from corrcore.models import TwoLevelAtom
            >>> atom = FiniteCoupling(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
            >>> atom.delayed(Sensor(0, 1.5), Sensor(0, 1.5), tau=[0, 20]).total.round(3).tolist()
            [0.5, 1.0]
        """
        require_fixed(sensors)
        delays = checked_delays("tau", tau, len(sensors))
        frequencies = [float(self._emitter._in_frame(sensor)) for sensor in sensors]
        times = delays.ravel() * self._emitter.units.radians
        late = np.where(times < 0, 0, len(sensors) - 1)
        work = partial(self._joint(sensors).delayed, frequencies, late, abs(times))
        total = _progress.with_bar(work, self._label, on_thread=True)
        return TotalTrace(delays, within_physical_range("a correlation", total, 1e-9))

    def _joint(self, sensors: Sequence[Sensor]) -> JointSystem:
        """Return the emitter joined to some sensors, and warn if they disturb it."""
        emitter, size = self._emitter, 4 ** len(sensors) * self._emitter.dimension**2
        require_within("the size of the joint density matrix", size, MAX_JOINT_ELEMENTS)
        channels = [emitter._channel(sensor.channel) for sensor in sensors]
        for channel in channels:
            emitter._require_light(channel)
        emitter._warn_of_truncation(channels)
        widths = [sensor.linewidth for sensor in sensors]
        for sensor in sensors:
            require_lorentzian(sensor, "a sensor at a finite coupling", _ONE_STAGE)
        scale = self.coupling_scale(min(widths))
        if self._epsilon > _WEAK * scale:
            warn(
                f"epsilon = {self._epsilon:g} is not much smaller than √(Γγ/2) = {scale:.3g}, "
                "so the sensors disturb the emitter",
                CouplingWarning,
            )
        operators = [emitter._operator(channel) for channel in channels]
        levels = emitter._scaled(len(sensors)).scale
        return JointSystem(self._liouvillian, levels, operators, widths, self._epsilon)

    def _scan(self, sensors: Sequence[Sensor], value: Any) -> float | Array:
        """Return the real part of value(frequencies) at each point of the sensors' grid."""
        shape = scan_shape(sensors)
        require_within("the number of finite-coupling solves", math.prod(shape), MAX_JOINT_SOLVES)
        points = list(product(*(np.ravel(self._emitter._in_frame(sensor)) for sensor in sensors)))

        def work() -> list[float]:
            return [value(point).real for point in _progress.track(points, share=1)]

        return as_result(np.reshape(_progress.with_bar(work, self._label, on_thread=True), shape))
