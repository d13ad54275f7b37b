"""Panel's own options, and a user's own script."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.harness import panel_serve
from corrcore.models import VibronicDimer
from tests.dashboard.browser.app import App
from tests.dashboard.browser.test_sliders import assert_draws
from tests.dashboard.conftest import ROOT, untroubled
from tests.dashboard.server.visitors import faulty_model

SCRIPT = f"""
{(ROOT / "assets" / "my_model.py").read_text("utf-8")}
import dashboard
import panel as pn
from corrcore.models import VibronicDimer
view, button = dashboard.app("g=300", models=[KerrCavity]), pn.widgets.Button(css_classes=["mine"])
button.on_click(lambda _: setattr(view.state, "model", VibronicDimer(V=77)))
watched = view.state.param.model, view.state.param.sensors
own = pn.bind(lambda model, sensors: f"{{model}}, {{len(sensors)}} sensors", *watched)
pn.Column(pn.Row(button, own), view).servable()
"""


@pytest.mark.parametrize("options", ["--num-procs 2", "--reuse-sessions --warm"])
@pytest.mark.thorough
def test_each_visitor_gets_their_own_link_and_no_other_host(context, tmp_path, options):
    with untroubled(panel_serve, tmp_path, *options.split()) as server:
        app = App(context.new_page(), server.url)
        for value in (120, 130):
            expect(app.open(f"V={value}").field("V")).to_have_value(str(value))
        assert_draws(app.type("g", "300"), VibronicDimer(V=130, g=300))
    assert app.errors == app.foreign_requests == []


@pytest.mark.slow
def test_a_user_s_own_script_draws_and_comes_back_in_its_state(context, tmp_path):
    (script := tmp_path / "lecture.py").write_text(SCRIPT, "utf-8")
    with untroubled(panel_serve, tmp_path, app=script) as server:
        app = App(context.new_page(), server.url).open()
        assert_draws(app.type("V", "150"), VibronicDimer(V=150, g=300))
        expect(app.page.get_by_text("VibronicDimer(V=150.0, g=300.0), 2 sensors")).to_be_visible()
        before = app.page.locator(".numbers").text_content()
        app.page.locator(".mine button").click()
        # The page gave no command, and so does not count as busy until its plots have followed.
        expect(app.page.locator(".numbers")).not_to_have_text(before)
        expect(app.field("V")).to_have_value("77")
        assert_draws(app.settle(), VibronicDimer(V=77))
        expect(app.press("Undo").field("g")).to_have_value("300")
        assert app.choose("model", "KerrCavity").type("kerr", "12").range("map") == (-25, 25)
        assert app.errors == app.foreign_requests == []
    expect(app.page.get_by_role("alert")).to_contain_text("connection is lost")
    with panel_serve(app=script, port=server.port):
        expect(app.page.get_by_role("alert")).to_have_count(0)
        expect(app.field("kerr")).to_have_value("12")


@pytest.mark.thorough
def test_dev_reloads_an_edited_model_and_survives_a_mistake(context, tmp_path):
    model = Path(faulty_model(tmp_path))
    with untroubled(panel_serve, tmp_path, "--dev", "--args", "--model", str(model)) as server:
        app = App(context.new_page(), server.url).open("model=Faulty&κ=1.5")
        model.write_text(
            model.read_text("utf-8").replace("FREQUENCY *", "2 * FREQUENCY *"), "utf-8"
        )
        expect(app.field("filter1.at")).to_have_value("4")
        (tmp_path / "beside.py").write_text("FREQUENCY = (")
        expect(app.notices).to_contain_text("beside.py: line 1: SyntaxError")
        (tmp_path / "beside.py").write_text("FREQUENCY = 1.5")
        expect(app.field("filter1.at")).to_have_value("3")
        expect(app.settle().page.locator(".alert")).to_have_count(0)
        expect(app.field("κ")).to_have_value("1.5")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--modle a.py", "unrecognized arguments: --modle"),
        ("--model a.py", "a.py: there is no such"),
    ],
)
@pytest.mark.thorough
def test_a_mistake_after_args_is_named_in_the_terminal_and_on_the_page(
    context, tmp_path, arguments, cause
):
    with untroubled(panel_serve, tmp_path, "--args", *arguments.split()) as server:
        assert cause in (tmp_path / "log").read_text()
        expect(App(context.new_page(), server.url).open().type("V", "5").notices).to_contain_text(
            cause
        )


@pytest.mark.parametrize("prefix", [pytest.param("", marks=pytest.mark.thorough), "/course"])
@pytest.mark.slow
def test_every_address_opens_the_app_with_its_link(context, tmp_path, prefix):
    with untroubled(panel_serve, tmp_path, "--prefix", prefix) as server:
        for value, path in enumerate(("", "/", "/dashboard", "/dashboard/"), start=120):
            app = App(context.new_page(), f"http://localhost:{server.port}{prefix}{path}")
            expect(app.open(f"V={value}").field("V")).to_have_value(str(value))
            assert app.errors == app.foreign_requests == []
