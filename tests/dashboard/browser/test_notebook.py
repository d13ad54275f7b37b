"""The app in a cell and in Panel's preview, in a real JupyterLab on loopback."""

import json
import secrets
import shutil
import sys

import pytest
from playwright.sync_api import expect

from benchmarks.harness import free_port, listening
from corrcore.models import VibronicDimer
from tests.dashboard.browser.app import App
from tests.dashboard.browser.test_sliders import assert_draws
from tests.dashboard.conftest import ROOT

pytestmark = pytest.mark.thorough

CELL = f"""
import warnings
warnings.filterwarnings("error", module="corrcore|dashboard")
{(ROOT / "assets" / "my_model.py").read_text("utf-8")}
import dashboard
(view := dashboard.app("g=300", models=[KerrCavity]))
"""
NOTEBOOK = {
    "nbformat": 4,
    "nbformat_minor": 4,
    "metadata": {"kernelspec": {"name": "python3", "display_name": "Python"}},
    "cells": [
        {
            "cell_type": "code",
            "source": CELL,
            "metadata": {"jupyter": {"source_hidden": True}},
            "outputs": [],
            "execution_count": None,
        }
    ],
}
OPTIONS = (
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--LabApp.expose_app_in_browser=True",
    # Each of these would ask another host.
    "--LabApp.news_url=None",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
)
KERNEL = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"


@pytest.fixture(scope="module")
def notebook(browser, tmp_path_factory):
    pytest.importorskip("jupyterlab")
    folder, port, token = tmp_path_factory.mktemp("jupyter"), free_port(), secrets.token_hex()
    (folder / "cell.ipynb").write_text(json.dumps(NOTEBOOK))
    shutil.copytree(ROOT / "dashboard", folder / "dashboard")
    command = [sys.executable, "-m", "jupyterlab", *OPTIONS, f"--port={port}"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_TOKEN", token)
        for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"):
            patch.setenv(name, str(folder / name))
        with (
            listening(command, port, cwd=str(folder)) as jupyter,
            browser.new_context(viewport={"width": 1500, "height": 1000}) as context,
        ):
            app = App(context.new_page(), jupyter.url)
            app.page.goto(f"{jupyter.url}doc/tree/cell.ipynb?token={token}")
            app.page.wait_for_function(f"{KERNEL}?.status == 'idle'")
            app.errors.clear()  # Jupyter's own
            app.page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
            assert_draws(app.settle(), VibronicDimer(g=300))
            yield app


@pytest.fixture
def app(notebook):
    reset = notebook.page.get_by_role("button", name="Reset", exact=True)
    notebook.choose("model", "VibronicDimer").press("Explore", "tab")
    if reset.count():
        reset.click()
    yield notebook.settle()
    errors, notebook.errors = notebook.errors, []
    assert errors == []
    assert notebook.foreign_requests == []


def test_a_drag_redraws_every_plot(app):
    box = app.slider("V").bounding_box()
    app.drag(*((box["x"] + s * box["width"], box["y"] + box["height"] / 2) for s in (0.1, 0.6)))
    value = float(app.settle().field("V").input_value())
    assert value > 300
    assert_draws(app, VibronicDimer(V=value))


def test_the_next_cell_reads_the_sliders_and_moves_them(app):
    app.type("V", "150")
    code = "assert view.state.model.V == 150; view.state.link = 'V=77&g=200'"
    run = (
        f"{KERNEL}.requestExecute({{code: {json.dumps(code)}}}).done.then((x) => x.content.status)"
    )
    assert app.page.evaluate(run) == "ok"
    expect(app.field("V")).to_have_value("77")
    expect(app.page.locator(".readout")).not_to_contain_text("0.09256")
    assert_draws(app.type("g", "210"), VibronicDimer(V=77, g=210))
    expect(app.press("Undo").press("Undo").field("V")).to_have_value("150")


def test_jupyter_leaves_the_enter_key_to_a_field(app):
    assert_draws(app.type("V", "150"), VibronicDimer(V=150))


def test_a_click_on_the_map_places_both_filters(app):
    app.page.mouse.click(*app.pixel("map", 16800, 19200))
    expect(app.page.locator('select[name="filter1.at.line"]')).to_have_value("")
    assert app.filters() == pytest.approx([16800, 19200], abs=30)


def test_a_model_of_the_notebooks_own_is_drawn_with_its_levels(app):
    assert app.choose("model", "KerrCavity").range("map") == (-25, 25)
    expect(app.press("Levels").card("levels").locator("svg")).to_be_visible()
    expect(app.card("levels").locator("rect + text")).to_have_text(["1", "2"])
    app.press("Levels")


def test_the_equations_are_typeset_beside_jupyters_own_mathjax(app):
    app.page.evaluate("void (window.theirs = window.MathJax)")
    expect(app.press("Equations", "tab").page.locator(".maths > svg")).to_have_count(5)
    assert app.page.evaluate("window.MathJax === window.theirs")


def test_panel_s_preview_opens_the_app_with_its_link(notebook):
    with notebook.page.context.new_page() as page:
        page.goto(f"{notebook.url}panel-preview/render/dashboard/main.py?V=120")
        # Panel's own pages ask another host for fonts, and ask Jupyter for an icon that it lacks.
        page.route("**/favicon.ico", lambda route: route.fulfill(body=""))
        app = App(page, notebook.url)
        page.get_by_text("Run", exact=True).click()
        assert_draws(app.settle().type("g", "300"), VibronicDimer(V=120, g=300))
        assert app.errors == app.foreign_requests == []


def test_a_restarted_kernel_is_named_with_the_link_of_the_state(notebook):
    """It comes last, since it ends the kernel that the others share."""
    notebook.choose("model", "VibronicDimer").type("V", "123")
    notebook.page.evaluate(f"{KERNEL}.restart()")
    notebook.field("g").fill("100")
    notebook.field("g").press("Enter")
    expect(banner := notebook.page.locator(".lost")).to_contain_text("run this cell again")
    expect(banner).to_contain_text("V=123")
    computing = "(footer) => getComputedStyle(footer, '::after').display"
    assert notebook.page.locator(".page footer").evaluate(computing) == "none"
