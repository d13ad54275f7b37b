"""The eigendecomposition of L on a sector, and what it costs."""

import math
from dataclasses import dataclass

import numpy as np

from corrcore._cache import cached, is_cached
from corrcore._linear.arithmetic.maps import dense
from corrcore._linear.generators.liouvillian import Liouvillian
from corrcore._linear.generators.symmetry import Sector
from corrcore._linear.resolvent.steady_state import steady_state
from corrcore._types import Array

_LARGEST = 4096  # elements, whose eigenvectors take half a gigabyte


@dataclass(frozen=True)
class Modes:
    """L − i·carrier = right · diag(rates) · left, for column vectors."""

    rates: Array
    right: Array
    left: Array
    adjoint_order: Array  # where each mode goes under ρ → ρ†

    @cached()
    def condition(self) -> float:
        """Return the factor by which these eigenvectors can magnify rounding errors."""
        sizes = np.linalg.norm(self.left, axis=1) * np.linalg.norm(self.right, axis=0)
        return float(np.nan_to_num(sizes.max(initial=1), nan=math.inf))


@cached()
def modes_of(liouvillian: Liouvillian, sector: Sector) -> Modes:
    """Return the modes of a sector, and refuse a generator in which one of them grows.

    They are cached, since a sensor's frequency and linewidth only shift the eigenvalues.
    """
    symmetry, adjoint = liouvillian.symmetry, liouvillian.symmetry.adjoint(sector)
    if not sector.groups:  # the trace, or nothing
        identity = np.eye(sector.size, dtype=complex)
        return Modes(np.zeros(sector.size, complex), identity, identity, np.arange(sector.size))
    if adjoint is not sector and sorted(adjoint.groups) < sorted(sector.groups):
        known, order = modes_of(liouvillian, adjoint), symmetry.adjoint_order(adjoint)
        right, left = known.right[order].conj(), known.left[:, order].conj()
        return Modes(known.rates.conj(), right, left, known.adjoint_order)
    matrix = dense(liouvillian.matrix(sector)).T
    if adjoint is sector:
        state = steady_state(liouvillian) if sector is symmetry.populations else None
        modes = _hermitian_modes(matrix, symmetry.adjoint_order(sector), state)
    else:
        rates, right = np.linalg.eig(matrix)
        modes = Modes(rates, right, _inverse(right), np.arange(len(rates)))
    liouvillian.generator.require_decay(modes.rates, float(abs(matrix).max()))
    return modes


def seconds_for_modes(liouvillian: Liouvillian, sector: Sector) -> float:
    """Return the estimated time of `modes_of`, which is zero if it has the result already."""
    adjoint = liouvillian.symmetry.adjoint(sector)
    if is_cached(modes_of, liouvillian, sector) or is_cached(modes_of, liouvillian, adjoint):
        return 0.0
    if sector.size > _LARGEST:
        return math.inf
    return (sector.size + 500) * sector.size**2 * (1e-9 if adjoint is sector else 2.5e-9)


def _hermitian_modes(matrix: Array, swap: Array, state: Array | None) -> Modes:
    """Return the modes of a sector that ρ → ρ† maps to itself, through the permutation `swap`.

    It is real in the coordinates Re ρ + Im ρ, where factorising is three times faster.
    """
    rates, vectors = np.linalg.eig(matrix.real + matrix.imag[:, swap])
    rates, vectors = rates.astype(complex), vectors.astype(complex)
    stationary = np.argmin(abs(rates))
    if state is not None and not rates[stationary].imag:
        # Use the known steady state and its rate of 0, since a narrow filter magnifies any error.
        rates[stationary], vectors[:, stationary] = 0, state.real + state.imag

    # LAPACK lists a conjugate pair together, so the real and imaginary parts invert as reals.
    upper = np.flatnonzero(rates.imag > 0)
    lower = upper + 1
    packed = vectors.real.copy()
    packed[:, lower] = vectors[:, upper].imag
    dual = _inverse(packed).astype(complex)
    dual[upper] = (dual[upper] - 1j * dual[lower]) / 2
    dual[lower] = dual[upper].conj()
    order = np.arange(len(rates))
    order[upper], order[lower] = lower, upper

    vectors *= 0.5 + 0.5j
    dual *= 0.5 - 0.5j
    right, left = vectors - 1j * vectors[swap], dual + 1j * dual.take(swap, axis=1)
    return Modes(rates, right, left, order)


def _inverse(vectors: Array) -> Array:
    """Return the inverse of a matrix of eigenvectors, or NaN if they are not independent."""
    try:
        return np.linalg.inv(vectors)
    except np.linalg.LinAlgError:  # a Jordan block: NaN fails every check, so another route runs
        return np.full_like(vectors, np.nan)


def responses(shift: Array, rates: Array) -> Array:
    """Return 1/(shift − rate), with the modes on a new last axis. The shifts share a real part."""
    # In real arithmetic this is three times faster than NumPy's complex division.
    real, imaginary = shift.real.flat[0] - rates.real, rates.imag.copy() - shift.imag[..., None]
    squares, result = imaginary * imaginary + real * real, np.empty(imaginary.shape, complex)
    np.divide(real, squares, out=result.real)
    np.divide(imaginary, squares, out=result.imag)
    return result
