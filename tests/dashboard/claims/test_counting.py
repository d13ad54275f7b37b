"""The claims of the first lesson."""

from base64 import b64decode

import numpy as np
import pytest
from pytest import approx

from dashboard.cards.registry import drawn_cards
from dashboard.cards.request import frame_of
from tests.dashboard.claims.screen import recovery, screen


def test_counting_1_a_brighter_laser_clicks_more_often_and_at_random():
    for brightness in 0.5, 2:
        (times,) = (
            screen("counting", 1).moved(brightness=brightness).solver.clicks(count=3000, seed=0)
        )
        waits = np.diff(times)
        assert [waits.mean(), waits.std()] == approx([1 / brightness] * 2, rel=0.08)


def test_counting_2_a_negative_delay_has_counter_2_first():
    screen("counting", 2).says("-2", 3 - 5)
    cascade = screen(1, 5)  # whose counter 1 sees the earlier photon
    assert cascade.at(-0.2).total < 1 < cascade.at(0.2).total


def test_counting_3_a_lasers_bars_are_flat():
    state = screen("counting", 3).step.snapshot
    assert frame_of(state, cards=["run"]).run.exact.curves["total"] == approx(1)


def test_counting_4_brightness_cancels():
    s, brighter = screen("counting", 4), screen("counting", 4).moved(brightness=1)
    s.says("0.5", s["brightness"])
    assert brighter.pair_rate == approx(4 * s.pair_rate)
    assert brighter.trace.total == approx(1) == s.trace.total


def test_counting_5_a_lamp_is_as_bright_and_clumped():
    s = screen("counting", 5)
    assert s.pair_rate == approx(screen("counting", 1).pair_rate)
    assert s.g0 > 1


def test_counting_6_faster_flicker_narrows_the_peak():
    s, faster = screen("counting", 6), screen("counting", 6).moved(flicker=1)
    for one in s, faster:
        s.says("2", one.g0)
        assert one.at(1 / one["flicker"]).total == approx(1 + np.exp(-1))
    assert s.trace.total[[0, -1]] == approx(1, abs=0.01)


def test_counting_7_one_atom_never_clicks_twice_at_once():
    s = screen("counting", 7)
    assert s.g0 == approx(0, abs=1e-12)
    assert s.solver.state_after(s.sensors[0]) == approx(np.diag([1, 0]))


def test_counting_8_the_pump_narrows_the_dip():
    for s in screen("counting", 8), screen("counting", 8).moved(pump=5):
        assert s.trace.total == approx(recovery(s), abs=1e-9)


@pytest.mark.parametrize(("number", "faster"), [(6, {"flicker": 1}), (8, {"pump": 5})])
def test_the_old_curve_stays_beside_the_narrower_one(number, faster):
    step = screen("counting", number).step
    (name,), state = step.teaching.cards, step.snapshot.changed(faster)
    frame = frame_of(state, step.teaching.held_in_view, [name])
    data = drawn_cards(frame, state, [name])[name][1]
    old, new = (
        np.interp(1, *(np.frombuffer(b64decode(x), kind) for x, kind in arrays))
        for arrays in ([(data["axes"][s["axis"]], "f8"), (s["y"], "f4")] for s in data["series"])
    )
    assert old == approx(screen("counting", number).at(1).total, rel=1e-3)
    assert abs(new - 1) < abs(old - 1) / 2


def test_counting_9_the_three_sources():
    s = screen("counting", 9)
    trains = frame_of(s.step.snapshot, cards=["sources"]).sources
    for digits, train in zip("120", trains, strict=True):
        s.says(digits, abs(train.correlation))
    assert screen("counting", 1).moved(brightness=0.05).g0 == approx(1)
