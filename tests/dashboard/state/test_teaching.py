"""Format 2 of lessons, and lesson files that change while the server runs."""

import math

import pytest

from dashboard.catalogue import CARDS, Catalogue
from dashboard.state.lessons import read_lesson
from dashboard.state.teaching import Challenge, Goal, Guess, Pointer, Slider, Teaching
from tests.dashboard.state.queries import CATALOGUE, snapshot

TEXT = """format = 2
title = "Mine"

[[step]]
title = "A step"
text = "Look."
cards = ["map", "traces"]
sliders = ["g", { key = "V", from = 50, to = 200, marks = [100] }, "radiative"]
readouts = "correlation"
point = { card = "traces", x = 0, text = "the dip" }
held = [{ V = 50, filter.width = 3 }]
equations = ['g^{(2)}']
question = "Why?"
choices = [{ text = "So", right = true }, { text = "Thus", reply = "Not thus." }]
answer = "Because."
challenge = { text = "Go", done = "Done", goals = [{ measure = "correlation", below = 0.05 }] }

[step.state]
g = 100
"""
EXPECTED = Teaching(
    cards=("map", "traces"),
    sliders=(Slider("g", (0, 800)), Slider("V", (50, 200), (100,)), Slider("radiative")),
    readouts=("correlation",),
    pointers=(Pointer("traces", "the dip", 0),),
    held=(snapshot("g=100&V=50&filter.width=3"),),
    choices=(Guess("So", ""), Guess("Thus", "Not thus.")),
    challenge=Challenge("Go", "Done", (Goal("correlation", -math.inf, 0.05),), (("V", 100),)),
    equations=("g^{(2)}",),
)


@pytest.fixture
def path(tmp_path):
    (path := tmp_path / "mine.toml").write_text(TEXT)
    return path


@pytest.mark.parametrize(
    "saved",
    [
        TEXT.encode(),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        TEXT.replace('"map"', '" Map"').replace("marks", "Marks").encode("utf-8-sig"),
        TEXT.replace("0.05", '"0,05"').encode(),
    ],
    ids=["plain", "utf-16", "capitals", "decimal comma"],
)
def test_the_fixed_example(path, saved):
    path.write_bytes(saved)
    assert read_lesson(path, CATALOGUE.models, CARDS).steps[0].teaching == EXPECTED


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 2", "format = 1", "cards needs format = 2"),
        ('"map"', '"mop"', "cards, item 1: a card must be one of .*spectrum, .* but is 'mop'"),
        ('cards = ["map", "traces"]', "", "a step that names its sliders .* must name its cards"),
        ('"g",', '"drive",', "sliders, item 1: a setting must be one of V, "),
        ("to = 200", "to = 2000", "sliders, item 2: V must be between 0 and 600"),
        ("[100]", "[300]", "sliders, item 2: from and to must rise, and hold the marks"),
        ('card = "traces"', 'card = "cut"', "point must be on one of the step's cards"),
        ('card = "traces"', 'card = "map"', "point, item 1: a place on map needs x and y"),
        ("V = 50, filter", "map.low = 1, filter", "held, item 1: map.low is not a setting of a"),
        ("right = true", 'reply = "No."', "exactly one of the choices must have right = true"),
        (', reply = "Not thus."', "", "choices, item 2: reply must be text in quotes"),
        ("below = 0.05", "below = nan", "challenge: goals, item 1: below must be a number"),
        (", below = 0.05", "", "challenge: goals, item 1: a goal needs above, below"),
        ('measure = "correlation"', 'measure = "exit()"', "challenge: .* measure must be one of"),
        ("['g^{(2)}']", "[2]", "equations, item 1: it must be text"),
    ],
    ids=lambda text: ascii(text[:20]),
)
def test_a_mistake_is_told_with_its_place_and_cause(path, old, new, message):
    path.write_text(TEXT.replace(old, new))
    with pytest.raises(ValueError, match=f"mine.toml: step 1: {message}"):
        read_lesson(path, CATALOGUE.models, CARDS)


def test_an_edit_shows_and_a_mistake_leaves_the_last_good_version(path):
    catalogue = Catalogue.load(lessons=[path.parent])
    path.write_text(TEXT.replace("Mine", "Edited"))
    assert catalogue.current().lessons["mine"].title == "Edited"
    path.write_text(TEXT.replace("g = 100", "g = -1"))
    assert catalogue.current().lessons["mine"].title == "Edited"
    (problem,) = catalogue.current().problems
    assert problem.startswith("mine.toml: step 1: g must be between")
    path.write_text(TEXT)
    path.with_name("more.toml").write_text(TEXT)
    assert list(catalogue.current().lessons)[-2:] == ["mine", "more"]
    assert catalogue.current().problems == []


def test_a_users_lesson_may_have_the_name_of_a_newer_built_in_one(path):
    own = path.rename(path.with_name("counting-photons.toml"))
    assert Catalogue.load(lessons=[own]).lessons["counting-photons"].title == "Mine"


def test_a_steps_slider_stops_at_few_round_values_and_at_its_marks():
    for lesson in CATALOGUE.lessons.values():
        for step in lesson.steps:
            for slider in (x for x in step.teaching.sliders if x.span):
                assert {*slider.span, *slider.marks} <= set(slider.stops)
                assert 4 <= len(slider.stops) <= 44
                assert all(step.snapshot.changed({slider.key: x}) for x in slider.stops)
