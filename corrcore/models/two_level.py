"""A two-level atom, which shows the Mollow triplet when it is driven hard."""

import math
from collections.abc import Mapping

import numpy as np

from corrcore._types import Array
from corrcore.emitter import Emitter
from corrcore.models.base import Detection, Model
from corrcore.models.parameters import number, rate
from corrcore.units import Units


class TwoLevelAtom(Model):
    """A driven atom, with H = Δ σ†σ + (Ω/2)(σ + σ†) in the frame of the laser.

    Frequencies count from the laser's. Its one channel, `a`, is σ. All parameters are in one unit
    of frequency, of your choice, with ħ = 1. The defaults give a Mollow triplet.

    Args:
        drive: The Rabi frequency Ω.
        detuning: The atom's frequency less the laser's, Δ.
        pump: The rate P of incoherent pumping.
        dephasing: The full width γ_φ that pure dephasing adds to the line.
        decay: The rate γ of spontaneous emission.

    Example:
        >>> from math import inf
        >>> from corrcore import Sensor, Solver
        >>> from corrcore.models import TwoLevelAtom
        >>> round(Solver(TwoLevelAtom(drive=1).emitter()).flux(Sensor(0, inf)), 3)  # Ω²/(γ² + 2Ω²)
        0.333
    """

    title = "Two-level atom"
    units = Units("γ₀", "1/γ₀")
    detection = Detection(
        window=(-40, 40),
        linewidth=rate(2.0, "Γ", "Full width of the filters.", span=(0.01, 1000)),
        delays=(4, 30),
        filters=("plus>minus", "minus>plus", "plus>plus"),
    )
    equation = r"H = \Delta\,\sigma^\dagger\sigma + \tfrac{\Omega}{2}(\sigma + \sigma^\dagger)"
    simplifications = (
        "The laser is classical and has no linewidth. Frequencies are measured from it.",
        "Counter-rotating terms are dropped, and the decay rate is the same at every frequency.",
    )

    drive: float = number(
        20.0, "Ω", "How hard the laser drives.", span=(0, 35), label="Rabi frequency"
    )
    detuning: float = number(0.0, "Δ", "The atom's frequency less the laser's.", span=(-20, 20))
    pump: float = rate(0.0, "P", "Incoherent pumping of the excited state.", span=(0, 10))
    dephasing: float = rate(
        0.0, "γ_φ", "Pure dephasing: the width it adds to the line.", span=(0, 10)
    )
    decay: float = rate(1.0, "γ", "Spontaneous emission.", span=(0.1, 10), main=False, decay=True)

    def build(self) -> Emitter:
        """Make the emitter, with the jumps √γ σ, √P σ† and √γ_φ σ†σ.

        Returns:
            A new `Emitter`, in the basis (ground, excited).

        Example:
            >>> from corrcore.models import TwoLevelAtom
            >>> TwoLevelAtom(drive=2, detuning=3).build().hamiltonian.real.tolist()
            [[0.0, 1.0], [1.0, 3.0]]
        """
        lower = np.array([[0.0, 1.0], [0.0, 0.0]])
        excited = lower.T @ lower
        jumps = [
            math.sqrt(self.decay) * lower,
            math.sqrt(self.pump) * lower.T,
            math.sqrt(self.dephasing) * excited,
        ]
        hamiltonian = self.detuning * excited + self.drive / 2 * (lower + lower.T)
        return Emitter(hamiltonian, jumps, lower, units=self.units)

    def eigenstates(self) -> Mapping[str, Array]:
        """Return the dressed states, which have the energies (Δ ± √(Δ² + Ω²))/2.

        Returns:
            A mapping from "minus" and "plus" to vectors of shape (2,).

        Example:
            >>> from corrcore.models import TwoLevelAtom
            >>> abs(TwoLevelAtom().eigenstates()["plus"]).round(3).tolist()
            [0.707, 0.707]
        """
        return dict(zip(("minus", "plus"), super().eigenstates().values(), strict=True))

    def bare_states(self) -> Mapping[str, Array]:
        """Return the atom's own two states, which the laser mixes.

        Returns:
            A mapping from names to the vectors of the basis, of shape (d,).

        Example:
            >>> from corrcore.models import TwoLevelAtom
            >>> list(TwoLevelAtom().bare_states())
            ['ground', 'excited']
        """
        return dict(zip(("ground", "excited"), np.eye(2), strict=True))
