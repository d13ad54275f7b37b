"""start·exp(Gt)·observer as a sum of exponentials, even where G has no basis of eigenvectors.

At an exceptional point eigenvalues coincide, and the signal has terms t^k·exp(zt). Schur's form
splits G into one small block for each cluster of close eigenvalues. By Cauchy's formula, a block's
signal is then a sum of exponentials whose exponents lie on a circle around the cluster.
"""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import lapack, schur

from corrcore._linear.generators.graphs import components
from corrcore._types import Array

# In units of a cluster's decay rate. The circle's error is about its radius to the 32nd power.
_CIRCLE = np.exp(2j * np.pi * (np.arange(32) + 0.25) / 32) / 3


def close_pairs(exponents: Array, closeness: float) -> tuple[Array, Array]:
    """Return the indices of all pairs that differ by at most this share of their decay rate."""
    reach = closeness * abs(exponents.real)
    rows, columns = np.nonzero(abs(exponents[:, None] - exponents) <= reach)
    return rows, columns


def exponentials_by_cluster(
    generator: Array, start: Array, observer: Array, closeness: float
) -> Iterator[tuple[Array, Array]]:
    """Yield the exponents and the amplitudes of each cluster of eigenvalues that are so close."""
    triangle, basis = schur(generator, output="complex")
    start, observer = start @ basis, basis.conj().T @ observer
    labels = components(*close_pairs(triangle.diagonal(), closeness), len(triangle))
    while len(labels):
        is_own = labels == labels[0]
        size, labels = int(is_own.sum()), labels[~is_own]
        if not is_own[:size].all():  # bring the cluster to the top left
            identity = np.eye(len(triangle), dtype=complex)
            triangle, turn, *_ = lapack.ztrsen(is_own, triangle, identity, job="N")
            start, observer = start @ turn, turn.conj().T @ observer
        block, rest = triangle[:size, :size], triangle[size:, size:]
        link = np.zeros((size, len(rest)), complex)
        if len(rest):  # Sylvester's equation gives the change of basis that uncouples the two
            link, scale, _ = lapack.ztrsyl(block, rest, -triangle[:size, size:], isgn=-1)
            link = link / scale
        yield _on_circle(block, start[:size], observer[:size] - link @ observer[size:])
        triangle, start, observer = rest, start[size:] + start[:size] @ link, observer[size:]


def _on_circle(block: Array, start: Array, observer: Array) -> tuple[Array, Array]:
    """Return the exponents and the amplitudes of start·exp(block·t)·observer."""
    centre = block.diagonal().mean()
    if len(block) == 1:
        return np.array([centre]), start * observer
    offsets = abs(centre.real) * _CIRCLE
    resolvents = np.linalg.inv((centre + offsets)[:, None, None] * np.eye(len(block)) - block)
    return centre + offsets, start @ resolvents @ observer * offsets / len(offsets)
