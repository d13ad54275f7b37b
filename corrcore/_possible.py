"""The last check on a result: that it is one which light can have."""

import numpy as np

from corrcore._types import Array


def possible(name: str, values: Array, rounding: float, most: float = np.inf) -> Array:
    """Return values between 0 and `most`, and refuse any that lie beyond by more than `rounding`.

    The values have passed their numerical check, so the cause is the emitter's own equation.
    """
    excess = np.maximum(-values, values - most)
    if not (excess <= rounding).all():
        worst = np.ravel(values)[np.argmax(excess)]
        need = "at least 0" if most == np.inf else f"between 0 and {most:g}"
        raise ValueError(
            f"{name} must be {need}, but is {worst:.6g}: the emitter's equation does not keep ρ "
            "positive here. A Bloch–Redfield tensor needs the secular approximation or a weaker "
            "bath, and a HEOM bath a larger max_depth or more exponents"
        )
    return np.asarray(np.clip(values, 0, most))
