"""The readout has an answer for every state that the page allows, and a card a way out of one."""

import math
import random

import pytest

from dashboard.cards.registry import cards_for
from dashboard.cards.request import frame_of
from dashboard.state.snapshot import Snapshot
from tests.dashboard.state.queries import BUILT_IN, CATALOGUE, snapshot

pytestmark = pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")


@pytest.mark.parametrize("model", [name for name in BUILT_IN if name != "VibronicDimer"])
def test_at_the_ends_of_the_sliders_a_number_is_possible_or_undefined(model):
    draw, start = random.Random(0), snapshot(f"model={model}")
    for _ in range(8):
        values = {"filter.out": draw.random() < 0.5, "filter.photons": draw.choice([2, 3])}
        for key, declared in start.model_class.parameters.items():
            if not (declared.choices or declared.is_whole) and draw.random() < 0.4:
                values[key] = draw.choice(start.options[key].span)
        numbers = frame_of(start.changed_where_valid(values.items())[0], cards=()).readout
        assert math.isnan(numbers.correlation) == math.isnan(numbers.light)
        assert not numbers.correlation < 0
        assert not abs(numbers.asymmetry) > 1


def test_zero_over_zero_is_undefined_and_anything_else_over_zero_is_endless():
    atom, cascade = (
        frame_of(snapshot(f"model={x}&filter.out=true&filter.photons=3"), cards=()).readout
        for x in ("TwoLevelAtom", "Cascade")
    )
    assert (atom.correlation, cascade.correlation) == (0, 0)
    assert math.isnan(atom.cauchy_schwarz)
    assert cascade.cauchy_schwarz == math.inf


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_card_that_does_not_suit_a_model_leads_to_one_that_it_suits(name):
    model = CATALOGUE.models[name]
    for card in (x for x in cards_for(model).values() if not x.suits(model)):
        remedy = card.absence(Snapshot(model), is_dark=False).remedy
        assert card.suits(CATALOGUE.models[remedy.model]), card.name
