"""x·exp(Gt) from sums and products alone, so it needs no eigenvectors and keeps small elements."""

import math

import numpy as np

from corrcore._core.extended import Extended, rounded
from corrcore._limits import MAX_EVOLUTION_FLOPS
from corrcore._types import Array, Numbers

_SPARSE_SLOWDOWN = 30  # of one operation in a sparse product, against BLAS
_CALL_FLOPS = 1e6  # what BLAS could do during the overhead of one call
_LARGEST_DENSE = 5000
_ALWAYS_DENSE = 64  # up to here a sparse product costs more in overhead than it saves


def propagate(generator: Numbers, rows: Numbers, times: Array) -> Numbers:
    """Evolve each row for its own time ≥ 0. The generator is sparse.

    A time is a whole number of short steps, taken by repeated squaring or one by one,
    whichever costs less, and a remainder, taken by a Taylor series.
    """
    plain, extended = rounded(generator), isinstance(generator, Extended)
    norm, size = abs(plain).sum(axis=0).max(), plain.shape[0]
    if not norm:
        return rows
    if size <= _ALWAYS_DENSE:
        dense = plain.toarray()
        generator = Extended(dense, generator.low.toarray()) if extended else dense
    step, terms = 2.0 ** (1 - math.frexp(norm)[1]), 40 if extended else 30

    def growth(start: Numbers, time: float | Array) -> Numbers:
        """start·(exp(G·time) − 1), for a time of at most one step."""
        term = change = (start @ generator) * time
        for order in range(2, terms):
            term = (term @ generator) * time / order
            change = change + term
        return change

    counts = np.floor(times / step)
    rows = rows + growth(rows, (times - counts * step)[:, None])
    most = counts.max()
    stepping = terms * (most * _CALL_FLOPS + counts.sum() * 8 * plain.nnz * _SPARSE_SLOWDOWN)
    squaring = 8 * size**2 * (size + len(times)) * math.log2(most + 1) + terms * _CALL_FLOPS
    squaring = squaring if size <= _LARGEST_DENSE else math.inf
    if min(stepping, squaring) * (8 if extended else 1) > MAX_EVOLUTION_FLOPS:
        raise ValueError(
            f"the evolution must finish within minutes, but takes {most:.3g} steps on {size} "
            "elements: use fewer sensors, fewer states or shorter delays"
        )

    if stepping <= squaring:
        for done in range(int(most)):
            due = counts > done
            rows[due] = rows[due] + growth(rows[due], step)
        return rows

    identity = np.eye(size, dtype=plain.dtype)
    change = growth(Extended(identity) if extended else identity, step)
    while True:
        due = counts % 2 == 1
        rows[due] = rows[due] + rows[due] @ change
        counts = counts // 2
        if not counts.any():
            return rows
        change = change @ change + change * 2
