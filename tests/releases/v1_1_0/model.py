"""A user's file of pulsed models, as release 1.1.0 took it with `--model`."""

import math

import numpy as np

from corrcore import Emitter, Pulse, Units
from corrcore.models import Detection, PulsedAtom, PulsedModel, choice, number, rate

SIGMA = np.array([[0.0, 1.0], [0.0, 0.0]])
UPPER, LOWER = np.diag([0.0, 1.0], 1), np.diag([1.0, 0.0], 1)


class ChirpedDot(PulsedModel):
    title = "A chirped dot"
    period = 50  # it has long relaxed by then
    detection = Detection(
        window=(-6, 6),
        linewidth=rate(3, "Γ", "Filter width.", span=(1, 30), label="Etalon"),
        delays=(50.5, 101),
    )

    chirp = number(4, "β", "How fast the laser sweeps.", span=(-10, 10), label="Sweep rate")
    decay = rate(1.5, "γ", "Decay.", span=(1, 3), label="Emission rate")
    shape = choice("chirp", "Shape", "Of the pulse.", among=("chirp", "flat"), label="Envelope")

    def build(self):
        return Emitter(0.5 * SIGMA.T @ SIGMA, [self.decay**0.5 * SIGMA], SIGMA)

    def pulses(self):
        if self.shape == "flat":
            return [Pulse.square(SIGMA, area=math.pi, length=0.6)]
        return [Pulse(SIGMA, lambda t: 6 * np.exp(-(8 + 1j * self.chirp) * t**2), -2, 2)]


class LoadedLadder(PulsedModel):
    """It has no pulse, and starts each shot at the top."""

    units = Units(frequency="GHz", time="ns", radians=2 * math.pi)
    period = 10.0
    detection = Detection(
        window=(-4, 4),
        linewidth=rate(2, "Γ", "Filter width.", span=(1, 10)),
        delays=(10.1, 20.1),
        channels=("upper", "lower"),
    )

    binding = number(1, "B", "It lowers the upper line.", span=(0, 3))

    def build(self):
        hamiltonian, channels = np.diag([0, 0, -self.binding]), {"upper": UPPER, "lower": LOWER}
        return Emitter(hamiltonian, [2**0.5 * UPPER, LOWER], channels, units=self.units)

    def pulses(self):
        return []

    def initial(self):
        return np.diag([0.0, 0.0, 1.0])


class SlowPulse(PulsedAtom):
    length = number(0.8, "T", "A long pulse.", span=(0.5, 1.5))
