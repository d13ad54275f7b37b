"""One visitor's changes: reset, models, held curves and lessons."""

from urllib.parse import parse_qsl

import pytest

from dashboard.state.state import State
from tests.dashboard.state.queries import CATALOGUE, snapshot


def opened(query=""):
    return State(CATALOGUE, parse_qsl(query))


@pytest.mark.parametrize(
    ("command", "arguments"),
    [
        ("change", [{"g": 300, "V": -1}]),
        ("change", [["V", 1]]),
        ("change", [None]),
        ("choose_model", ["Laser"]),
        ("choose_model", [["Cascade"]]),
        ("open_lesson", ["7-none"]),
        ("open_lesson", [["1-antibunching"]]),
        *(("open_lesson", ["1-antibunching", step]) for step in (-1, 6, 1.0, "1", True, None)),
    ],
)
def test_a_refused_command_changes_nothing(command, arguments):
    state = opened("V=120&hold1=V%3D50")
    before = state.link
    with pytest.raises(ValueError, match=r"must be|there is no"):
        getattr(state, command)(*arguments)
    assert state.link == before


def test_reset_is_exact_and_keeps_the_look_and_the_held_curves():
    state = opened("V=120&pump=1&filter1.at=18000&trace.to=3&view.theme=dark&hold1=V%3D50")
    state.reset()
    assert state.snapshot == snapshot("view.theme=dark")
    assert state.held == (snapshot("V=50"),)


def test_another_model_starts_afresh_but_keeps_the_look():
    state = opened("pump=1&view.projector=true&hold1=V%3D50")
    state.choose_model("Cascade")
    assert state.snapshot == snapshot("model=Cascade&view.projector=true")
    assert state.held == ()


def test_the_three_newest_distinct_curves_are_held():
    state = opened("view.theme=dark&spectrum.to=19000")
    for coupling in (1, 2, 3, 4, 3):
        state.change({"V": coupling})
        state.hold()
    assert state.held == (snapshot("V=2"), snapshot("V=4"), snapshot("V=3"))
    state.release(1)
    state.release(7)
    assert state.held == (snapshot("V=2"), snapshot("V=3"))


def test_a_step_sets_its_state_in_one_go_and_keeps_the_look():
    state, seen = opened("V=120&view.theme=dark&view.tab=sweep&hold1=default"), []
    state.param.watch(lambda *_: seen.append(state.link), ["snapshot", "held", "lesson", "step"])
    state.open_lesson("2-the-paper", 1)
    step = CATALOGUE.lessons["2-the-paper"].steps[1]
    assert state.snapshot == step.snapshot.changed({"view.theme": "dark"})
    assert (state.lesson, state.step, state.held) == ("2-the-paper", 1, step.teaching.held)
    assert seen == [state.link]


def test_a_steps_comparison_is_in_no_link_and_outlasts_the_visitors_curves():
    state = opened("lesson=1-antibunching&lesson.step=2")
    (compared,) = state.held_in_view
    assert (compared["pump"], state.held, "hold" in state.link) == (0.5, (), False)
    for pump in 1, 2, 3:
        state.change({"pump": pump})
        state.hold()
    assert [held_state["pump"] for held_state in state.held_in_view] == [0.5, 2, 3]
    state.release(0)
    state.release(1)
    assert [held_state["pump"] for held_state in state.held_in_view] == [0.5, 1, 3]
    state.change({"view.everything": True})
    assert state.held_in_view == state.held


def test_held_curves_end_with_their_step():
    state = opened("lesson=1-antibunching")
    state.hold()
    state.open_lesson("1-antibunching", 3)
    assert state.held == ()


def test_in_a_lesson_reset_restores_the_step_and_another_model_closes_it():
    state = opened("lesson=1-antibunching&lesson.step=2")
    step = state.snapshot
    state.change({"pump": 7})
    state.reset()
    assert state.snapshot == step
    state.choose_model("Cascade")
    assert state.lesson == ""


def test_closing_a_lesson_leaves_its_state():
    state = opened("lesson=1-antibunching&lesson.step=2")
    shown = state.snapshot
    state.open_lesson("")
    assert (state.lesson, state.step, state.snapshot) == ("", 0, shown)


def test_visitors_share_nothing():
    one, other = opened(), opened()
    one.open_lesson("1-antibunching")
    one.hold()
    assert other.link == opened().link == "link=1&model=VibronicDimer"


@pytest.mark.parametrize(
    ("command", "arguments"),
    [
        ("change", [{"filter1.at": 17000, "filter2.at": 18000}]),
        ("choose_model", ["Cascade"]),
        ("reset", []),
        ("hold", []),
        ("release", [0]),
        ("open_lesson", ["what-a-filter-costs", 1]),
    ],
)
def test_any_change_is_undone_and_redone(command, arguments):
    state = opened("V=120&hold1=V%3D50")
    before = state.link
    getattr(state, command)(*arguments)
    after = state.link
    state.undo()
    assert state.link == before != after
    state.redo()
    assert state.link == after


def test_one_drag_is_one_step_and_a_change_of_look_is_none():
    state = opened()
    for stroke, value in (1, 100), (1, 110), (2, 120), (2, 130):
        state.change({"V": value}, stroke)
    state.change({"view.theme": "dark"})
    for value in 110, 92, 92:
        state.undo()
        assert (state.snapshot["V"], state.snapshot["view.theme"]) == (value, "dark")
    state.change({"g": 1})
    state.redo()
    assert state.snapshot == snapshot("g=1&view.theme=dark")


def test_a_step_shows_what_it_names_until_everything_is_asked_for():
    state = opened("lesson=what-a-filter-costs&lesson.step=2")
    assert (state.cards, len(state.held)) == (("spectrum",), 1)
    state.change({"view.everything": True})
    assert state.cards == ("spectrum", "map", "cut", "traces")
