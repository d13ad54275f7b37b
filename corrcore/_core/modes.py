"""The eigendecomposition of one symmetry block."""

from dataclasses import dataclass

import numpy as np

from corrcore._types import Array


@dataclass(frozen=True)
class Modes:
    """L = right · diag(rates) · left, less the block's carrier."""

    rates: Array
    right: Array
    left: Array
    partner: Array  # where each mode goes under ρ → ρ†


def complex_modes(matrix: Array) -> Modes:
    rates, right = np.linalg.eig(matrix)
    return Modes(rates, right, _inverse(right), np.arange(len(rates)))


def hermitian_modes(matrix: Array, swap: Array, steady: Array | None) -> Modes:
    """For a block that ρ → ρ† maps to itself, through the permutation `swap`.

    It is real in the coordinates Re ρ + Im ρ, where factorising is three times faster.
    """
    rates, vectors = np.linalg.eig(matrix.real + matrix.imag[:, swap])
    rates, vectors = rates.astype(complex), vectors.astype(complex)
    stationary = np.argmin(abs(rates))
    if steady is not None and not rates[stationary].imag:
        # Known exactly, and a narrow filter divides by it.
        rates[stationary], vectors[:, stationary] = 0, steady.real + steady.imag

    # LAPACK lists a conjugate pair together, so the real and imaginary parts invert as reals.
    upper = np.flatnonzero(rates.imag > 0)
    lower = upper + 1
    packed = vectors.real.copy()
    packed[:, lower] = vectors[:, upper].imag
    dual = _inverse(packed).astype(complex)
    dual[upper] = (dual[upper] - 1j * dual[lower]) / 2
    dual[lower] = dual[upper].conj()
    partner = np.arange(len(rates))
    partner[upper], partner[lower] = lower, upper

    right = (0.5 + 0.5j) * vectors + (0.5 - 0.5j) * vectors[swap]
    left = (0.5 - 0.5j) * dual + (0.5 + 0.5j) * dual[:, swap]
    return Modes(rates, right, left, partner)


def _inverse(vectors: Array) -> Array:
    try:
        return np.linalg.inv(vectors)
    except np.linalg.LinAlgError:  # a Jordan block: NaN fails every check, so another route runs
        return np.full_like(vectors, np.nan)


def responses(shift: Array, rates: Array) -> Array:
    """1/(shift − rate), with the modes on a new last axis. The shifts share their real part."""
    if shift.size < 8:
        return np.asarray(1 / (shift[..., None] - rates))
    # In real arithmetic, without the overflow guards that slow NumPy's complex division.
    real, imaginary = shift.real.flat[0] - rates.real, rates.imag.copy() - shift.imag[..., None]
    scale = np.square(imaginary)
    scale += real * real
    np.reciprocal(scale, out=scale)
    result = np.empty(scale.shape, complex)
    np.multiply(scale, real, out=result.real)
    np.multiply(scale, imaginary, out=result.imag)
    return result
