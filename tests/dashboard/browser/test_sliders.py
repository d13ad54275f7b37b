import numpy as np
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect

from corrcore import Sensor, Solver
from corrcore.models import Diagram, VibronicDimer
from dashboard.catalogue import Catalogue
from tests.dashboard.conftest import ROOT

WIDTH = VibronicDimer.detection.linewidth.default


def assert_draws(app, model, width=WIDTH):
    """All four plots, against corrcore, with the filters on the two main lines."""
    solver = Solver(model.emitter())
    blue, red = (Sensor(Diagram(model).transition(t).frequency, width) for t in ("F2>G0", "F1>G0"))
    x, spectrum = app.curves("spectrum")["S"]
    assert_allclose(spectrum, solver.spectrum(Sensor(x, width)), rtol=1e-5)
    x, cut = app.curves("cut")["g²(0)"]
    assert_allclose(cut, solver.correlation(Sensor(x, width), red), rtol=1e-5)
    x, y, values = app.map()
    assert values.shape == (192, 192)
    assert_allclose(values, solver.correlation(Sensor(x, width), Sensor(y, width)), rtol=1e-5)
    curves = app.curves("traces")
    trace = solver.delayed(blue, red, tau=curves["g²"][0])
    for label, part in {"g²": trace.total, "I0": trace.i0, "I1": trace.i1, "I2": trace.i2}.items():
        assert (abs(curves[label][1] - part) <= 1e-5 * trace.total).all()


@pytest.mark.both_commands
@pytest.mark.quick
def test_the_first_screen_is_the_papers_dimer(app):
    assert_draws(app.open(), VibronicDimer())
    expect(app.page.locator(".readout")).to_contain_text("0.09256anticorrelated")
    expect(app.page.locator(".place-main")).to_contain_text("lifetime 4.8 ps")
    assert {"F1→G0", "F2→G0"} <= set(app.plot("spectrum", "plot.text.labels.map((x) => x.text)"))
    assert_allclose(app.filters("width"), WIDTH)


@pytest.mark.parametrize("key", ["V", "delta_alpha", "g", "pump", "filter.width"])
@pytest.mark.quick
def test_a_drag_ends_with_its_last_value_drawn(app, key):
    box = app.open().slider(key).bounding_box()
    start, end = ((box["x"] + s * box["width"], box["y"] + box["height"] / 2) for s in (0.1, 0.6))
    app.drag(start, end)
    value = float(app.link(key)[key])
    assert float(app.field(key).input_value()) == value
    if key == "filter.width":
        assert_draws(app, VibronicDimer(), value)
    else:
        assert_draws(app, VibronicDimer(**{key: value}))


@pytest.mark.both_commands
def test_plots_follow_before_the_slider_is_let_go(app):
    before, box = app.open().curves("cut")["g²(0)"], app.slider("V").bounding_box()
    app.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    app.page.mouse.down()
    assert not np.array_equal(app.settle().curves("cut")["g²(0)"], before)


@pytest.mark.both_commands
def test_the_keyboard_moves_a_slider(app):
    app.open().slider("V").focus()
    for _ in range(20):
        app.page.keyboard.press("ArrowRight")
    assert app.link("V")["V"] == "112"
    assert_draws(app, VibronicDimer(V=112))


def test_a_typed_value_may_have_a_comma_and_spaces(app):
    assert app.open().type("V", " 120,5 ").link("V")["V"] == "120.5"
    expect(app.field("V")).to_have_value("120.5")


@pytest.mark.parametrize("text", ["601", "many", ""])
def test_a_bad_typed_value_gets_a_message_and_changes_nothing(app, text):
    app.open("V=100").type("V", text)
    expect(app.notices).to_contain_text("V must be")
    expect(app.field("V")).to_have_value("100")
    assert app.link()["V"] == "100"


def test_reset_is_exact(app):
    app.open("V=300&pump=1&filter.width=20&filter1.at=16000&kT=50").press("Reset")
    assert app.link(absent=["V"]) == {"link": "1", "model": "VibronicDimer"}
    assert_draws(app, VibronicDimer())


def test_a_small_change_moves_no_axis(app):
    app.open()
    before = [app.range(plot, "y") for plot in ("spectrum", "cut", "traces")]
    app.type("V", "95")
    assert [app.range(plot, "y") for plot in ("spectrum", "cut", "traces")] == before


@pytest.mark.both_commands
def test_a_state_that_cannot_be_computed_leaves_stale_plots(app):
    before = app.open("filter1.at=F9>G0").curves("traces")["g²"]
    app.page.get_by_text("More parameters").click()
    expect(app.type("max_phonons", "2").notices).to_contain_text("no such levels")
    expect(app.page.locator(".page.stale")).to_be_visible()
    assert np.array_equal(app.curves("traces")["g²"], before)
    expect(app.press("Undo").page.locator(".page.stale")).to_have_count(0)


def test_darkness_is_no_error(app):
    assert not app.open("model=JaynesCummings&g=0").curves("spectrum")["S"][1].any()
    for name in "map", "cut", "traces":
        expect(app.card(name).locator(".absent")).to_contain_text("No light reaches the counters")
        expect(app.card(name).locator("h2")).not_to_be_empty()
    expect(app.page.locator(".alert")).to_have_count(0)
    assert app.type("g", "1").curves("traces")["g²"].shape[1] > 100


def test_a_half_typed_value_does_not_override_a_drag(app):
    box = app.open().slider("V").bounding_box()
    app.field("V").fill("5")
    app.drag(*((box["x"] + s * box["width"], box["y"] + box["height"] / 2) for s in (0.2, 0.6)))
    app.field("g").click()
    assert float(app.link("V")["V"]) > 300


def test_a_drag_and_a_click_are_each_undone_in_one_step(app):
    box = app.open().slider("V").bounding_box()
    app.drag(*((box["x"] + s * box["width"], box["y"] + box["height"] / 2) for s in (0.2, 0.6)), 30)
    dragged = app.link("V")
    app.page.mouse.click(*app.pixel("map", 16800, 19200))
    app.link("filter1.at")
    app.page.keyboard.press("Control+z")
    assert app.link(absent=["filter1.at"]) == dragged
    assert_draws(app.press("Undo"), VibronicDimer())
    app.page.keyboard.press("Control+Shift+z")
    assert app.link("V") == dragged


def test_too_small_a_truncation_is_on_the_screen(app):
    expect(app.open("max_phonons=1").notices).to_contain_text("max_phonons (L) is too small")


@pytest.mark.parametrize("name", ["TwoLevelAtom", "JaynesCummings", "Cascade", "KerrCavity"])
@pytest.mark.both_commands
@pytest.mark.thorough
def test_each_model_brings_its_own_sliders(app, name):
    model = Catalogue.load([ROOT / "assets" / "my_model.py"]).models[name]
    app.open().choose("model", name)
    for key, declared in model.parameters.items():
        expect(app.slider(key)).to_be_visible(visible=declared.main)
    x, spectrum = next(iter(app.curves("spectrum").values()))
    assert app.range("spectrum") == model.detection.window
    sensor = Sensor(x, model.detection.linewidth.default)
    assert_allclose(spectrum, Solver(model().emitter()).spectrum(sensor), rtol=1e-5)


@pytest.mark.slow
def test_a_pulsed_model_has_its_own_cards_and_offers_only_what_applies(app):
    app.open("view.levels=true").choose("model", "PulsedAtom").type("area", "2").press("Hold")
    expect(app.page.locator(".numbers")).to_contain_text("g²[0]3.547")
    assert list(app.curves("flux")) == [
        "held 1: emitted",
        "held 1: past filter 1",
        "pulse",
        "emitted",
        "past filter 1",
    ]
    expect(app.page.locator(".card")).to_have_count(4)
    expect(app.reveal(app.page.locator('[name="Levels"]'))).to_be_hidden()
    expect(app.press("Equations", "tab").page.locator(".maths > svg")).to_have_count(5)
