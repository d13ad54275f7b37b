"""Right values that share no code with the library."""

import math
from functools import reduce

import mpmath
import numpy as np
from scipy import sparse
from scipy.integrate import solve_ivp
from scipy.sparse.linalg import splu

from tests.corrcore.invariants.systems import liouvillian, sandwich, transition

_MP = mpmath.mp.clone()
_MP.dps = 40


def kerr_moment(delta, kerr, drive, order):
    """Give ⟨a†ᴹaᴹ⟩ for H = Δa†a + U a†a†aa + F(a + a†) and the jump a, with no truncation.

    This is the closed form of Drummond and Walls, J. Phys. A 13, 725 (1980).
    """
    c, x = _MP.mpc(delta, -0.5) / kerr, (_MP.mpf(drive) / kerr) ** 2

    def series(n):
        return _MP.hyper([], [c + n, c.conjugate() + n], 2 * x).real

    return x**order / abs(_MP.rf(c, order)) ** 2 * series(order) / series(0)


def kerr_correlation(delta, kerr, drive, order):
    """Give the same cavity's g⁽ᴹ⁾(0), for plain counters."""
    mean = kerr_moment(delta, kerr, drive, 1)
    return float(kerr_moment(delta, kerr, drive, order) / mean**order)


def shot_counts(system, sensors, rtol=1e-11):
    """Give each sensor's number of photons in one shot, and their g⁽ᴹ⁾[0].

    The factorial moments of the counts obey linear equations. They are integrated to the end of
    the last pulse, and a linear solve takes them from there to infinity. The emitter must conserve
    its excitations in the dark, and end in level 0.

    An element with k excitations, in its ket and bra and in the sensors, is of the order of the
    pulses' area to the power k. It is divided by that, and so keeps its relative accuracy.
    """
    d, one = system.states, np.eye(system.states)
    sizes = [2 if sensor.linewidth == math.inf else 4 for sensor in sensors]

    def placed(superoperator, step=None, m=None):
        factors = [step if n == m else np.eye(size) for n, size in enumerate(sizes)]
        return reduce(lambda x, y: sparse.kron(y, x, format="csr"), factors[::-1], superoperator)

    dark = placed(liouvillian(system.hamiltonian, system.jumps))
    for m, sensor in enumerate(sensors):
        for step, superoperator in _counter(sensor, system.channels[sensor.channel]):
            dark = dark + placed(superoperator, step, m)
    raising, lowering = (
        placed(-0.5j * (sandwich(x, one) - sandwich(one, x)))
        for x in (system.lowering.conj().T, system.lowering)
    )

    held = [[0, 2] if size == 2 else [0, 1, 1, 2] for size in sizes]
    powers = reduce(np.add.outer, [*held, system.excitations, system.excitations]).ravel()
    area = min(1, sum(x.area for x in system.flashes)) if system.initial is None else 1
    dark, raising, lowering = (_scaled(x, float(area), powers) for x in (dark, raising, lowering))

    start = one[0] if system.initial is None else system.initial
    state = np.zeros(len(powers), complex)
    state[: d * d] = np.outer(start, start.conj()).ravel(order="F")
    time = 0
    for flash in system.flashes:

        def change(t, x, flash=flash):
            envelope = flash.envelope(t)
            return dark @ x + envelope * (raising @ x) + np.conj(envelope) * (lowering @ x)

        state = _integrated(lambda _, x: dark @ x, time, flash.start, state, rtol)
        state = _integrated(change, flash.start, flash.stop, state, rtol)
        time = flash.stop

    # All that lasts is level 0, with each sensor in its first block or its last.
    ends = np.ix_(*([0, size - 1] for size in sizes), [0], [0])
    lasting = np.ravel_multi_index(ends, (*sizes, d, d)).ravel()
    fading = np.setdiff1d(np.arange(len(powers)), lasting)
    decay = -dark[fading][:, fading].tocsc()
    factors = splu(decay)
    integral = factors.solve(state[fading])
    for _ in range(2):
        integral += factors.solve(state[fading] - decay @ integral)
    moments = (state[lasting] + dark[lasting][:, fading] @ integral).real
    singles = moments[2 ** np.arange(len(sensors))[::-1]]
    return singles * area**2, moments[-1] / singles.prod()


def _counter(sensor, a):
    """Give the terms of one sensor, each as a matrix on its blocks and a superoperator.

    Its last block is undamped, and so gathers the photons. A filter's are (0, 0), (1, 0), (0, 1)
    and (1, 1).
    """
    one = np.eye(len(a))
    if sensor.linewidth == math.inf:
        return [(transition(2, 1, 0), sandwich(a, a.conj().T))]
    damping = sensor.linewidth / 2 + 1j * sensor.frequency
    coupling = sensor.linewidth**0.5 / 2
    return [
        (np.diag([0, -damping, -np.conj(damping), 0]), sandwich(one, one)),
        (transition(4, 1, 0) + transition(4, 3, 2), -1j * coupling * sandwich(a, one)),
        (transition(4, 2, 0) + transition(4, 3, 1), 1j * coupling * sandwich(one, a.conj().T)),
    ]


def _scaled(matrix, base, powers):
    matrix = matrix.tocoo()
    matrix.eliminate_zeros()
    data = matrix.data * base ** (powers[matrix.col] - powers[matrix.row])
    return sparse.csr_array((data, (matrix.row, matrix.col)), shape=matrix.shape)


def _integrated(change, start, stop, state, rtol):
    if stop == start:
        return state
    options = {"rtol": rtol, "atol": rtol * 1e-4, "max_step": (stop - start) / 40}
    solution = solve_ivp(change, (start, stop), state, "DOP853", t_eval=[stop], **options)
    assert solution.success, solution.message
    return solution.y[:, -1]
