"""The mark of the truncation, against numbers that have converged."""

import pickle

import pytest
from pytest import approx

from dashboard.cards.readout import ReadoutPart
from dashboard.compute.bench import Bench
from dashboard.studies.truncation import doubts, explained_doubt
from tests.dashboard.state.queries import snapshot

pytestmark = pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")

NUMBERS = "correlation", "cauchy_schwarz", "light", "pairs"


def numbers(state):
    found = ReadoutPart().compute(Bench(state), False)
    return {name: getattr(found, name) for name in NUMBERS}


@pytest.mark.parametrize(
    "query",
    [
        "",
        "pump=1",
        "pump=1&max_photons=10",
        "pump=0.6&max_photons=15",
        "pump=0.3",
        "pump=0.3&max_photons=8",
        "pump=0.6&max_photons=6&filter.width=2",
        "pump=1&g=0.4&max_photons=7",
        "pump=0.5&detuning=2&max_photons=3",
    ],
)
def test_just_the_numbers_that_are_over_one_percent_off_are_marked(query):
    now = snapshot(f"model=JaynesCummings&{query}")
    shown, converged = numbers(now), numbers(now.with_value("max_photons", 24))
    wrong = {name for name, value in shown.items() if abs(converged[name] / value - 1) > 0.01}
    assert doubts(now).keys() - {"asymmetry"} == wrong


def test_a_number_at_a_turning_point_is_marked_and_its_remedy_mends_it():
    now = snapshot("model=JaynesCummings&pump=1")
    doubt = pickle.loads(pickle.dumps(doubts(now)))["correlation"]
    assert (doubt.now, doubt.with_more) == approx((0.9103, 0.9787), abs=1e-4)
    mended = now.changed(explained_doubt(doubt, "correlation", now)["remedy"]["values"])
    assert numbers(mended)["correlation"] == approx(0.9791, abs=1e-4)
    assert "correlation" not in doubts(mended)


def test_at_the_end_of_the_slider_there_is_a_mark_but_no_button():
    now = snapshot("model=JaynesCummings&pump=1&cavity_decay=0.03&max_photons=15")
    explained = explained_doubt(doubts(now)["correlation"], "correlation", now)
    assert explained["remedy"] is None
    assert "goes no further" in explained["text"]
