"""`dashboard.app().state`, with no browser. The browser's tests have both hosts."""

import param
import pytest

import dashboard
from corrcore import Sensor
from corrcore.models import Cascade, TwoLevelAtom, VibronicDimer
from dashboard.server import python_state


@pytest.fixture
def state():
    return dashboard.app("model=TwoLevelAtom&filter2.at=3&view.theme=dark").state


def test_it_reads_the_page(state):
    assert isinstance(state, param.Parameterized)
    assert state.model == TwoLevelAtom()
    assert state.sensors[1] == Sensor(3, 2, "a")
    assert state.link == "link=1&model=TwoLevelAtom&filter2.at=3&view.theme=dark"


def test_a_model_keeps_the_filters_and_watchers_see_all_at_once(state):
    seen = []
    state.param.watch(
        lambda *_: seen.append((state.model, state.sensors[0].frequency)), ["model", "sensors"]
    )
    state.model = TwoLevelAtom(drive=10)
    assert seen == [(TwoLevelAtom(drive=10), pytest.approx(10, abs=0.01))]
    assert "drive=10&filter2.at=3" in state.link
    state.param.update(model=Cascade(pump=2))
    assert state.link == "link=1&model=Cascade&pump=2&view.theme=dark"
    state.link = "http://localhost:5006/?V=120"
    assert seen[-1][0] == VibronicDimer(V=120)


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("model", TwoLevelAtom(drive=99), "drive .* must be between 0 and 35"),
        ("model", Cascade, "model must be a Model"),
        ("model", type("Mine", (Cascade,), {})(), r"Mine is not: pass it to dashboard.app\(models"),
        ("link", "V=120&gee=3", "'gee' is not a setting"),
        ("link", None, "link must be a text"),
    ],
)
def test_a_bad_value_changes_nothing(state, name, value, cause):
    before = state.link, state.model
    with pytest.raises(ValueError, match=cause):
        setattr(state, name, value)
    assert (state.link, state.model) == before


def test_the_sensors_are_read_only_and_found_only_when_they_are_read(state, monkeypatch):
    with pytest.raises(TypeError, match="read-only"):
        state.sensors = ()
    monkeypatch.setattr(python_state, "Bench", None)
    state.param.watch(lambda _: None, "model")
    state.model = TwoLevelAtom(drive=10)
    assert state.model.drive == 10
