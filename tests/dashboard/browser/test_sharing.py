import os
import subprocess
import sys
from urllib.parse import urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect


@pytest.mark.both_commands
def test_the_address_opens_the_same_plots(app):
    app.open().type("V", "120").press("Hold").type("g", "300").type("filter1.at", "18400")
    app.choose("map.show", "ratio").press("Dark").link("view.theme")
    traces, image = app.curves("traces"), app.map()[2]
    app.open(urlsplit(app.page.url).query)
    assert app.curves("traces").keys() == traces.keys()
    assert all(np.array_equal(app.curves("traces")[key], traces[key]) for key in traces)
    assert np.array_equal(app.map()[2], image)
    expect(app.page.locator(".page.dark")).to_be_visible()


def test_bad_values_in_a_link_are_named_as_text_and_the_good_apply(app):
    app.open("V=inf&<b>x</b>=1&g=300&kT=<img src=x>")
    for text in ("V must be", "<b>x</b>", "kT must be"):
        expect(app.notices).to_contain_text(text)
    expect(app.notices.locator("b, img")).to_have_count(0)
    expect(app.field("g")).to_have_value("300")


@pytest.mark.parametrize("plot", ["spectrum", "cut", "traces"])
@pytest.mark.slow
def test_a_csv_holds_the_drawn_numbers(app, plot):
    app.open("V=130").open_menu(plot)
    path = app.download("Numbers as CSV")
    table = np.loadtxt(path, delimiter=",", skiprows=1)
    np.testing.assert_allclose(table[:, :2].T, next(iter(app.curves(plot).values())), rtol=1e-7)
    assert "# V = 130 cm^-1" in path.read_text()


@pytest.mark.both_commands
@pytest.mark.slow
def test_the_map_downloads_as_npz_and_as_a_picture(app):
    app.open().open_menu("map")
    with np.load(app.download("Numbers as NPZ")) as file:
        assert np.array_equal(file["values"], app.map()[2])
    app.open_menu("map")
    app.card("map").get_by_label("Size of the figure").select_option("slide")
    picture = app.download("PNG").read_bytes()
    assert picture.startswith(b"\x89PNG")
    assert app.page.url.encode() in picture
    assert len(picture) > 30_000  # a blank one packs into far less


@pytest.mark.both_commands
@pytest.mark.slow
def test_the_report_opens_from_a_file(app, tmp_path):
    drawn = app.open("V=130").curves("cut")["g²(0)"]
    app.page.get_by_text("Share", exact=True).click()
    (report := tmp_path / "report.html").write_bytes(app.download("Download a report").read_bytes())
    app.url = report.as_uri()  # so that the dashboard itself counts as another host
    app.page.goto(app.url)
    assert np.array_equal(app.curves("cut")["g²(0)"], drawn)
    assert app.page.locator(".plot canvas").first.bounding_box()["height"] > 300


@pytest.mark.slow
def test_copy_as_python_prints_the_readout(app, tmp_path):
    app.open("V=130").page.get_by_text("Share", exact=True).click()
    app.press("Copy as Python")
    expect(text := app.page.get_by_label("Text to copy")).to_be_visible()
    run = subprocess.run(
        [sys.executable, "-"],
        input=text.input_value().encode(),
        capture_output=True,
        cwd=tmp_path,
        env=os.environ | {"MPLBACKEND": "agg"},
    )
    shown = app.page.locator(".number b").first.inner_text()
    assert f"{float(run.stdout.split()[1]):.4g}" == shown


def test_copy_as_a_step_gives_the_state(app):
    app.open("V=130").page.get_by_text("Share", exact=True).click()
    expect(
        text := app.press("Copy as a lesson step").page.get_by_label("Text to copy")
    ).to_be_visible()
    assert "V = 130" in text.input_value()
