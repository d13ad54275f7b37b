"""Ways to repeat a computation with other rounding errors, so that the difference shows them."""

from typing import NamedTuple

import numpy as np

from corrcore._types import Array

EPSILON = float(np.finfo(float).eps)

# A perturbed run multiplies each emission operator by this phase. That cancels from every result,
# but changes the rounding of every product.
PHASE = 0.6 + 0.8j

# Drawn once from a fixed seed, so that a check gives the same verdict each time.
_RANDOM = np.random.default_rng(0).uniform(-2, 2, 10_007)


class Arithmetic(NamedTuple):
    """How a computation rounds: in doubles or with 29 digits, and as given or perturbed.

    In doubles, a perturbed run changes each element of L in its last bits, as another way to
    assemble L would. In extended precision it changes the last bit of the caller's own numbers,
    since a result that depends on that bit says nothing about the emitter that they meant.
    """

    is_extended: bool = False
    is_perturbed: bool = False


DOUBLES = Arithmetic()


def with_rounding_noise(values: Array, *_: Array) -> Array:
    """Return the values, each changed at random by up to two units in its last place."""
    return np.asarray(values * (1 + EPSILON * _random(values.size).reshape(values.shape)))


def noisy_factors(factor: complex, count: int) -> Array:
    """Return copies of a complex factor, each changed at random in the last bits of both parts."""
    return np.asarray(factor + factor * 2 * EPSILON * _random(2 * count).view(complex))


def with_last_bit_changed(entries: Array, rows: Array, columns: Array) -> Array:
    """Return the entries of a complex matrix, with the last bit flipped in those that were rounded.

    Numbers of equal size stay so, which keeps every symmetry. A number that ends in 16 zero bits,
    such as 1.25, is taken as exact. The diagonal is left alone too: it holds the optical
    frequencies, whose last bit would detune the emitter from filters that were set to them.
    """
    bits = np.ascontiguousarray(entries, complex).view(np.int64)
    changed = np.where(bits & 0xFFFF, bits ^ 1, bits).view(complex)
    return np.where(rows == columns, entries, changed)


def _random(count: int) -> Array:
    """Return so many numbers between −2 and 2, the same ones each time."""
    return _RANDOM[:count] if count <= len(_RANDOM) else np.resize(_RANDOM, count)


def noise(*shape: int) -> Array:
    """Return complex random numbers of unit variance, the same ones each time."""
    pairs = np.random.default_rng(0).normal(scale=0.5**0.5, size=(*shape, 2))
    return pairs.view(complex)[..., 0]
