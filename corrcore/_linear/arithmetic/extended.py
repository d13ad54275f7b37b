"""Complex arrays with about 29 digits, held as the sum of two doubles.

Sums and products recover their own rounding error (Knuth, Dekker). Matrix products cut
their operands into slices so short that BLAS multiplies them exactly (Ozaki).
"""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from corrcore._cache import cached, clear_cache
from corrcore._types import Array, Numbers

# The rounding error in extended precision is at most this fraction of that in doubles.
GAIN = 2.0**-38


class Extended:
    """An array `high` + `low`, with the part of NumPy's interface that the solver uses."""

    __array_ufunc__ = None  # makes `array + extended` call __radd__

    def __init__(self, high: Any, low: Any = None) -> None:
        self.high: Any = high if sparse.issparse(high) else np.asarray(high, dtype=complex)
        self.low = 0 * self.high if low is None else low

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.high.shape)

    @property
    @cached()
    def T(self) -> Extended:
        return Extended(self.high.T, self.low.T)

    @property
    def mT(self) -> Extended:
        return Extended(self.high.mT, self.low.mT)

    def conj(self) -> Extended:
        return Extended(self.high.conj(), self.low.conj())

    def reshape(self, *shape: int) -> Extended:
        return Extended(self.high.reshape(shape), self.low.reshape(shape))

    def __getitem__(self, index: Any) -> Extended:
        return Extended(self.high[index], self.low[index])

    def __setitem__(self, index: Any, value: Numbers) -> None:
        value = _extended(value)
        self.high[index], self.low[index] = value.high, value.low
        clear_cache(self)

    def __add__(self, other: Numbers) -> Extended:
        other = _extended(other)
        total, error = _two_sum(self.high, other.high)
        return Extended(*_two_sum(total, error + (self.low + other.low)))

    __radd__ = __add__

    def __sub__(self, other: Numbers) -> Extended:
        other = _extended(other)
        return self + Extended(-other.high, -other.low)

    def __mul__(self, other: Numbers) -> Extended:
        other = _extended(other)
        real = Extended(*_two_product(self.high, other.high.real))
        imaginary = Extended(*_two_product(1j * self.high, other.high.imag))
        return real + imaginary + Extended(self.high * other.low + self.low * other.high)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Any) -> Extended:
        quotient = Extended(self.high / rounded(divisor))
        return quotient + Extended((self - quotient * divisor).high / rounded(divisor))

    def __matmul__(self, matrix: Numbers) -> Extended:
        if hasattr(matrix, "applied"):  # a map with no matrix
            return NotImplemented
        matrix = _extended(matrix)
        rows = self.reshape(int(np.prod(self.shape[:-1])), self.shape[-1])
        largest = np.abs(rows.high).max(axis=1, keepdims=True, initial=0)
        a1, a2, a3 = _cut(rows.high, largest, matrix.shape[0])
        b1, b2, b3 = matrix._slices()
        rest = a1 @ b3 + a2 @ (b2 + b3) + (a3 + rows.low) @ matrix.high
        product: Extended = Extended(a1 @ b1) + a1 @ b2 + a2 @ b1 + rest
        return product.reshape(*self.shape[:-1], matrix.shape[1])

    @cached()
    def _slices(self) -> tuple[Any, Any, Any]:
        """Return a matrix cut for exact products. This is cached, since L enters many of them."""
        is_sparse = sparse.issparse(self.high)
        values = self.high.data if is_sparse else self.high
        parts: list[Any] = list(_cut(values, np.abs(values).max(initial=0), self.shape[0]))
        if is_sparse:
            pattern = self.high.indices, self.high.indptr
            parts = [type(self.high)((part, *pattern), self.shape) for part in parts]
        return parts[0], parts[1], parts[2] + self.low


def as_numbers(values: Any, is_extended: bool) -> Numbers:
    """Return doubles as they are, or in extended precision."""
    return Extended(values) if is_extended else values


def zeros_like(numbers: Numbers, shape: tuple[int, ...]) -> Numbers:
    """Return complex zeros in the precision of some numbers."""
    return as_numbers(np.zeros(shape, complex), isinstance(numbers, Extended))


def dot(a: Numbers, b: Numbers) -> Numbers:
    """Return Σ a·b over the last axis, which keeps a length of one."""
    return (a * b) @ np.ones((a.shape[-1], 1))


def rounded(numbers: Numbers) -> Any:
    """Return the nearest doubles."""
    return numbers.high if isinstance(numbers, Extended) else numbers


def _extended(numbers: Numbers) -> Extended:
    return numbers if isinstance(numbers, Extended) else Extended(numbers)


def _two_sum(a: Array, b: Array) -> tuple[Array, Array]:
    """Return the rounded sum, and its rounding error."""
    total = a + b
    from_b = total - a
    return total, (a - (total - from_b)) + (b - from_b)


def _halves(a: Array) -> tuple[Array, Array]:
    """Return two parts of each double, of half its bits each, so that their products are exact."""
    scaled = (2.0**27 + 1) * a
    head = scaled - (scaled - a)
    return head, a - head


def _two_product(a: Array, real: Array) -> tuple[Array, Array]:
    """Return the rounded product, and its rounding error."""
    product = a * real
    (a1, a2), (b1, b2) = _halves(a), _halves(real)
    return product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2


def _cut(values: Array, largest: Array, terms: int) -> tuple[Array, Array, Array]:
    """Return two slices whose dot products of length `terms` are exact, and the remainder."""
    bits = (51 - int(terms).bit_length()) // 2
    pivot = np.ldexp(1.5, np.frexp(largest)[1] + 52 - bits) * (1 + 1j)
    first = (values + pivot) - pivot
    rest, pivot = values - first, pivot * 2.0**-bits
    second = (rest + pivot) - pivot
    return first, second, rest - second
