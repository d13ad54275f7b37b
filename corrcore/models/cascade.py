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
    """top → middle → ground, pumped to the top, with the channels `upper` and `lower`."""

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
        8.0, "ω_u", "Frequency of the first photon.", span=(0, 20), label="First colour"
    )
    upper_decay: float = rate(
        1.5, "γ_u", "Decay from the top to the middle.", span=(0.03, 30), label="First decay"
    )
    lower_decay: float = rate(
        1.0, "γ_l", "Decay from the middle to the ground.", span=(0.03, 30), label="Second decay"
    )
    pump: float = rate(0.25, "P", "Incoherent pumping from the ground to the top.", span=(0.01, 10))
    lower_frequency: float = number(
        10.0,
        "ω_l",
        "Frequency of the second photon.",
        span=(0, 20),
        main=False,
        label="Second colour",
    )

    def build(self) -> Emitter:
        upper, lower = np.outer(_MIDDLE, _TOP), np.outer(_GROUND, _MIDDLE)
        energies = [0, self.lower_frequency, self.lower_frequency + self.upper_frequency]
        jumps = [
            math.sqrt(self.upper_decay) * upper,
            math.sqrt(self.lower_decay) * lower,
            math.sqrt(self.pump) * np.outer(_TOP, _GROUND),
        ]
        return Emitter(np.diag(energies), jumps, {"upper": upper, "lower": lower}, units=self.units)

    def eigenstates(self) -> Mapping[str, Array]:
        return {"ground": _GROUND, "middle": _MIDDLE, "top": _TOP}
