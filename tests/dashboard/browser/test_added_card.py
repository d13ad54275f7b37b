"""A copy of the package with one more file, served by `panel serve` beside the installed one."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect

from benchmarks.harness import panel_serve
from corrcore import Sensor, Solver
from corrcore.models import TwoLevelAtom
from tests.dashboard.browser.app import App
from tests.dashboard.conftest import ROOT, untroubled

LESSON = """format = 2
title = "Phase"
[[step]]
title = "Coherence"
text = "Raise the drive."
cards = ["coherence"]
sliders = [{key = "drive", from = 1, to = 3}]
state = {model = "TwoLevelAtom", drive = 3}
"""


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("checkout")
    package = shutil.copytree(ROOT / "dashboard", folder / "dashboard")
    shutil.copy(Path(__file__).with_name("added_card.py"), package / "cards")
    (lesson := folder / "phase.toml").write_text(LESSON)
    with untroubled(panel_serve, folder, "--args", "--lessons", str(lesson), app=package) as server:
        yield server


def coherence(drive):
    solver = Solver(TwoLevelAtom(drive=drive).build())
    return abs(solver.coherence(Sensor(0, np.inf), tau=np.linspace(0, 5, 50)))


@pytest.mark.slow
def test_it_is_drawn_held_and_exported(app):
    curves = (
        app.open("model=TwoLevelAtom&drive=1").press("Hold").type("drive", "3").curves("coherence")
    )
    assert_allclose(curves["|g¹|"][1], coherence(3), 1e-5)
    assert_allclose(curves["held 1"][1], coherence(1), 1e-5)

    app.open_menu("coherence")
    table = np.loadtxt(app.download("Numbers as CSV"), delimiter=",", skiprows=1)
    assert_allclose(table.T[[1, 3]], [coherence(3), coherence(1)], 1e-9)
    app.open_menu("coherence")
    assert "|g¹|" in app.download("SVG").read_text("utf-8")
    app.page.get_by_text("Share", exact=True).click()
    assert "solver.coherence" in app.download("Download a report").read_text("utf-8")


@pytest.mark.slow
def test_a_lesson_shows_it_live_and_in_its_file(app, context, tmp_path):
    expect(app.open("lesson=phase").page.locator("[data-plot]:visible")).to_have_count(1)
    assert_allclose(app.curves("coherence")["|g¹|"][1], coherence(3), 1e-5)
    app.page.get_by_text("Share", exact=True).click()
    file = shutil.copy(app.download("Download this lesson"), tmp_path / "phase.html")
    offline = App(context.new_page(), file.as_uri()).open()
    assert_allclose(offline.curves("coherence")["|g¹|"][1], coherence(3), 1e-3)
