"""The modes of a block-triangular system, from the modes of its diagonal blocks."""

from collections.abc import Mapping

import numpy as np

from corrcore._cache import cached
from corrcore._types import Array

# Two exponents count as coinciding within this share of their decay rate. Partial fractions lose
# three digits at that distance, and all of them at none.
_CLOSE = 1e-3
_CIRCLE = 4 * _CLOSE * np.exp(2j * np.pi * (np.arange(6) + 0.25) / 6)


class TriangularModes:
    """Diagonalises dx_k/dt = z_k ∘ x_k + Σ x_j C_jk, where each part k follows those that feed it.

    Exponents of different parts coincide in ordinary use, such as when a filter is exactly as wide
    as a decay rate, and then no eigenvectors exist. So such a mode is replaced by the mean of six
    on a small circle around it. By Cauchy's formula that changes a result by about 1e-12.

    Args:
        exponents: The z of each part. Any leading axes run over separate systems.
        couplings: For each part, the matrix C from each part that feeds it.
    """

    def __init__(
        self, exponents: Mapping[int, Array], couplings: Mapping[int, Mapping[int, Array]]
    ) -> None:
        self.exponents: dict[int, Array] = {}
        self._copies: dict[int, Array] = {}  # of each mode, for the parts that have any split
        self._couplings: dict[int, dict[int, Array]] = {}
        ancestors: dict[int, set[int]] = {}
        for key, own in exponents.items():
            ancestors[key] = set(couplings[key]).union(*(ancestors[x] for x in couplings[key]))
            is_split = np.zeros(own.shape[-1], bool)
            for ancestor in ancestors[key]:
                is_split[_coinciding(self.exponents[ancestor], own)] = True
            if is_split.any():
                self._copies[key] = np.where(is_split, len(_CIRCLE), 1)
                # Each part has its own radius, so that the copies of two parts stay apart.
                offsets = np.concatenate([_CIRCLE if x else [0] for x in is_split])
                own = self.observer(key, own)
                own = own + own.real * offsets * np.sqrt(len(self._copies))
            self.exponents[key] = own
            self._couplings[key] = {
                origin: self.state(key, self.observer(origin, matrix.T).T)
                for origin, matrix in couplings[key].items()
            }

    def state(self, key: int, vector: Array) -> Array:
        """Return a state of one part, shared out among the copies of its modes."""
        copies = self._copies.get(key)
        return vector if copies is None else np.repeat(vector / copies, copies, axis=-1)

    def observer(self, key: int, vector: Array) -> Array:
        """Return an observer of one part, which reads every copy of a mode alike."""
        copies = self._copies.get(key)
        return vector if copies is None else np.repeat(vector, copies, axis=-1)

    def joined(self, key: int, vector: Array) -> Array:
        """Return a state of one part with the copies of each mode added up, undoing `state`."""
        copies = self._copies.get(key)
        return vector if copies is None else np.add.reduceat(vector, copies.cumsum() - copies, -1)

    @cached()
    def eigenvectors(self, origin: int) -> dict[int, Array]:
        """Return what each mode of one part holds in the later parts, by Parlett's recurrence.

        Each later part has a matrix, with a row for each mode of the `origin`.
        """
        own, vectors = self.exponents[origin], dict[int, Array]()
        for key, couplings in self._couplings.items():
            terms = [vectors[x] @ matrix for x, matrix in couplings.items() if x in vectors]
            if origin in couplings:
                terms.append(couplings[origin])
            if terms:
                gaps = own[..., :, None] - self.exponents[key][..., None, :]
                vectors[key] = sum(terms[1:], terms[0]) / gaps
        return vectors


def _coinciding(earlier: Array, later: Array) -> Array:
    """Return the indices of the later exponents that come close to an earlier one."""
    # The real parts are the same in all the systems, and rule out most pairs at once.
    decays, others = (x.real.reshape(-1, x.shape[-1])[0] for x in (later, earlier))
    reach = _CLOSE * abs(decays)
    rows, columns = np.nonzero(abs(others[:, None] - decays) <= reach)
    is_close = abs(earlier[..., rows] - later[..., columns]) <= reach[columns]
    return np.asarray(columns[is_close.any(axis=tuple(range(is_close.ndim - 1)))])
