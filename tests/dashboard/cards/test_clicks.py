"""What the histogram and the trains are given, and the drawings."""

import json

import numpy as np
import pytest
from pytest import approx

from dashboard.cards.registry import drawn_cards
from dashboard.cards.request import frame_of
from dashboard.catalogue import CARDS
from tests.dashboard.state.queries import BUILT_IN, CATALOGUE, read, snapshot

ATOM = "model=TwoLevelAtom&drive=0&pump=1&decay=2&filter1.at=0&filter2.at=0"


def histogram(query):
    return frame_of(snapshot(query), cards=["histogram"]).histogram


def test_a_bin_holds_the_mean_of_the_exact_curve():
    data = histogram(f"{ATOM}&filter.out=true")
    area = data.bins.edges - np.sign(data.bins.edges) * (1 - np.exp(-3 * abs(data.bins.edges))) / 3
    assert data.bins.means == approx(np.diff(area) / np.diff(data.bins.edges), abs=2e-4)
    assert data.rates == approx([2 / 3] * 2)


def test_a_narrow_filter_costs_counts():
    assert histogram(f"{ATOM}&filter.width=0.3").rates == approx([2 / 3 * 0.3 / 3.3] * 2)


def test_the_three_sources_are_equally_bright():
    trains = frame_of(snapshot(), cards=["sources"]).sources
    assert [train.mean_wait for train in trains] == approx([2, 2, 2])
    assert [train.correlation for train in trains] == approx([1, 2, 0], abs=1e-6)
    laser, lamp, atom = (np.diff(train.times[0]).std() for train in trains)
    assert atom < 0.7 * laser < laser < 0.8 * lamp


def clicks(query):
    return frame_of(snapshot(f"{query}&filter.out=true"), cards=["clicks"]).clicks


def test_only_an_emitter_with_a_shelf_is_said_to_come_in_bursts():
    assert clicks("model=ShelvingEmitter").manner == "spaced out, but in bursts"
    assert clicks("model=ShelvingEmitter&shelving=1e-5&deshelving=1").manner == "spaced out"
    assert clicks("model=TwoLevelAtom").manner == "spaced out"


def test_a_recording_does_not_open_with_a_long_pause():
    train = clicks("model=ShelvingEmitter&shelving=0.001&deshelving=0.00001")
    assert min(times[0] for times in train.times) == approx(10 * train.mean_wait)


@pytest.mark.parametrize("model", [*BUILT_IN, "KerrCavity"])
@pytest.mark.parametrize("more", ["", "filter.out=true", "filter.photons=3&trace.jitter=1"])
def test_every_card_of_every_model_has_a_title_and_a_sentence(model, more):
    state = read(f"model={model}&{more}")[0].snapshot
    names = [name for name in CARDS if name != "sources"]
    cards = drawn_cards(frame_of(state, cards=names), state, names)
    assert list(cards) == names
    assert all(text["title"] and text["summary"].endswith(".") for text, _ in cards.values())
    json.dumps(cards, allow_nan=False)


@pytest.mark.parametrize("model", CATALOGUE.models)
def test_a_drawing_follows_each_main_slider(model):
    state = snapshot(f"model={model}")
    for key in (key for key, x in state.model_class.parameters.items() if x.main):
        ends = (state.changed({key: end}) for end in state.options[key].span)
        low, high = (drawn_cards(None, end, ["emitter"])["emitter"][0]["shapes"] for end in ends)
        assert low != high, key
        assert key in " ".join(shape[1].get("data-keys", "") for shape in high).split()


@pytest.mark.parametrize(
    ("query", "count", "is_resolved"),
    [
        ("model=IdealLaser", 41, True),
        ("model=Cascade", 41, True),
        ("model=TwoLevelAtom", 161, True),
        ("model=TwoLevelAtom&trace.window=long", 161, False),
    ],
)
def test_bins_resolve_the_curve_or_the_card_says_that_they_do_not(query, count, is_resolved):
    frame = frame_of(snapshot(f"{query}&filter.out=true"), cards=["histogram", "run"])
    tau, values = frame.traces.tau, frame.traces.curves["total"]
    for bins in frame.histogram.bins, frame.run.bins:
        assert (len(bins.means), bins.is_resolved) == (count, is_resolved)
    beside_zero = np.interp(np.array([-1, 1]) * np.sort(abs(tau))[1], tau, values).mean()
    assert (abs(bins.means[count // 2] - beside_zero) < 0.08 * values.max()) == is_resolved
