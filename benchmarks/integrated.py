"""Peers for any generator, as a careful user would write them in SciPy. They check nothing."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

import numpy as np
from scipy import sparse
from scipy.integrate import solve_ivp
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from corrcore import Emitter, Pulse, Sensor
from corrcore._types import Array, Sparse

Key = tuple[int, ...]  # j₁, j'₁, j₂, j'₂


class Superoperators:
    """L and the emission of an emitter's first channel, on matrices stacked by columns."""

    def __init__(self, emitter: Emitter) -> None:
        self.matrix, self.d = emitter.liouvillian(), emitter.dimension
        self.size, a = self.matrix.shape[0], next(iter(emitter.channels.values()))
        self.ket, self.bra = self.on_ket(a), self.on_bra(a.conj().T)
        self.trace = np.pad(np.eye(self.d).ravel(), (0, self.size - self.d**2))

    def on_ket(self, operator: Array) -> Sparse:
        return sparse.kron(sparse.eye_array(self.size // self.d), operator, format="csr")

    def on_bra(self, operator: Array) -> Sparse:
        one = sparse.kron(operator.T, np.eye(self.d), format="csr")
        return sparse.kron(sparse.eye_array(self.size // self.d**2), one, format="csr")

    def drive(self, pulse: Pulse) -> Sparse:
        """Return what a real envelope multiplies."""
        energy = (pulse.operator + pulse.operator.conj().T) / 2
        drive = -1j * (self.on_ket(energy) - self.on_bra(energy))
        drive.eliminate_zeros()
        return drive


def steady_correlation(emitter: Emitter, sensors: Sequence[Sensor]) -> float:
    """Return g²(0) by `splu`, once for each shift, on the elements that its source reaches."""
    x, factors = Superoperators(emitter), dict[Any, Any]()
    labels = connected_components(x.matrix != 0, directed=False)[1]
    first = np.eye(1, x.size)[0]

    def solve(shift: complex, source: Array, border: Sparse = 0) -> Array:
        kept, result = np.flatnonzero(np.isin(labels, labels[source != 0])), 0j * source
        if shift not in factors:
            matrix = (shift * sparse.eye_array(x.size) - x.matrix + border).tocsr()[kept][:, kept]
            options = {"SymmetricMode": True}
            factors[shift] = splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0.01, options=options)
        result[kept] = factors[shift].solve(source[kept] + 0j)
        return result

    border = sparse.csr_array(first[:, None]) @ sparse.csr_array(x.trace[None])
    blocks: dict[Key, Array] = {(0, 0, 0, 0): solve(0, first, border)}
    for key in sorted(product((0, 1), repeat=4), key=sum)[1:]:
        if (adjoint := (key[1], key[0], key[3], key[2])) in blocks:
            blocks[key] = blocks[adjoint].reshape(-1, x.d, x.d).mT.conj().ravel()
            continue
        below = ((n, blocks[(*key[:n], 0, *key[n + 1 :])]) for n in np.flatnonzero(key))
        source = np.sum([1j * x.bra @ b if n % 2 else -1j * x.ket @ b for n, b in below], axis=0)
        shift = _shift(key, sensors)
        blocks[key] = source / shift if all(key) else solve(shift, source)
    one, two, both = (x.trace @ blocks[key] for key in ((1, 1, 0, 0), (0, 0, 1, 1), (1, 1, 1, 1)))
    return float((both / one / two).real)


def pulsed_counts(emitter: Emitter, pulse: Pulse, sensors: Sequence[Sensor], end: float) -> float:
    """Return N behind one filter or g²[0] behind two, by `solve_ivp` from the ground state."""
    x, keys = Superoperators(emitter), list(product((0, 1), repeat=2 * len(sensors)))
    rows: list[list[Sparse]] = [[None] * len(keys) for _ in keys]
    for row, key in enumerate(keys):
        # A sensor that is excited on both sides is left undamped, and so gathers what it catches.
        passing = tuple(bit ^ (key[n] & key[n ^ 1]) for n, bit in enumerate(key))
        rows[row][row] = x.matrix - _shift(passing, sensors) * sparse.eye_array(x.size)
        for n in np.flatnonzero(key).tolist():
            coupling = (1j * x.bra if n % 2 else -1j * x.ket) * sensors[n // 2].linewidth ** 0.5 / 2
            rows[row][keys.index((*key[:n], 0, *key[n + 1 :]))] = coupling
    constant = sparse.block_array(rows, format="csr")
    drive = sparse.kron(sparse.eye_array(len(keys)), x.drive(pulse), format="csr")
    start = np.eye(1, constant.shape[0], dtype=complex)[0]
    final = _integrate(lambda f, y: constant @ y + (f * (drive @ y) if f else 0), start, pulse, end)
    counts = (final.reshape(len(keys), -1) @ x.trace).real
    return float(counts[3] if len(sensors) == 1 else counts[15] / counts[3] / counts[12])


def pulsed_overlap(emitter: Emitter, pulse: Pulse, end: float) -> float:
    """Return the plain M by `solve_ivp` on the Lyapunov equation of Y = ∫ (aρ)(aρ)† dt."""
    x = Superoperators(emitter)
    n, drive, observer = x.size, x.drive(pulse), x.trace @ x.bra

    def change(envelope: float, y: Array) -> Array:
        state, gramian = y[:n], y[n:-2].reshape(n, n)
        generator, source = x.matrix + envelope * drive if envelope else x.matrix, x.ket @ state
        moved = generator @ gramian
        growth = moved + moved.conj().T + np.outer(source, source.conj())
        sums = observer @ source, 2 * observer @ gramian @ observer.conj()
        return np.concatenate([generator @ state, growth, sums], axis=None)

    photons, power = _integrate(change, np.eye(1, n + n * n + 2, dtype=complex)[0], pulse, end)[-2:]
    return float((power / photons**2).real)


def _integrate(
    change: Callable[[float, Array], Array], y: Array, pulse: Pulse, end: float
) -> Array:
    options: dict[str, Any] = {"method": "DOP853", "rtol": 1e-7, "atol": 1e-12}
    for span, envelope in ((pulse.start, pulse.stop), pulse.envelope), ((pulse.stop, end), None):

        def rate(t: float, y: Array, envelope: Any = envelope) -> Array:
            return change(float(np.real(envelope(t))) if envelope else 0, y)

        y = solve_ivp(rate, span, y, t_eval=span[1:], **options).y[:, -1]
    return y


def _shift(key: Key, sensors: Sequence[Sensor]) -> complex:
    pairs = zip(sensors, key[::2], key[1::2], strict=True)
    return complex(sum((j + k) * s.linewidth / 2 + 1j * (j - k) * s.frequency for s, j, k in pairs))
