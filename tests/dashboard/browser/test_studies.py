import pytest
from playwright.sync_api import expect

PIXEL = """([plot, x, y]) => {
  const view = Bokeh.index.query_one((view) => view.model.name === plot && view.el.isConnected)
  const {left, top} = view.el.getBoundingClientRect()
  const {x_scale, y_scale, bbox} = view.frame
  return [left + x_scale.compute(x), top + (y ? y_scale.compute(y) : bbox.vcenter)]
}"""

MARKER = """(name) => Bokeh.index.query_one((view) => view.model.name === name).model.renderers
  .find((one) => one.name === "present-state").data_source.data.x[0]"""


@pytest.mark.both_commands
@pytest.mark.slow
def test_a_click_on_a_sweep_goes_to_that_value(app):
    app.open("model=TwoLevelAtom&view.tab=sweep&sweep.points=8")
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


@pytest.mark.slow
def test_a_second_parameter_gives_a_plane_on_which_a_click_goes_there(app):
    app.open("model=TwoLevelAtom&sweep.points=9").press("Sweep", "tab")
    app.choose("sweep.second", "filter.width")
    expect(app.card("sweep-plane")).to_be_visible()
    expect(app.page.locator("[data-tab=sweep] .status")).to_have_text("Done")
    app.settle().page.mouse.click(*app.page.evaluate(PIXEL, ["sweep-plane", 10, 30]))
    link = app.link("drive", "filter.width")
    assert [float(link["drive"]), float(link["filter.width"])] == pytest.approx([10, 30], 0.05)
    expect(app.page.locator("[data-tab=sweep] .status")).to_have_text("Done")
    app.open_menu("sweep-plane")
    assert "Γ (γ₀)" in app.download("SVG").read_text("utf-8")


def test_a_zoom_has_a_way_back_and_only_a_click_on_the_data_moves_the_state(app):
    app.open("model=TwoLevelAtom&view.tab=sweep&sweep.points=4")
    expect(app.page.locator("[data-tab=sweep] .status")).to_have_text("Done")
    card, before = app.settle().card("sweep-spectrum"), app.field("drive").input_value()
    box, zoom_out = card.locator(".figure").bounding_box(), card.get_by_text("Zoom out").first
    for across, down in (0.93, 0.5), (0.05, 0.5), (0.5, 0.97):  # the colour bar, and each axis
        app.page.mouse.click(box["x"] + across * box["width"], box["y"] + down * box["height"])
    start = app.page.evaluate(PIXEL, ["sweep-spectrum", 10, 10])
    app.drag(start, (start[0] + 90, start[1] + 90))
    expect(zoom_out).to_be_visible()
    assert app.page.evaluate(PIXEL, ["sweep-spectrum", 10, 10]) != pytest.approx(start, abs=9)
    zoom_out.click()
    expect(zoom_out).to_be_hidden()
    assert app.settle().page.evaluate(PIXEL, ["sweep-spectrum", 10, 10]) == pytest.approx(start)
    assert app.field("drive").input_value() == before
    assert app.type("drive", "3").page.evaluate(MARKER, "sweep-spectrum") == 3


@pytest.mark.slow
def test_the_marker_follows_play_on_its_way_back_which_the_server_does_not_see(app):
    app.open("model=TwoLevelAtom&view.tab=sweep&sweep.points=4&view.previews=false")
    expect(app.page.locator("[data-tab=sweep] .status")).to_have_text("Done")
    app.slider("drive").hover()
    app.page.locator(".play:visible").first.click()
    for place in "> 30", "< 20":
        app.page.wait_for_function(f"({MARKER})('sweep-correlation') {place}")


def test_the_sliders_stay_live_in_a_sweep_and_it_can_be_cancelled(app):
    app.open("view.tab=sweep&sweep.points=201&max_phonons=8")
    expect(app.page.get_by_role("progressbar")).to_be_visible()
    before = app.page.locator(".readout").inner_text()
    assert app.type("V", "200").page.locator(".readout").inner_text() != before
    app.press("Cancel")
    expect(app.page.locator("[data-tab=sweep] .status")).to_contain_text("Cancelled")
    expect(app.page.get_by_role("progressbar")).to_be_hidden()


@pytest.mark.slow
def test_the_method_tab_draws_its_five_comparisons(app):
    app.open("model=Cascade").press("Method", "tab")
    expect(app.page.locator("[data-tab=method] .status")).to_have_text("Done")
    expect(app.page.locator(".method .card")).to_have_count(5)
    for card in app.page.locator(".method .card").all():
        assert card.locator("canvas").first.bounding_box()["height"] > 150
    app.press("Dark").type("pump", "1")
    expect(app.page.locator("[data-tab=method] .status")).to_contain_text("have moved on")
    reason = app.page.locator("[data-tab=method] > .absent")
    for model, words in ("ThermalLamp", "states"), ("PulsedAtom", "steadily"):
        app.choose("model", model)
        expect(reason).to_contain_text(words)
        expect(app.page.locator(".method .card")).to_have_count(0)
    reason.get_by_role("button").click()
    expect(app.page.locator("[data-tab=method] .status")).to_have_text("Done")
