"""The route through L's eigenvectors, where a solve is a division and a curve has a closed form.

It is the fastest for scans and curves. But eigenvectors lose digits near an exceptional point, and
for a driven or amplified mode, where L is far from normal.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from corrcore._cache import cached
from corrcore._channels import MOST_KEPT, Field
from corrcore._limits import CHUNK
from corrcore._linear.arithmetic.grids import GridVectors, real_dot, sums_by_shape
from corrcore._linear.arithmetic.maps import apply_map, dense
from corrcore._linear.generators.liouvillian import Liouvillian
from corrcore._linear.generators.symmetry import Sector
from corrcore._linear.propagation.exponentials import Exponentials
from corrcore._linear.resolvent.cross_term import Block, cross_term
from corrcore._linear.resolvent.modes import modes_of, responses
from corrcore._linear.resolvent.steady_state import steady_state
from corrcore._linear.resolvent.triangular import TriangularModes
from corrcore._linear.routes.interface import Route, State, Terms, total
from corrcore._linear.routes.stages import with_stages_apart
from corrcore._linear.routes.system_matrix import SystemMatrix
from corrcore._linear.routes.systems import (
    Coupling,
    Signals,
    System,
    at_points,
    has_stages,
    scan_shape_of,
)
from corrcore._progress import track
from corrcore._types import Array


class EigenbasisRoute(Route):
    """Solves in L's eigenbasis, where a state holds the amplitude of each of its sector's modes."""

    def steady_state(self) -> Array:
        rates = self._rates(self.symmetry.populations)
        return np.asarray(np.arange(len(rates)) == np.argmin(abs(rates)), complex)

    def emission_map(self, coupling: Coupling) -> tuple[Array, float]:
        source, target, channel, on_bra, strength, _ = coupling
        assert channel is not None
        return _emission(self.liouvillian, source, target, channel, on_bra), strength

    def couple_steady_state(self, coupling: Coupling) -> Array:
        # This way a spectrum needs no modes of the populations, which cost the most.
        source, target, channel, on_bra, strength, _ = coupling
        assert channel is not None
        emission = self.liouvillian.emission(source, target, channel, on_bra, False)
        emitted = steady_state(self.liouvillian) @ emission * strength
        return np.asarray(modes_of(self.liouvillian, target).left @ emitted)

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
        if has_stages(system):
            return self._transfer_by_substitution(system, starts, observers, shift, symmetric)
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
        count, variants = int(np.prod(shape)), with_stages_apart(system)
        result = {key: np.zeros((count, x.sector.size), complex) for key, x in system.items()}
        parts = np.array_split(range(count), min(count, 1 + 16 * count * largest**2 // CHUNK))
        for variant, points in product(variants, parts):
            modes = self._modes(at_points(variant, points))
            for origin, amounts, vectors in _expansion(modes, state):
                z = modes.exponents[origin]
                if self.longest_mean is None:
                    later = amounts * np.exp(z * time)
                else:
                    later = amounts / (1 - z * min(time, self.longest_mean))
                result[origin][points] += modes.joined(origin, later)
                for key, matrix in vectors.items():
                    result[key][points] += modes.joined(key, _combined(later, matrix))
        return {key: x.reshape(*shape, -1) / len(variants) for key, x in result.items()}

    def curve(self, signals: Signals) -> Exponentials:
        """Return the closed form. The axis of any scan comes first in its arrays."""
        return self.curve_and_modes(signals)[0]

    def curve_and_modes(self, signals: Signals) -> tuple[Exponentials, Array]:
        """Return the `curve`, and the mode behind each exponent, counted through all the equations.

        A mode that coincides with another has several exponents.
        """
        variants = with_stages_apart(signals.system)
        found = [self._exponentials(signals._replace(system=x)) for x in variants]
        z, amplitudes, numbers = (np.concatenate(x, axis=-1) for x in zip(*found, strict=True))
        if len(variants) > 1:  # the first equation's exponents are the same in all of them
            is_first = numbers < next(iter(signals.system.values())).sector.size
            shared = amplitudes[..., is_first].reshape(*amplitudes.shape[:-1], len(variants), -1)
            amplitudes[..., : shared.shape[-1]] = shared.sum(axis=-2)
            is_first[: shared.shape[-1]] = False
            z, amplitudes, numbers = (x[..., ~is_first] for x in (z, amplitudes, numbers))
            amplitudes /= len(variants)
        # Rounding must not let a mode grow without bound.
        z = np.minimum(z.real, 0) + 1j * z.imag
        return Exponentials(z, amplitudes, signals.orders()), numbers

    def _exponentials(self, signals: Signals) -> tuple[Array, Array, Array]:
        """Return some signals' exponents, a row of amplitudes for each, and the modes' numbers."""
        modes, sizes = self._modes(signals.system), [x.sector.size for x in signals.system.values()]
        z = _side_by_side(list(modes.exponents.values()))
        starts = (x.shape[:-1] for start in signals.starts for x in start.values())
        scan = np.broadcast_shapes(z.shape[:-1], *starts)
        amplitudes = np.zeros((*scan, len(signals.starts), z.shape[-1]), complex)
        observers = {key: modes.observer(key, x) for key, x in signals.observer.items()}
        numbers, first, place = [], 0, 0
        expansions = [{x[0]: x[1] for x in _expansion(modes, start)} for start in signals.starts]
        for key, size in zip(signals.system, sizes, strict=True):
            numbers.append(modes.observer(key, np.arange(first, first + size)))
            own, vectors = slice(place, place + len(numbers[-1])), modes.eigenvectors(key)
            seen = sum(vectors[x] @ observers[x] for x in observers if x in vectors)
            seen = seen + observers.get(key, 0)
            for row, amounts in enumerate(expansions):
                if key in amounts:
                    amplitudes[..., row, own] = amounts[key] * seen
            first, place = first + size, own.stop
        return z, amplitudes, np.concatenate(numbers)

    def _transfer_by_substitution(
        self, system: System, starts: Terms, observers: Terms, shift: Array, symmetric: bool
    ) -> Array:
        """Return `transfer` by solving one equation after the other at every point.

        The stages of a filter can have the very same poles, so their modes don't separate.
        """
        couplings = [x for equation in system.values() for x in equation.inputs.values()]
        if _is_map(shift) and all(x.channel is None for x in couplings):
            blocks = {
                key: Block(
                    observers.get(key, ()),
                    starts.get(key, ()),
                    self._rates(sector) - own,
                    {origin: x.strength for origin, x in inputs.items()},
                )
                for key, (sector, own, inputs, _) in system.items()
            }
            if all(_has_one_axis([*x.lefts, *x.rights], shift, x.rates) for x in blocks.values()):
                return cross_term(blocks, shift, symmetric)
        matrix, result = SystemMatrix(self, system), np.zeros(shift.shape)
        sources, readers = (
            GridVectors.of(x, matrix.places, shift.shape) for x in (starts, observers)
        )
        points = np.flatnonzero(np.tri(len(shift)).T) if symmetric else np.arange(shift.size)
        for some in track(np.array_split(points, 1 + 64 * len(points) * matrix.size // CHUNK)):
            state = self.solve_system(system, matrix.unpacked(sources.at(some)), shift.flat[some])
            read = matrix.unpacked(readers.at(some))
            result.flat[some] = total([real_dot(read[key], x) for key, x in state.items()])
        return result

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
                couplings[key][origin] = strength * dense(
                    matrix.T if coupling.transposed else matrix
                )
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


@cached(keep=MOST_KEPT)
def _emission(
    liouvillian: Liouvillian, source: Sector, target: Sector, channel: Field, on_bra: bool
) -> Array:
    """Return `Liouvillian.emission` from the modes of one sector to those of another."""
    if on_bra:
        source, target = (liouvillian.symmetry.adjoint(x) for x in (source, target))
        order = np.ix_(*(modes_of(liouvillian, x).adjoint_order for x in (source, target)))
        return np.asarray(_emission(liouvillian, source, target, channel, False)[order].conj())
    matrix = liouvillian.emission(source, target, channel, False, False)
    right, left = modes_of(liouvillian, source).right, modes_of(liouvillian, target).left
    return np.asarray(right.T @ (matrix @ left.T))


def _is_map(shift: Array) -> bool:
    """Return whether a grid of shifts has several rows and several columns."""
    return shift.ndim == 2 and min(shift.shape) > 1


def _has_one_axis(terms: list[Array], shift: Array, rates: Array) -> bool:
    """Return whether each of some vectors on a map depends only on the row, or on the column."""
    return all(term.size <= max(shift.shape) * len(rates) for term in terms)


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
    if _is_map(shift) and _has_one_axis(terms, shift, poles):
        return cross_term({0: Block(lefts, rights, poles, {})}, shift, symmetric)
    state = total(rights) * responses(shift, poles)
    return np.asarray(total([real_dot(left, state) for left in lefts]))
