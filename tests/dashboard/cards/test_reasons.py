"""The cards and notes that say why the curves are as they are."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from corrcore import Sensor, Solver
from corrcore.models import TwoLevelAtom
from dashboard.cards.registry import drawn_cards
from dashboard.cards.request import frame_of
from dashboard.page import controls
from tests.dashboard.state.queries import BUILT_IN, chart, snapshot


def only(card, query):
    return frame_of(snapshot(query), cards=[card])


def drawn(card, query):
    shown = only(card, query)
    return json.dumps(drawn_cards(shown, shown.snapshot, [card]), ensure_ascii=False)


def test_the_populations_after_a_click():
    data = only("after", "filter1.at=18483.3").after
    row, zero = data.elements.index(("F1", "F1")), data.tau.tolist().index(0)
    assert [data.before[row], *data.after[row, [zero, -1]]] == approx(
        [0.095233225, 0.002061207, 0.019186593], 1e-5
    )


def test_a_click_with_no_filter_leaves_exactly_the_ground_state():
    data = only("after", "model=ShelvingEmitter&filter.out=true").after
    names = ("↔".join(dict.fromkeys(x)) for x in data.elements)
    after = dict(zip(names, data.after[:, data.tau.tolist().index(0)], strict=True))
    assert after == {"excited": 0, "shelf": 0, "ground": approx(1)}


def test_before_zero_it_is_counter_2_that_has_clicked():
    data = only("after", "model=TwoLevelAtom&filter1.at=-20&filter2.at=20&trace.delay=-0.5").after
    at = data.tau.tolist().index(-0.5)
    assert data.after[data.elements.index(("plus", "plus")), at] == approx(0.192273139, 1e-5)
    exact = Solver(TwoLevelAtom().emitter()).delayed(Sensor(-20, 2), Sensor(20, 2), tau=data.tau)
    assert_allclose(data.i2, exact.i2, 1e-5, 1e-9)


@pytest.mark.parametrize("more", ["", "&filter.out=true", "&filter.photons=3&filter.out=true"])
@pytest.mark.parametrize("model", [*BUILT_IN[:-1], "KerrCavity"])
def test_every_model_has_that_card_or_says_why_not(model, more):
    if "photons" in more and snapshot(f"model={model}").is_pulsed:
        more = ""
    card = chart("after", only("after", f"model={model}{more}"))
    assert card.absent or all(((x.y >= 0) & (x.y <= 1 + 1e-9)).all() for x in card.series)
    assert not card.absent or more or model not in ("VibronicDimer", "KerrCavity", "Cascade")


def test_the_levels_say_what_they_are_made_of():
    assert "80% upper exciton" in (text := drawn("levels", ""))
    assert "17% lower exciton + 1 phonon" in text
    assert "laser photons" not in text
    assert "shelf: 66.2%" in (text := drawn("levels", "model=ShelvingEmitter"))
    assert "100% shelf" not in text


@pytest.mark.parametrize(
    ("query", "leap"),
    [
        ("model=TwoLevelAtom&filter1.at=7&filter2.at=13", "plus>>minus"),
        ("model=TwoLevelAtom&filter1.at=-7&filter2.at=-13", "minus>>plus"),
        ("model=JaynesCummings&filter1.at=20.3&filter2.at=21.3&filter.width=0.01", None),
        ("model=JaynesCummings&filter1.at=20.707&filter2.at=20.707&filter.width=0.01", "2u>>0"),
        ("model=TwoLevelAtom&filter1.at=7&filter2.at=7", None),
        ("model=TwoLevelAtom", None),
    ],
)
def test_a_leap_is_drawn_only_where_the_filters_add_up_to_it(query, leap):
    data = only("levels", query).levels
    assert (data.leap and data.leap.name) == leap
    assert ("Two photons leave together" in drawn("levels", query)) == bool(leap)
    assert data.is_dressed == ("Atom" in query)


@pytest.mark.parametrize(
    ("query", "caution"),
    [
        ("", ""),
        (
            "delta_alpha=1250",
            "F2→G0 is nearly dark here. The filter mostly sees the tail of F3→G0.",
        ),
        ("delta_alpha=1250&filter1.at=18443", ""),
        ("model=TwoLevelAtom&filter1.at=plus>plus", ""),
        (
            "model=TwoLevelAtom&filter.width=1000",
            "plus→minus gives only 25% of this filter's light.",
        ),
    ],
)
def test_a_filter_says_when_it_mostly_sees_another_line(query, caution):
    shown = only("spectrum", query)
    said = controls.filters(shown.snapshot, shown.readout)["filter1.at"]["caution"]
    assert said.startswith(caution)
    assert bool(said) == bool(caution)


@pytest.mark.parametrize("photons", [2, 3])
def test_the_map_against_the_delay(photons):
    shown = only("map", f"model=TwoLevelAtom&map.show=scan&filter2.at=20&filter.photons={photons}")
    solver, data = Solver(TwoLevelAtom().emitter()), shown.map
    first, second, third = Sensor(data.x[50], 2), Sensor(20, 2), [Sensor(0, 2)] * (photons - 2)
    jitter = np.diff(data.y)[0] / 2 * (photons == 2)
    for column, order in (150, (first, *third, second)), (40, (second, *third, first)):
        exact = solver.delayed(*order, tau=abs(data.y[column]), jitter=jitter).total
        assert data.values[50, column] == approx(exact, 1e-5)


@pytest.mark.parametrize("query", ["model=ThermalLamp", "model=TwoLevelAtom&filter1.at=plus>plus"])
def test_a_filter_on_a_line_at_zero_is_exactly_there(query):
    assert only("spectrum", query).readout.filters[0].frequency == 0
