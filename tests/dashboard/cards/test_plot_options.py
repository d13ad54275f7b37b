"""What a step of a lesson fixes or hides on its plots."""

import base64

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dashboard.cards.registry import drawn_cards
from dashboard.cards.request import compute_parts, frame_of
from dashboard.catalogue import CARDS
from dashboard.offline.step_states import StepStates
from dashboard.state.lessons import read_lesson
from tests.dashboard.state.queries import CATALOGUE

ATOM = 'model = "TwoLevelAtom"'


@pytest.fixture
def step(tmp_path):
    def step(keys, cards=("spectrum", "traces"), state=ATOM, version=3):
        head = f'format = {version}\ntitle = "A"\n[[step]]\ntitle = "B"\ntext = "C"'
        (path := tmp_path / "mine.toml").write_text(
            f"{head}\ncards = {list(cards)}\n{keys}\n[step.state]\n{state}"
        )
        return read_lesson(path, CATALOGUE.models, CARDS).steps[0]

    return step


def shown(step, moved=()):
    snapshot, teaching = step.snapshot.changed(dict(moved)), step.teaching
    frame = frame_of(snapshot, teaching.held, teaching.cards, teaching.plot_options)
    return drawn_cards(frame, snapshot, teaching.cards)


def unpacked(text, kind):
    return np.frombuffer(base64.b64decode(text), kind)


def test_an_axis_is_computed_as_if_the_state_had_it(step):
    framed = step('axes = { card = "traces", x = [-0.1, 0.2], y = [0, 3] }\nheld = { drive = 5 }')
    stated = step("held = { drive = 5 }", state=f"{ATOM}\ntrace.from = -0.1\ntrace.to = 0.2")
    (text, data), (own_text, own_data) = shown(framed)["traces"], shown(stated)["traces"]
    assert (text, data) == (own_text | {"y_ends": (0, 3)}, own_data)
    assert framed.snapshot == step("").snapshot
    request = StepStates(framed).request(())
    in_a_file = request.frame(compute_parts(request.part_keys()))
    assert drawn_cards(in_a_file, framed.snapshot, ["traces"])["traces"] == (text, data)


def test_a_zoom_wins_over_the_step_s_axis(step):
    framed = step('axes = { card = "traces", x = [-1, 1] }')
    text, _ = shown(framed, {"trace.from": 0, "trace.to": 0.5})["traces"]
    assert text["windows"][0]["ends"] == (0, 0.5)


@pytest.mark.parametrize(("low", "is_log"), [(0, False), (1e-6, True)])
def test_an_axis_that_reaches_zero_is_linear(step, low, is_log):
    text, _ = shown(step(f'axes = {{ card = "spectrum", y = [{low}, 1] }}'))["spectrum"]
    assert (text["y_ends"], text["log_y"]) == ((low, 1), is_log)


def test_a_map_takes_both_axes_and_a_plot_with_no_window_is_cropped(step):
    text, data = shown(step('axes = { card = "map", x = [1, 2], y = [3, 5] }', ["map"]))["map"]
    assert (data["image"]["bounds"], text["y_ends"]) == (((1, 2), (3, 5)), None)
    pulsed = step('axes = { card = "flux", x = [0, 2] }', ["flux"], 'model = "PulsedAtom"')
    assert shown(pulsed)["flux"][0]["windows"][0]["ends"] == (0, 2)


def test_names_and_filters_can_be_hidden(step):
    plain, nameless, bare = (
        shown(step(keys))["spectrum"][0] for keys in ("", "labels = false", "filters = false")
    )
    assert "→" in str(plain)
    assert "→" not in str(nameless)
    assert nameless["bands"] == plain["bands"] != []
    assert (bare["bands"], bare["drags_filters"], bare["labels"]) == ([], False, plain["labels"])


def test_the_first_part_named_is_the_one_that_is_held(step):
    framed = step('parts = ["i0", "i2"]\nheld = { filter.width = 3 }')
    text, data = shown(framed)["traces"]
    assert [x["label"] for x in text["legend"]] == ["g²", "I0", "I2"]
    assert [x["label"] for x in data["series"] if x["is_holdable"]] == ["I0"]
    held = data["series"][0]
    tau, i0 = unpacked(data["axes"][held["axis"]], "f8"), unpacked(held["y"], "f4")
    assert_allclose(i0, i0.max() * np.exp(-3 * abs(tau)), atol=1e-6)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("key", ["axes", "labels", "filters", "parts"])
def test_older_formats_refuse_the_keys(tmp_path, key, version):
    text = f'format = {version}\ntitle = "A"\n[[step]]\ntitle = "B"\ntext = "C"\n{key} = false'
    (path := tmp_path / "old.toml").write_text(text)
    with pytest.raises(ValueError, match=f"step 1: {key} needs format = 3"):
        read_lesson(path, CATALOGUE.models, CARDS)


@pytest.mark.parametrize(
    ("keys", "cards", "message"),
    [
        ("labels = false", [], "has labels must name its cards"),
        ('filters = "some"', ["cut"], "filters must be"),
        ('axes = { card = "map", x = [0, 1] }', ["cut"], "card must be one of cut, but is 'map'"),
        ('axes = { card = "histogram", y = [0, 1] }', ["histogram"], "none of the step's cards"),
        ('axes = { card = "cut" }', ["cut"], "x, y or both"),
        ('axes = { card = "cut", y = [1, 1] }', ["cut"], "y must be two rising numbers"),
        ('axes = { card = "cut", y = 1 }', ["cut"], "y must be two rising numbers"),
        ('axes = { card = "cut", y = [0, nan] }', ["cut"], "y, item 2"),
        ('axes = { card = "cut", x = [0, 1e9] }', ["cut"], "spectrum.to must be between"),
        ('axes = [{ card = "cut", x = [0, 1] }, { card = "cut", y = [1, 2] }]', ["cut"], "once"),
        (
            'axes = [{ card = "cut", x = [0, 1] }, { card = "spectrum", x = [0, 2] }]',
            ["cut", "spectrum"],
            "spectrum shares an axis",
        ),
        ('parts = "i0"', ["cut"], "parts needs the traces"),
        ('parts = "i1_short"', ["traces"], "a part must be one of i0, i1, i2, but"),
    ],
)
def test_a_mistake_is_named(step, keys, cards, message):
    with pytest.raises(ValueError, match=message):
        step(keys, cards)
