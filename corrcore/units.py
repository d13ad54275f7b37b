"""The units of an emitter's frequencies and delays."""

import math
from dataclasses import dataclass

from corrcore._checks import positive_number


@dataclass(frozen=True)
class Units:
    """Names for the two units, and the phase that one of each makes together.

    Energies, rates and linewidths all take the frequency unit. The default is ħ = 1.
    """

    frequency: str = ""
    time: str = ""
    radians: float = 1.0

    def __post_init__(self) -> None:
        positive_number("radians", self.radians)

    def lifetime(self, rate: float) -> float:
        """The 1/e time of a process with this rate."""
        return 1 / (self.radians * positive_number("rate", rate))


_LIGHT_CM_PER_PS = 0.0299792458

WAVENUMBERS = Units("cm⁻¹", "ps", 2 * math.pi * _LIGHT_CM_PER_PS)


def rate_from_lifetime(lifetime: float, units: Units = WAVENUMBERS) -> float:
    """The rate 1/lifetime, with no extra 2π: 4.8 ps gives 1.106 cm⁻¹."""
    return 1 / (units.radians * positive_number("lifetime", lifetime))
