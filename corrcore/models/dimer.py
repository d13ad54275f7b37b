"""The vibronic dimer of Holdaway, Notararigo and Olaya-Castro."""

import math
from collections.abc import Mapping

import numpy as np

from corrcore._types import Array
from corrcore.emitter import Emitter
from corrcore.models.base import Detection, Model, with_quanta
from corrcore.models.parameters import choice, number, rate
from corrcore.units import WAVENUMBERS, rate_from_lifetime

_G, _X1, _X2 = np.eye(3)
_POSITIVE = (0, math.inf)


class VibronicDimer(Model):
    """Two coupled pigments and their relative vibration D, with at most one excitation:

        H = E M + (ΔE/2) σ_z + ω_vib D†D + (g/√2)(cos 2θ σ_z − sin 2θ σ_x)(D + D†).

    M projects on the excitons X1 and X2, between which σ_z and σ_x act. ΔE = √(Δα² + 4V²), and
    tan 2θ = 2|V|/Δα. Energies and rates are in cm⁻¹, and delays in ps. The channels are `total`
    (σ_X1 + σ_X2), the excitons `X1` and `X2`, and the pigments `site1` and `site2`. `total` is
    not the sum of the pigments: at Δα = 0 it is √2 × `site2`.

    Args:
        V: The coupling between the pigments.
        delta_alpha: The gap Δα between the pigments.
        g: The coupling of each pigment to its vibration.
        omega_vib: The energy ω_vib of a phonon.
        mean_energy: The mean energy E of the excitons.
        kT: The thermal energy.
        max_phonons: The most phonons kept, up to 27.
        dephasing: The rate γ_pd of pure dephasing of each pigment.
        decay: The radiative rate γ.
        pump: The rate P of incoherent pumping of the upper exciton, X1.
        relaxation: The rate Γ_th of damping of the vibration.
        radiative: "uniform" gives every transition the rate γ, as in the paper, and so never
            converges in `max_phonons`. "dipole" weights each by its squared matrix element.

    Example:
        >>> from corrcore import Sensor, Solver
        >>> from corrcore.models import VibronicDimer
        >>> solver = Solver(VibronicDimer(V=92).emitter())
        >>> round(solver.correlation(Sensor(18483.3, 1.1), Sensor(17439.3, 1.1)), 3)
        0.093
    """

    title = "Vibronic dimer"
    units = WAVENUMBERS
    detection = Detection(
        window=(15000, 20000),
        linewidth=rate(
            rate_from_lifetime(4.8),
            "Γ",
            "A narrow filter sees colour well and time badly.",
            span=(0.1, 1000),
        ),
        delays=(20, 1500),
        filters=("F2>G0", "F1>G0", "F1>G1"),
    )
    equation = (
        r"H = E\,M + \tfrac{\Delta E}{2}\sigma_z + \omega_\text{vib} D^\dagger D + "
        r"\tfrac{g}{\sqrt2}(\cos 2\theta\,\sigma_z - \sin 2\theta\,\sigma_x)(D + D^\dagger),"
        r"\qquad \Delta E = \sqrt{\Delta\alpha^2 + 4V^2},\quad \tan 2\theta = 2|V|/\Delta\alpha"
    )
    simplifications = (
        "The dimer holds one excitation at most, so it never emits two photons at once.",
        "One vibration is kept. The other surroundings only dephase and damp, without memory.",
        "The pump is incoherent, and feeds the upper exciton alone.",
        "With uniform decay every vibronic state decays to every ground level at the same rate, "
        "so results depend on the number of phonons kept. Dipole decay converges.",
    )

    V: float = number(
        92.0,
        "V",
        "The link between the two pigments.",
        span=(0, 600),
        label="Electronic coupling",
    )
    delta_alpha: float = number(
        1042.0,
        "Δα",
        "Energy gap between the two pigments.",
        span=(0, 2500),
        label="Site energy gap",
    )
    g: float = number(
        267.1,
        "g",
        "A pigment's pull on its vibration.",
        span=(0, 800),
        label="Vibronic coupling",
    )
    omega_vib: float = number(
        1111.0,
        "ω_vib",
        "Energy of one phonon.",
        span=(200, 2000),
        bounds=(1e-6, math.inf),
        main=False,
        label="Phonon energy",
    )
    mean_energy: float = number(
        18000.0, "E", "Mean energy of the two excitons.", span=(17000, 19000), main=False
    )
    kT: float = number(
        200.0,
        "kT",
        "Thermal energy.",
        span=(0, 1000),
        bounds=_POSITIVE,
        main=False,
        label="Temperature",
    )
    max_phonons: int = number(
        5,
        "L",
        "Most phonons kept in the basis.",
        span=(1, 10),
        bounds=(0, 27),
        whole=True,
        main=False,
        label="Phonons kept",
    )
    dephasing: float = rate(
        rate_from_lifetime(1),
        "γ_pd",
        "Pure dephasing of each pigment.",
        span=(0.05, 500),
        main=False,
    )
    decay: float = rate(
        rate_from_lifetime(500),
        "γ",
        "Radiative decay of each transition.",
        span=(0.001, 1),
        main=False,
    )
    pump: float = rate(
        rate_from_lifetime(600), "P", "Incoherent pumping of the upper exciton.", span=(0.001, 10)
    )
    relaxation: float = rate(
        rate_from_lifetime(4.8),
        "Γ_th",
        "Damping of the vibration.",
        span=(0.05, 100),
        main=False,
        label="Vibrational damping",
        decay=True,
    )
    radiative: str = choice(
        "uniform",
        "Decay",
        "Uniform decay, as in the paper, gives every transition one rate, so each phonon that is "
        "kept adds to the decay. Dipole decay weights them by their strengths.",
        among=("uniform", "dipole"),
        main=False,
        label="Decay",
    )

    def build(self) -> Emitter:
        """Make the emitter, with jumps for dephasing, thermal damping, the pump and the decay.

        Returns:
            A new `Emitter` of 3(max_phonons + 1) states, in the basis {G, X1, X2} ⊗ phonons.

        Example:
            >>> from corrcore.models import VibronicDimer
            >>> VibronicDimer().build()
            <Emitter of 18 states, with channels total, X1, X2, site1, site2>
        """
        phonons = np.eye(self.max_phonons + 1)
        cos, sin = math.cos(self._angle), math.sin(self._angle)
        sites = cos * _X1 - sin * _X2, sin * _X1 + cos * _X2

        def electronic(ket: Array, bra: Array) -> Array:
            return np.kron(np.outer(ket, bra), phonons)

        bright = {"total": _X1 + _X2, "X1": _X1, "X2": _X2, "site1": sites[0], "site2": sites[1]}
        channels = {name: electronic(_G, state) for name, state in bright.items()}
        lower = np.kron(np.eye(3), self._lowering)
        ratio = self.omega_vib / self.kT if self.kT else math.inf
        thermal = math.exp(-ratio) / -math.expm1(-ratio)
        jumps = [
            *(math.sqrt(self.dephasing) * electronic(site, site) for site in sites),
            math.sqrt(self.relaxation * (thermal + 1)) * lower,
            math.sqrt(self.relaxation * thermal) * lower.T,
            math.sqrt(self.pump) * channels["X1"].T,
            *self._radiative_jumps(channels["total"]),
        ]
        top = {"max_phonons": np.diag(np.tile(phonons[-1], 3))}
        return Emitter(self._hamiltonian(), jumps, channels, units=self.units, truncations=top)

    def eigenstates(self) -> Mapping[str, Array]:
        """Return the ground levels G0, G1, … by phonons, and the excited F1, F2, … by energy.

        Returns:
            A mapping from those names to eigenvectors of H, of shape (d,).

        Example:
            >>> from corrcore.models import VibronicDimer
            >>> list(VibronicDimer(max_phonons=1).eigenstates())
            ['G0', 'G1', 'F1', 'F2', 'F3', 'F4']
        """
        ground = np.eye(self.max_phonons + 1, 3 * (self.max_phonons + 1))
        return {f"G{n}": state for n, state in enumerate(ground)} | {
            f"F{n}": state for n, state in enumerate(self._vibronic_states(), start=1)
        }

    def bare_states(self) -> Mapping[str, Array]:
        """Return the ground state and the two excitons, each with any number of phonons.

        Returns:
            A mapping from names to the vectors of the basis, of shape (d,).

        Example:
            >>> from corrcore.models import VibronicDimer
            >>> list(VibronicDimer(max_phonons=1).bare_states())[2:4]
            ['upper exciton', 'upper exciton + 1 phonon']
        """
        electronic, numbers = (
            ("ground", "upper exciton", "lower exciton"),
            range(self.max_phonons + 1),
        )
        names = [with_quanta(state, n, "phonon") for state in electronic for n in numbers]
        return dict(zip(names, np.eye(len(names)), strict=True))

    @property
    def _angle(self) -> float:
        return math.atan2(2 * abs(self.V), self.delta_alpha) / 2

    @property
    def _lowering(self) -> Array:
        return np.diag(np.sqrt(np.arange(1.0, self.max_phonons + 1)), 1)

    def _hamiltonian(self) -> Array:
        splitting, lower = math.hypot(self.delta_alpha, 2 * self.V), self._lowering
        z, x = np.diag(_X1 - _X2), np.outer(_X1, _X2) + np.outer(_X2, _X1)
        excitons = self.mean_energy * np.diag(_X1 + _X2) + splitting / 2 * z
        push = math.cos(2 * self._angle) * z - math.sin(2 * self._angle) * x
        return np.asarray(
            np.kron(excitons, np.eye(len(lower)))
            + np.diag(np.tile(self.omega_vib * np.arange(len(lower)), 3))
            + self.g / math.sqrt(2) * np.kron(push, lower + lower.T)
        )

    def _vibronic_states(self) -> Array:
        """Return the excited eigenvectors by energy, one in each row, in the whole basis."""
        levels = self.max_phonons + 1
        vectors = np.linalg.eigh(self._hamiltonian()[levels:, levels:])[1]
        return np.pad(vectors.T, ((0, 0), (levels, 0)))

    def _radiative_jumps(self, emission: Array) -> Array:
        """Return the jump √rate |G, l⟩⟨F| for each ground level and excited state."""
        levels = self.max_phonons + 1
        ground, excited = np.split(np.eye(3 * levels), [levels])
        amplitudes = np.ones((levels, 2 * levels))
        # With equal rates, any basis of the excited states gives the same L; this one is sparse.
        if self.radiative == "dipole":
            excited = self._vibronic_states()
            amplitudes = abs(ground @ emission @ excited.T)
        jumps = np.einsum("lv,li,vj->lvij", math.sqrt(self.decay) * amplitudes, ground, excited)
        return np.asarray(jumps.reshape(-1, 3 * levels, 3 * levels))
