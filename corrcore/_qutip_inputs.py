"""Conversion of the generators that callers pass. They act on matrices stacked by columns."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from corrcore._checks import dense_operator, square_matrix
from corrcore._limits import MAX_STATES
from corrcore._linear.generators.base import MatrixGenerator
from corrcore._linear.generators.heom import fermionic_error
from corrcore._types import Array, Operator

# A change of the trace that is this much smaller than the rates is their rounding. It allows for
# single precision, in which QuTiP's permutational solver computes them.
_ROUNDED_RATES = 2.5e-7


def restacked(matrix: Any, d: int) -> sparse.csr_array:
    """Return a superoperator for matrices stacked by rows in place of columns, or the reverse."""
    order = np.arange(matrix.shape[0]).reshape(-1, d, d).mT.ravel()
    result = sparse.csr_array(matrix)[order][:, order]
    result.eliminate_zeros()
    return result


def from_liouvillian(superoperator: Operator) -> MatrixGenerator:
    """Return the generator for a superoperator, or for a pair of one and its basis."""
    is_pair = isinstance(superoperator, tuple) and len(superoperator) == 2
    is_pair = is_pair and hasattr(superoperator[1], "shape")
    given, basis = superoperator if is_pair else (superoperator, None)
    matrix = square_matrix("superoperator", given, limit=MAX_STATES**2, is_super=True)
    d = math.isqrt(matrix.shape[0])
    if d**2 != matrix.shape[0]:
        raise ValueError(f"superoperator must have shape (d², d²), but has {matrix.shape}")
    matrix = restacked(matrix, d)
    if basis is not None:
        matrix = _out_of_eigenbasis(matrix, dense_operator("the superoperator's basis", basis, d))
    matrix = _trace_preserving("superoperator", matrix, d)
    skew = abs(matrix - restacked(matrix, d).conj()).max()
    if skew > 1e-12 * abs(matrix).max():
        raise ValueError(f"superoperator must keep ρ Hermitian, but is off by {skew:.3g}")
    return MatrixGenerator(matrix, d, np.zeros(1, int))


def from_heom(heom: Any, d: int) -> sparse.csr_array:
    """Return the matrix of a QuTiP `HEOMSolver`, or a given one, checked and stacked by rows."""
    if isinstance(heom, tuple | list) and any(
        hasattr(x, "full") or hasattr(x, "exponents") for x in heom
    ):
        raise ValueError(
            f"heom must be a QuTiP HEOMSolver or its matrix, but is a {type(heom).__name__} of its "
            "parts: pass HEOMSolver(H, bath, max_depth), where H may be a Liouvillian"
        )
    if hasattr(heom, "ados"):
        if any(exponent.fermionic for exponent in heom.ados.exponents):
            raise fermionic_error()
        states = math.isqrt(heom.rhs.shape[0] // len(heom.ados.labels))
        if states != d:
            raise ValueError(
                f"emission must have the emitter's shape {(states,) * 2}, but has {(d, d)}"
            )
        heom = heom.rhs
    matrix = square_matrix("heom", heom, limit=MAX_STATES**2, is_super=True)
    if matrix.shape[0] % (d * d):
        raise ValueError(
            f"heom must act on a stack of {d} × {d} matrices, as the emission operator is, but has "
            f"shape {matrix.shape}"
        )
    return _trace_preserving("heom", restacked(matrix, d), d)


def _trace_preserving(name: str, matrix: sparse.csr_array, d: int) -> sparse.csr_array:
    """Return the matrix with any rounding of its rates undone, and refuse a true loss of trace."""
    populations = matrix[np.arange(d) * (d + 1)]
    leak, rates = populations.sum(axis=0), abs(populations).sum(axis=0)
    if (abs(leak) > _ROUNDED_RATES * rates + 1e-14 * abs(matrix).max()).any():
        raise ValueError(
            f"{name} must preserve the trace, but changes it at a rate of {abs(leak).max():.3g}; "
            "is it column-stacked?"
        )
    # Each of the rates gives up its share of what is left.
    leak = np.divide(leak, rates, out=np.zeros_like(leak), where=abs(leak) > 1e-14 * rates)
    excess = sparse.coo_array(abs(populations) * leak)
    where = excess.row * (d + 1), excess.col
    return sparse.csr_array(matrix - sparse.csr_array((excess.data, where), matrix.shape))


def _out_of_eigenbasis(matrix: sparse.csr_array, basis: Array) -> sparse.csr_array:
    """Return a superoperator that is written in a `basis` in that of the emitter's operators."""
    d = len(basis)
    if abs(basis.conj().T @ basis - np.eye(d)).max() > 1e-8:
        raise ValueError("the superoperator's basis must be unitary, but is not")
    # QuTiP 5 turns H and c_ops by the inverse of this basis. That is harmless where the basis is
    # its own inverse, and otherwise leaves H diagonal in the basis's square, beyond repair.
    drift, twice = MatrixGenerator(matrix, d, np.zeros(1, int)).drift()[0], basis @ basis
    energy = drift - drift.conj().T
    asked, mistaken = (
        np.linalg.norm(x - np.diag(x.diagonal())) for x in (energy, twice.conj().T @ energy @ twice)
    )
    if mistaken < asked - 1e-9 * np.linalg.norm(energy):
        raise ValueError(
            "the superoperator must be in the basis that comes with it, but its Hamiltonian part "
            "is not: this version of QuTiP turns that part the wrong way. Ask "
            "bloch_redfield_tensor for fock_basis=True"
        )
    turn = sparse.kron(sparse.csr_array(basis), sparse.csr_array(basis.conj()), format="csr")
    turn = turn.toarray() if turn.nnz > d**4 / 8 else turn
    return sparse.csr_array(turn @ matrix @ turn.conj().T)
