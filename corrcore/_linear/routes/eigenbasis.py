"""The route through L's eigenvectors, where a solve is a division and a curve has a closed form.

It is the fastest for scans and curves. But eigenvectors lose digits near an exceptional point, and
for a driven or amplified mode, where L is far from normal.
"""

from collections.abc import Iterator

import numpy as np

from corrcore._cache import cached
from corrcore._limits import CHUNK
from corrcore._linear.arithmetic.grids import real_dot, sums_by_shape
from corrcore._linear.arithmetic.maps import apply_map
from corrcore._linear.generators.liouvillian import Liouvillian
from corrcore._linear.generators.symmetry import Sector
from corrcore._linear.propagation.exponentials import Exponentials
from corrcore._linear.resolvent.cross_term import cross_term
from corrcore._linear.resolvent.modes import modes_of, responses
from corrcore._linear.resolvent.steady_state import steady_state
from corrcore._linear.resolvent.triangular import TriangularModes
from corrcore._linear.routes.interface import Route, State, Terms, total
from corrcore._linear.routes.systems import Coupling, Signals, System, at_points, scan_shape_of
from corrcore._types import Array


class EigenbasisRoute(Route):
    """Solves in L's eigenbasis, where a state holds the amplitude of each of its sector's modes."""

    def steady_state(self) -> Array:
        rates = self._rates(self.symmetry.populations)
        return np.asarray(np.arange(len(rates)) == np.argmin(abs(rates)), complex)

    def coupling_map(self, coupling: Coupling) -> tuple[Array, float]:
        return _emission(self.liouvillian, *coupling[:4]), coupling.strength

    def couple_steady_state(self, coupling: Coupling) -> Array:
        # This way a spectrum needs no modes of the populations, which cost the most.
        emission = self.liouvillian.emission(*coupling[:4], False)
        emitted = steady_state(self.liouvillian) @ emission * coupling.strength
        return np.asarray(modes_of(self.liouvillian, coupling.target).left @ emitted)

    def adjoint(self, sector: Sector, state: Array) -> Array:
        swapped = np.take(state, modes_of(self.liouvillian, sector).adjoint_order, axis=-1)
        return np.asarray(np.conjugate(swapped, out=swapped))

    def elements(self, sector: Sector, state: Array) -> Array:
        return np.asarray(state @ modes_of(self.liouvillian, sector).right.T)

    def solve(self, sector: Sector, shift: Array, source: Array, transposed: bool = False) -> Array:
        return np.asarray(source * responses(shift, self._rates(sector)))

    def transfer(
        self, system: System, starts: Terms, observers: Terms, shift: Array, symmetric: bool
    ) -> Array:
        modes, result = self._modes(system, shift.real.flat[0]), np.zeros(shift.shape)
        rest = {key: [modes.state(key, x) for x in starts.get(key, ())] for key in system}
        readers = {key: [modes.observer(key, x) for x in observers.get(key, ())] for key in system}
        # Expand the starts in the modes of the whole system, from the first equation on.
        for origin in system:
            amounts = sums_by_shape(rest[origin])
            if not amounts:
                continue
            seen = list(readers[origin])
            for key, vectors in modes.eigenvectors(origin).items():
                rest[key] += [apply_map(x, vectors, -1) for x in amounts]
                seen += [apply_map(x, vectors.T) for x in sums_by_shape(readers[key])]
            if seen:
                poles = modes.exponents[origin] + shift.real.flat[0]
                result += _sum_over_poles(sums_by_shape(seen), amounts, shift, poles, symmetric)
        return result

    def evolve(self, system: System, state: State, time: float) -> State:
        shape, largest = scan_shape_of(system), max(x.sector.size for x in system.values())
        count = int(np.prod(shape))
        result = {key: np.zeros((count, x.sector.size), complex) for key, x in system.items()}
        parts = min(count, 1 + 16 * count * largest**2 // CHUNK)
        for points in np.array_split(range(count), parts):
            modes = self._modes(at_points(system, points))
            for origin, amounts, vectors in _expansion(modes, state):
                z = modes.exponents[origin]
                if self.longest_mean is None:
                    later = amounts * np.exp(z * time)
                else:
                    later = amounts / (1 - z * min(time, self.longest_mean))
                result[origin][points] += modes.joined(origin, later)
                for key, matrix in vectors.items():
                    result[key][points] += modes.joined(key, _combined(later, matrix))
        return {key: x.reshape(*shape, -1) for key, x in result.items()}

    def curve(self, signals: Signals) -> Exponentials:
        """Return the closed form. The axis of any scan comes first in its arrays."""
        modes, keys = self._modes(signals.system), list(signals.system)
        observer = modes.observer(keys[-1], signals.observer)
        z = _side_by_side(list(modes.exponents.values()))
        scan = np.broadcast_shapes(z.shape[:-1], *(x.shape[:-1] for _, x in signals.starts))
        amplitudes = np.zeros((*scan, len(signals.starts), z.shape[-1]), complex)
        for row, (key, start) in enumerate(signals.starts):
            found = [
                amounts * (vectors[keys[-1]] @ observer if vectors else observer)
                for _, amounts, vectors in _expansion(modes, {key: start})
            ]
            amplitudes[..., row, -sum(x.shape[-1] for x in found) :] = _side_by_side(found)
        orders = np.array([len(keys) - 1 - keys.index(key) for key, _ in signals.starts])
        # Rounding must not let a mode grow without bound.
        return Exponentials(np.minimum(z.real, 0) + 1j * z.imag, amplitudes, orders)

    def mode_numbers(self, system: System) -> Array:
        """Return the mode behind each exponent of a `curve`, counted through all the equations.

        A mode that coincides with another has several exponents.
        """
        modes, sizes = self._modes(system), [x.sector.size for x in system.values()]
        numbers = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
        return np.concatenate([*map(modes.observer, system, numbers)])

    def _rates(self, sector: Sector) -> Array:
        return modes_of(self.liouvillian, sector).rates

    def _modes(self, system: System, damping: float = 0) -> TriangularModes:
        """Return the modes of G − `damping`."""
        exponents, couplings = {}, dict[int, dict[int, Array]]()
        for key, equation in system.items():
            exponents[key] = self._rates(equation.sector) - (equation.shift[..., None] + damping)
            couplings[key] = {}
            for origin, coupling in equation.inputs.items():
                matrix, strength = self.coupling_map(coupling)
                couplings[key][origin] = strength * (matrix.T if coupling.transposed else matrix)
        return TriangularModes(exponents, couplings)


def _expansion(modes: TriangularModes, state: State) -> Iterator[tuple[int, Array, State]]:
    """Yield each equation's key, the amount of its modes in a state, and their eigenvectors."""
    rest = {key: modes.state(key, x) for key, x in state.items()}
    for origin in modes.exponents:
        if origin in rest:
            vectors = modes.eigenvectors(origin)
            for key, matrix in vectors.items():
                rest[key] = rest.get(key, 0) - _combined(rest[origin], matrix)
            yield origin, rest[origin], vectors


def _side_by_side(states: list[Array]) -> Array:
    """Return states joined along their last axis. One with no scan is repeated over the scan."""
    scan = np.broadcast_shapes(*(x.shape[:-1] for x in states))
    return np.concatenate([np.broadcast_to(x, (*scan, x.shape[-1])) for x in states], axis=-1)


def _combined(amounts: Array, vectors: Array) -> Array:
    return np.asarray(amounts[..., None, :] @ vectors)[..., 0, :]


@cached()
def _emission(
    liouvillian: Liouvillian, source: Sector, target: Sector, channel: str, on_bra: bool
) -> Array:
    """Return `Liouvillian.emission` from the modes of one sector to those of another."""
    if on_bra:
        source, target = (liouvillian.symmetry.adjoint(x) for x in (source, target))
        order = np.ix_(*(modes_of(liouvillian, x).adjoint_order for x in (source, target)))
        return np.asarray(_emission(liouvillian, source, target, channel, False)[order].conj())
    matrix = liouvillian.emission(source, target, channel, False, False)
    right, left = modes_of(liouvillian, source).right, modes_of(liouvillian, target).left
    return np.asarray(right.T @ (matrix @ left.T))


def _sum_over_poles(
    lefts: list[Array], rights: list[Array], shift: Array, poles: Array, symmetric: bool
) -> Array:
    """Return Re Σ left · right / (shift − pole), where left and right are sums of terms."""
    terms = [*lefts, *rights]
    if all(term.ndim == 1 for term in terms):  # a spectrum or a cut
        residues = total(lefts) * total(rights)
        parts = np.array_split(shift.ravel(), 1 + 512 * shift.size * len(poles) // CHUNK)
        sums = [(responses(part, poles) @ residues).real for part in parts]
        return np.concatenate(sums).reshape(shift.shape)
    is_map = shift.ndim == 2 and min(shift.shape) > 1
    if is_map and all(term.size <= max(shift.shape) * len(poles) for term in terms):
        return cross_term(lefts, rights, shift, poles, symmetric)
    state = total(rights) * responses(shift, poles)
    return np.asarray(total([real_dot(left, state) for left in lefts]))
