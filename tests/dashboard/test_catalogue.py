"""A user's own models and lessons: each gives a frame, or one clear line."""

import re
from urllib.parse import parse_qsl

import numpy as np
import pytest
from pytest import approx

from corrcore.models import Cascade, Model
from dashboard.cards.request import frame_of
from dashboard.catalogue import Catalogue
from dashboard.charts import words
from dashboard.exports.report import report
from dashboard.state.lessons import as_step
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import State
from tests.dashboard.state.queries import BUILT_IN, CATALOGUE, ROOT, chart

# No units, no `filters` and no named eigenstates.
ATOM = """\
import numpy as np
from corrcore import Emitter
from corrcore.models import Detection, Model, choice, number, rate

class Atom(Model):
    detection = Detection((-5, 5), rate(1, "Γ", "Width.", span=(0.1, 10)), (2, 20))
    pump = rate(0.5, "P", "Pump.", span=(0, 2))

    def build(self):
        a = np.array([[0, 1], [0, 0]])
        emitter = Emitter(2 * a.T @ a, [a, self.pump**0.5 * a.T], a)
        return emitter
"""
LESSON = 'format = 1\ntitle = "Mine"\n'
STEP = '[[step]]\ntitle = "A"\ntext = "B"\n'


@pytest.fixture
def load(tmp_path):
    def load(old="", new=""):
        assert old in ATOM
        (path := tmp_path / "atom.py").write_text(ATOM.replace(old, new), "utf-8")
        return Catalogue.load([path])

    return load


def start(catalogue):
    return Snapshot(catalogue.models["Atom"])


def test_the_example_model_joins_the_built_in_ones():
    assert list(CATALOGUE.models) == [*BUILT_IN, "KerrCavity"]
    again = Catalogue.load([ROOT / "assets" / "my_model.py"] * 2)
    assert again.models == CATALOGUE.models


@pytest.mark.parametrize("name", ["ShelvingEmitter", "IdealLaser", "ThermalLamp", "PulsedAtom"])
def test_a_user_s_model_keeps_a_name_that_a_later_release_took(load, name):
    model = load("Atom", name).models[name]
    assert list(model.parameters) == ["pump"]
    assert frame_of(Snapshot(model)).readout.filters[0].frequency == pytest.approx(2)


def test_a_bare_model_starts_on_its_line_and_has_plain_labels(load):
    frame = frame_of(start(load()))
    assert [(one.follows, one.frequency) for one in frame.readout.filters] == [("1>0", 2)] * 2
    assert (chart("spectrum", frame).y_label, chart("traces", frame).x_label) == (
        "S",
        "delay τ",
    )
    assert words.summary(frame.snapshot) == "Atom: P = 0.5, Γ = 1"


def test_a_model_from_a_liouvillian_has_all_but_its_levels(load):
    state = start(
        load("return emitter", "return Emitter.from_liouvillian(emitter.liouvillian(), a)")
    )
    frame = frame_of(state.changed({"view.levels": True}))
    assert [one.frequency for one in frame.readout.filters] == approx([2, 2])
    assert 0 < frame.readout.correlation < 1
    assert (frame.levels.reason, frame.spectrum.peaks) == ("This source has no levels to show.", ())
    assert b"This source has no levels to show." in report(frame, "")
    with pytest.raises(ValueError, match="must be a number, but is '1>0'"):
        state.changed({"filter1.at": "1>0"})


def test_a_model_that_is_dark_at_its_defaults_says_so_until_it_is_lit(load):
    dark = start(load("rate(0.5,", "rate(0,"))
    assert "No light" in frame_of(dark).map.reason
    assert not frame_of(dark).spectrum.curves[1].any()
    assert np.isfinite(frame_of(dark.changed({"pump": 1})).map.values).all()


def test_a_choice_reaches_the_model_and_its_levels_can_be_followed(load):
    members = """\
    form = choice("Plain", "Form", "The names.", among=("Plain", "with names & more"))

    def eigenstates(self):
        return dict(zip("01" if self.form == "Plain" else "ge", np.eye(2)))

    def build("""
    catalogue = load("    def build(", members)
    state = State(catalogue, [("model", "Atom"), ("form", "WITH names & more")])
    state.change({"filter1.at": "e>g", "filter2.at": 1})
    assert frame_of(state.snapshot).readout.filters[0].frequency == approx(2)
    assert State(catalogue, parse_qsl(state.link)).snapshot == state.snapshot
    assert "form" not in state.snapshot.options["sweep.parameter"].labels


def test_a_greek_parameter_goes_through_a_lesson(load, tmp_path):
    catalogue = load("pump", "π")
    state = start(catalogue).changed({"π": 1.5})
    (path := tmp_path / "mine.toml").write_text(LESSON + as_step(state), "utf-8")
    assert Catalogue.load([tmp_path / "atom.py"], [path]).lessons["mine"].steps[0].snapshot == state


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("class Atom(Model):", "class Atom(Model)", "line 5: SyntaxError: expected ':'"),
        ("import numpy as np", "import numpie", "line 1: ModuleNotFoundError: No module named"),
        ("import numpy as np", "raise SystemExit(3)", "line 1: SystemExit: 3"),
        ("return emitter", "raise OSError('one\\n  two')", "line 12: OSError: one two"),
        ("return emitter", "return None", "Atom.build must return an Emitter"),
        ("2 * a.T @ a", "a", "line 11: hamiltonian must be Hermitian"),
        ("rate(0.5,", "rate(3,", "line 7: the span of P must rise and hold its default"),
        (
            "def build",
            "def make",
            "it must define a subclass of corrcore.models.Model with `build`",
        ),
        ("detection =", "looking =", "Atom must declare `detection"),
        ("detection =", "detection = 3; looking =", "Atom must declare `detection"),
        ("(2, 20))", "(2, 20), ('2>0',))", "filter1.at (ω₁) must be a number, or upper>lower"),
        ("(2, 20))", "(2, 20), channels=('b',))", "filter1.channel must be one of a, but is 'b'"),
        ("pump", "lesson", "a parameter can't be named lesson"),
        ("pump", "sweep", "a parameter can't be named sweep"),
        ("Atom", "Cascade", "there is already a model Cascade"),
    ],
)
def test_a_broken_model_file_gets_one_clear_line(load, old, new, message):
    with pytest.raises(ValueError, match=re.escape(f"atom.py: {message}") + r"[^\n]*\Z"):
        load(old, new)


def test_a_file_that_is_no_model_gets_one_clear_line(tmp_path):
    with pytest.raises(ValueError, match=r"none.py: there is no such model file"):
        Catalogue.load([tmp_path / "none.py"])
    (path := tmp_path / "atom.txt").write_text(ATOM, "utf-8")
    with pytest.raises(ValueError, match=r"atom.txt: a model file's name must end in .py"):
        Catalogue.load([path])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (Cascade(), "must be a subclass"),
        (Model, "must define `build`"),
        (type("Cascade", (Cascade,), {}), "there is already a model Cascade"),
    ],
)
def test_a_bad_class_is_refused(given, message):
    with pytest.raises(ValueError, match=message):
        Catalogue.load(classes=[given])


def test_a_folder_s_lessons_follow_the_shipped_ones_in_order(tmp_path):
    for name in ("b.TOML", "a.toml"):
        (tmp_path / name).write_text(LESSON + STEP)
    for name in ("._a.toml", "notes.txt"):
        (tmp_path / name).write_text("no lesson")
    lessons = Catalogue.load(lessons=[tmp_path, tmp_path / "a.toml"]).lessons
    assert list(lessons) == [*CATALOGUE.lessons, "a", "b"]


def test_missing_and_clashing_lessons_are_refused(tmp_path):
    with pytest.raises(ValueError, match="no such lesson file or folder"):
        Catalogue.load(lessons=[tmp_path / "none"])
    with pytest.raises(ValueError, match=r"holds no .toml lesson"):
        Catalogue.load(lessons=[tmp_path])
    (tmp_path / "6-leapfrog.toml").write_text(LESSON + STEP)
    with pytest.raises(ValueError, match="already a lesson 6-leapfrog; rename the file"):
        Catalogue.load(lessons=[tmp_path])


def test_any_lesson_file_s_name_works_in_a_link(tmp_path):
    names = ["x ", " x", "x", "X", "a&b=c#d%20+", "ü", "u\u0308", " ", "κ.1"]
    for number, name in enumerate(names):
        (tmp_path / str(number)).mkdir()
        (tmp_path / str(number) / f"{name}.toml").write_text(LESSON + STEP)
    catalogue = Catalogue.load(lessons=sorted(tmp_path.iterdir()))
    for name in names:
        (state := State(catalogue)).open_lesson(name)
        assert State(catalogue, parse_qsl(state.link)).lesson == name


def test_eigenstates_of_the_wrong_shape_are_refused(load):
    members = "    def eigenstates(self):\n        return {'a': [1, 0, 0]}\n\n    def build("
    with pytest.raises(ValueError, match=r"Atom.eigenstates must give vectors of 2 numbers"):
        frame_of(start(load("    def build(", members)))
