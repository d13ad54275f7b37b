"""`dashboard.app().state`, with no browser. The browser's tests have both hosts."""

import panel as pn
import param
import pytest

import dashboard
from corrcore import Sensor
from corrcore.models import Cascade, TwoLevelAtom, VibronicDimer
from dashboard.catalogue import Catalogue
from dashboard.server import python_state
from dashboard.state.state import State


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
    benches = []
    monkeypatch.setattr(python_state, "Bench", benches.append)
    state.param.watch(lambda _: None, "model")
    state.model = TwoLevelAtom(drive=10)
    assert (state.model.drive, benches) == (10, [])


@pytest.fixture
def page():
    """A page's own state, and the same as Python sees it."""
    own = State(Catalogue.load(), [("model", "TwoLevelAtom")])
    return own, python_state.PythonState(own, lambda: None)


@pytest.mark.parametrize("name", ["model", "sensors", "link"])
@pytest.mark.parametrize("was_read", [False, True])
def test_the_first_event_starts_from_the_value_when_watching_began(page, name, was_read):
    (own, state), events = page, []
    if was_read:
        getattr(state, name)
    own.change({"drive": 5})
    before = getattr(python_state.PythonState(own, lambda: None), name)
    state.param.watch(events.append, name)
    state.notify()
    assert events == []
    own.change({"drive": 6})
    own.change({"drive": 7})
    state.notify()
    assert [(x.old, x.new, x.type) for x in events] == [(before, getattr(state, name), "changed")]


def test_a_change_of_something_else_is_no_first_event(page):
    (own, state), events = page, []
    state.param.watch(events.append, ["model", "sensors"])
    own.change({"view.theme": "dark"})
    state.notify()
    assert events == []


@pytest.mark.parametrize("name", ["model", "sensors", "link"])
def test_trigger_calls_the_watchers_and_leaves_the_page(page, name):
    (own, state), events = page, []
    before = own.link
    state.param.watch(events.append, name)
    state.param.trigger(name)
    assert [(x.new, x.type) for x in events] == [(getattr(state, name), "triggered")]
    assert own.link == before


def test_it_serves_depends_bind_and_rx(page):
    (own, state), drives = page, []
    param.depends(state.param.model, watch=True)(lambda model: drives.append(model.drive))
    bound = pn.bind(lambda sensors: round(sensors[0].frequency), state.param.sensors)
    doubled = state.param.model.rx().drive * 2
    field = pn.widgets.TextInput(value=state.param.link)
    assert doubled.rx.value == 2 * TwoLevelAtom().drive
    own.change({"drive": 9})
    state.notify()
    assert (drives, bound(), doubled.rx.value, field.value) == ([9], 9, 18, own.link)


def test_update_tells_a_watcher_once_and_can_be_a_context(page):
    (own, state), calls = page, []
    before = state.link
    state.param.watch(lambda *events: calls.append(events), ["model", "link"])
    with state.param.update(link="model=Cascade&filter.out=true", model=Cascade(pump=2)):
        assert own.link == "link=1&model=Cascade&pump=2&filter.out=true"
        ((model, link),) = calls
        assert (model.new, link.new) == (Cascade(pump=2), own.link)
    assert own.link == before


def test_a_watcher_may_set_what_it_was_told(page):
    (own, state), seen = page, []

    def echo(event):
        seen.append(event.new)
        state.model = event.new

    state.param.watch(echo, "model")
    own.change({"drive": 9})
    state.notify()
    assert seen == [TwoLevelAtom(drive=9)]
