import pytest
from playwright.sync_api import expect

PIXEL = """([plot, x]) => {
  const view = Bokeh.index.find_one(Bokeh.documents[0].get_model_by_name(plot))
  const {left, top} = view.el.getBoundingClientRect()
  return [left + view.frame.x_scale.compute(x), top + view.frame.bbox.vcenter]
}"""


@pytest.mark.both_commands
def test_a_click_on_a_sweep_goes_to_that_value(app):
    app.open("model=TwoLevelAtom&view.tab=sweep&sweep.points=8").press("Compute")
    expect(app.page.locator(".sweep .card")).to_have_count(3)
    expect(app.page.locator("[data-tab=sweep] .status")).to_have_text("Done")
    app.page.mouse.click(*app.page.evaluate(PIXEL, ["sweep-correlation", 10]))
    assert float(app.link("drive")["drive"]) == pytest.approx(10, abs=0.3)
    app.type("detuning", "3")
    expect(app.page.locator("[data-tab=sweep] .status")).to_contain_text("this is for Δ = 0")
    app.open_menu("sweep-spectrum")
    assert app.download("Numbers as NPZ").stat().st_size > 8 * 8 * 240
    app.press("Compute").press("Keep them")
    expect(app.page.locator("[data-tab=sweep] .status")).to_contain_text("this is for Δ = 0")
    app.press("Compute").press("Replace")
    expect(app.page.locator("[data-tab=sweep] .status")).to_have_text("Done")


def test_the_sliders_stay_live_in_a_sweep_and_it_can_be_cancelled(app):
    app.open("view.tab=sweep&sweep.points=201&max_phonons=8").press("Compute")
    expect(app.page.get_by_role("progressbar")).to_be_visible()
    before = app.page.locator(".readout").inner_text()
    assert app.type("V", "200").page.locator(".readout").inner_text() != before
    app.press("Cancel")
    expect(app.page.locator("[data-tab=sweep] .status")).to_contain_text("Cancelled")
    expect(app.page.get_by_role("progressbar")).to_be_hidden()


def test_the_method_tab_draws_its_five_comparisons(app):
    app.open("model=Cascade").press("Method", "tab").press("Compute")
    expect(app.page.locator("[data-tab=method] .status")).to_have_text("Done")
    expect(app.page.locator(".method .card")).to_have_count(5)
    for card in app.page.locator(".method .card").all():
        assert card.locator("canvas").first.bounding_box()["height"] > 150
    app.press("Dark").choose("model", "TwoLevelAtom")
    expect(app.page.locator("[data-tab=method] .status")).to_contain_text("for another model")
