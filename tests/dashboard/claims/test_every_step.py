"""What holds for every step of the course."""

from pathlib import Path

import pytest

from dashboard.cards.request import frame_of
from dashboard.page.lesson import goals_met
from dashboard.state.schemes import what_it_needs
from tests.dashboard.claims.screen import STEPS, screen

TESTS = "".join(x.read_text("utf-8") for x in Path(__file__).parent.glob("test_*.py"))


@pytest.mark.parametrize(("lesson", "number"), STEPS)
def test_each_step_is_short_converged_and_has_its_test(lesson, number):
    s = screen(lesson, number)
    assert len(s.step.text.split()) <= 52
    assert max(len(s.step.question.split()), len(s.step.answer.split())) <= 35
    assert what_it_needs(s.step.snapshot.model_class) or s.bench.cautions() == ()
    assert f"def test_{lesson}_{number}_" in TESTS


@pytest.mark.parametrize(("lesson", "number"), STEPS)
def test_a_challenge_starts_unmet_and_is_met_at_the_marks(lesson, number):
    step = screen(lesson, number).step
    if challenge := step.teaching.challenge:
        marked = step.snapshot.changed(dict(challenge.solution))
        assert not all(goals_met(challenge, frame_of(step.snapshot, cards=[])))
        assert all(goals_met(challenge, frame_of(marked, cards=[])))
    assert step.teaching.cards
