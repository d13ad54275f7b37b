"""(z − L)⁻¹ by GMRES, which suits many bodies. The evolution between jumps preconditions it."""

import math
from collections import deque
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.linalg import schur
from scipy.linalg.lapack import ztrsyl
from scipy.sparse.linalg import LinearOperator, gmres

from corrcore import _progress
from corrcore._linear.generator import Generator
from corrcore._linear.maps import ENTRY_SECONDS, FLOP_SECONDS, Map, seconds_of
from corrcore._types import Array

Apply = Callable[[Array], Array]

USUAL_ITERATIONS = 40
_BASIS_ELEMENTS = 25_000_000
_WORST_CONDITION = 1e4  # of eigenvectors that are still worth using


class Stalled(ValueError):
    def __init__(self, iterations: int) -> None:
        super().__init__(
            f"an emitter too large to factorise must converge within {iterations} iterations, but "
            "this one does not: use fewer states or a broader filter, and see that it has no more "
            "than one steady state"
        )


class NoJumps:
    """The exact inverse of X → zX − KX − XK†, in d × d operations."""

    def __init__(self, generator: Generator) -> None:
        (drift, self._offsets), self._stack = generator.drift(), generator.stack
        self._rates, self._basis = np.linalg.eig(drift)
        self._condition = float(np.linalg.cond(self._basis))
        self.is_nearly_normal = self._condition < _WORST_CONDITION
        self.damping = float(abs(self._rates.real).mean())
        if self.is_nearly_normal:
            self._dual = np.linalg.inv(self._basis)
        else:
            self._upper, self._basis = schur(drift, "complex")
            self._dual = self._basis.conj().T

    def at(self, shift: complex, indices: Array, transposed: bool, tolerance: float = 0) -> Apply:
        """For a solve to a loose `tolerance`, it works in single precision."""
        kind = np.complex64 if 1e-6 * self._condition**2 < min(tolerance, 1e-2) else complex
        shift = complex(shift.real if shift.real > 0 else 1e-3 * self.damping, shift.imag)
        into, out = (self._basis.T, self._dual.T) if transposed else (self._dual, self._basis)
        into, out = into.astype(kind, copy=False), out.astype(kind, copy=False)
        from_right, to_right, shifts = into.conj().T, out.conj().T, shift - self._offsets
        if self.is_nearly_normal:
            responses = 1 / (shifts[:, None, None] - self._rates[:, None] - self._rates.conj())
            responses = responses.astype(kind, copy=False)

        def inverse(vector: Array) -> Array:
            whole = np.zeros(self._stack, kind)
            whole.reshape(-1)[indices] = vector
            whole = into @ whole @ from_right
            if self.is_nearly_normal:
                whole *= responses
            else:
                self._substitute(whole, shifts, transposed)
            return np.asarray((out @ whole @ to_right).reshape(-1)[indices], complex)

        return inverse

    def _substitute(self, whole: Array, shifts: Array, transposed: bool) -> None:
        # Backwards, the transpose is upper triangular too.
        order = slice(None, None, -1 if transposed else 1)
        upper = np.ascontiguousarray(self._upper.T[order, order] if transposed else self._upper)
        for layer, shift in zip(whole, shifts, strict=True):
            ordered = np.ascontiguousarray(layer[order, order])
            _sylvester(shift * np.eye(len(upper)) - upper, upper, ordered)
            layer[order, order] = ordered


def _sylvester(a: Array, b: Array, x: Array) -> None:
    """Solve AY − YB† = X in place, for upper triangular A and B. Halving lets BLAS do the work."""
    rows, columns = x.shape
    if max(rows, columns) <= 24:
        solution, scale, _ = ztrsyl(a, b, x, tranb="C", isgn=-1)
        x[:] = solution / scale
    elif rows >= columns:
        half = rows // 2
        _sylvester(a[half:, half:], b, x[half:])
        x[:half] -= a[:half, half:] @ x[half:]
        _sylvester(a[:half, :half], b, x[:half])
    else:
        half = columns // 2
        _sylvester(a, b[half:, half:], x[:, half:])
        x[:, :half] += x[:, half:] @ b[:half, half:].conj().T
        _sylvester(a, b[:half, :half], x[:, :half])


def iteration_seconds(generator: Generator, matrix: Map) -> float:
    layers, d, _ = generator.stack
    products = 32 * layers * d**3 * FLOP_SECONDS
    return float(2e-4 + products + seconds_of(matrix) + 25 * matrix.shape[0] * ENTRY_SECONDS)


def iterate(apply: Apply, guess: Apply, source: Array, tolerance: float, most: int) -> Array:
    """Solve apply(x) = source, where `guess` is roughly the inverse."""
    size, scale = len(source), np.linalg.norm(source)
    if not 0 < scale < math.inf:
        return np.asarray(source * scale)
    restart = min(most, 150, _BASIS_ELEMENTS // size)
    operator = LinearOperator((size, size), lambda x: apply(guess(x)), dtype=complex)

    def report(residual: float) -> None:
        _progress.reach(math.log(max(residual, tolerance)) / math.log(tolerance))

    with _progress.share(0.9):
        solution, residual = np.zeros(size, complex), source / scale
        for _ in range(-(-most // restart)):
            # Each cycle starts from the true residual, and stops where rounding would stall it.
            left = float(np.linalg.norm(residual))
            step, unfinished = gmres(
                operator,
                residual,
                rtol=min(0.5, max(tolerance / left, 1e-13)),
                restart=restart,
                maxiter=1,
                callback=lambda share, left=left: report(share * left),
                callback_type="pr_norm",
            )
            solution += guess(step)
            if not unfinished:
                return np.asarray(solution * scale)
            residual = source / scale - apply(solution)
            if 0.3 * left < np.linalg.norm(residual) < 1e-9:
                return np.asarray(solution * scale)
    raise Stalled(most)


class Iteration:
    """The inverse at one shift. A source that comes again gets the answer that it had."""

    corrections = 0

    def __init__(
        self, matrix: Map, shift: complex, guess: Callable[[bool, float], Apply], most: int
    ) -> None:
        self._matrix, self._shift, self._guess, self._most = matrix, shift, guess, most
        self._solved = deque[tuple[bool, Array, Array]](maxlen=4)
        self.entries = 4 * matrix.shape[0]

    def __call__(self, rows: Array, transposed: bool, tolerance: float) -> Array:
        solve = partial(self._solve, transposed=transposed, tolerance=tolerance)
        return np.array([solve(row) for row in _progress.each(rows)])

    def _solve(self, row: Array, transposed: bool, tolerance: float) -> Array:
        for way, source, solution in tuple(self._solved):
            factor = np.vdot(source, row) / np.vdot(source, source)
            if way == transposed and np.linalg.norm(row - factor * source) < 1e-7 * np.linalg.norm(
                row
            ):
                return np.asarray(factor * solution)
        matrix = self._matrix.T if transposed else self._matrix
        guess = self._guess(transposed, tolerance)
        solution = iterate(
            lambda x: self._shift * x - x @ matrix, guess, row, tolerance, self._most
        )
        self._solved.append((transposed, row.copy(), solution))
        return solution
