"""The eigendecompositions of symmetry blocks, and what they cost."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from corrcore import _progress
from corrcore._linear.maps import dense
from corrcore._linear.memo import is_known, once
from corrcore._linear.steady import steady
from corrcore._linear.symmetry import Sector, Symmetry
from corrcore._types import Array

_LARGEST = 4096


@dataclass(frozen=True)
class Modes:
    """L = right · diag(rates) · left, less the block's carrier."""

    rates: Array
    right: Array
    left: Array
    partner: Array  # where each mode goes under ρ → ρ†

    @cached_property
    def condition(self) -> float:
        """The factor by which they can magnify rounding errors."""
        sizes = np.linalg.norm(self.left, axis=1) * np.linalg.norm(self.right, axis=0)
        return float(np.nan_to_num(sizes.max(initial=1), nan=math.inf))


@once
def modes_of(symmetry: Symmetry, sector: Sector) -> Modes:
    """Those of each block take the positions of its elements."""
    if len(sector.blocks) != 1:
        return _joined_modes(symmetry, sector)
    mirror = symmetry.mirror(sector)
    if mirror is not sector and min(mirror.blocks) < min(sector.blocks):
        known, order = modes_of(symmetry, mirror), symmetry.swap(mirror)
        right, left = known.right[order].conj(), known.left[:, order].conj()
        return Modes(known.rates.conj(), right, left, known.partner)
    matrix = dense(symmetry.matrix(sector, np.asarray)).T
    with _progress.share(0.9, seconds=seconds_for_modes(symmetry, sector)):
        if mirror is sector:
            state = steady(symmetry) if sector is symmetry.home else None
            modes = _hermitian_modes(matrix, symmetry.swap(sector), state)
        else:
            modes = _complex_modes(matrix)
    if (
        symmetry.generator.can_grow
        and (growth := modes.rates.real.max()) > 1e-7 * abs(matrix).max()
    ):
        shallow = ": is its hierarchy too shallow?" if symmetry.generator.stack[0] > 1 else ""
        raise ValueError(
            f"the emitter must have no negative rate, but a mode grows at {growth:.3g}{shallow}"
        )
    return modes


def seconds_for_modes(symmetry: Symmetry, sector: Sector) -> float:
    """A rough estimate. It is zero for modes that are at hand."""
    mirror = symmetry.mirror(sector)
    if is_known(modes_of, symmetry, sector) or is_known(modes_of, symmetry, mirror):
        return 0.0
    if sector.size > _LARGEST:
        return math.inf
    return (sector.size + 500) * sector.size**2 * (1e-9 if mirror is sector else 2.5e-9)


def _joined_modes(symmetry: Symmetry, sector: Sector) -> Modes:
    rates, partner = np.zeros(sector.size, complex), np.arange(sector.size)
    right, left = np.eye(sector.size, dtype=complex), np.eye(sector.size, dtype=complex)
    for block in _progress.each(sector.blocks):
        part = symmetry.sector(frozenset([block]))
        modes, slots = modes_of(symmetry, part), np.searchsorted(sector.indices, part.indices)
        rates[slots] = modes.rates + 1j * (part.carrier - sector.carrier)
        right[np.ix_(slots, slots)], left[np.ix_(slots, slots)] = modes.right, modes.left
        mirrors = symmetry.mirror(sector).indices, symmetry.mirror(part).indices
        partner[np.searchsorted(*mirrors)] = slots[modes.partner]
    return Modes(rates, right, left, partner)


def _complex_modes(matrix: Array) -> Modes:
    rates, right = np.linalg.eig(matrix)
    return Modes(rates, right, _inverse(right), np.arange(len(rates)))


def _hermitian_modes(matrix: Array, swap: Array, state: Array | None) -> Modes:
    """For a block that ρ → ρ† maps to itself, through the permutation `swap`.

    It is real in the coordinates Re ρ + Im ρ, where factorising is three times faster.
    """
    rates, vectors = np.linalg.eig(matrix.real + matrix.imag[:, swap])
    rates, vectors = rates.astype(complex), vectors.astype(complex)
    stationary = np.argmin(abs(rates))
    if state is not None and not rates[stationary].imag:
        # Known exactly, and a narrow filter divides by it.
        rates[stationary], vectors[:, stationary] = 0, state.real + state.imag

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

    vectors *= 0.5 + 0.5j
    dual *= 0.5 - 0.5j
    right, left = vectors - 1j * vectors[swap], dual + 1j * dual.take(swap, axis=1)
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
