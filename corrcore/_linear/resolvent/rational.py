"""The poles of a function that is known only by its values.

This is the AAA algorithm (Nakatsukasa, Sète and Trefethen, SIAM J. Sci. Comput. 40, A1494).
SciPy's has one tolerance for all the samples, by which a tall narrow line hides the broad ones.
"""

import numpy as np
from scipy.linalg import eigvals

from corrcore._types import Array

_MOST_POLES = 150


def poles_through(points: Array, values: Array, allowed: Array) -> Array:
    """Return the poles of the simplest rational function within `allowed` of each value."""
    free, fit = allowed > 0, np.zeros_like(values)  # a value with no tolerance is a failed one
    support: list[int] = []
    while len(support) < min(_MOST_POLES, len(points) // 2):
        errors = np.where(free, np.nan_to_num(abs(values - fit) / allowed, nan=np.inf), 0)
        if errors.max() <= 1:
            break
        support.append(int(np.argmax(errors)))
        free[support[-1]] = False
        cauchy = 1 / (points[free, None] - points[support])
        rows = (values[free, None] - values[support]) * cauchy
        rows /= (allowed[free] * abs(cauchy).max(axis=1))[:, None]
        sizes = np.linalg.norm(rows, axis=0) + np.finfo(float).tiny
        weights = np.linalg.svd(np.linalg.qr(rows / sizes, "r"))[2][-1].conj() / sizes
        fit = values.copy()
        fit[free] = cauchy @ (weights * values[support]) / (cauchy @ weights)
    if len(support) < 2:
        return np.empty(0, complex)
    unit = np.median(abs(points[support])) or 1
    pencil = np.diag(np.r_[0j, points[support] / unit])
    pencil[0, 1:], pencil[1:, 0] = weights / abs(weights).max(), 1
    poles = eigvals(pencil, np.diag(np.r_[0, np.ones(len(support))]))
    return np.asarray(poles[np.isfinite(poles)] * unit)
