"""An emitter and its pulses as plain matrices, which a property can change before solving."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from corrcore import Emitter, Pulse, PulsedSolver, Solver, Units

GAUSSIAN_REACH = 3.1  # widths from the centre to where a Gaussian pulse is cut


@dataclass(frozen=True)
class Flash:
    """One pulse. Its shape is "gaussian", "square", or "sine" for an envelope of sin²."""

    shape: str
    area: float
    width: float
    start: float = 0.0
    frequency: float = 0.0

    @property
    def stop(self):
        return self.start + self.width * (2 * GAUSSIAN_REACH if self.shape == "gaussian" else 1)

    def envelope(self, time, radians=1.0):
        x = (time - self.start) / self.width
        if self.shape == "gaussian":
            sharpness = 4 * math.log(2)
            profile = (sharpness / math.pi) ** 0.5 * np.exp(-sharpness * (x - GAUSSIAN_REACH) ** 2)
        elif self.shape == "sine":
            profile = 2 * np.sin(math.pi * x) ** 2
        else:
            profile = 1.0
        phase = np.exp(-1j * self.frequency * radians * time)
        return self.area / (self.width * radians) * profile * phase

    def pulse(self, operator, radians):
        if self.shape == "gaussian":
            centre = self.start + GAUSSIAN_REACH * self.width
            return Pulse.gaussian(operator, self.area, self.width, centre, self.frequency)
        if self.shape == "square":
            return Pulse.square(operator, self.area, self.width, self.start, self.frequency)
        return Pulse(operator, lambda time: self.envelope(time, radians), self.start, self.stop)

    def __str__(self):
        return (
            f"{self.shape}(area={self.area:.3g}, width={self.width:.3g}, "
            f"start={self.start:.3g}, frequency={self.frequency:.3g})"
        )


@dataclass(frozen=True, eq=False)
class System:
    """All that a solver is made from. Level 0 is the ground state, as a family draws it."""

    description: str
    hamiltonian: np.ndarray
    jumps: list
    channels: dict
    lowering: np.ndarray  # the operator that a drive, a pump or a pulse acts on
    excitations: np.ndarray | None  # of each level, or None if H and the jumps mix their numbers
    rates: tuple = (1.0,)  # which set the times that are worth asking about
    survives_rounding: bool = False  # whether the last bits of L leave the true answers alone
    as_liouvillian: bool = False
    radians: float = 1.0
    is_pulsed: bool = False
    flashes: tuple = ()
    initial: np.ndarray | None = None

    @property
    def states(self):
        return len(self.hamiltonian)

    def changed(self, note, **fields):
        """Give a copy with other fields, and with a note added to its description."""
        return replace(self, description=f"{self.description}, {note}", **fields)

    def emitter(self):
        """Give a new emitter, so that nothing is factorised yet."""
        units = Units(radians=self.radians)
        if self.as_liouvillian:
            matrix = liouvillian(self.hamiltonian, self.jumps)
            return Emitter.from_liouvillian(matrix, self.channels, units=units)
        return Emitter(self.hamiltonian, self.jumps, self.channels, units=units)

    def solver(self):
        if not self.is_pulsed:
            return Solver(self.emitter(), progress=False)
        pulses = [flash.pulse(self.lowering, self.radians) for flash in self.flashes]
        return PulsedSolver(self.emitter(), pulses, self.initial, progress=False)

    def __str__(self):
        return f"{self.states} states: {self.description}"


def sandwich(left, right):
    """Give the sparse matrix of ρ → left·ρ·right, for ρ stacked by columns."""
    return sparse.kron(sparse.csr_array(right.T), sparse.csr_array(left), format="csr")


def liouvillian(hamiltonian, jumps):
    """Give Lindblad's L, for ρ stacked by columns."""
    one = np.eye(len(hamiltonian))
    drift = -1j * hamiltonian - sum(c.conj().T @ c for c in jumps) / 2
    gain = sum(sandwich(c, c.conj().T) for c in jumps)
    return sandwich(drift, one) + sandwich(one, drift.conj().T) + gain


def mode(levels):
    """Give the lowering operator of a truncated mode."""
    return np.diag(np.sqrt(np.arange(1.0, levels)), 1)


def transition(states, lower, upper):
    """Give |lower⟩⟨upper|."""
    return np.outer(np.eye(states)[lower], np.eye(states)[upper])
