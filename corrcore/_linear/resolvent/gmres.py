"""(z − L)⁻¹ by GMRES, which suits many bodies. The evolution between jumps preconditions it."""

import math
from collections import deque
from collections.abc import Callable

import numpy as np
from scipy.linalg import schur
from scipy.linalg.lapack import ztrsyl
from scipy.sparse.linalg import LinearOperator, gmres

from corrcore._linear.arithmetic.maps import Map
from corrcore._linear.generators.liouvillian import Liouvillian
from corrcore._progress import track
from corrcore._types import Array

Apply = Callable[[Array], Array]

_BASIS_ELEMENTS = 25_000_000  # of the Krylov basis, which then takes 400 MB
_WORST_CONDITION = 1e4  # of eigenvectors that are still worth using


class Stalled(ValueError):
    """GMRES did not converge."""

    def __init__(self, iterations: int) -> None:
        super().__init__(
            f"an emitter too large to factorise must converge within {iterations} iterations, but "
            "this one does not: use fewer states or a broader filter, and see that it has no more "
            "than one steady state"
        )


class NoJumpPreconditioner:
    """The exact inverse of X → zX − KX − XK†, which is z − L without the jumps.

    It takes only products of d × d matrices: in the eigenvectors of K if those are well
    conditioned, and otherwise in its Schur form.
    """

    def __init__(self, liouvillian: Liouvillian) -> None:
        drift, self._offsets = liouvillian.generator.drift()
        self._stack = liouvillian.generator.stack
        # Through the Schur form, since `eig` alone would balance K, and so undo its scaling.
        self._upper, unitary = schur(liouvillian.scaled(drift), "complex")
        self._rates, vectors = np.linalg.eig(self._upper)
        self._basis = unitary @ vectors
        self.is_nearly_normal = np.linalg.cond(self._basis) < _WORST_CONDITION
        self.damping = float(abs(self._rates.real).mean())
        self._basis = self._basis if self.is_nearly_normal else unitary
        self._dual = np.linalg.inv(self._basis)

    def at(self, shift: complex, indices: Array, transposed: bool) -> Apply:
        """Return the inverse at z = `shift`, for states that hold these elements."""
        # An undamped shift could make the inverse singular, and a preconditioner need not be exact.
        shift = complex(shift.real if shift.real > 0 else 1e-3 * self.damping, shift.imag)
        into, out = (self._basis.T, self._dual.T) if transposed else (self._dual, self._basis)
        from_right, to_right, shifts = into.conj().T, out.conj().T, shift - self._offsets
        responses = 1 / (shifts[:, None, None] - self._rates[:, None] - self._rates.conj())

        def inverse(vector: Array) -> Array:
            whole = np.zeros(self._stack, complex)
            whole.reshape(-1)[indices] = vector
            whole = into @ whole @ from_right
            if self.is_nearly_normal:
                whole *= responses
            else:
                self._substitute(whole, shifts, transposed)
            return np.asarray((out @ whole @ to_right).reshape(-1)[indices])

        return inverse

    def _substitute(self, whole: Array, shifts: Array, transposed: bool) -> None:
        """Apply the inverse in place to each layer of a state that is in the Schur basis."""
        # Backwards, the transpose is upper triangular too.
        order = slice(None, None, -1 if transposed else 1)
        upper = np.ascontiguousarray(self._upper.T[order, order] if transposed else self._upper)
        for layer, shift in zip(whole, shifts, strict=True):
            ordered = np.ascontiguousarray(layer[order, order])
            _sylvester(shift * np.eye(len(upper)) - upper, upper, ordered)
            layer[order, order] = ordered


def _sylvester(a: Array, b: Array, x: Array) -> None:
    """Solve AY − YB† = X in place, for upper triangular A and B. Halving lets BLAS do the work."""
    if max(x.shape) <= 24:
        solution, scale, _ = ztrsyl(a, b, x, tranb="C", isgn=-1)
        x[:] = solution / scale
    elif len(a) >= len(b):
        half = len(a) // 2
        _sylvester(a[half:, half:], b, x[half:])
        x[:half] -= a[:half, half:] @ x[half:]
        _sylvester(a[:half, :half], b, x[:half])
    else:  # the adjoint equation has the same form, with the longer side first
        adjoint = -x.conj().T
        _sylvester(b, a, adjoint)
        x[:] = adjoint.conj().T


def iterate(apply: Apply, precondition: Apply, source: Array, tolerance: float, most: int) -> Array:
    """Return x with apply(x) = source to a relative `tolerance`, within `most` iterations."""
    size, scale, steps = len(source), np.linalg.norm(source), track(range(most))
    if not 0 < scale < math.inf:
        return np.asarray(source * scale)
    # Preconditioned on the right, so that the residual that GMRES sees is the true one.
    operator = LinearOperator((size, size), lambda x: apply(precondition(x)), dtype=complex)
    restart, unit = min(most, 150, _BASIS_ELEMENTS // size), source / scale
    options = {"restart": restart, "maxiter": 1, "callback_type": "pr_norm"}
    solution, residual = np.zeros(size, complex), 1.0
    for _ in range(-(-most // restart)):
        goal, report = max(tolerance, 1e-13 * residual), lambda _: next(steps, None)
        solution, failed = gmres(operator, unit, solution, rtol=goal, callback=report, **options)
        before, residual = residual, float(np.linalg.norm(unit - operator @ solution))
        # Rounding can stall it short of a tight tolerance, which the check on the result judges.
        if not failed or 0.3 * before < residual < 1e-9:
            return np.asarray(precondition(solution) * scale)
    raise Stalled(most)


class GMRES:
    """Solves x(z − L) = y at one shift z."""

    corrections = 0  # by the residual, since it iterates to its tolerance anyway

    def __init__(
        self, matrix: Map, shift: complex, preconditioner: Callable[[bool], Apply], most: int
    ) -> None:
        self._matrix, self._shift, self._most = matrix, shift, most
        self._preconditioner, self.entries = preconditioner, 4 * matrix.shape[0]
        # The check on a result repeats nearly the same sources. Starting from their solutions
        # halves the time of a point.
        self._recent = deque[tuple[bool, Array, Array]](maxlen=4)

    def solve(self, rows: Array, transposed: bool, tolerance: float) -> Array:
        """Return x for each row y, to a relative `tolerance`.

        A row within 1e-7 of a multiple of a recent one gets that multiple of its solution,
        whatever the tolerance. Only a correction by the residual then makes it more accurate.
        """
        return np.array([self._solve_row(row, transposed, tolerance) for row in track(rows)])

    def _solve_row(self, row: Array, transposed: bool, tolerance: float) -> Array:
        """Return x for one row y: a multiple of a recent solution, or else a new one."""
        for was_transposed, source, solution in tuple(self._recent):
            factor = np.vdot(source, row) / np.vdot(source, source)
            is_multiple = np.linalg.norm(row - factor * source) < 1e-7 * np.linalg.norm(row)
            if is_multiple and was_transposed == transposed:
                return np.asarray(factor * solution)
        matrix = self._matrix.T if transposed else self._matrix
        shift, inverse = self._shift, self._preconditioner(transposed)
        solution = iterate(lambda x: shift * x - x @ matrix, inverse, row, tolerance, self._most)
        if tolerance < 1e-7:
            self._recent.append((transposed, row.copy(), solution))
        return solution
