"""Three levels that emit two photons in a row, as a biexciton does."""

import math
from collections.abc import Mapping

import numpy as np

from corrcore._types import Array
from corrcore.emitter import Emitter
from corrcore.models.base import Detection, Model
from corrcore.models.parameters import number, rate
from corrcore.units import Units

_GROUND, _MIDDLE, _TOP = np.eye(3)


class Cascade(Model):
    """Three levels, top → middle → ground, with H = ω_l |m⟩⟨m| + (ω_l + ω_u) |t⟩⟨t|.

    The first photon leaves by the channel `upper`, and the second by `lower`. All parameters are
    in one unit of frequency, of your choice, with ħ = 1.

    Args:
        upper_frequency: The frequency ω_u of the first photon.
        upper_decay: The rate γ_u from the top to the middle.
        lower_decay: The rate γ_l from the middle to the ground.
        pump: The rate P of incoherent pumping from the ground to the top.
        lower_frequency: The frequency ω_l of the second photon.

    Example:
        >>> from math import inf
        >>> from corrcore import Sensor, Solver
        >>> from corrcore.models import Cascade
        >>> upper, lower = Sensor(0, inf, "upper"), Sensor(0, inf, "lower")
        >>> solver = Solver(Cascade().emitter())
        >>> round(solver.correlation(upper, lower), 3), round(solver.correlation(lower, upper), 3)
        (5.667, 0.0)
    """

    title = "Three-level cascade"
    units = Units("γ₀", "1/γ₀")
    detection = Detection(
        window=(-5, 25),
        linewidth=rate(3.0, "Γ", "Full width of the filters.", span=(0.03, 300)),
        delays=(5, 30),
        filters=("top>middle", "middle>ground", "middle>ground"),
        channels=("upper", "lower", "lower"),
    )
    equation = r"H = \omega_l\,|m\rangle\langle m| + (\omega_l + \omega_u)\,|t\rangle\langle t|"
    simplifications = (
        "An incoherent pump lifts the ground state straight to the top.",
        "Each step has its own channel, as if a polariser told the two photons apart.",
    )

    upper_frequency: float = number(
        8.0, "ω_u", "Frequency of the first photon.", span=(0, 20), label="Upper frequency"
    )
    upper_decay: float = rate(
        1.5,
        "γ_u",
        "Decay from the top to the middle.",
        span=(0.03, 30),
        label="Upper decay",
        decay=True,
    )
    lower_decay: float = rate(
        1.0,
        "γ_l",
        "Decay from the middle to the ground.",
        span=(0.03, 30),
        label="Lower decay",
        decay=True,
    )
    pump: float = rate(0.25, "P", "Incoherent pumping from the ground to the top.", span=(0.01, 10))
    lower_frequency: float = number(
        10.0,
        "ω_l",
        "Frequency of the second photon.",
        span=(0, 20),
        main=False,
        label="Lower frequency",
    )

    def build(self) -> Emitter:
        """Make the emitter, with the jumps √γ_u |m⟩⟨t|, √γ_l |g⟩⟨m| and √P |t⟩⟨g|.

        Returns:
            A new `Emitter`, in the basis (ground, middle, top).

        Example:
            >>> from corrcore.models import Cascade
            >>> Cascade().build()
            <Emitter of 3 states, with channels upper, lower>
        """
        upper, lower = np.outer(_MIDDLE, _TOP), np.outer(_GROUND, _MIDDLE)
        energies = [0, self.lower_frequency, self.lower_frequency + self.upper_frequency]
        jumps = [
            math.sqrt(self.upper_decay) * upper,
            math.sqrt(self.lower_decay) * lower,
            math.sqrt(self.pump) * np.outer(_TOP, _GROUND),
        ]
        return Emitter(np.diag(energies), jumps, {"upper": upper, "lower": lower}, units=self.units)

    def eigenstates(self) -> Mapping[str, Array]:
        """Return the three levels, which have the energies 0, ω_l and ω_l + ω_u.

        Returns:
            A mapping from "ground", "middle" and "top" to vectors of shape (3,).

        Example:
            >>> from corrcore.models import Cascade
            >>> Cascade().eigenstates()["middle"].tolist()
            [0.0, 1.0, 0.0]
        """
        return {"ground": _GROUND, "middle": _MIDDLE, "top": _TOP}
