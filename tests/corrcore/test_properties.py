"""Seeded random emitters, with and without a conserved number of excitations."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore import Emitter, FiniteCoupling, Sensor, Solver
from tests.corrcore.dense import Dense
from tests.corrcore.emitters import assert_parts, random_emitter, random_matrix, tuned

SHAPES = [(0, 0), (0, 1), (0, 0, 0), (0, 1, 1), (0, 1, 2), (0, 0, 1, 1), (0, 1, 1, 2)]
SEEDS = range(4 * len(SHAPES))
seeds = pytest.mark.parametrize("seed", SEEDS)


def drawn(seed):
    rng = np.random.default_rng(seed)
    emitter = random_emitter(rng, SHAPES[seed % len(SHAPES)])
    sensors = [
        Sensor(3 * rng.normal(), 10 ** rng.uniform(-1, 1.5), str(rng.choice(["x", "y"])))
        for _ in range(3)
    ]
    return rng, emitter, sensors


def summary(method, sensors):
    a, b, c = sensors
    trace = method.delayed(a, b, tau=[-0.8, 0.05, 2])
    return np.r_[
        method.spectrum(c), method.correlation(a, b), method.correlation(a, b, c), trace.total
    ]


@seeds
def test_agreement_with_a_dense_solve(seed):
    rng, emitter, sensors = drawn(seed)
    solver, tau, times = Solver(emitter), rng.normal(), rng.normal(size=3)
    pair, triple = Dense(emitter, *sensors[:2]), Dense(emitter, *sensors)
    assert_allclose(solver.spectrum(sensors[0]), pair.spectrum(), rtol=1e-7)
    assert_allclose(solver.correlation(*sensors[:2]), pair.correlation(), rtol=1e-7)
    assert_allclose(solver.correlation(*sensors), triple.correlation(), rtol=1e-7)
    assert_allclose(solver.at_times(*sensors, times=times), triple.at_times(times), rtol=1e-7)
    assert_parts(solver.delayed(*sensors[:2], tau=tau), pair.parts(tau))
    assert_parts(solver.delayed(*sensors, tau=abs(tau)), triple.parts(abs(tau)))


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_agreement_with_finite_coupling(seed):
    _, emitter, sensors = drawn(seed)
    expected = summary(Solver(emitter), sensors)
    assert_allclose(summary(FiniteCoupling(emitter, 1e-5), sensors), expected, rtol=1e-7)


@seeds
def test_nothing_is_negative(seed):
    _, emitter, (a, b, _) = drawn(seed)
    solver, axis = Solver(emitter), np.linspace(-30, 30, 25)
    assert (solver.spectrum(tuned(a, axis)) > 0).all()
    assert (solver.correlation(tuned(a, axis), tuned(b, axis)) > 0).all()
    assert (solver.delayed(a, b, tau=axis / 10).total > 0).all()


@seeds
def test_the_basis_is_immaterial(seed):
    rng, emitter, sensors = drawn(seed)
    unitary = np.linalg.qr(random_matrix(rng, emitter.dimension))[0]

    def turned(operator):
        return unitary @ operator @ unitary.conj().T

    channels = {name: turned(a) for name, a in emitter.channels.items()}
    other = Emitter(turned(emitter.hamiltonian), map(turned, emitter.jumps), channels)
    assert_allclose(summary(Solver(other), sensors), summary(Solver(emitter), sensors), rtol=1e-7)


@pytest.mark.parametrize("seed", [seed for seed in SEEDS if any(SHAPES[seed % len(SHAPES)])])
def test_a_common_frequency_shift_is_immaterial(seed):
    _, emitter, sensors = drawn(seed)
    shift, number = 1e5, np.diag(SHAPES[seed % len(SHAPES)])
    other = Emitter(emitter.hamiltonian + shift * number, emitter.jumps, emitter.channels)
    moved = [tuned(sensor, sensor.frequency + shift) for sensor in sensors]
    assert_allclose(summary(Solver(other), moved), summary(Solver(emitter), sensors), rtol=1e-7)
