"""∫₀^∞ x dt for dx/dt = Gx, which is the linear solve (−G)⁻¹x if every mode decays."""

import numpy as np
from scipy import sparse

from corrcore._linear.arithmetic.maps import Map
from corrcore._linear.arithmetic.rounding import EPSILON, noise
from corrcore._linear.resolvent.lu import LU
from corrcore._types import Array


class TimeIntegral:
    """The integral of the part of a state that decays.

    A stationary state that is dark by the pattern of zeros never gets here. One that is dark by
    interference, such as a subradiant one, makes G singular. It is projected out with the
    resolvent (η − G)⁻¹ at a tiny η, which a `level` changes so that the check can see its effect.

    Attributes:
        is_singular: Whether G has a mode that the rounding of its entries could make stationary.
        slowest: η, below which a rate counts as stationary. It is 0 unless G is singular.
    """

    def __init__(self, generator: Map, level: int = 0) -> None:
        self._generator, self.slowest, size = generator, 0.0, generator.shape[0]
        # Sparse LU keeps to the diagonal pivots, with which small elements keep their digits.
        self._factors, (first, second) = LU(sparse.csr_array(-generator.T)), noise(2, size).real
        response = self._resolve(first, corrections=0)
        change = self._resolve(EPSILON * second * (abs(generator) @ abs(response)), corrections=0)
        self.is_singular = not abs(change).max() < 1e-5 * abs(response).max()
        if self.is_singular:
            self.slowest = 1e-10 * 3**level * (abs(generator).max() or 1)
            shifted = self.slowest * sparse.eye_array(size) - generator.T
            self._factors = LU(sparse.csr_array(shifted))

    def of(self, state: Array, transposed: bool = False) -> Array:
        """Return the integral of a state, or if `transposed` that of an observer."""
        if not self.is_singular:
            return self._resolve(state, transposed)

        # With q = η(η − G)⁻¹, each factor 1 − q removes what is stationary but for a millionth,
        # and the series of (1 − q)⁻⁶ restores the rest.
        def q(vector: Array) -> Array:
            return self.slowest * self._resolve(vector, transposed)

        for _ in range(3):
            state = state - q(state)
        total = q(state + q(6 * state + q(21 * state))) / self.slowest
        for _ in range(2):
            total = total - q(total)
        return np.asarray(total)

    def lasting(self, state: Array, observer: Array) -> float:
        """Return what an observer reads from the state's stationary part, or 0 for rounding."""
        if not self.is_singular:
            return 0.0
        for _ in range(5):
            earlier, state = state, self.slowest * self._resolve(state)
        sensitivity = abs(self.of(observer, True)) @ abs(self._generator) + abs(observer)
        rounding, reading = 100 * EPSILON * sensitivity @ abs(state), abs(observer @ state)
        return float(reading) if reading > max(rounding, abs(observer @ earlier) / 2) else 0.0

    def _resolve(self, source: Array, transposed: bool = False, corrections: int = 2) -> Array:
        """Return (η − G)⁻¹·source, corrected by its residual so that small elements are right."""
        generator = self._generator.T if transposed else self._generator
        solution = self._factors.solve(source[None], transposed)[0]
        for _ in range(corrections):
            residual = source - self.slowest * solution + generator @ solution
            solution = solution + self._factors.solve(residual[None], transposed)[0]
        return np.asarray(solution)
