"""A model that goes wrong in whichever way its visitor chooses."""

import ctypes
import os
import sys
import time

import numpy as np
from beside import FREQUENCY

from corrcore import Emitter
from corrcore.models import Detection, Model, number, rate


class Picky(Exception):
    def __init__(self, what, why):
        super().__init__(f"{what} {why}")


def throw(error):
    raise error


FAULTS = {
    1: lambda: sys.exit(3),
    2: lambda: next(iter(())),
    3: lambda: throw(Picky("two", "arguments")),
    4: lambda: throw(ValueError),
    5: lambda: np.ones(2) @ np.ones(3),
    6: lambda: np.linalg.inv(np.zeros((2, 2))),
    7: lambda: throw(ValueError("the pump must be weaker")),
    8: lambda: os._exit(7),
    9: lambda: ctypes.string_at(0),
    10: lambda: throw(KeyboardInterrupt),
    11: lambda: input(),
    12: lambda: time.sleep(1000),
    13: lambda: 10**10**9,
}


class Faulty(Model):
    detection = Detection((-5, 5), rate(1, "Γ", "Width.", span=(0.1, 10)), (2, 20))
    fault = number(0, "F", "What goes wrong.", span=(0, 20))
    κ = rate(0.5, "κ", "Pump.", span=(0.1, 2))

    def build(self):
        print("A model may print.")
        FAULTS.get(self.fault, lambda: None)()
        a = np.array([[0, 1], [0, 0]])
        return Emitter(FREQUENCY * a.T @ a, [a, self.κ**0.5 * a.T], a)
