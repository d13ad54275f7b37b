"""The master equation of an emitter and its sensors together, at a finite coupling."""

from collections.abc import Iterable, Sequence
from functools import reduce

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from corrcore._linear.propagation.taylor import TaylorCurve, TaylorPropagator
from corrcore._progress import track
from corrcore._types import Array
from corrcore.errors import PrecisionError

_LOWER = np.array([[0.0, 1.0], [0.0, 0.0]])
_ONE = np.eye(2)

# One sensor's elements, stacked by columns, are ρ00, ρ10, ρ01 and ρ11.
_EXCITATIONS = np.array([0, 1, 1, 2])
_ROTATION = np.array([0, -1j, 1j, 0])
_TRANSPOSE = np.array([0, 2, 1, 3])
_CLICK = np.kron(_LOWER, _LOWER)


class JointSystem:
    """Only the elements that are coupled to the populations are kept.

    Each is divided by ε/unit for every sensor excitation in it. That similarity changes no
    result, but brings elements of order ε⁴ up to where rounding leaves them alone.
    """

    def __init__(
        self, emitter: sparse.csr_array, operators: list[Array], widths: list[float], epsilon: float
    ) -> None:
        d, self._count = len(operators[0]), len(operators)
        self._emitter_size, identity = d * d, np.eye(d)
        self.units = [
            max(w / abs(a).max(), epsilon) for w, a in zip(widths, operators, strict=True)
        ]
        self._ratios = [epsilon / unit for unit in self.units]

        matrix = sparse.kron(sparse.identity(4**self._count), emitter, format="csr")
        for m, (a, width) in enumerate(zip(operators, widths, strict=True)):
            weights = self._ratios[m] ** _EXCITATIONS
            terms = [(width * (_CLICK - np.diag(_EXCITATIONS) / 2), sparse.identity(d * d))]
            for on_sensor, on_emitter in ((_LOWER.T, a), (_LOWER, a.conj().T)):
                left = np.kron(_ONE, on_sensor), sparse.kron(identity, sparse.csr_array(on_emitter))
                right = (
                    np.kron(on_sensor.T, _ONE),
                    sparse.kron(sparse.csr_array(on_emitter.T), identity),
                )
                terms += [(-1j * epsilon * left[0], left[1]), (1j * epsilon * right[0], right[1])]
            for on_sensor, on_emitter in terms:
                matrix = matrix + self._embed(m, on_sensor * weights / weights[:, None], on_emitter)
        matrix = sparse.csr_array(matrix)
        matrix.eliminate_zeros()

        labels = connected_components(abs(matrix), directed=False)[1]
        self._kept = np.flatnonzero(np.isin(labels, labels[: d * d : d + 1]))
        self._matrix = matrix[self._kept][:, self._kept]
        sensors, element = divmod(self._kept, d * d)
        self._states = np.unravel_index(sensors, (4,) * self._count)
        self._is_population = element % (d + 1) == 0
        swapped = np.ravel_multi_index([_TRANSPOSE[s] for s in self._states], (4,) * self._count)
        self._swap = np.searchsorted(self._kept, swapped * d * d + element % d * d + element // d)

    def counter(self, sensors: Iterable[int]) -> Array:
        """Return the row vector that gives ⟨Π n⟩ over these sensors, each divided by (ε/unit)²."""
        counted, row = set(sensors), self._is_population.astype(float)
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
        for _ in range(2):
            step = factors.solve(source - bordered @ state)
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
            excess = clicked - (self.counter([]) @ clicked) * steady  # this part dies away
            curve = TaylorCurve(propagator, excess.real + excess.imag, self.counter([m])[:, None])
            values[late == m] = curve(times[late == m])[:, 0]
        background = np.array([self._background(steady, m) for m in range(self._count)])
        return np.asarray((values + background[late]) / self.normalisation(steady))

    def _background(self, steady: Array, late: int) -> float:
        others = set(range(self._count)) - {late}
        return float(((self.counter(others) @ steady) * (self.counter([late]) @ steady)).real)

    def _click(self, state: Array, sensor: int) -> Array:
        jump = self._embed(sensor, _CLICK, sparse.identity(self._emitter_size))
        return np.asarray(jump[self._kept][:, self._kept] @ state)

    def _generator(self, frequencies: Sequence[float]) -> sparse.csr_array:
        rotation = sum(w * _ROTATION[s] for w, s in zip(frequencies, self._states, strict=True))
        return sparse.csr_array(self._matrix + sparse.diags(rotation))

    def _embed(self, sensor: int, on_sensor: Array, on_emitter: sparse.sparray) -> sparse.csr_array:
        before, after = sparse.identity(4**sensor), sparse.identity(4 ** (self._count - sensor - 1))
        factors = before, sparse.csr_array(on_sensor), after, on_emitter
        return sparse.csr_array(reduce(lambda a, b: sparse.kron(a, b, format="coo"), factors))
