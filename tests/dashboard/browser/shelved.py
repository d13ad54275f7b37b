"""A user's pulsed model, whose shelf can outlast the period."""

import math

import numpy as np

from corrcore import Emitter, Pulse
from corrcore.models import Detection, PulsedModel, rate

GROUND, EXCITED, SHELF = np.eye(3)
LOWER = np.outer(GROUND, EXCITED)


class Shelved(PulsedModel):
    period = 15
    detection = Detection((-5, 5), rate(2, "Γ", "Filter width.", span=(0.3, 30)), (37, 67))
    emptying = rate(0.005, "k", "How fast the shelf empties.", span=(0.001, 5))

    def build(self):
        onto, off = np.outer(SHELF, EXCITED), np.outer(GROUND, SHELF)
        return Emitter(np.zeros((3, 3)), [LOWER, 0.1**0.5 * onto, self.emptying**0.5 * off], LOWER)

    def pulses(self):
        return [Pulse.square(LOWER, math.pi, 0.1)]
