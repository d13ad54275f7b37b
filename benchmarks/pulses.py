"""The filtered g²[0] of an atom after a π pulse, beside QuTiP's two-time correlation."""

import itertools
import math
import warnings
from functools import partial
from typing import Any

import numpy as np
from numpy.testing import assert_allclose

from benchmarks.solver import Work, medians
from corrcore import PulsedSolver, Sensor
from corrcore.models import PulsedAtom

_WIDTH, _EXACT = 2.0, 0.003572629
_EPSILON = 0.01  # which leaves four digits


def ours(frequency: Any = 0) -> Any:
    model, sensor = PulsedAtom(), Sensor(frequency, _WIDTH)
    return PulsedSolver(model.build(), model.pulses()).correlation(sensor, sensor)


def qutips(points: int, is_tuned: bool) -> float:
    """Plainly, it has two sensors and an even grid. Tuned, it has one sensor of three levels for
    both counters, and a Gauss grid that is graded to the pulse.
    """
    with warnings.catch_warnings(action="ignore"):
        import qutip

    sizes = [2, 3] if is_tuned else [2, 2, 2]
    sigma, *sensors = (
        qutip.expand_operator(qutip.destroy(x), sizes, n) for n, x in enumerate(sizes)
    )
    (pulse,) = PulsedAtom().pulses()
    length, peak = pulse.stop - pulse.start, abs(pulse.envelope(0))
    sharpness = 4 * math.log(2) / PulsedAtom().length ** 2

    def envelope(t: float) -> float:
        return float(peak * math.exp(-sharpness * (t + pulse.start) ** 2))

    coupling = _EPSILON * sum(sigma * x.dag() + sigma.dag() * x for x in sensors)
    energy = qutip.QobjEvo([coupling, [(sigma + sigma.dag()) / 2, envelope]])
    jumps, ground = [sigma, *(_WIDTH**0.5 * x for x in sensors)], qutip.basis(sizes)
    options = {"atol": 1e-15, "rtol": 1e-5, "progress_bar": ""}

    def graded(scale: float, stop: float) -> tuple[Any, Any]:
        if not is_tuned:
            return np.linspace(0, stop, points), np.r_[0.5, np.ones(points - 2), 0.5] * stop / (
                points - 1
            )
        x, w = np.polynomial.legendre.leggauss(points)
        depth = np.arcsinh(stop / scale) / 2
        nodes, weights = (
            scale * np.sinh(depth * (x + 1)),
            scale * depth * w * np.cosh(depth * (x + 1)),
        )
        return np.r_[0, nodes], np.r_[0, weights]

    (t, by_t), (tau, by_tau) = graded(length / 4, 12), graded(length, 12)
    sensor, number = sensors[0], sensors[-1].dag() * sensors[-1]
    pairs = qutip.correlation_3op_2t(
        energy, ground, t, tau, jumps, sensor.dag(), number, sensor, options=options
    )
    singles = qutip.mesolve(energy, ground, t, jumps, e_ops=[number], options=options).expect[0]
    return float(2 * by_t @ pairs.real @ by_tau / (by_t @ singles) ** 2)


def fewest_points(is_tuned: bool) -> int:
    """For three digits on two grids in a row, since one may be right by luck."""
    sizes = (round(8 * 1.15**n) for n in range(40))
    errors = ((n, abs(qutips(n, is_tuned) / _EXACT - 1)) for n in sizes)
    return next(n for (n, a), (_, b) in itertools.pairwise(errors) if max(a, b) < 1e-3)


def run(quick: bool = False) -> None:
    assert_allclose(ours(), _EXACT, rtol=1e-6)
    grids = {"plain": fewest_points(False), "tuned": fewest_points(True)}
    works: dict[str, Work] = {
        name: partial(qutips, n, name == "tuned") for name, n in grids.items()
    }
    works |= {"point": ours, "map": partial(ours, np.linspace(-10, 10, 64))}
    took = medians(works, 3 if quick else 9, repeats=2)
    print(f"one point {1e3 * took['point']:.1f} ms, a 64² map {1e3 * took['map']:.0f} ms")
    for name, points in grids.items():
        print(f"QuTiP, {name}, on {points}² times: {1e3 * took[name]:.0f} ms", end=" = ")
        print(f"{took[name] / took['point']:.1f} points = {took[name] / took['map']:.1f} maps")
