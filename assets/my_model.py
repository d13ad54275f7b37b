"""Photon blockade. Open it with `corrcore-dashboard --model my_model.py`."""

import numpy as np

from corrcore import Emitter
from corrcore.models import Detection, Model, number, rate


class KerrCavity(Model):
    """A driven cavity whose photons repel. At Δ = −U/2 the laser adds them in pairs."""

    title = "Kerr cavity"
    detection = Detection(
        window=(-25, 25),
        linewidth=rate(1.5, "Γ", "Full width of the filters.", span=(0.1, 300)),
        delays=(4, 20),
        filters=("1>0", "0>1"),
    )

    kerr: float = number(20.0, "U", "Extra energy of a second photon.", span=(0, 30))
    detuning: float = number(0.0, "Δ", "The cavity's frequency less the laser's.", span=(-15, 15))
    drive: float = number(8.0, "Ω", "How hard the laser drives.", span=(0.1, 12))
    leak: float = rate(1.0, "κ", "Leakage through the mirror.", span=(0.1, 10), decay=True)
    max_photons: int = number(6, "N", "Most photons kept.", span=(2, 15), whole=True, main=False)

    def build(self) -> Emitter:
        n = np.arange(self.max_photons + 1)
        a = np.diag(np.sqrt(n[1:]), 1)
        h = np.diag(self.detuning * n + self.kerr / 2 * n * (n - 1)) + self.drive / 2 * (a + a.T)
        top = {"max_photons": np.diag(n == self.max_photons)}
        return Emitter(h, [np.sqrt(self.leak) * a], a, truncations=top)
