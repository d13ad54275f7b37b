"""When a result counts as wrong."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tests.corrcore.invariants.questions import CORRELATIONS, is_plain

TOLERANCE = 5e-7  # a few times the default rtol, since both sides of a comparison may err
ZERO = 1e-12  # a normalised correlation that is zero in truth may be as large as this
SHARE_OF_PEAK = 1e-3  # below which the error of a pulsed curve, or of g¹, counts as absolute


class WrongResult(AssertionError):
    """A result is impossible, or is not what it must be."""


@dataclass(frozen=True)
class Case:
    """An input in one line, and a check that gives the relative error or raises `WrongResult`."""

    description: str
    check: Callable[[], float]


def answer(question, solver):
    return possible(question, question.ask(solver))


def possible(question, values):
    """Give the values back, or raise `WrongResult` if no emitter could give them."""
    if not np.isfinite(values).all():
        raise WrongResult("the result is not finite")
    if question.call in ("coherence", "indistinguishability") and abs(values).max() > 1 + TOLERANCE:
        raise WrongResult(f"impossible: the result reaches {abs(values).max():.10g}")
    rounding = TOLERANCE * floor(question, values) + (ZERO if question.call in CORRELATIONS else 0)
    if question.call != "coherence" and values.min() < -rounding:
        raise WrongResult(f"impossible: the result falls to {values.min():.10g}")
    return values


def floor(question, values):
    """Give the size below which an error counts as absolute. It is zero for most calls."""
    if question.call == "coherence":
        return SHARE_OF_PEAK
    if question.times is None:
        return 0.0
    if question.is_pulsed:
        return SHARE_OF_PEAK * abs(values).max()
    if any(map(is_plain, question.sensors)):  # then g may rise from zero as a power of the delay
        return ZERO / TOLERANCE
    return 0.0


def compare(question, found, expected, *, is_exact=False, whole=None):
    """Give the largest relative error, or raise `WrongResult` if it is past the tolerance.

    An exact value is zero only if it equals 0, but one from the library is if it is below `ZERO`.
    `whole` is the curve that the values were taken from, if they are only a part of it.
    """
    if np.ndim(expected) and np.shape(found) != np.shape(expected):
        raise WrongResult(f"the shape is {np.shape(found)}, not {np.shape(expected)}")
    found, expected = (x.ravel() for x in np.broadcast_arrays(found, expected))
    size = abs(expected) + floor(question, expected if whole is None else whole)
    errors = abs(found - expected) / np.maximum(size, 1e-300)
    if question.call in CORRELATIONS:
        is_zero = abs(expected) <= (0 if is_exact else ZERO)
        errors[is_zero & (abs(found) <= ZERO)] = 0
    worst = errors.argmax()
    if not errors[worst] <= TOLERANCE:
        raise WrongResult(
            f"{found[worst]:.10g} against {expected[worst]:.10g} at point {worst}, "
            f"an error of {errors[worst]:.1e}"
        )
    return float(errors[worst])


def against_exact(system, question, reference):
    """Make a case of a question, and of a function that gives its right answer."""

    def check():
        return compare(question, answer(question, system.solver()), reference(), is_exact=True)

    return Case(f"{system}; {question}", check)


def against_other(system, question, change, other, other_question=None, factor=1):
    """Make a case in which another system's answer is `factor` times this one's."""
    other_question = other_question or question

    def check():
        expected = answer(question, system.solver())
        # The factor is taken out first, so that `ZERO` keeps its meaning in any unit of time.
        found = possible(question, other_question.ask(other.solver()) / factor)
        return compare(question, found, expected)

    return Case(f"{system}; {question}; {change}", check)
