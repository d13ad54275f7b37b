"""What a matrix's pattern of zeros says, whatever the size of its other entries."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from corrcore._types import Array, Sparse


def components(rows: Array, columns: Array, size: int) -> Array:
    """Return a label for each of `size` things, shared by those that the pairs link."""
    graph = sparse.csr_array((np.ones(len(rows)), (rows, columns)), (size, size))
    return np.asarray(connected_components(graph, directed=False)[1])


def reachable(matrix: Array | Sparse, starts: Array) -> Array:
    """Return which elements of x can become nonzero under dx/dt = x @ matrix.

    `starts` marks those that are nonzero at first.
    """
    if not sparse.issparse(matrix):
        pattern = matrix != 0
        while True:
            more = starts | starts @ pattern
            if (more == starts).all():
                return starts
            starts = more
    links, size = sparse.csr_array(matrix), len(starts)
    # One more node links to all the starts, so that one search finds everything.
    targets = np.concatenate([links.indices, np.flatnonzero(starts)], dtype=np.int32)
    offsets = np.concatenate([links.indptr, [len(targets)]]).astype(np.int32)
    graph = sparse.csr_array((np.ones(len(targets)), targets, offsets), (size + 1, size + 1))
    found = np.zeros(size + 1, bool)
    found[breadth_first_order(graph, size, return_predecessors=False)] = True
    return found[:size]
