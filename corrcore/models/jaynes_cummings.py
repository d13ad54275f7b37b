"""A pumped two-level atom in a leaky cavity."""

import math
from collections.abc import Mapping

import numpy as np

from corrcore._types import Array
from corrcore.emitter import Emitter
from corrcore.models.base import Detection, Model, with_quanta
from corrcore.models.parameters import number, rate
from corrcore.units import Units


class JaynesCummings(Model):
    """A pumped atom in a leaky cavity, with H = ω_c a†a + (ω_c + Δ) σ†σ + g(a†σ + σ†a).

    The channels are `cavity` and `atom`. Frequencies and rates are in one unit, of your choice,
    with ħ = 1.

    Args:
        g: The coupling of the atom to the cavity.
        detuning: The atom's frequency less the cavity's, Δ.
        cavity_decay: The rate κ at which photons leak from the cavity.
        pump: The rate P of incoherent pumping of the atom.
        decay: The rate γ of the atom's emission past the cavity.
        cavity_frequency: The cavity's frequency ω_c, which only shifts the spectrum.
        max_photons: The most photons kept, up to 127.

    Example:
        >>> from corrcore import Solver
        >>> from corrcore.models import JaynesCummings
        >>> doublet = Solver(JaynesCummings(g=1).emitter()).lines()[:2]
        >>> sorted(round(line.frequency, 1) for line in doublet)  # ω_c ± g
        [19.0, 21.0]
    """

    title = "Jaynes–Cummings"
    units = Units("g₀", "1/g₀")
    detection = Detection(
        window=(16, 24),
        linewidth=rate(0.1, "Γ", "Full width of the filters.", span=(0.005, 20)),
        delays=(60, 400),
        filters=("2u>1u", "1u>0", "1l>0"),
    )
    equation = (
        r"H = \omega_c\,a^\dagger a + (\omega_c + \Delta)\,\sigma^\dagger\sigma"
        r" + g\,(a^\dagger\sigma + \sigma^\dagger a)"
    )
    simplifications = (
        "Counter-rotating terms are dropped, so the cavity's frequency only shifts the spectrum.",
        "The atom is pumped incoherently, and the cavity has one mode with a few photons at most.",
    )

    g: float = number(
        1.0, "g", "Coupling of the atom to the cavity.", span=(0, 2), label="Atom–cavity coupling"
    )
    detuning: float = number(0.0, "Δ", "The atom's frequency less the cavity's.", span=(-3, 3))
    cavity_decay: float = rate(
        0.1,
        "κ",
        "Leakage of photons from the cavity.",
        span=(0.01, 10),
        label="Cavity decay",
        decay=True,
    )
    pump: float = rate(0.01, "P", "Incoherent pumping of the atom.", span=(0.0001, 1))
    decay: float = rate(
        0.01, "γ", "The atom's emission past the cavity.", span=(0.001, 1), main=False, decay=True
    )
    cavity_frequency: float = number(
        20.0, "ω_c", "The cavity's frequency.", span=(18, 22), main=False, label="Cavity frequency"
    )
    max_photons: int = number(
        5,
        "N",
        "Most photons kept in the basis.",
        span=(2, 15),
        bounds=(1, 127),
        whole=True,
        main=False,
        label="Photons kept",
    )

    def build(self) -> Emitter:
        """Make the emitter, with the jumps √κ a, √γ σ and √P σ†.

        Returns:
            A new `Emitter` of 2(max_photons + 1) states, in the basis photons ⊗ atom.

        Example:
            >>> from corrcore.models import JaynesCummings
            >>> JaynesCummings(max_photons=5).build()
            <Emitter of 12 states, with channels cavity, atom>
        """
        photons = np.arange(self.max_photons + 1)
        cavity = np.kron(np.diag(np.sqrt(photons[1:]), 1), np.eye(2))
        atom = np.kron(np.eye(len(photons)), [[0, 1], [0, 0]])
        hamiltonian = (
            self.cavity_frequency * np.diag(np.repeat(photons, 2))
            + (self.cavity_frequency + self.detuning) * atom.T @ atom
            + self.g * (cavity.T @ atom + atom.T @ cavity)
        )
        jumps = [
            math.sqrt(self.cavity_decay) * cavity,
            math.sqrt(self.decay) * atom,
            math.sqrt(self.pump) * atom.T,
        ]
        top = {"max_photons": np.diag(np.repeat(photons == self.max_photons, 2))}
        channels = {"cavity": cavity, "atom": atom}
        return Emitter(hamiltonian, jumps, channels, units=self.units, truncations=top)

    def eigenstates(self) -> Mapping[str, Array]:
        """Return the vacuum, and the polaritons of each rung n, at nω_c + Δ/2 ± √(ng² + Δ²/4).

        Returns:
            A mapping from names to vectors of shape (d,): "0", the lower and upper polaritons
            "1l", "1u", "2l", …, and "top", which the truncation leaves unpaired.

        Example:
            >>> from corrcore.models import JaynesCummings
            >>> list(JaynesCummings(max_photons=2).eigenstates())
            ['0', '1l', '1u', '2l', '2u', 'top']
        """
        basis = np.eye(2 * self.max_photons + 2)
        states = {"0": basis[0]}
        for rung in range(1, self.max_photons + 1):
            coupling = self.g * math.sqrt(rung)
            mixing = np.linalg.eigh([[self.detuning, coupling], [coupling, 0]])[1]
            states[f"{rung}l"], states[f"{rung}u"] = mixing.T @ basis[2 * rung - 1 : 2 * rung + 1]
        return states | {"top": basis[-1]}

    def bare_states(self) -> Mapping[str, Array]:
        """Return the atom's two states, each with any number of photons.

        Returns:
            A mapping from names to the vectors of the basis, of shape (d,).

        Example:
            >>> from corrcore.models import JaynesCummings
            >>> list(JaynesCummings().bare_states())[:3]
            ['ground', 'excited', 'ground + 1 photon']
        """
        numbers = range(self.max_photons + 1)
        names = [with_quanta(atom, n, "photon") for n in numbers for atom in ("ground", "excited")]
        return dict(zip(names, np.eye(len(names)), strict=True))
