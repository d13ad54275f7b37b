"""The two kinds of classical light that a quantum emitter is compared with."""

import math
from collections.abc import Mapping

import numpy as np

from corrcore._types import Array
from corrcore.emitter import Emitter
from corrcore.models.base import Detection, Model
from corrcore.models.parameters import rate
from corrcore.units import Units

_DETECTION = Detection(
    window=(-5, 5),
    linewidth=rate(2.0, "Γ", "Full width of the filters.", span=(0.03, 300)),
    delays=(10, 60),
)

_LOST_SHARE = 1e-11  # of a lamp's population, above its last level


class IdealLaser(Model):
    """A wave of constant amplitude, a|α⟩ = α|α⟩, which has g⁽ᴹ⁾ = 1 behind any filter.

    Its one channel, `a`, carries the root of its radiative rate. Frequencies count from the wave's.

    Args:
        brightness: The photons sent out in a unit of time, R = |α|².

    Example:
        >>> from corrcore import Sensor, Solver
        >>> from corrcore.models import IdealLaser
        >>> round(Solver(IdealLaser().emitter()).correlation(Sensor(0, 1), Sensor(2, 1)), 3)
        1.0
    """

    title = "Laser"
    units = Units("γ₀", "1/γ₀")
    detection = _DETECTION
    equation = r"a\,|\alpha\rangle = \alpha\,|\alpha\rangle, \qquad g^{(2)}(\tau) = 1"
    simplifications = ("It has no linewidth and no noise. Frequencies are measured from it.",)

    brightness: float = rate(0.5, "R", "Photons sent out in a unit of time.", span=(0.05, 2))

    def build(self) -> Emitter:
        """Make the emitter, with a = √R. A photon's loss leaves the wave as it was.

        Returns:
            A new `Emitter`, which so needs only one state.

        Example:
            >>> from corrcore.models import IdealLaser
            >>> IdealLaser().build().dimension
            1
        """
        field = [[math.sqrt(self.brightness)]]
        return Emitter([[0]], [field], field, units=self.units)

    def eigenstates(self) -> Mapping[str, Array]:
        """Return no levels, since a classical wave has none to draw.

        Returns:
            An empty mapping.

        Example:
            >>> from corrcore.models import IdealLaser
            >>> IdealLaser().eigenstates()
            {}
        """
        return {}


class ThermalLamp(Model):
    """One mode in thermal equilibrium, which has g²(τ) = 1 + exp(−κ|τ|).

    Its one channel, `a`, carries the root of its radiative rate. Frequencies count from the
    middle of its line.

    Args:
        brightness: The photons sent out in a unit of time, R = κn(n + 1) for an occupation n.
        flicker: The full width κ of its line, which must be positive.

    Example:
        >>> from corrcore import Sensor, Solver
        >>> from corrcore.models import ThermalLamp
        >>> round(Solver(ThermalLamp().emitter()).correlation(*[Sensor(0, 1)] * 3), 3)  # 3!
        6.0
    """

    title = "Lamp"
    units = Units("γ₀", "1/γ₀")
    detection = _DETECTION
    equation = r"R = \kappa\,\bar n(\bar n + 1), \qquad g^{(2)}(\tau) = 1 + e^{-\kappa|\tau|}"
    simplifications = (
        "It is one colour and one polarisation of a lamp, seen through a pinhole. A whole bulb "
        "flickers far faster than any counter can follow.",
        "Frequencies are measured from the middle of its line.",
    )

    brightness: float = rate(0.5, "R", "Photons sent out in a unit of time.", span=(0.05, 2))
    flicker: float = rate(0.25, "κ", "How fast its brightness wanders.", span=(0.1, 4))

    def build(self) -> Emitter:
        """Make the emitter: a mode b with the jumps a = √(κ(n + 1)) b and √(κn) b†.

        Returns:
            A new `Emitter`, with enough levels to hold all but 1e-11 of the population.

        Raises:
            ValueError: If `flicker` is 0, or the brightness needs over 1000 levels.

        Example:
            >>> from corrcore.models import ThermalLamp
            >>> ThermalLamp().build().dimension
            44
        """
        if not self.flicker:
            raise ValueError("flicker must be positive, but is 0")
        mean = math.sqrt(0.25 + self.brightness / self.flicker) - 0.5
        levels = 8 + int(math.log(_LOST_SHARE) / math.log(mean / (mean + 1))) if mean else 2
        if levels > 1000:
            raise ValueError(f"brightness must need at most 1000 levels, but needs {levels}")
        lower = np.diag(np.sqrt(np.arange(1, levels)), 1)
        out = math.sqrt(self.flicker * (mean + 1)) * lower
        jumps = [out, math.sqrt(self.flicker * mean) * lower.T]
        return Emitter(0 * lower, jumps, out, units=self.units)

    def eigenstates(self) -> Mapping[str, Array]:
        """Return no levels, since a classical source has none to draw.

        Returns:
            An empty mapping.

        Example:
            >>> from corrcore.models import ThermalLamp
            >>> ThermalLamp().eigenstates()
            {}
        """
        return {}
