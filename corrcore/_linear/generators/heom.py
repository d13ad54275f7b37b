"""The hierarchical equations of motion of a bosonic bath, as a generator.

Layer 0 is ρ, and the others are the auxiliary matrices.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from corrcore._linear.arithmetic.rounding import noise
from corrcore._linear.generators.base import MatrixGenerator
from corrcore._types import Array


def fermionic_error() -> ValueError:
    return ValueError(
        "heom must have only bosonic baths, but one is fermionic: its auxiliary matrices "
        "anticommute with the emitter, which the sensors' equations do not allow for"
    )


def heom_generators(
    matrix: sparse.csr_array, d: int
) -> tuple[MatrixGenerator, MatrixGenerator | None]:
    """Return the generator, and the same without its last tier if it has one."""
    tiers, scales = _tiers_and_scales(matrix, d * d)
    _require_commutators(matrix, d, tiers)
    # Auxiliary matrices span many decades, which would cost the iterative routes their digits.
    scale = np.repeat(scales, d * d)
    matrix = sparse.csr_array(matrix * scale * (1 / scale)[:, None])
    if not tiers.any():
        return _hermitian(matrix, d), None
    kept = np.flatnonzero(np.repeat(tiers < tiers.max(), d * d))
    shallower = _hermitian(matrix[kept][:, kept], d)
    shallower.can_grow = False  # it serves only for a comparison, which any growth would spoil
    return _hermitian(matrix, d), shallower


def _tiers_and_scales(matrix: sparse.csr_array, area: int) -> tuple[Array, Array]:
    """Return each layer's tier, and a scale at which it feeds its parent as much as it is fed."""
    entries, count = matrix.tocoo(), matrix.shape[0] // area
    where = entries.row // area, entries.col // area
    links = sparse.csr_array((abs(entries.data) ** 2, where), (count, count))
    order, parents = breadth_first_order(links, 0, directed=False)
    tiers, powers, children = np.zeros(count, int), np.zeros(count), order[1:]
    if len(children):
        down, up = links[children, parents[children]], links[parents[children], children]
        steps = np.log2(np.divide(down, up, out=np.ones(len(up)), where=down * up > 0)) / 4
        for layer, step in zip(children, steps, strict=True):
            tiers[layer], powers[layer] = tiers[parents[layer]] + 1, powers[parents[layer]] + step
    return tiers, 2.0 ** np.round(powers)


def _require_commutators(matrix: sparse.csr_array, d: int, tiers: Array) -> None:
    """Refuse a fermionic bath.

    In a bosonic one, a deeper layer feeds a shallower one through a commutator, which has no trace.
    """
    traces = sparse.kron(sparse.eye_array(len(tiers)), np.eye(d).reshape(1, -1), format="csr")
    fed = sparse.coo_array(traces @ matrix)
    from_deeper = tiers[fed.col // (d * d)] > tiers[fed.row]
    if (abs(fed.data[from_deeper]) > 1e-10 * abs(matrix).max()).any():
        raise fermionic_error()


def _hermitian(matrix: sparse.csr_array, d: int) -> MatrixGenerator:
    """Return a generator with the matrix's effect on ρ, in a form that ρ → ρ† maps to itself.

    With complex exponents the auxiliary matrices are not Hermitian. Their adjoints obey a second
    hierarchy with the same effect on ρ, so ρ can be fed by half of each.
    """
    area, count = d * d, matrix.shape[0] // d**2
    plain = MatrixGenerator(matrix, d, np.arange(count))
    swap = plain.adjoint_indices(np.arange(matrix.shape[0]))
    adjoint = matrix[swap][:, swap].conj()
    if abs(matrix - adjoint).max() <= 1e-13 * abs(matrix).max():
        return plain
    _require_same_effect(matrix, adjoint, area)
    own, rest = slice(area), slice(area, None)
    rows = [
        [(matrix + adjoint)[own, own] / 2, matrix[own, rest] / 2, adjoint[own, rest] / 2],
        [matrix[rest, own], matrix[rest, rest], None],
        [adjoint[rest, own], None, adjoint[rest, rest]],
    ]
    layers = np.r_[0, count : 2 * count - 1, 1:count]
    return MatrixGenerator(sparse.block_array(rows, format="csr"), d, layers)


def _require_same_effect(matrix: sparse.csr_array, adjoint: sparse.csr_array, area: int) -> None:
    """Refuse a hierarchy whose first few powers act on a random ρ unlike those of its adjoint."""
    one = other = np.r_[noise(area), np.zeros(matrix.shape[0] - area)]
    for _ in range(6):
        one, other = matrix @ one, adjoint @ other
        if abs(one - other)[:area].max() > 1e-9 * abs(one).max():
            raise ValueError(
                "heom must keep ρ Hermitian, but does not: the real and the imaginary part of each "
                "bath's correlation function must be real"
            )
