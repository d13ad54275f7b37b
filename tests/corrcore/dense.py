"""The sensor hierarchy by plain dense algebra, sharing no code with the library."""

from functools import reduce
from itertools import product

import mpmath
import numpy as np
from scipy.linalg import expm

_MP = mpmath.mp.clone()
_MP.dps = 70


class Dense:
    """A block is keyed by its legs (j₁, j'₁, j₂, j'₂, …), and ρ is stacked by columns."""

    number = staticmethod(complex)
    array = staticmethod(np.asarray)
    solve = staticmethod(np.linalg.solve)
    expm = staticmethod(expm)

    def __init__(self, emitter, *sensors):
        self.emitter, self.sensors = emitter, sensors
        self.one = np.eye(emitter.dimension, dtype=int)
        self.trace = self.one.ravel()
        self.liouvillian = self._liouvillian()
        self.legs = []
        for sensor in sensors:
            a = self.array(emitter.channels[sensor.channel or next(iter(emitter.channels))])
            self.legs += [-1j * np.kron(self.one, a), 1j * np.kron(a.conj(), self.one)]
        bordered, unit = self.liouvillian.copy(), np.eye(len(self.trace))[0]
        bordered[0] = self.trace
        self.blocks = {(0,) * len(self.legs): self._solve(bordered, unit)}

    def spectrum(self, m=0):
        return float(self._population(m)) * self.sensors[m].linewidth / (2 * np.pi)

    def correlation(self):
        return self._normalised(self._block((1,) * len(self.legs)))

    def parts(self, tau):
        """I0, I1 and I2."""
        if tau < 0:
            return type(self)(self.emitter, *self.sensors[::-1]).parts(-tau)
        done = (1,) * (len(self.legs) - 2)
        origins = [[(1, 1)], [(1, 0), (0, 1)], [(0, 0)]]
        starts = [{done + legs: self._block(done + legs) for legs in group} for group in origins]
        ends = self._evolved(starts, set(range(len(self.sensors) - 1)), tau)
        return np.array([self._normalised(end[(*done, 1, 1)]) for end in ends])

    def at_times(self, times):
        state = {key: self._block(key) for key in product((0, 1), repeat=len(self.legs))}
        order = np.argsort(times)
        for n in range(1, len(order)):
            [state] = self._evolved([state], set(order[:n]), times[order[n]] - times[order[n - 1]])
        return self._normalised(state[(1,) * len(self.legs)])

    def _liouvillian(self):
        if self.emitter.jumps is None:
            return self.array(self.emitter.liouvillian().toarray())
        drift, gain = -1j * self.array(self.emitter.hamiltonian), 0
        for c in map(self.array, self.emitter.jumps):
            drift, gain = drift - c.conj().T @ c / 2, gain + np.kron(c.conj(), c)
        return np.kron(self.one, drift) + np.kron(drift.conj(), self.one) + gain

    def _shifted(self, key, detected=()):
        shift = sum(
            (j + k) * self.number(s.linewidth) / 2 + 1j * (j - k) * self.number(s.frequency)
            for m, (s, j, k) in enumerate(zip(self.sensors, key[::2], key[1::2], strict=True))
            if m not in detected
        )
        return self.liouvillian - np.eye(len(self.trace), dtype=int) * shift

    def _feeds(self, key):
        return [((*key[:n], 0, *key[n + 1 :]), leg) for n, leg in enumerate(self.legs) if key[n]]

    def _block(self, key):
        if key not in self.blocks:
            source = sum(leg @ self._block(origin) for origin, leg in self._feeds(key))
            self.blocks[key] = self._solve(self._shifted(key), -source)
        return self.blocks[key]

    def _solve(self, matrix, source):
        kept, result = _reached(matrix, source), source * self.number(0)
        if kept.any():
            result[kept] = self.solve(matrix[np.ix_(kept, kept)], source[kept])
        return result

    def _evolved(self, states, detected, time):
        every = product((0, 1), repeat=len(self.legs))
        keys = [key for key in every if all(key[2 * m] and key[2 * m + 1] for m in detected)]
        zero = self.liouvillian * 0
        rows = [{**dict(self._feeds(key)), key: self._shifted(key, detected)} for key in keys]
        matrix = np.block([[row.get(key, zero) for key in keys] for row in rows])
        columns = np.array([np.concatenate([s.get(key, zero[0]) for key in keys]) for s in states])
        kept = _reached(matrix, (columns != 0).any(axis=0))
        time = self.number(time * self.emitter.units.radians)
        columns[:, kept] = columns[:, kept] @ self.expm(matrix[np.ix_(kept, kept)] * time).T
        return [dict(zip(keys, np.split(column, len(keys)), strict=True)) for column in columns]

    def _population(self, m):
        key = tuple(int(n // 2 == m) for n in range(len(self.legs)))
        return (self.trace @ self._block(key)).real

    def _normalised(self, block):
        chance = reduce(lambda x, m: x * self._population(m), range(len(self.sensors)), 1)
        return float((self.trace @ block).real / chance)


class Precise(Dense):
    """The same in 70 digits, for emitters of a few states."""

    number = staticmethod(_MP.mpc)
    array = staticmethod(np.frompyfunc(_MP.mpc, 1, 1))

    @staticmethod
    def solve(matrix, source):
        return np.array(list(_MP.lu_solve(matrix.tolist(), source.tolist())))

    @staticmethod
    def expm(matrix):
        return np.array(_MP.expm(_MP.matrix(matrix.tolist())).tolist())


def _reached(matrix, source):
    """The elements that can be other than zero."""
    links, kept = matrix != 0, source != 0
    while ((more := kept | (links @ kept)) != kept).any():
        kept = more
    return kept
