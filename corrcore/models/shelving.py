"""An emitter that blinks, since it now and then falls into a dark state."""

import math
from collections.abc import Mapping

import numpy as np

from corrcore._types import Array
from corrcore.emitter import Emitter
from corrcore.models.base import Detection, Model
from corrcore.models.parameters import number, rate
from corrcore.units import Units

_GROUND, _SHELF, _EXCITED = np.eye(3)


class ShelvingEmitter(Model):
    """A colour centre or a molecule, with g²(τ) = 1 − (1 + a)·exp(−|τ|/τ₁) + a·exp(−|τ|/τ₂).

    A pump lifts it from the ground to the excited state. From there it either emits a photon, or
    falls onto a dark shelf, such as a triplet, and stays dark until that empties. So the dip at
    τ = 0 has shoulders above 1. The rates 1/τ₁ > 1/τ₂ are the roots of x² − Sx + Q, with

        S = P + γ + k_s + k_d,   Q = P·k_s + k_d·(P + γ + k_s),   a = (Q/k_d − 1/τ₁)/(1/τ₁ − 1/τ₂).

    These three numbers can't fix all four rates. Its one channel, `a`, is |g⟩⟨e|. All parameters
    are in one unit of frequency, of your choice, with ħ = 1.

    Args:
        pump: The rate P of incoherent pumping from the ground to the excited state.
        shelving: The rate k_s from the excited state to the shelf.
        deshelving: The rate k_d from the shelf to the ground.
        decay: The rate γ of spontaneous emission.
        frequency: The frequency ω of its light, which only shifts the spectrum. The shelf is put
            at 0.7ω, and its energy affects no light.

    Example:
        >>> from math import inf
        >>> from corrcore import Sensor, Solver
        >>> from corrcore.models import ShelvingEmitter
        >>> counter, solver = Sensor(0, inf), Solver(ShelvingEmitter().emitter())
        >>> solver.delayed(counter, counter, tau=[0, 3, 200]).total.round(2).tolist()
        [0.0, 2.64, 1.0]
    """

    title = "Shelving emitter"
    units = Units("γ₀", "1/γ₀")
    detection = Detection(
        window=(0, 20),
        linewidth=rate(10.0, "Γ", "Full width of the filters.", span=(0.1, 1000)),
        delays=(30, 1000),
        filters=("excited>ground",) * 3,
    )
    equation = r"H = \omega\,|e\rangle\langle e| + 0.7\,\omega\,|s\rangle\langle s|"
    simplifications = (
        "The pump is incoherent, as when a laser excites a higher level that relaxes at once.",
        "The shelf gives no light, and empties at a rate that does not depend on the pump.",
        "The shelf's energy is only for the drawing: it affects no light.",
        "The light is one line, with no dephasing and no phonon sideband.",
    )

    pump: float = rate(0.5, "P", "Incoherent pumping of the excited state.", span=(0.001, 30))
    shelving: float = rate(
        0.2, "k_s", "The fall from the excited state to a dark shelf.", span=(1e-5, 3)
    )
    deshelving: float = rate(
        0.03, "k_d", "The return from the shelf to the ground.", span=(1e-5, 3), decay=True
    )
    decay: float = rate(1.0, "γ", "Spontaneous emission.", span=(0.1, 10), main=False)
    frequency: float = number(
        10.0, "ω", "Frequency of the light. It only shifts the spectrum.", span=(5, 15), main=False
    )

    def build(self) -> Emitter:
        """Make the emitter, with the jumps √γ |g⟩⟨e|, √P |e⟩⟨g|, √k_s |s⟩⟨e| and √k_d |g⟩⟨s|.

        Returns:
            A new `Emitter`, in the basis (ground, shelf, excited).

        Example:
            >>> from corrcore.models import ShelvingEmitter
            >>> ShelvingEmitter().build()
            <Emitter of 3 states, with channels a>
        """
        lower = np.outer(_GROUND, _EXCITED)
        jumps = [
            math.sqrt(self.decay) * lower,
            math.sqrt(self.pump) * lower.T,
            math.sqrt(self.shelving) * np.outer(_SHELF, _EXCITED),
            math.sqrt(self.deshelving) * np.outer(_GROUND, _SHELF),
        ]
        return Emitter(self.frequency * np.diag([0, 0.7, 1]), jumps, lower, units=self.units)

    def eigenstates(self) -> Mapping[str, Array]:
        """Return the three levels, which have the energies 0, 0.7ω and ω.

        Returns:
            A mapping from "ground", "shelf" and "excited" to vectors of shape (3,).

        Example:
            >>> from corrcore.models import ShelvingEmitter
            >>> ShelvingEmitter().eigenstates()["shelf"].tolist()
            [0.0, 1.0, 0.0]
        """
        return self.bare_states()

    def bare_states(self) -> Mapping[str, Array]:
        """Return the three levels, from the lowest. Nothing mixes them.

        Returns:
            A mapping from names to the vectors of the basis, of shape (3,).

        Example:
            >>> from corrcore.models import ShelvingEmitter
            >>> list(ShelvingEmitter().bare_states())
            ['ground', 'shelf', 'excited']
        """
        return dict(zip(("ground", "shelf", "excited"), np.eye(3), strict=True))
