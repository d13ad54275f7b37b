"""Conversion of what callers pass, with errors that name the argument."""

import reprlib
from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse

from corrcore._limits import MAX_POINTS, MAX_STATES, require_within
from corrcore._types import Array, Operator


def frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array


def real_values(name: str, value: Any, limit: int = MAX_POINTS) -> Array:
    """Return a read-only copy of a finite real number or 1-D array."""
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "iuf":
        raise ValueError(f"{name} must be real numbers, but is {reprlib.repr(value)}")
    if array.ndim > 1:
        raise ValueError(f"{name} must be a number or a 1-D array, but has shape {array.shape}")
    require_within(f"the number of points in {name}", array.size, limit)
    _require_finite(name, array)
    return frozen(array.astype(float))


def real_number(name: str, value: Any) -> float:
    array = real_values(name, value)
    if array.ndim:
        raise ValueError(f"{name} must be one number, but has shape {array.shape}")
    return float(array)


def positive_number(name: str, value: Any) -> float:
    number = real_number(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be positive, but is {number:g}")
    return number


def whole_number(name: str, value: Any, least: int, most: int) -> int:
    if not isinstance(value, int | np.integer) or value < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, but is {value!r}")
    require_within(name, int(value), most)
    return int(value)


def interval(start: Any, stop: Any) -> tuple[float, float]:
    low, high = real_number("start", start), real_number("stop", stop)
    if low >= high:
        raise ValueError(f"start must be below stop, but they are {low:g} and {high:g}")
    return low, high


def square_matrix(
    name: str,
    operator: Operator,
    size: int | None = None,
    limit: int = MAX_STATES,
    is_super: bool = False,
) -> Any:
    """Return a finite complex copy: sparse if the operator is, and dense otherwise."""
    operator = _array_of_numbers(name, _without_qutip(name, operator, is_super))
    shape = operator.shape
    if len(shape) != 2 or shape[0] != shape[1] or not shape[0]:
        raise ValueError(f"{name} must be a square matrix, but has shape {shape}")
    if size is not None and shape[0] != size:
        raise ValueError(f"{name} must have the emitter's shape {(size, size)}, but has {shape}")
    require_within(f"the dimension of {name}", shape[0], limit)
    if sparse.issparse(operator):
        matrix = sparse.csr_array(operator, dtype=complex, copy=True)
        _require_finite(name, matrix.data)
        return matrix
    _require_finite(name, operator)
    return operator.astype(complex)


def dense_operator(name: str, operator: Operator, size: int | None = None) -> Array:
    matrix = square_matrix(name, operator, size)
    return frozen(matrix.toarray() if sparse.issparse(matrix) else matrix)


def density_operator(name: str, state: Operator, size: int) -> Array:
    """Return the density matrix of a state vector, or a checked copy of a density matrix."""
    shape = getattr(state, "shape", None) or np.shape(np.array(state, object))
    if shape and shape not in ((size,), (size, 1), (size, size)):
        raise ValueError(
            f"{name} must be a vector of the emitter's {size} states or a {size} × {size} density "
            f"matrix, but has shape {shape}"
        )
    if shape in ((size,), (size, 1)):
        state = state.full() if hasattr(state, "full") else state
        state = state.toarray() if sparse.issparse(state) else state
        vector = square_matrix(name, np.diag(np.ravel(state))).diagonal()
        state = np.outer(vector, vector.conj())
    matrix = dense_operator(name, state, size)
    need = f"{name} must be a unit vector or a density matrix, but"
    if abs(matrix - matrix.conj().T).max() > 1e-9:
        raise ValueError(f"{need} is not Hermitian")
    if abs(matrix.trace() - 1) > 1e-9:
        raise ValueError(f"{need} its populations add up to {matrix.trace().real:.10g}")
    least = np.linalg.eigvalsh(matrix)[0]
    if least < -1e-9:
        raise ValueError(f"{need} has the negative population {least:.3g}")
    return matrix


def tolerance(rtol: float) -> float:
    if not 1e-12 <= real_number("rtol", rtol) <= 1e-2:
        raise ValueError(f"rtol must be between 1e-12 and 0.01, but is {rtol:g}")
    return float(rtol)


def misplaced_superoperator(name: str) -> ValueError:
    return ValueError(
        f"{name} must be an operator, but is a superoperator: give a Liouvillian to "
        "Emitter.from_liouvillian"
    )


def _without_qutip(name: str, operator: Operator, is_super: bool) -> Operator:
    """Return a QuTiP object as SciPy's, and any other as it is. Refuse one that depends on time."""
    if getattr(operator, "isconstant", False):  # QuTiP's types, without importing it
        operator = operator(0)
    if _is_time_dependent(operator):
        raise _time_dependence_error(name, is_super or _holds_superoperator(operator))
    if not hasattr(operator, "full"):
        return operator
    if operator.issuper and not is_super:
        raise misplaced_superoperator(name)
    return operator.to("csr").data_as("csr_matrix")


def _array_of_numbers(name: str, operator: Operator) -> Any:
    """Return an operator as a dense or sparse array of numbers, or refuse it."""
    with suppress(ValueError):  # rows of different lengths
        operator = operator if sparse.issparse(operator) else np.asarray(operator)
        if operator.dtype.kind in "biufc":
            return operator
    raise ValueError(f"{name} must be a matrix of numbers, but is {reprlib.repr(operator)}")


def _time_dependence_error(name: str, is_super: bool) -> ValueError:
    """Return the refusal of an argument that depends on time, with advice that suits it."""
    advice = "give a pulse to PulsedSolver"
    if name == "heom":
        advice = "build the HEOMSolver with no pulse, and give the pulse to PulsedSolver"
    elif is_super:
        # Adding a pulse to a constant tensor would keep the rates of the undriven emitter.
        advice = (
            "use Emitter.from_heom if a bath's rates follow a pulse, as they do in a "
            "time-dependent Bloch–Redfield tensor. The pulse then goes with that emitter"
        )
    return ValueError(
        f"{name} must be constant, but is time-dependent, and so has no steady state: write a "
        f"continuous drive in its rotating frame, or {advice}"
    )


def _holds_superoperator(operator: Operator) -> bool:
    if isinstance(operator, list | tuple):
        return any(map(_holds_superoperator, operator))
    return bool(getattr(operator, "issuper", False))


def _is_time_dependent(operator: Operator) -> bool:
    """Return whether it is a function of time, or a list that holds [operator, coefficient]."""

    def has_coefficient(term: Any) -> bool:
        is_pair = isinstance(term, list | tuple) and len(term) == 2
        return is_pair and [len(getattr(x, "shape", ())) == 2 for x in term] == [True, False]

    if isinstance(operator, list | tuple):
        return any(map(has_coefficient, [operator, *operator]))
    return callable(operator) and not hasattr(operator, "full")


def _require_finite(name: str, array: Array) -> None:
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, but holds NaN or infinity")
