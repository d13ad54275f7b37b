"""Models that are fired again and again, and the simplest of them."""

import math
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from corrcore._types import Array
from corrcore.emitter import Emitter
from corrcore.models.base import Detection, Model
from corrcore.models.parameters import number, rate
from corrcore.pulse import Pulse
from corrcore.units import Units

_LOWER = np.array([[0.0, 1.0], [0.0, 0.0]])


class PulsedModel(Model):
    """The base class of models whose light comes in shots, one every `period`.

    A subclass implements `pulses` as well as `build`, and may implement `initial`. These describe
    one shot. `PulsedSolver.delayed` takes each shot to start afresh, and warns if the period is
    too short for that. `PulsedSolver.clicks` carries the state from one shot to the next.

    Args:
        **values: The parameters that differ from their defaults, by name.

    Attributes:
        period: The time between shots, in the model's unit of time.

    Example:
        >>> from math import inf, pi
        >>> from corrcore import Emitter, Pulse, PulsedSolver, Sensor
        >>> from corrcore.models import PulsedModel
        >>> sigma = [[0, 1], [0, 0]]
        >>> class KickedAtom(PulsedModel):
        ...     period = 15
        ...
        ...     def build(self):
        ...         return Emitter([[0, 0], [0, 0]], [sigma], sigma)
        ...
        ...     def pulses(self):
        ...         return [Pulse.square(sigma, area=pi / 2, length=0.001)]
        >>> model = KickedAtom()
        >>> shot = PulsedSolver(model.emitter(), model.pulses(), model.initial())
        >>> round(shot.photons(Sensor(0, inf)), 2)
        0.5
    """

    period: ClassVar[float]

    @abstractmethod
    def pulses(self) -> Sequence[Pulse]:
        """Return the pulses of one shot. A subclass writes this.

        Returns:
            A sequence of `Pulse`, in the model's units. It may be empty if there is an `initial`.

        Example:
            >>> from corrcore.models import PulsedAtom
            >>> PulsedAtom(length=1).pulses()
            [<Pulse from -3.1 to 3.1>]
        """

    def initial(self) -> ArrayLike | None:
        """Return the state that a shot starts from, for the `initial` of `PulsedSolver`.

        Returns:
            A state vector (d,) or a density matrix (d, d). By default it is None, which stands
            for the steady state with no pulse.

        Example:
            >>> from corrcore.models import PulsedAtom
            >>> class ExcitedAtom(PulsedAtom):
            ...     def initial(self):
            ...         return [0, 1]
            >>> PulsedAtom().initial(), ExcitedAtom().initial()
            (None, [0, 1])
        """
        return None


class PulsedAtom(PulsedModel):
    """An atom under a Gaussian pulse, H = Δ σ†σ + (Ω(t)/2)(σ + σ†), in the laser's frame.

    It decays at the rate 1, which sets the units, and is fired every 12 lifetimes. Its one
    channel, `a`, is σ.

    Args:
        area: ∫Ω dt, in units of π.
        length: The full width in time of Ω(t).
        detuning: The atom's frequency less the laser's, Δ.
        dephasing: The full width γ_φ that pure dephasing adds to the line.

    Example:
        >>> from math import inf
        >>> from corrcore import PulsedSolver, Sensor
        >>> from corrcore.models import PulsedAtom
        >>> shot = PulsedSolver(PulsedAtom().emitter(), PulsedAtom().pulses())  # a π pulse
        >>> round(shot.indistinguishability(Sensor(0, inf)), 3)
        0.972
    """

    title = "Pulsed atom"
    units = Units("γ₀", "1/γ₀")
    period = 12.0
    detection = Detection(
        window=(-10, 10),
        linewidth=rate(2.0, "Γ", "Full width of the filters.", span=(0.3, 30)),
        delays=(30, 54),
    )
    equation = (
        r"H = \Delta\,\sigma^\dagger\sigma + \tfrac{\Omega(t)}{2}(\sigma + \sigma^\dagger),"
        r" \qquad \int \Omega\,dt = A\pi"
    )
    simplifications = (
        "The atom decays at the rate γ₀, and all its light is collected. None of the laser's is.",
        "The pulse is Gaussian, and frequencies are measured from its own.",
    )

    area: float = number(
        1.0, "A", "How far the pulse swings the atom.", span=(0, 4), unit="π", label="Pulse area"
    )
    length: float = number(
        0.1,
        "T",
        "The full width of the pulse's field.",
        span=(0.01, 1.5),
        bounds=(1e-9, math.inf),
        unit="1/γ₀",
        log=True,
        label="Pulse length",
    )
    detuning: float = number(0.0, "Δ", "The atom's frequency less the laser's.", span=(-8, 8))
    dephasing: float = rate(
        0.0, "γ_φ", "Pure dephasing: the width it adds to the line.", span=(0, 5)
    )

    def build(self) -> Emitter:
        """Make the atom without its pulse, with H = Δ σ†σ and the jumps σ and √γ_φ σ†σ.

        Returns:
            A new `Emitter`, in the basis (ground, excited).

        Example:
            >>> from corrcore.models import PulsedAtom
            >>> PulsedAtom().build().radiative_rate()
            1.0
        """
        excited = _LOWER.T @ _LOWER
        jumps = [_LOWER, math.sqrt(self.dephasing) * excited]
        return Emitter(self.detuning * excited, jumps, _LOWER, units=self.units)

    def pulses(self) -> Sequence[Pulse]:
        """Return the Gaussian pulse, centred on t = 0, with ∫Ω dt = π·area.

        Returns:
            A list of one `Pulse`.

        Example:
            >>> from corrcore.models import PulsedAtom
            >>> PulsedAtom(length=0.1).pulses()
            [<Pulse from -0.31 to 0.31>]
        """
        return [Pulse.gaussian(_LOWER, self.area * math.pi, self.length)]

    def eigenstates(self) -> Mapping[str, Array]:
        """Return the levels between pulses, which have the energies 0 and Δ.

        Returns:
            A mapping from "ground" and "excited" to vectors of shape (2,).

        Example:
            >>> from corrcore.models import PulsedAtom
            >>> PulsedAtom().eigenstates()["excited"].tolist()
            [0.0, 1.0]
        """
        return dict(zip(("ground", "excited"), np.eye(2), strict=True))
