"""A measured histogram on the page: from a dropped file to a fit and its downloads."""

import io
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.dashboard.browser.app import App

ATOM = "model=TwoLevelAtom&drive=0&pump=0&filter.out=true&view.tab=experiment&view.data=true"
NAME = "<img src=x onerror='window.injected = true'>.txt"


def dip(tau, recovery):
    return 1 - 0.9**2 * np.exp(-abs(tau) / recovery)


def file_text(header, bins=600):
    """A dip that recovers in 6 ns, at 40 ns, with the delays in ps."""
    tau = 0.2 * np.arange(bins)
    counts = np.random.default_rng(0).poisson(2000 * dip(tau - 40, 6))
    return "\n".join([header, *map("{:.0f};{}".format, 1000 * tau, counts)]), counts


def drop(app, text, name=NAME):
    script = """(page, [text, name]) => {
      const dataTransfer = new DataTransfer()
      dataTransfer.items.add(new File([text], name))
      page.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}))
    }"""
    app.page.locator(".page").evaluate(script, [text, name])


def series(app, plot=0):
    script = "({plot}) => plot.series.map((one) => [one.label, [...one.x], [...one.y]])"
    found = app.card("data").locator(".plot").nth(plot).evaluate(script)
    return {label: np.array([x, y]) for label, x, y in found}


def wait_for_the_curve(app):
    expect(app.page.get_by_role("button", name="Fit", exact=True)).to_be_visible()
    return app.settle()


def fitted(app, label):
    cell = app.page.locator(".result tr", has_text=label).locator("td")
    return [float(x) for x in re.findall(r"[\d.]+", cell.inner_text())]


def test_a_dropped_file_is_corrected_dragged_onto_fitted_and_undone(app, context):
    text, counts = file_text("<b>delay</b>;pairs")
    drop(app.open(), text)
    card = app.card("data")
    expect(card.locator(".alert")).to_contain_text("time_unit")
    expect(card.locator(".file")).to_have_text(NAME)
    card.locator("[name=time_unit]").select_option("ps")
    wait_for_the_curve(app).type("pump", "0.5").type("view.data_signal", "0.9")
    app.type("view.data_unit", "9")
    tau, curve = series(app)["model"]
    assert series(app)["measured"][1] == pytest.approx(counts.reshape(-1, 2).mean(axis=1))
    fine = tau[:, None] + 0.4 * np.linspace(-0.495, 0.495, 100)
    assert curve / curve[-1] == pytest.approx(dip(fine, 6).mean(axis=1), abs=1e-4)
    assert series(app, 1)["residual"][1].std() == pytest.approx(1, abs=0.15)

    app.type("view.data_unit", "2").press("Fit")
    value, error = fitted(app, "Unit of time")
    assert abs(value - 9) < 3 * error < 0.5
    assert float(app.settle().field("view.data_unit").input_value()) == pytest.approx(value, 0.01)
    assert max(map(len, app.link("view.data_unit").values())) < 20

    app.open_menu("data")
    table = app.download("Numbers as CSV").read_text()
    columns = np.loadtxt(io.StringIO(table), delimiter=",", skiprows=1).T
    assert columns[1].tolist() == counts.tolist()
    assert columns[3].std() == pytest.approx(1, abs=0.1)
    assert f"# Unit of time = {value}" in table

    other = App(context.new_page(), app.url)
    other.page.goto(app.page.url)
    expect(other.settle().card("data")).to_contain_text("Drop a histogram")

    assert app.press("Undo").field("view.data_unit").input_value() == "2"
    assert app.field("view.data_signal").input_value() == "0.9"
    expect(card).to_contain_text("The sliders have moved")
    assert app.page.evaluate("window.injected") is None


@pytest.mark.thorough
@pytest.mark.both_commands
def test_a_file_of_megabytes_arrives_and_one_too_large_spares_it(app):
    text, _ = file_text("delay (ps);pairs")
    padded = f"{'# ' + 'x' * 97}\n" * 45_000 + text
    chooser = app.open(ATOM.replace("pump=0", "pump=1")).card("data").locator("[type=file]")
    chooser.set_input_files({"name": "a.txt", "mimeType": "text/plain", "buffer": padded.encode()})
    expect(wait_for_the_curve(app).card("data")).to_contain_text("600 bins of 0.2 ns")
    chooser.set_input_files({"name": "b.txt", "mimeType": "text/plain", "buffer": b"1" * 6_000_000})
    expect(app.notices).to_contain_text("at most 5 MB")
    expect(app.card("data").locator(".file")).to_have_text("a.txt")
    expect(app.press("Remove").card("data")).to_contain_text("Drop a histogram")


@pytest.mark.thorough
def test_the_experiment_tab_leads_to_an_example_that_fits(app):
    app.open("view.tab=experiment").press("Fit your own data").press("Simulated: a colour centre")
    wait_for_the_curve(app).press("Fit")
    value, error = fitted(app, "Unit of time")
    assert abs(value - 12) < 3 * error < 3
    expect(app.page.locator(".result .caution")).to_have_count(0)


@pytest.mark.slow
def test_a_fit_survives_other_tabs_reset_a_wrong_file_and_a_reload(app):
    app.open(ATOM.replace("pump=0", "pump=0.1"))
    drop(app, file_text("delay (ps);pairs")[0], "good.txt")
    card = wait_for_the_curve(app).card("data")
    app.press("Explore", "tab").press("Put the filters back")
    expect(app.press("Experiment", "tab").card("data")).to_contain_text("with no filters")
    before = series(app)["measured"][0]
    value, error = fitted(app.press("Fit"), "Recovery time")
    assert abs(value - 6) < 3 * error < 0.3
    expect(card.locator(".result tr").first).to_contain_text("g²(0)")
    app.type("pump", "3").press("Reset")
    assert [app.field(key).input_value() for key in ("drive", "pump")] == ["0", "0.1"]
    signal = app.field("view.data_signal").input_value()
    app.page.locator("[name=exclude]").fill("-30 to -1")
    expect(app.press("Fit").field("view.data_signal")).not_to_have_value(signal)
    assert series(app.settle())["measured"][0] != pytest.approx(before, abs=1e-5)
    assert series(app.press("Undo"))["measured"][0] == pytest.approx(before, abs=1e-5)
    app.page.keyboard.press("Control+Shift+z")
    app.settle()
    shown = fitted(app, "Recovery time")

    drop(app, "Dear all,\nthe seminar is off.", "letter.txt")
    expect(card.locator(".alert")).to_be_visible()
    app.settle().page.wait_for_timeout(400)
    app.page.reload()
    app.settle().press("Back to the fit of good.txt")
    assert fitted(app, "Recovery time") == shown
    expect(app.card("data")).not_to_contain_text("The sliders have moved")


@pytest.mark.slow
def test_undo_brings_back_zero_delay_and_a_better_model_is_offered(app):
    app.open("view.tab=experiment&view.data=true")
    app.page.get_by_role("button", name="Simulated: a colour centre").dblclick(delay=150)
    card = wait_for_the_curve(app).card("data")
    assert card.locator(".variables input:checked").count() == 5
    app.page.get_by_label("Model", exact=True).select_option("TwoLevelAtom")
    app.settle().press("Reset")
    before = series(app)["measured"][0].tolist()
    app.press("Fit").press("Fit a shelving emitter")
    value, error = fitted(app, "Bunching time")
    assert abs(value - 107) < 3 * error < 20
    for _ in range(3):
        app.press("Undo")
    assert series(app)["measured"][0].tolist() == before


def test_a_comb_is_offered_its_own_fit(app):
    app.open("view.tab=experiment&view.data=true").press("Simulated: a pulsed dot")
    value, error = fitted(app.press("Fit the comb"), "g²[0]")
    assert abs(value - 0.12) < 3 * error < 0.05
    assert len(app.card("data").locator(".plot").first.evaluate("(x) => x.plot.text.shades")) == 3
    app.open_menu("data")
    assert f"# g2[0] = {value:.3f} +- " in app.download("Numbers as CSV").read_text()
