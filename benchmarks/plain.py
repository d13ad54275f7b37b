"""The sensor hierarchy by plain SciPy, as a careful user would write it. It checks nothing.

It solves one of each two conjugate blocks, and only on the elements that a source reaches.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import LinearOperator, expm_multiply, gmres, splu

from corrcore import Emitter, Sensor
from corrcore._types import Array

Key = tuple[int, ...]  # the legs j₁, j'₁, j₂, j'₂


class Plain:
    def __init__(self, emitter: Emitter, sensors: Sequence[Sensor], by_lu: bool) -> None:
        assert emitter.hamiltonian is not None and emitter.jumps is not None
        self.d, self.sensors, self.by_lu = emitter.dimension, sensors, by_lu
        self.a, one = sparse.csr_array(emitter.channels["a"]), sparse.eye_array(self.d)
        jumps = [sparse.csr_array(c) for c in emitter.jumps]
        drift = -1j * sparse.csr_array(emitter.hamiltonian) - sum(c.conj().T @ c for c in jumps) / 2
        pairs = [(drift, one), (one, drift.conj()), *((c, c.conj()) for c in jumps)]
        self.matrix = sparse.csr_array(sum(sparse.kron(*pair, format="coo") for pair in pairs))
        self.labels = connected_components(self.matrix != 0, directed=False)[1]
        self.trace = np.eye(self.d).ravel()
        if not by_lu:
            self.rates, self.right = np.linalg.eig(drift.toarray())
            self.left = np.linalg.inv(self.right)
        self.blocks: dict[Key, Array] = {(0, 0, 0, 0): self._steady()}

    def correlation(self) -> float:
        return float(self._block((1, 1, 1, 1)).trace().real / self._chance())

    def delayed(self, reach: float) -> list[float]:
        """g² at ±reach, each by `expm_multiply` on the four blocks of the later sensor."""
        one, ends = sparse.eye_array(self.d), []
        ket, bra = -1j * sparse.kron(self.a, one), 1j * sparse.kron(one, self.a.conj())
        for late in 0, 1:
            legs = (0, 0), (1, 0), (0, 1), (1, 1)
            start = np.ravel([self._block((1, 1, *x) if late else (*x, 1, 1)) for x in legs])
            shifts = (self._shift((0, 0, *x) if late else (*x, 0, 0)) for x in legs)
            a, b, c, d = (self.matrix - z * sparse.eye_array(self.d**2) for z in shifts)
            rows = [
                [a, None, None, None],
                [ket, b, None, None],
                [bra, None, c, None],
                [None, bra, ket, d],
            ]
            kept = self._reached(start.reshape(4, -1))
            generator = sparse.block_array(rows, format="csr")[kept][:, kept]
            start[kept] = expm_multiply(generator * reach, start[kept])
            ends.append(float((start[-(self.d**2) :] @ self.trace).real / self._chance()))
        return ends

    def _reached(self, sources: Array) -> Array:
        return np.flatnonzero([np.isin(self.labels, self.labels[x != 0]) for x in sources])

    def _chance(self) -> complex:
        return complex(self._block((1, 1, 0, 0)).trace() * self._block((0, 0, 1, 1)).trace()).real

    def _shift(self, key: Key) -> complex:
        legs = zip(self.sensors, key[::2], key[1::2], strict=True)
        return complex(
            sum((j + k) * s.linewidth / 2 + 1j * (j - k) * s.frequency for s, j, k in legs)
        )

    def _block(self, key: Key) -> Array:
        if key not in self.blocks:
            if (mirror := (key[1], key[0], key[3], key[2])) in self.blocks:
                return self.blocks[mirror].conj().T
            source = np.zeros((self.d, self.d), complex)
            for n in np.flatnonzero(key):
                below = self._block((*key[:n], 0, *key[n + 1 :]))
                source += 1j * below @ self.a.conj().T if n % 2 else -1j * (self.a @ below)
            shifted = self._shift(key) * sparse.eye_array(self.d**2) - self.matrix
            self.blocks[key] = self._solve(shifted, source.ravel(), self._shift(key))
        return self.blocks[key]

    def _steady(self) -> Array:
        source = self.trace / self.d if not self.by_lu else np.eye(1, self.d**2)[0]
        border = sparse.csr_array(source[:, None]) @ sparse.csr_array(self.trace[None])
        return self._solve(border - self.matrix, source + 0j, 1e-3)

    def _solve(self, matrix: Any, source: Array, shift: complex) -> Array:
        if self.by_lu:
            kept, solution = self._reached(source[None]), np.zeros_like(source)
            matrix, source = sparse.csc_array(matrix[kept][:, kept]), source[kept]
            factors = splu(matrix, "MMD_AT_PLUS_A", 0.01, options={"SymmetricMode": True})
            first = factors.solve(source)
            solution[kept] = first + factors.solve(source - matrix @ first)
            return solution.reshape(self.d, self.d)
        responses = 1 / (shift - self.rates[:, None] - self.rates.conj())

        def no_jumps(x: Array) -> Array:
            x = self.left @ x.reshape(self.d, self.d) @ self.left.conj().T
            return np.ravel(self.right @ (x * responses) @ self.right.conj().T)

        guess = LinearOperator(matrix.shape, no_jumps, dtype=complex)
        solution = gmres(matrix, source, M=guess, rtol=1e-11, restart=100, maxiter=10)[0]
        return np.reshape(solution, (self.d, self.d))
