"""The last probe's click against its delay after all the others: I0, I1 and I2."""

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np

from corrcore._core.evolution import Evolution
from corrcore._core.exponentials import Exponentials
from corrcore._core.extended import rounded
from corrcore._core.hierarchy import Hierarchy, Probe
from corrcore._core.routes import DirectRoute, Route, Routes
from corrcore._core.verify import MARGIN, carefully
from corrcore._limits import CHUNK
from corrcore._types import Array

_CHECKED_DELAYS = 6
_ROUNDING = 4 * np.finfo(float).eps


class Chain(Evolution):
    """Blocks (0,0) → (1,0) → (1,1) of the last probe. The path through (0,1) is its conjugate."""

    def __init__(self, hierarchy: Hierarchy) -> None:
        self.empty = hierarchy.top >> 2
        self.ket_leg = 2 * len(hierarchy.probes) - 2
        self.half = self.empty | 1 << self.ket_leg
        self.full = hierarchy.top
        super().__init__(hierarchy, self.empty, (self.empty, self.half, self.full))

    def origins(self) -> list[tuple[int, Array]]:
        """Where I0, I1 and I2 start, each with the factor that normalises it."""
        chance = self.hierarchy.chance()
        return [(self.full, 1 / chance), (self.half, 2 / chance), (self.empty, 2 / chance)]

    def parts_by_steps(self, times: Array) -> Array:
        """I0, I1 and I2 on a direct route, one row for each time."""
        responses, parts = self.responses(times), []
        for node, factor in self.origins():
            products = responses[node] * self.hierarchy.block(node)
            parts.append(rounded(products @ np.ones((products.shape[-1], 1)))[:, 0].real * factor)
        return np.stack(parts, axis=1)


class Delays:
    """The trace for fixed probes. Times are in radians per unit of frequency."""

    def __init__(self, routes: Routes, probes: Sequence[Probe], rtol: float) -> None:
        self.routes, self.probes, self.rtol = routes, probes, rtol
        self._hierarchy = cache(lambda route: Hierarchy(route, probes))

    @cached_property
    def reversed(self) -> "Delays":
        """The other sign of the delay for two probes. It starts from the same steady blocks."""
        other, own = Delays(self.routes, self.probes[::-1], self.rtol), self._hierarchy

        def shared(route: Route) -> Hierarchy:
            own(route).block(own(route).top)
            return own(route).reversed()

        other._hierarchy = cache(shared)
        return other

    @cached_property
    def closed_form(self) -> Exponentials:
        """By the modal route, and not yet verified."""
        chain = Chain(self._hierarchy(self.routes.modal))
        exponents = [chain.exponents(node) for node in chain.nodes]
        amplitudes = np.zeros((3, sum(map(len, exponents))), complex)
        for row, (node, factor) in zip(amplitudes, chain.origins(), strict=True):
            terms = chain.expansion({node: chain.hierarchy.block(node)})
            found = np.concatenate([parts[chain.full][:, 0] for _, parts in terms])
            row[-len(found) :] = found * factor
        z = np.concatenate(exponents)
        # Rounding must not let a mode grow without bound.
        return Exponentials(np.minimum(z.real, 0) + 1j * z.imag, amplitudes)

    def __call__(self, times: Array) -> Array:
        """I0, I1 and I2 at times ≥ 0, one row for each."""
        times, order = np.unique(times, return_inverse=True)
        parts = self.closed_form(times)
        if len(doubtful := self.doubtful(times, parts.sum(axis=1))):

            def evaluate(route: DirectRoute, points: Array) -> Array:
                chain = Chain(self._hierarchy(route))
                count = 1 + 16 * len(points) * len(self.closed_form.exponents) // CHUNK
                return np.vstack(
                    [chain.parts_by_steps(t) for t in np.array_split(times[points], count)]
                )

            candidates = [self.routes.inverted]
            parts[doubtful] = carefully(evaluate, doubtful, candidates, self.routes, self.rtol)
        return parts[order]

    def doubtful(self, times: Array, totals: Array) -> Array:
        """The indices at which the closed form may have lost too many digits."""
        shortest = 1e-3 / abs(self.closed_form.exponents).max()
        positive = times[times > 0] if times.max() > 0 else np.array([shortest])
        span = Chain(self._hierarchy(self.routes.modal)).mean_for(
            np.r_[positive.min(), positive.max()]
        )
        means = np.unique(np.geomspace(span[0], span[1], _CHECKED_DELAYS))
        means = np.union1d(means, [shortest]) if times.min() <= 0 else means
        rounding = _ROUNDING * self.closed_form.envelope(means).sum(axis=1)
        for route in (self.routes.refined, self.routes.extended):
            measured = abs(self.closed_form.averaged(means) - self._averaged(route, means)).sum(1)
            error = np.interp(times, means, measured + rounding)
            doubtful = np.flatnonzero(~(error <= MARGIN * self.rtol * totals))
            if not len(doubtful):
                break
        return doubtful

    def _averaged(self, route: DirectRoute, means: Array) -> Array:
        chain, parts = Chain(self._hierarchy(route)), []
        for node, factor in chain.origins():
            top = chain.averaged({node: chain.hierarchy.block(node)}, means)[chain.full]
            parts.append(rounded(top)[:, 0].real * factor)
        return np.stack(parts, axis=1)
