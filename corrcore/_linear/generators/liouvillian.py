"""The matrices that a solve needs on each sector, in coordinates that suit faint light."""

import numpy as np
from scipy import sparse

from corrcore._cache import cached
from corrcore._channels import MOST_KEPT, Field
from corrcore._linear.arithmetic import maps
from corrcore._linear.arithmetic.extended import as_numbers
from corrcore._linear.arithmetic.maps import Map, OperatorProducts, compact, with_entries
from corrcore._linear.arithmetic.rounding import DOUBLES, Arithmetic, with_rounding_noise
from corrcore._linear.generators.symmetry import TRACE, Sector, Symmetry
from corrcore._types import Array


class Liouvillian:
    """L, the emission operators and the trace, on each sector of a `symmetry`.

    They act on x, where ρ_ij = s_i s_j x_ij for the `scale` s. With s_i near √ρ_ii, the elements
    of x are near 1 however small the populations are, so none is lost beside the others. Each s_i
    is a power of two, and so adds no rounding error.

    Each matrix is built when it is first needed and then cached, since no sensor's frequency or
    linewidth changes it.
    """

    def __init__(self, symmetry: Symmetry, scale: Array | None = None) -> None:
        self.symmetry, self.generator = symmetry, symmetry.generator
        self.is_scaled = scale is not None
        self.scale = np.ones(self.generator.dimension) if scale is None else scale

    @cached()
    def element_scales(self, sector: Sector) -> Array:
        """Return s_i s_j for each element of a sector."""
        _, ket, bra = np.unravel_index(sector.indices, self.generator.stack)
        return np.asarray(self.scale[ket] * self.scale[bra])

    @cached()
    def trace(self, sector: Sector) -> Array:
        """Return the vector whose dot product with x is Tr ρ."""
        d, indices = self.generator.dimension, sector.indices
        is_population = (indices % (d + 1) == 0) & (indices < d * d)
        return np.where(is_population, self.element_scales(sector), 0)

    def matrix(self, sector: Sector, arithmetic: Arithmetic = DOUBLES) -> Map:
        """Return L − i·carrier on a sector."""
        return self._matrix(sector, *arithmetic)

    @cached()
    def norm(self, sector: Sector) -> float:
        """Return a bound on a sector's fastest rate or frequency. With no matrix, an estimate."""
        return maps.norm_of(self.matrix(sector))

    @cached(keep=MOST_KEPT)
    def emission(
        self, source: Sector, target: Sector, channel: Field, on_bra: bool, is_extended: bool
    ) -> Map:
        """Return the map from ρ in one sector to −i aρ, or to +i ρa†, in another."""
        operator = -1j * self.scaled(self.symmetry.channels[channel])
        product = self._product(source, target, operator.conj() if on_bra else operator, on_bra)
        return as_numbers(product, is_extended and not isinstance(product, OperatorProducts))

    def scaled(self, operator: Array) -> Array:
        """Return an operator on the emitter's states, as it acts on the ket of x."""
        return np.asarray(operator * (self.scale / self.scale[:, None]))

    @cached()
    def _matrix(self, sector: Sector, is_extended: bool, is_perturbed: bool) -> Map:
        """Return `matrix`, under arguments that are the same however its caller wrote them."""
        if not sector.groups:
            return as_numbers(np.zeros((sector.size, sector.size), complex), is_extended)
        if is_perturbed and not is_extended:
            return with_entries(self.matrix(sector), with_rounding_noise)
        generator = self.generator.with_inputs_perturbed() if is_perturbed else self.generator
        matrix = generator.submatrix(sector.indices, sector.carrier, is_extended)
        if not self.is_scaled:
            return matrix
        # With no matrix, the entries are those of operators on the emitter's states.
        scales = self.scale if isinstance(matrix, OperatorProducts) else self.element_scales(sector)
        return with_entries(matrix, lambda x, i, j: x * (scales[i] / scales[j]))

    def _product(self, source: Sector, target: Sector, operator: Array, on_bra: bool) -> Map:
        """Return the map from x to Ax, or to xAᵀ."""
        d, stack = self.generator.dimension, self.generator.stack
        stride = 1 if on_bra else d
        active = source.indices // stride % d  # the index that the operator changes
        rest = source.indices - active * stride
        if target is TRACE:
            idle = rest // (d // stride) % d
            column = operator[idle, active] * self.scale[idle] ** 2
            return np.where(source.indices < d * d, column, 0)[:, None]
        if max(source.size, target.size) <= maps.LARGEST_DENSE:
            to = target.indices // stride % d
            is_linked = rest[:, None] == target.indices - to * stride
            return np.where(is_linked, operator.T[np.ix_(active, to)], 0)
        if np.count_nonzero(operator, axis=0)[active].sum() > maps.MOST_STORED // 4:
            term = (None, compact(operator.T)) if on_bra else (compact(operator.T), None)
            return OperatorProducts([term], source.indices, target.indices, stack)
        moves = sparse.csr_array(operator.T)[active]
        ends = np.repeat(rest, np.diff(moves.indptr)) + moves.indices * stride
        entries = moves.data, np.searchsorted(target.indices, ends), moves.indptr
        return sparse.csr_array(entries, (source.size, target.size))
