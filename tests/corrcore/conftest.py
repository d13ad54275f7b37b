import numpy as np
import pytest
from threadpoolctl import threadpool_limits


@pytest.fixture(autouse=True, scope="module")
def one_blas_thread():
    """More threads only slow matrices this small, above all on a busy machine."""
    with threadpool_limits(1):
        yield


@pytest.fixture
def factorisations(monkeypatch):
    """The size of each matrix whose eigenvectors are computed during the test."""
    sizes, eig = [], np.linalg.eig

    def counted(matrix):
        sizes.append(len(matrix))
        return eig(matrix)

    monkeypatch.setattr(np.linalg, "eig", counted)
    return sizes
