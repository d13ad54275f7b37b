"""Exported lessons, from disk and with every request blocked."""

import subprocess
import sys

import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect

from corrcore import Sensor, Solver
from corrcore.models import TwoLevelAtom
from dashboard.compute.bench import Bench
from dashboard.state.schemes import what_it_needs
from dashboard.state.snapshot import Snapshot
from tests.dashboard.browser.app import App
from tests.dashboard.browser.test_lessons import LESSONS, VIEW
from tests.dashboard.conftest import LESSON, ROOT
from tests.dashboard.state.queries import CATALOGUE

pytestmark = pytest.mark.thorough

OLD = """format = 1
title = "Old"
[[step]]
title = "A"
text = "Drag U to 13.7."
state.model = "KerrCavity"
"""

# The command, with an eighth of the stops on each slider. All of them take minutes to solve.
FEWER_STOPS = """
from dashboard.cli import main
from dashboard.offline import step_states
step_states._LADDER[:4] = [(5, step_states.Detail.FULL)]
main()
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    (folder / "old.toml").write_text(OLD)
    own = "--model", ROOT / "assets" / "my_model.py", "--lessons", folder, "--lessons", LESSON
    command = [sys.executable, "-c", FEWER_STOPS, "--export", folder, *own]
    subprocess.run(command, check=True, capture_output=True)
    return folder


@pytest.fixture
def opened(context, folder):
    """Opens a file, which must ask for nothing but itself."""
    app, asked = App(context.new_page(), "file:///"), []
    context.set_offline(True)
    app.page.on("request", lambda request: asked.append(request.url))

    def opened(name, step=1, place=folder):
        app.page.goto(f"{(place / f'{name}.html').as_uri()}#{step}")
        return app.settle()

    yield opened
    assert app.errors == app.foreign_requests == []
    assert len([url for url in asked if url.startswith("file:")]) == 1


def enter(app, key, value):
    field = app.page.locator(f'.typed[name="{key}"]')
    field.fill(str(value))
    field.press("Enter")
    return float(field.input_value())


@pytest.mark.parametrize("name", LESSONS)
def test_each_step_can_be_completed_on_a_phone_with_the_solvers_numbers(opened, folder, name):
    assert (folder / f"{name}.html").stat().st_size < 10_000_000
    assert f"./{name}.html" in (folder / "index.html").read_text()
    app = opened(name)
    app.page.set_viewport_size({"width": 390, "height": 844})
    for number, step in enumerate(LESSONS[name].steps):
        teaching, view = (
            step.teaching,
            (app.press("Next") if number else app).page.locator(".page").evaluate(VIEW),
        )
        assert (view["cards"], view["overflow"][0]) == (
            list(teaching.cards),
            0,
        )  # it may scroll down
        expect(app.page.locator(".lesson .maths svg").first).to_have_count(len(teaching.equations))
        marks = {slider.key: slider.marks[-1] for slider in teaching.sliders if slider.marks}
        assert {key: enter(app, key, mark) for key, mark in marks.items()} == marks
        if teaching.challenge:
            expect(app.page.locator(".challenge .reply")).to_contain_text("✓")
            expect(app.page.locator(".challenge .reply")).not_to_contain_text("Not yet")
        if what_it_needs(step.snapshot.model_class):
            continue
        bench = Bench(step.snapshot.changed(marks))
        first, *others = (one.sensor for one in bench.filters)
        if step.snapshot.is_pulsed:
            if "flux" in teaching.cards:
                time, flux = list(app.curves("flux").values())[-1]
                assert_allclose(flux, bench.shot.flux(first, times=time), rtol=1e-5, atol=1e-8)
            continue
        if "traces" in teaching.cards:
            tau, total = app.curves("traces")["g²"]
            exact = bench.solver.delayed(
                first, *others, tau=tau, jitter=bench.snapshot["trace.jitter"]
            )
            assert_allclose(total, exact.total, rtol=1e-5, atol=1e-9)
        if "spectrum" in teaching.cards:
            x, spectrum = app.curves("spectrum")["S"]
            assert_allclose(spectrum, bench.spectrum(1, x), rtol=1e-5)
        if "map" in teaching.cards and bench.snapshot["map.show"] == "g":
            x, y, values = app.map()
            assert_allclose(
                values, bench.solver.correlation(bench.scan(1, x), bench.scan(2, y)), 1e-5
            )


def test_a_value_snaps_and_can_be_held_and_undone(opened):
    app = opened("1-antibunching", 2)
    before = app.curves("traces")["g²"]
    assert enter(app.press("Hold"), "pump", "3,04") == 3
    assert_allclose(app.curves("traces")["held 2"], before)  # the first is the step's own
    expect(app.page.get_by_label("Let go")).to_have_count(1)
    tau, total = app.curves("traces")["g²"]
    sensor, solver = Sensor(0, 200), Solver(TwoLevelAtom(drive=0, pump=3).emitter())
    assert_allclose(total, solver.delayed(sensor, sensor, tau=tau).total, rtol=1e-5)
    assert enter(app, "pump", "many") == 3
    expect(app.notices).to_contain_text("no number")
    assert_allclose(app.press("Undo").curves("traces")["g²"], before)
    for absent in "Close", "Show everything", "Share", "Lessons":
        expect(app.page.get_by_text(absent, exact=True)).to_be_hidden()
    expect(app.page.locator(".note")).to_contain_text("corrcore-dashboard")


def test_photons_come_one_at_a_time_in_a_file(opened):
    app = opened("counting-photons", 7).press("Restart").press("Next photon")
    expect(app.page.locator(".run .status")).to_contain_text("So far: 1 photon, 0 pairs.")


def test_a_format_1_step_of_a_users_model_offers_one_slider_at_a_time(opened):
    app, start = opened("old"), Snapshot(CATALOGUE.models["KerrCavity"])
    assert enter(app, "kerr", 13.7) == 13.7
    width = enter(app, "filter.width", 1e9)
    assert float(app.field("kerr").input_value()) == start["kerr"]
    x, spectrum = app.curves("spectrum")["S"]
    assert_allclose(spectrum, Solver(start.model.emitter()).spectrum(Sensor(x, width)), rtol=1e-5)


def test_a_lessons_text_stays_text(opened):
    strip = opened("hostile").page.locator(".lesson")
    expect(strip).to_contain_text("<script>window.injected = true</script>")
    assert strip.page.evaluate("window.injected") is None


def test_share_gives_the_open_lesson_with_the_apps_address(browser, server, opened, tmp_path):
    with browser.new_context() as online:
        live = App(online.new_page(), server.url).open("lesson=counting-photons")
        live.page.get_by_text("Share", exact=True).click()
        # Every state is solved first, at low priority, so any other test's work goes ahead of it.
        file = live.download("Download this lesson", seconds=400)
        (tmp_path / "shared.html").write_bytes(file.read_bytes())
    app = opened("shared", place=tmp_path)
    expect(app.page.locator(".note a")).to_have_attribute("href", server.url)
    assert enter(app, "brightness", 2) == 2
