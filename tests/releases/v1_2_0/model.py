"""A user's file of models, as release 1.2.0 took it with `--model`."""

import math

import numpy as np

from corrcore import Emitter, Units
from corrcore.models import Detection, Model, ShelvingEmitter, number, rate

GROUND, LEFT, RIGHT = np.eye(3)


class CoupledDots(Model):
    """Two dots that share one excitation. It names its bare states, and has physical units."""

    title = "Two coupled dots"
    units = Units(frequency="GHz", time="ns", radians=2 * math.pi)
    detection = Detection(
        window=(-4, 4), linewidth=rate(0.5, "Γ", "Filter width.", span=(0.1, 10)), delays=(3, 30)
    )

    hopping = number(1, "J", "The coupling of the dots.", span=(0.2, 3))
    pump = rate(0.05, "P", "Into the left dot.", span=(0.01, 1))

    def _hamiltonian(self):
        return np.array([[0, 0, 0], [0, 0.5, self.hopping], [0, self.hopping, -0.5]])

    def build(self):
        left, right = np.outer(GROUND, LEFT), np.outer(GROUND, RIGHT)
        jumps = [0.4 * left, 0.3 * right, self.pump**0.5 * left.T]
        return Emitter(self._hamiltonian(), jumps, {"left": left, "right": right}, units=self.units)

    def eigenstates(self):
        lower, ground, upper = np.linalg.eigh(self._hamiltonian())[1].T
        return {"ground": ground, "lower": lower, "upper": upper}

    def bare_states(self):
        return {"empty": GROUND, "left dot": LEFT, "right dot": RIGHT}


class BrightCentre(ShelvingEmitter):
    pump = rate(2, "P", "A strong pump.", span=(0.5, 10))
