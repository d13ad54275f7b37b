"""Models that are fired again and again, and the simplest of them."""

import math
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar

import numpy as np

from corrcore._types import Array, Operator
from corrcore.emitter import Emitter
from corrcore.models.base import Detection, Model
from corrcore.models.parameters import number, rate
from corrcore.pulse import Pulse
from corrcore.units import Units

_LOWER = np.array([[0.0, 1.0], [0.0, 0.0]])


class PulsedModel(Model):
    """A model whose light comes in shots, one every `period`. Each starts afresh."""

    period: ClassVar[float]

    @abstractmethod
    def pulses(self) -> Sequence[Pulse]:
        """Those of one shot."""

    def initial(self) -> Operator | None:
        """The state that a shot starts from. None stands for the steady state."""
        return None


class PulsedAtom(PulsedModel):
    """H = Δ σ†σ + (Ω(t)/2)(σ + σ†), for a Gaussian Ω, in the frame of the laser."""

    title = "Pulsed atom"
    units = Units("γ₀", "1/γ₀")
    period = 12.0
    detection = Detection(
        window=(-10, 10),
        linewidth=rate(2.0, "Γ", "Full width of the filters.", span=(0.3, 30)),
        delays=(30, 54),
    )
    equation = (
        r"H = \Delta\,\sigma^\dagger\sigma + \tfrac{\Omega(t)}{2}(\sigma + \sigma^\dagger),"
        r" \qquad \int \Omega\,dt = A\pi"
    )
    simplifications = (
        "The atom decays at the rate γ₀, and all its light is collected. None of the laser's is.",
        "The pulse is Gaussian, and frequencies are measured from its own.",
    )

    area: float = number(
        1.0, "A", "How far the pulse swings the atom.", span=(0, 4), unit="π", label="Pulse area"
    )
    length: float = number(
        0.1,
        "T",
        "The full width of the pulse's field.",
        span=(0.01, 1.5),
        bounds=(1e-9, math.inf),
        unit="1/γ₀",
        log=True,
        label="Pulse length",
    )
    detuning: float = number(0.0, "Δ", "The atom's frequency less the laser's.", span=(-8, 8))
    dephasing: float = rate(
        0.0, "γ_φ", "Pure dephasing: the width it adds to the line.", span=(0, 5)
    )

    def build(self) -> Emitter:
        excited = _LOWER.T @ _LOWER
        jumps = [_LOWER, math.sqrt(self.dephasing) * excited]
        return Emitter(self.detuning * excited, jumps, _LOWER, units=self.units)

    def pulses(self) -> Sequence[Pulse]:
        return [Pulse.gaussian(_LOWER, self.area * math.pi, self.length)]

    def eigenstates(self) -> Mapping[str, Array]:
        return dict(zip(("ground", "excited"), np.eye(2), strict=True))
