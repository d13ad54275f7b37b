"""The units of an emitter's frequencies and delays."""

import math
from dataclasses import dataclass

from corrcore._checks import positive_number


@dataclass(frozen=True)
class Units:
    """The units of an emitter, in which a phase is radians × frequency × time.

    Energies, rates and linewidths all take the unit of frequency. The default is ħ = 1, with no
    names. `WAVENUMBERS` is cm⁻¹ and ps, with 2πc = 0.188365 radians.

    Args:
        frequency: The name of the unit of frequency.
        time: The name of the unit of time.
        radians: The phase that one of each makes together.

    Example:
        >>> from math import pi
        >>> from corrcore import Units
        >>> round(Units("GHz", "ns", radians=2 * pi).lifetime(1), 3)
        0.159
    """

    frequency: str = ""
    time: str = ""
    radians: float = 1.0

    def __post_init__(self) -> None:
        positive_number("radians", self.radians)

    def lifetime(self, rate: float) -> float:
        """Return the 1/e time of a rate, 1/(radians × rate).

        Args:
            rate: A positive rate, in the unit of frequency.

        Returns:
            The lifetime, in the unit of time.

        Example:
            >>> from corrcore import WAVENUMBERS
            >>> round(WAVENUMBERS.lifetime(1.106), 2)  # from cm⁻¹ to ps
            4.8
        """
        return 1 / (self.radians * positive_number("rate", rate))


_LIGHT_CM_PER_PS = 0.0299792458

# A wavenumber of 1 cm⁻¹ turns through 2πc radians in 1 ps.
WAVENUMBERS = Units("cm⁻¹", "ps", 2 * math.pi * _LIGHT_CM_PER_PS)


def rate_from_lifetime(lifetime: float, units: Units = WAVENUMBERS) -> float:
    """Return the rate of a 1/e time, 1/(units.radians × lifetime), with no further 2π.

    Args:
        lifetime: A positive time, in the unit of time.
        units: The units of both, by default cm⁻¹ and ps.

    Returns:
        The rate, in the unit of frequency.

    Example:
        >>> from corrcore import rate_from_lifetime
        >>> round(rate_from_lifetime(4.8), 3)
        1.106
    """
    return 1 / (units.radians * positive_number("lifetime", lifetime))
