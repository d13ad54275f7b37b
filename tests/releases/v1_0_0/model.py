"""A user's model file, as release 1.0.0 took it with `--model`."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from corrcore import Emitter, Units
from corrcore.models import Detection, Model, TwoLevelAtom, choice, number, rate


@dataclass
class Ladder:
    top: int

    def lowering(self):
        return np.diag(np.sqrt(np.arange(1, self.top + 1)), 1)


class Transmon(Model):
    title = f"Transmon ({Path(__file__).stem})"
    units = Units("MHz", "µs", 2 * np.pi)
    detection = Detection((-30, 30), rate(2, "Γ", "Filter width.", span=(0.1, 100)), (0.5, 4))

    anharmonicity = number(-18, "α", "Shift of the second level.", span=(-30, 0))
    drive = number(6, "Ω", "Drive.", span=(0.5, 12), log=True)
    leak = rate(1, "κ", "Leak.", span=(0.1, 5))
    bath = choice("cold", "Bath", "Its heat.", among=("cold", "warm & noisy"), main=False)
    top = number(4, "N", "Highest level.", span=(3, 6), whole=True, main=False)

    def build(self):
        a, n = Ladder(self.top).lowering(), np.arange(self.top + 1)
        h = np.diag(self.anharmonicity / 2 * n * (n - 1)) + self.drive / 2 * (a + a.T)
        jumps = [self.leak**0.5 * a] + [0.2 * a.T] * (self.bath != "cold")
        channels = {"line": a, "pairs": a @ a}
        return Emitter(
            h, jumps, channels, units=self.units, truncations={"top": np.diag(n == n[-1])}
        )


class WeakAtom(TwoLevelAtom):
    drive = number(0.5, "Ω", "A weak drive.", span=(0.1, 2))


if __name__ == "__main__":
    raise SystemExit("The dashboard does not run this.")
