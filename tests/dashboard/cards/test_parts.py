"""What each part of a frame is keyed on, and the held curves."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from corrcore import Sensor, Solver
from dashboard.cards.registry import cards_for, cards_in_tab, drawn_cards
from dashboard.cards.request import Request, compute_parts, frame_of
from dashboard.catalogue import CARDS
from dashboard.compute.bench import Bench
from dashboard.compute.frame import Detail
from tests.dashboard.claims.screen import screen
from tests.dashboard.state.queries import chart, frame, snapshot

START = snapshot("model=Cascade&filter.photons=3&map.show=delayed")
CHANGES = {
    **dict.fromkeys(START.model_class.parameters, 2),
    **dict.fromkeys(["filter.width", "filter1.width", "filter2.width", "filter3.width"], 2),
    **dict.fromkeys(["filter1.at", "filter2.at", "filter3.at"], 5),
    **dict.fromkeys([key for key in START.options if key.endswith(("from", ".low"))], 1),
    **dict.fromkeys([key for key in START.options if key.endswith(("to", ".high"))], 4),
    **{key: "notch" for key in START.options if key.endswith(".shape")},
    **{key: 30 for key in START.options if key.endswith(("_angle", "_phase"))},
    "filter1.channel": "lower",
    "filter2.channel": "upper",
    "filter3.channel": "upper",
    "filter.photons": 2,
    "map.show": "ratio",
    "map.delay": -1,
    "trace.window": "long",
    "trace.parts": False,
    "trace.limits": True,
    "trace.jitter": 0.3,
    "sweep.parameter": "pump",
    "trace.delay": 0.7,
    "sweep.second": "pump",
    "sweep.points": 5,
    "view.after": True,
    "view.why": True,
    "view.editor": True,
    "map.night": True,
    "trace.ratio": True,
    "view.previews": False,
    "view.readout": "light",
    "view.play": "pump",
    "view.tab": "sweep",
    "view.theme": "dark",
    "view.levels": True,
    "view.projector": True,
    "view.everything": True,
    "view.linear": True,
    "view.exact": False,
    "view.hurried": True,
    "view.run": True,
    "view.data": True,
    "view.data_unit": 5,
    "view.data_signal": 0.5,
    "view.data_jitter": 1,
    "view.data_zero": 7,
    "view.data_plateau": 90,
    "view.data_from": -3,
    "view.data_to": 3,
    "view.efficiency": 0.1,
    "filter.out": True,
}


EXPLORE = cards_in_tab(START.model_class, "explore")


def orders_for(state, held=(), cards=EXPLORE):
    return Request(state, held, cards).part_keys()


def reordered(query):
    pairs = zip(orders_for(snapshot()), orders_for(snapshot(query)), strict=True)
    return {old.part for old, new in pairs if old != new}


@pytest.mark.parametrize("key", START.options)
def test_an_order_holds_every_setting_that_its_part_depends_on(key):
    state = START.changed({"filter.photons": 2 if key == "trace.jitter" else 3, key: CHANGES[key]})
    for order in orders_for(state, cards=set(CARDS) - {"sources"}):
        if order.snapshot[key] != state[key]:
            narrow, whole = compute_parts([order, order._replace(snapshot=state)])
            assert pickle.dumps(narrow.data) == pickle.dumps(whole.data), order.part


def test_a_change_recomputes_only_what_it_must():
    assert reordered("filter1.at=18000") == {"traces", "why", "readout", "levels", "after"}
    assert reordered("filter2.at=18000") == {"cut", "traces", "why", "readout", "levels", "after"}
    assert reordered("map.x_from=17000") == {"map"}
    assert reordered("spectrum.to=19000") == {"spectrum", "cut"}
    assert reordered("trace.jitter=1") == {"traces", "why"}
    assert reordered("map.low=0.1&trace.parts=false&view.theme=dark&sweep.points=5") == set()


def test_a_held_curve_is_its_own_state_in_the_present_windows():
    windows = "model=Cascade&spectrum.from=5&trace.window=long"
    (held_state,) = frame(f"{windows}&pump=3&hold1=pump%3D1%26trace.jitter%3D0.2").held
    then = frame(f"{windows}&pump=1&trace.jitter=0.2")
    assert held_state.snapshot == snapshot("model=Cascade&pump=1&trace.jitter=0.2")
    assert_array_equal(held_state.spectrum.curves[1], then.spectrum.curves[1])
    assert_array_equal(held_state.cut.values, then.cut.values)
    assert_array_equal(held_state.traces.curves["total"], then.traces.curves["total"])


def test_a_slider_does_not_recompute_a_held_curve():
    held = [snapshot("V=50")]
    assert orders_for(snapshot("V=1"), held)[-1] == orders_for(snapshot("g=2"), held)[-1]


@pytest.mark.parametrize("name", ["spectrum", "cut", "traces"])
def test_a_held_state_that_is_dark_leaves_the_other_curves(name):
    shown = frame("model=TwoLevelAtom&hold1=drive%3D0&hold2=drive%3D5")
    assert shown.readout.cautions == ()
    *dark, lit, _ = (one for one in chart(name, shown).series if not one.label.startswith("I"))
    assert [one.y.any() for one in dark] == [False] * (name == "spectrum")
    assert (lit.label, lit.style) == ("held 2", "dashed")
    assert len(lit.x) > 100


def test_only_the_cards_in_view_are_solved():
    assert [x.part for x in orders_for(snapshot(), cards=["emitter", "cut"])] == ["cut", "readout"]


def test_a_coarser_frame_is_exact_where_it_is_computed():
    request, full = Request(snapshot("V=130"), (), EXPLORE), frame("V=130")
    first, coarse = (
        request.frame(compute_parts(request.part_keys(x)), x) for x in (Detail.FIRST, Detail.COARSE)
    )
    assert list(first.parts) == ["spectrum", "readout"]
    assert first.readout.filters == full.readout.filters
    assert_array_equal(first.spectrum.curves[1], full.spectrum.curves[1])
    scan = Sensor(coarse.map.x, Bench(full.snapshot).width(1))
    exact = Solver(full.snapshot.model.emitter()).correlation(scan, scan)
    assert_allclose(coarse.map.values, exact, rtol=1e-5)
    assert np.size(coarse.map.values) < np.size(full.map.values) / 4


@pytest.mark.parametrize(
    "state",
    [
        screen("build", 1).bench.snapshot,
        snapshot("model=TwoLevelAtom&filter.photons=3&filter.shape=flat4"),
    ],
    ids=["half made", "too many stages"],
)
def test_every_card_is_drawn_in_a_state_that_is_not_solved(state):
    names = list(cards_for(state.model_class))
    drawn = drawn_cards(frame_of(state, cards=names), state, names)
    assert list(drawn) == names
    assert drawn["traces"][0]["absent"]["reason"]
