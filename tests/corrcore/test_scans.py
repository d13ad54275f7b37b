"""A scan gives what its points give one at a time."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from corrcore import Sensor, Solver
from corrcore._hierarchy import grid
from tests.corrcore.dense import Dense
from tests.corrcore.emitters import BLUE, RED, WIDTH, atom, dimer, random_emitter, tuned

EVEN = np.linspace(-3, 3, 9)
MOVED = EVEN + 0.1 * np.isin(np.arange(9), [0, 5])
UNEVEN = np.array([2, -3, 0.1, 0.1, 0.4, 7])
X, Y = Sensor(0.3, 0.8, "x"), Sensor(-1, 1.7, "y")

SCANS = {
    "cut": [tuned(X, UNEVEN), Y],
    "cut along the second": [X, tuned(Y, EVEN)],
    "twin map": [tuned(X, EVEN)] * 2,
    "twin map with moved rows": [tuned(X, MOVED)] * 2,
    "uneven twin map": [tuned(Y, UNEVEN)] * 2,
    "unequal sensors": [tuned(X, EVEN), tuned(Y, EVEN[2:] + 0.2)],
    "unequal sensors with moved rows": [tuned(X, MOVED), tuned(Y, MOVED[:7])],
    "unequal steps": [tuned(X, EVEN), tuned(X, EVEN / 3)],
    "opposite steps": [tuned(X, MOVED), tuned(X, EVEN[::-1])],
    "nearly even": [tuned(X, EVEN + 1e-5 * EVEN**2)] * 2,
    "no step": [tuned(X, np.ones(3)), tuned(Y, np.ones(2))],
    "one row": [tuned(X, [1]), tuned(Y, EVEN)],
    "one pixel": [tuned(X, [1])] * 2,
    "three-photon twin map": [tuned(X, UNEVEN[:4])] * 2 + [Y],
    "three-photon twins apart": [tuned(X, EVEN[:4]), Y, tuned(X, EVEN[:4])],
    "three-photon map": [X, tuned(X, EVEN[:3]), tuned(Y, UNEVEN[:4])],
    "three-photon cube": [tuned(X, EVEN[:2]), tuned(Y, EVEN[:3]), tuned(X, UNEVEN[:2])],
}


@pytest.fixture(params=[(0, 0), (0, 1, 1, 2)], ids=["one block", "several blocks"])
def solver(request):
    """A slip in the fast route must fail the test, and not be mended by a slow one."""
    emitter = random_emitter(np.random.default_rng(1), request.param)
    return Solver(emitter)._forced("eigenbasis", is_checked=False)


def pointwise(value, sensors):
    axes = [np.atleast_1d(sensor.frequency) for sensor in sensors]
    points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(sensors))
    values = [value(*map(tuned, sensors, point)) for point in points]
    return np.reshape(values, [n for sensor in sensors for n in np.shape(sensor.frequency)])


@pytest.mark.parametrize("name", SCANS)
def test_scans_whole_and_in_tiles(solver, name, monkeypatch):
    expected = pointwise(lambda *at: Dense(solver.emitter, *at).correlation(), SCANS[name])
    assert_allclose(solver.correlation(*SCANS[name]), expected, rtol=1e-9, strict=True)
    monkeypatch.setattr(grid, "CHUNK", 200)
    assert_allclose(solver.correlation(*SCANS[name]), expected, rtol=1e-9, strict=True)


@pytest.mark.parametrize(
    ("name", "delay"),
    [
        (name, delay)
        for name in ("cut", "twin map with moved rows", "unequal steps", "one row")
        for delay in (0.7, -0.4)
    ]
    + [("three-photon twin map", 0.7), ("three-photon map", 0.7)],
)
def test_delayed_scans(solver, name, delay, monkeypatch):
    expected = pointwise(lambda *at: solver.delayed(*at, tau=delay).total, SCANS[name])
    assert_allclose(solver.correlation(*SCANS[name], delay=delay), expected, 1e-9, strict=True)
    monkeypatch.setattr(grid, "CHUNK", 200)
    assert_allclose(solver.correlation(*SCANS[name], delay=delay), expected, 1e-9, strict=True)


def test_a_spectrum_in_tiles(solver, monkeypatch):
    monkeypatch.setattr(grid, "CHUNK", 50)
    expected = pointwise(lambda at: Dense(solver.emitter, at).spectrum(), [tuned(Y, EVEN)])
    assert_allclose(solver.spectrum(tuned(Y, EVEN)), expected, rtol=1e-9)


@pytest.mark.parametrize("others", [[], [Sensor(16328.3, WIDTH)]], ids=["g2", "g3"])
def test_the_dimers_map(others):
    solver, axis = Solver(dimer()), np.linspace(15000, 20000, 48)
    axis[[23, 33]] = RED.frequency, BLUE.frequency
    values = solver.correlation(Sensor(axis, WIDTH), Sensor(axis, WIDTH), *others)
    assert_array_equal(values, values.T)
    for pixel in (0, 0), (0, 47), (23, 33), (33, 33), (5, 23), (40, 11), (45, 6), (45, 8):
        sensors = [Sensor(axis[index], WIDTH) for index in pixel]
        assert_allclose(values[pixel], Dense(dimer(), *sensors, *others).correlation(), rtol=1e-7)


@pytest.mark.parametrize("order", [1, -1], ids=["first", "second"])
@pytest.mark.parametrize("excitations", [(0,) * 6, (0, 0, 1, 1, 1, 1, 2, 2, 2, 3)])
def test_a_long_cut(excitations, order):
    emitter, axis = random_emitter(np.random.default_rng(2), excitations), np.linspace(-9, 9, 99)
    values = Solver(emitter).correlation(*[tuned(X, axis), Y][::order])
    expected = [Dense(emitter, tuned(X, at), Y).correlation() for at in axis[::14]]
    assert_allclose(values[::14], expected, rtol=1e-9)


@pytest.mark.parametrize("delay", [0.3, -6])
def test_the_dimers_delayed_map(delay):
    solver, scan = Solver(dimer()), Sensor(np.linspace(RED.frequency, BLUE.frequency, 4), WIDTH)
    expected = pointwise(lambda *at: solver.delayed(*at, tau=delay).total, [scan, scan])
    assert_allclose(solver.correlation(scan, scan, delay=delay), expected, rtol=1e-7)


def test_delays_may_come_in_any_order_and_spacing(solver):
    tau = np.r_[np.linspace(3, -3, 101), 0.5, 0.5, 1e-9, np.geomspace(1e-3, 30, 20)]
    singly = [solver.delayed(X, Y, tau=delay).total for delay in tau]
    assert_allclose(solver.delayed(X, Y, tau=tau).total, singly, rtol=1e-10)


def test_shapes_follow_the_arguments():
    solver, one, none = Solver(atom()), Sensor(1, 1), Sensor([], 1)
    assert type(solver.spectrum(one)) is type(solver.correlation(one, one)) is float
    assert solver.spectrum(none).shape == solver.correlation(none, one).shape == (0,)
    assert solver.correlation(none, Sensor([1, 2], 1), delay=-1).shape == (0, 2)
    assert solver.delayed(one, one, tau=1).i1.shape == ()
    assert solver.delayed(one, one, tau=[], jitter=1).total.shape == (0,)
