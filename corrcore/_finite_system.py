"""The master equation of an emitter and its sensors together, at a finite coupling."""

from collections.abc import Iterable, Sequence
from functools import reduce

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from corrcore._linear.arithmetic.maps import with_entries
from corrcore._linear.arithmetic.rounding import with_rounding_noise
from corrcore._linear.generators.graphs import components
from corrcore._linear.propagation.taylor import TaylorCurve, TaylorPropagator
from corrcore._progress import track
from corrcore._types import Array, Sparse
from corrcore.errors import PrecisionError

_LOWER = np.array([[0.0, 1.0], [0.0, 0.0]])
_ONE = np.eye(2)

# One sensor's elements, stacked by columns, are ρ00, ρ10, ρ01 and ρ11.
_EXCITATIONS = np.array([0, 1, 1, 2])
_ROTATION = np.array([0, -1j, 1j, 0])
_TRANSPOSE = np.array([0, 2, 1, 3])
_CLICK = np.kron(_LOWER, _LOWER)


class JointSystem:
    """The joint Liouvillian, on the elements that are coupled to the populations.

    Each is divided by ε/unit for every sensor excitation in it, and by the `scale` of its two
    emitter levels. That changes no result, but lifts small elements clear of rounding.
    """

    def __init__(
        self,
        emitter: Sparse,
        scale: Array,
        operators: list[Array],
        widths: list[float],
        epsilon: float,
    ) -> None:
        d, self._count = len(operators[0]), len(operators)
        self._emitter_size, identity = d * d, np.eye(d)
        strengths = [abs(a).max() for a in operators]
        self.units = np.maximum(np.divide(widths, strengths), epsilon).tolist()
        self._ratios = [epsilon / unit for unit in self.units]

        matrix = sparse.kron(sparse.identity(4**self._count), emitter, format="csr")
        for m, (a, width) in enumerate(zip(operators, widths, strict=True)):
            weights = self._ratios[m] ** _EXCITATIONS
            decay: Array = width * (_CLICK - np.diag(_EXCITATIONS) / 2)
            terms = [(decay, sparse.identity(d * d))]
            for s, c in (_LOWER.T, sparse.csr_array(a)), (_LOWER, sparse.csr_array(a.conj().T)):
                terms.append((-1j * epsilon * np.kron(_ONE, s), sparse.kron(identity, c)))
                terms.append((1j * epsilon * np.kron(s.T, _ONE), sparse.kron(c.T, identity)))
            for on_sensor, on_emitter in terms:
                matrix = matrix + self._embed(m, on_sensor * weights / weights[:, None], on_emitter)

        rows, columns = matrix.nonzero()
        labels = components(rows, columns, matrix.shape[0])
        self._kept = np.flatnonzero(np.isin(labels, labels[: d * d : d + 1]))
        sensors, element = divmod(self._kept, d * d)
        self._scales = scale[element // d] * scale[element % d]
        self._matrix = self._scaled(matrix)
        self._states = np.unravel_index(sensors, (4,) * self._count)
        self._is_population = element % (d + 1) == 0
        swapped = np.ravel_multi_index([_TRANSPOSE[s] for s in self._states], (4,) * self._count)
        self._swap = np.searchsorted(self._kept, swapped * d * d + element % d * d + element // d)

    def counter(self, sensors: Iterable[int]) -> Array:
        """Return the row vector that gives ⟨Π n⟩ over these sensors, each divided by (ε/unit)²."""
        counted, row = set(sensors), np.where(self._is_population, self._scales, 0)
        for m, state in enumerate(self._states):
            weights = [0, 0, 0, 1] if m in counted else [1, 0, 0, self._ratios[m] ** 2]
            row *= np.take(weights, state)
        return np.asarray(row)

    def normalisation(self, state: Array) -> float:
        """Return ⟨n₁⟩…⟨n_M⟩, the coincidences that independent photons would give."""
        return float(np.prod([(self.counter([m]) @ state).real for m in range(self._count)]))

    def steady(self, frequencies: Sequence[float]) -> Array:
        """Return the steady state. Tr ρ = 1 replaces the first equation, which the others imply."""
        generator = self._generator(frequencies)
        scale = abs(generator[[0]]).max() or abs(generator).max()
        trace = sparse.csr_array(scale * self.counter([])[None])
        bordered = sparse.vstack([trace, generator[1:]], format="csc")
        source = np.zeros(len(self._kept), complex)
        source[0] = scale
        factors = splu(bordered, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01)
        state = factors.solve(source)
        # The last step solves a matrix that is perturbed in its last bits, and so shows the error.
        for matrix in bordered, bordered, with_entries(bordered, with_rounding_noise):
            step = factors.solve(source - matrix @ state)
            state += step
        joint = self.counter(range(self._count))
        if not abs(joint @ step) <= 1e-6 * (joint @ state).real:
            raise PrecisionError(
                "the sensors' populations must stand above rounding error, but are lost in it; "
                "Solver can resolve fainter light"
            )
        return np.asarray(state)

    def delayed(self, frequencies: Sequence[float], late: Array, times: Array) -> Array:
        """Return g⁽ᴹ⁾ with the sensor that `late` names clicking each time after the others."""
        steady, generator = self.steady(frequencies), self._generator(frequencies)
        # A Hermitian ρ is held by the real numbers Re ρ + Im ρ.
        real = sparse.csr_array((generator.real + generator.imag[:, self._swap]).T)
        propagator, values = TaylorPropagator(real, has_steady_state=True), np.empty(len(times))
        for m in track(np.unique(late), share=1):
            clicked = reduce(self._click, set(range(self._count)) - {m}, steady)
            lasting = (self.counter([]) @ clicked) * steady
            excess = clicked - lasting  # this part dies away
            curve = TaylorCurve(propagator, excess.real + excess.imag, self.counter([m])[:, None])
            values[late == m] = curve(times[late == m])[:, 0] + (self.counter([m]) @ lasting).real
        return np.asarray(values / self.normalisation(steady))

    def _click(self, state: Array, sensor: int) -> Array:
        """Return ςρς†, the joint state that a click of one sensor leaves, not normalised."""
        jump = self._embed(sensor, _CLICK, sparse.identity(self._emitter_size))
        return np.asarray(self._scaled(jump) @ state)

    def _scaled(self, matrix: Sparse) -> Sparse:
        """Return a joint superoperator on the elements that are kept, in their scales."""
        kept = matrix[self._kept][:, self._kept]
        return with_entries(kept, lambda x, i, j: x * (self._scales[j] / self._scales[i]))

    def _generator(self, frequencies: Sequence[float]) -> sparse.csr_array:
        """Return the joint Liouvillian, with the sensors at these frequencies."""
        rotation = sum(w * _ROTATION[s] for w, s in zip(frequencies, self._states, strict=True))
        return sparse.csr_array(self._matrix + sparse.diags(rotation))

    def _embed(self, sensor: int, on_sensor: Array, on_emitter: sparse.sparray) -> sparse.csr_array:
        """Return the joint superoperator that acts so on one sensor and on the emitter."""
        before, after = sparse.identity(4**sensor), sparse.identity(4 ** (self._count - sensor - 1))
        factors = before, sparse.csr_array(on_sensor), after, on_emitter
        return sparse.csr_array(reduce(lambda a, b: sparse.kron(a, b, format="coo"), factors))
