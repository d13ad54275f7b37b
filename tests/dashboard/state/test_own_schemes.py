"""A visitor's own scheme is part of the state: in links, Undo, Hold, lessons, files and scripts."""

import base64
import json
import zlib
from io import BytesIO

import holoviews as hv
import pytest
from pytest import approx

from corrcore.models import read_scheme
from dashboard.cards.request import frame_of
from dashboard.catalogue import CARDS, Catalogue
from dashboard.exports.script import script
from dashboard.failures import attempt
from dashboard.page.content import content_of
from dashboard.state.lessons import as_step, read_lesson
from dashboard.state.links import pairs_in
from dashboard.state.schemes import OWN, file_of, from_json, from_upload
from dashboard.state.state import State
from tests.dashboard.state.queries import CATALOGUE

WORDS = "<b>'''\"\\ $x$"
CASCADE = {
    "format": 1,
    "title": WORDS,
    "parameters": {"up": {"default": 0.2, "span": [0, 2]}},
    "levels": {"g": 0, "it's": 20, "f": 50},
    "decay": [
        {"from": "f", "to": "it's", "rate": 1, "channel": "first"},
        {"from": "it's", "to": "g", "rate": 2, "channel": "second"},
    ],
    "pump": [{"from": "g", "to": "f", "rate": "up"}],
}


@pytest.fixture
def state():
    """The first atom is held, and a cascade is drawn in its place."""
    state = State(CATALOGUE)
    state.choose_model(OWN)
    state.hold()
    state.edit_scheme(from_json(json.dumps(CASCADE)))
    state.change({"up": 0.3})
    return state


def frame(state):
    return frame_of(state.snapshot, state.held_in_view, state.cards)


def test_a_link_carries_the_scheme_and_the_held_one_to_another_server(state):
    other = State(Catalogue.load(), pairs_in(state.link))
    assert not other.link_problems
    assert (other.snapshot, other.held) == (state.snapshot, state.held)
    assert content_of(other, [frame(other)])["held"][0]["label"] == "held: an earlier scheme"


def test_an_edit_is_one_step_of_undo(state):
    link = state.link
    state.undo(), state.undo()
    assert list(state.snapshot.model.energies()) == ["g", "e"]
    state.redo(), state.redo()
    assert state.link == link


def test_a_lesson_s_step_holds_the_scheme(state, tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(f"format = 3\ntitle = 'Mine'\n{as_step(state.snapshot)}", "utf-8")
    assert read_lesson(path, CATALOGUE.models, CARDS).steps[0].snapshot == state.snapshot


def test_its_file_has_the_sliders_values_and_opens_again(state, tmp_path):
    content = file_of(state.snapshot.model)
    assert read_scheme(BytesIO(content))().up == 0.3
    assert from_upload("x.toml", base64.b64encode(content).decode()).title == WORDS
    (path := tmp_path / "mine.toml").write_bytes(content)
    assert Catalogue.load([path]).models["mine"].title == WORDS


def test_the_script_has_both_schemes_and_gives_the_readout(state, monkeypatch, capsys):
    monkeypatch.setattr(hv, "save", lambda *_: None)
    exec(script(shown := frame(state)), names := {})
    assert (names["Atom"].title, names["Earlier"].title) == (WORDS, "Your own atom")
    assert float(capsys.readouterr().out.split()[1]) == approx(shown.readout.correlation, 1e-4)


def test_a_half_made_scheme_says_what_it_needs_in_every_card_and_on_the_drawing(state):
    state.edit_scheme(from_json(json.dumps(CASCADE | {"levels": CASCADE["levels"] | {"x": 7}})))
    page = content_of(state, [frame(state)])
    assert "Level x is linked to no other" in page["card:spectrum"]["absent"]["reason"]
    assert list(page["data:editor"]["mistakes"][0]["places"]) == [("level", "x")]


def in_link(content):
    return base64.urlsafe_b64encode(zlib.compress(content)).decode().rstrip("=")


@pytest.mark.parametrize(
    ("packed", "problem"),
    [
        ("abc", "damaged"),
        (in_link(b"format = 1\nlevels = { g = 0 }")[:-5], "cut short"),
        (in_link(b"#" * 10**6), "kB"),
        (in_link(b"format = 1\nlevels = { g = \"__import__('os')\" }"), "unknown parameter"),
        (in_link(b"format = 1\nparameters = { link = 1 }\nlevels = { g = 0 }"), "named link"),
    ],
    ids=["damaged", "short", "huge", "code", "name"],
)
def test_a_bad_scheme_in_a_link_is_named_and_the_page_opens(packed, problem):
    state = State(CATALOGUE, [("model.scheme", packed), ("view.theme", "dark")])
    assert problem in " ".join(state.link_problems)
    assert state.snapshot["view.theme"] == "dark"


def test_a_slider_that_opens_a_loop_of_lasers_is_refused_with_no_raw_error():
    lasers = [{"between": ["g", "f"], "rabi": 1, "detuning": x} for x in (0.2, "up")]
    table = CASCADE | {"laser": lasers}
    failure = attempt(read_scheme(table)(up=1).emitter)
    assert failure.text.startswith("laser 1")
    assert not failure.details
