"""A trace drawn on `delay_grid` shows every beat, and no false one."""

import numpy as np
import pytest

from corrcore import Sensor, Solver
from corrcore.models import Cascade, JaynesCummings, TwoLevelAtom, VibronicDimer
from tests.corrcore.emitters import BLUE, MODELS, RED, default_sensors, dimer, parts_of


def worst_error(solver, sensors, start, stop, jitter=0):
    """Of straight lines between the grid's points, as a share of the plot's height."""
    grid = solver.delay_grid(*sensors, start=start, stop=stop, jitter=jitter)
    assert (grid[0], grid[-1]) == pytest.approx((start, stop), rel=1e-14)
    assert (np.diff(grid) > 0).all()
    assert 400 <= len(grid) < 50_000
    shares = np.random.default_rng(0).uniform(size=(3, len(grid) - 1))
    between = (grid[:-1] + shares * np.diff(grid)).ravel()

    def curves(tau):
        trace = solver.delayed(*sensors, tau=tau, jitter=jitter)
        return np.c_[trace.total, parts_of(trace)].T

    drawn, true = curves(grid), curves(between)
    lines = np.array([np.interp(between, grid, curve) for curve in drawn])
    return abs(lines - true).max() / abs(true).max()


@pytest.mark.parametrize("view", [0, 1], ids=["short", "long"])
@pytest.mark.parametrize(
    ("model", "width"),
    [(model(), None) for model in MODELS]
    + [(VibronicDimer(), width) for width in (0.1, 100, 1000)]
    + [
        (VibronicDimer(V=300, g=500, dephasing=0.5), 1000),
        (TwoLevelAtom(drive=35, decay=0.1), 1000),
        (TwoLevelAtom(drive=0.25), 1000),
        (JaynesCummings(cavity_decay=0.01, pump=0.003), 20),
        (Cascade(), 300),
    ],
    ids=repr,
)
def test_straight_lines_follow_the_trace(model, width, view):
    reach, pair = model.detection.delays[view], default_sensors(model, width)[:2]
    assert worst_error(Solver(model.emitter()), pair, -reach, reach) < 0.03


@pytest.mark.parametrize(("start", "stop"), [(-20, 20), (0, 3), (-7, -1), (0.5, 0.6)])
def test_filters_off_the_lines_beat_fastest(start, stop):
    assert (
        worst_error(Solver(dimer()), [Sensor(18515, 1.1), Sensor(16000, 1.1)], start, stop) < 0.03
    )


def test_the_dimers_thirty_femtosecond_beat_is_sampled():
    solver, pair = Solver(dimer()), [Sensor(18483, 1000), Sensor(17439, 1000)]
    grid = solver.delay_grid(*pair, start=-20, stop=20)
    assert np.diff(grid[(grid > -0.3) & (grid < 0)]).max() < 0.030 / 6
    # Where the grid is too coarse for that beat, the beat has gone.
    coarse = np.flatnonzero(np.diff(grid) > 0.030 / 4)
    before, middle, after = (
        solver.delayed(*pair, tau=grid[coarse] + shift).total for shift in (-0.015, 0, 0.015)
    )
    assert abs(before - 2 * middle + after).max() < 0.005 * middle.max()


def test_three_sensors():
    assert worst_error(Solver(dimer()), [BLUE, RED, Sensor(16300, 20)], 0, 20) < 0.03


@pytest.mark.parametrize(("jitter", "share"), [(0.002, 1), (0.05, 0.5), (3, 0.5)])
def test_a_jitter_that_washes_out_the_beats_needs_fewer_points(jitter, share):
    solver, pair = Solver(dimer()), [Sensor(18515, 300), Sensor(17455, 300)]
    sharp = solver.delay_grid(*pair, start=-5, stop=5)
    assert len(solver.delay_grid(*pair, start=-5, stop=5, jitter=jitter)) <= share * len(sharp)
    assert worst_error(solver, pair, -5, 5, jitter) < 0.03
