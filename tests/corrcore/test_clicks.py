"""Rates and trains of clicks, and the laser and the lamp."""

import math

import numpy as np
import pytest
from pytest import approx

from corrcore import Sensor, Solver
from corrcore.models import Cascade, IdealLaser, ThermalLamp, TwoLevelAtom, VibronicDimer

PLAIN = Sensor(0, math.inf)
TAU = np.linspace(-6, 6, 13)


def test_a_lasers_light_is_coherent_behind_any_filter():
    solver = Solver(IdealLaser(brightness=0.7).emitter())
    for sensor in PLAIN, Sensor(1, 0.3):
        assert solver.delayed(sensor, sensor, tau=TAU).total == approx(1)
    (line,) = solver.lines()
    assert (line.frequency, line.width, line.weight) == approx((0, 0, 0.7))
    assert solver.flux(Sensor([0, 1], 2)) == approx([0.7, 0.35])


@pytest.mark.parametrize(("brightness", "flicker"), [(0.5, 0.25), (2, 0.1), (0.05, 4)])
def test_a_lamp_obeys_the_siegert_relation(brightness, flicker):
    solver = Solver(ThermalLamp(brightness=brightness, flicker=flicker).emitter())
    assert solver.flux(PLAIN) == approx(brightness)
    assert solver.delayed(PLAIN, PLAIN, tau=TAU).total == approx(1 + np.exp(-flicker * abs(TAU)))
    assert solver.correlation(Sensor(1, 0.3), Sensor(1, 0.3)) == approx(2)


def test_a_filter_passes_its_share_of_a_lorentzian_line():
    solver = Solver(TwoLevelAtom(drive=0, pump=2).emitter())
    assert solver.flux(Sensor(0, 0.5)) / solver.flux(PLAIN) == approx(0.5 / 3.5)


@pytest.mark.parametrize(
    ("model", "channels"),
    [
        (IdealLaser(), ["a"]),
        (ThermalLamp(flicker=1), ["a"]),
        (TwoLevelAtom(drive=4, decay=2, dephasing=0.5), ["a"]),
        (Cascade(pump=1), ["upper", "lower"]),
    ],
    ids=["laser", "lamp", "atom", "cascade"],
)
def test_trains_have_the_solvers_rate_and_correlation(model, channels):
    solver = Solver(model.emitter(), progress=False)
    trains = solver.clicks(*channels, count=8000, seed=1)
    first, second, duration = trains[0], trains[-1], max(train[-1] for train in trains)
    sensors = [Sensor(0, math.inf, channel) for channel in (channels[0], channels[-1])]
    rate = solver.emitter.radiative_rate(channels[0]) * solver.flux(sensors[0])
    assert len(first) / duration == approx(rate, rel=0.05)

    edges = np.linspace(1e-9, 2, 9)
    pairs = np.diff([np.searchsorted(second, first + edge).sum() for edge in edges])
    fine = np.linspace(0, 2, 800, endpoint=False) + 1 / 800
    means = solver.delayed(*sensors, tau=fine).total.reshape(8, -1).mean(axis=1)
    expected = means * len(first) * len(second) / duration * 0.25
    assert (abs(pairs - expected) < 5 * np.sqrt(expected)).all()


def test_a_seed_repeats_its_run():
    solver = Solver(TwoLevelAtom().emitter())
    one, same, other = (solver.clicks(count=20, seed=seed)[0] for seed in (1, 1, 2))
    assert one.tolist() == same.tolist() != other.tolist()


def test_trains_need_a_channel_that_is_a_jump_and_has_light():
    with pytest.raises(ValueError, match="one of the jumps, but 'total' is not"):
        Solver(VibronicDimer().emitter()).clicks(count=1)
    with pytest.raises(ValueError, match="no light"):
        Solver(TwoLevelAtom(drive=0).emitter()).clicks(count=1)
