"""The short- and long-delay forms of I1 and I2, which docs/method.md derives.

A and B are the blocks of `delays.py`, K = L − Γ/2 − iω, φ(X) = i Tr(a†X), and N = ⟨n₁⟩…⟨n_M⟩.
"""

from collections.abc import Sequence

import numpy as np

from corrcore._cache import cached
from corrcore._hierarchy.blocks import Hierarchy, workload
from corrcore._hierarchy.delays import LastSensor
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._linear.accuracy.curves import VerifiedCurve
from corrcore._linear.accuracy.poles import poles_of
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.accuracy.tolerance import Tolerance
from corrcore._linear.accuracy.verifier import solve_directly
from corrcore._linear.arithmetic.extended import dot, rounded
from corrcore._linear.routes.interface import Route
from corrcore._linear.routes.systems import Signals
from corrcore._types import Array
from corrcore.errors import PrecisionError


class _Blocks:
    """A and B on one route, their equations, and `phi`, the observer that reads 2φ/N."""

    def __init__(self, route: Route, sensors: Sequence[HierarchySensor]) -> None:
        hierarchy = Hierarchy(route, sensors)
        system, observer, _ = LastSensor.of(hierarchy)
        (a, self.a_equation), (b, self.b_equation), (_, c_equation) = system.items()
        self.a, self.b, self.a_to_b = hierarchy.block(a), hierarchy.block(b), system[b].inputs[a]
        reader = route.couple(observer[hierarchy.top], c_equation.inputs[b].T)
        self.phi = reader * (2 / hierarchy.normalisation())


class DelayLimits:
    """The limits for some sensors, at delays ≥ 0 of the last."""

    def __init__(self, routes: Routes, sensors: Sequence[HierarchySensor]) -> None:
        self._routes, self._sensors, self._width = routes, sensors, sensors[-1].linewidth
        self._tolerance = Tolerance(routes.rtol, floor=1)  # any of them may be zero

    def __call__(self, times: Array) -> Array:
        """Return a row for each time, in the order of the fields of `Asymptotes`."""
        others = self.fast_emitter(times), self.slow_emitter(times), self.long_delay(times)
        return np.stack([*self.short_delay(times), *others], axis=1)

    def short_delay(self, times: Array) -> tuple[Array, Array]:
        """Return I1 ≈ (2τ/N) Re φ(B) and I2 ≈ (τ²/N) Tr(a†a A)."""

        def evaluate(route: Route, points: Array) -> Array:
            x = self._blocks(route)
            states = x.b * (1 / self._width), route.couple(x.a, x.a_to_b) * self._width**-2
            return np.concatenate([rounded(dot(state, x.phi)).real for state in states])[points]

        slope, curvature = solve_directly(self._routes, evaluate, np.arange(2), self._tolerance)
        return slope * self._width * times, curvature * (self._width * times) ** 2 / 2

    def fast_emitter(self, times: Array) -> Array:
        """Return I1 ≈ −(2/N) exp(−Γτ) Re φ((K + Γ)⁻¹B), the filter's ring-down."""

        def evaluate(route: Route, _: Array) -> Array:
            x = self._blocks(route)
            state = route.solve(x.b_equation.sector, x.b_equation.shift - self._width, x.b)
            return np.asarray(rounded(dot(state, x.phi)).real)

        try:
            height = solve_directly(self._routes, evaluate, np.arange(1), self._tolerance)
        except PrecisionError:  # a line exactly as fast as the filter, which is not its regime
            height = np.full(1, np.nan)
        return np.asarray(height * np.exp(-self._width * times))

    def slow_emitter(self, times: Array) -> Array:
        """Return I1 ≈ (2/N) Re b (exp(zτ) − exp(−Γτ))/(z + Γ), for the mode of K of most area."""
        x = self._blocks(self._routes.direct[0])
        rates, amplitudes = poles_of(self._routes, x.b_equation.sector, x.b, x.phi)
        exponents, ring_down = rates - x.b_equation.shift, np.exp(-self._width * times)
        main = np.argmax(abs(amplitudes / exponents))
        # At z = −Γ the fraction is 0/0, and its limit is τ exp(−Γτ).
        gap = exponents[main] + self._width
        if abs(gap) < 1e-8 * self._width:
            return np.asarray(amplitudes[main].real * times * ring_down)
        beat = (np.exp(exponents[main] * times) - ring_down) / gap
        return np.asarray(amplitudes[main] * beat).real

    def long_delay(self, times: Array) -> Array:
        """Return I2 ≈ (2/ΓN) Re φ(K⁻¹ i a exp(Lτ)A), where the filter follows with no lag."""

        def signals_on(route: Route) -> Signals:
            x = self._blocks(route)
            seen = route.solve(x.b_equation.sector, x.b_equation.shift, x.phi, transposed=True)
            observer = route.couple(seen, x.a_to_b.T) / self._width
            return Signals({0: x.a_equation}, [{0: x.a}], {0: observer})

        work = workload(self._routes.symmetry, self._sensors)
        return VerifiedCurve(self._routes, signals_on, work, self._tolerance)(times)[:, 0]

    @cached()
    def _blocks(self, route: Route) -> _Blocks:
        """Return the steady blocks on a route. They are cached, since all the limits use them."""
        return _Blocks(route, self._sensors)
