"""Previews, Play, doubts, and pointing from one card to another."""

import pytest
from playwright.sync_api import expect

from tests.dashboard.state.queries import BUILT_IN

CLIPPED = "(fields) => fields.filter((x) => x.scrollWidth > x.clientWidth).map((x) => x.name)"


def test_previews_come_go_stale_and_a_doubt_offers_its_remedy(app):
    app.page.set_viewport_size({"width": 1024, "height": 768})
    previews = app.open().page.locator(".place-main .preview")
    expect(previews.locator(".curve")).to_have_count(5)
    expect(previews.nth(1).locator(".stray").first).to_be_visible()
    assert app.page.locator("aside").evaluate("(x) => x.scrollHeight <= x.clientHeight")
    expect(app.page.locator(".play:visible")).to_have_count(0)

    app.page.locator(".mark").click()
    expect(app.page.locator(".doubt").first).to_contain_text(
        "0.09256 with L = 5, and 0.1002 with 6"
    )
    app.page.get_by_role("button", name="Set Decay = dipole").click()
    expect(previews.first).to_have_attribute("data-stale", "true")
    assert app.link("radiative")["radiative"] == "dipole"
    expect(app.page.locator(".mark:visible")).to_have_count(0)


@pytest.mark.slow
def test_play_runs_without_the_server_after_one_pass_and_is_one_step_of_undo(app):
    field = app.open("model=JaynesCummings&view.previews=false&g=0.7").field("max_photons")
    app.page.get_by_text("More parameters").click()
    app.type("detuning", "0.3").field("max_photons").hover()
    app.page.get_by_role("button", name="Play N").click()
    expect(field).to_have_value("15")
    assert app.link("view.play")["view.play"] == "max_photons"
    expect(field).not_to_have_value("15")
    assert app.link()["max_photons"] == "15"
    app.page.keyboard.press("Escape")
    assert app.link(absent=["view.play"]).get("max_photons", "5") == field.input_value()
    link = app.press("Undo").link(absent=["max_photons"])
    assert (link["detuning"], "view.play" in link) == ("0.3", False)


def test_a_link_can_play_and_its_own_button_stops_it(app):
    app.page.goto(f"{app.url}?model=Cascade&view.play=pump")
    app.page.get_by_role("button", name="Play P", pressed=True).click()
    assert "view.play" not in app.link(absent=["view.play"])


def test_pointing_along_the_traces_moves_the_delay_and_a_click_keeps_it(app):
    when = app.open("model=TwoLevelAtom&view.after=true").card("after").locator(".when")
    app.page.mouse.move(*app.pixel("traces", -2))
    expect(when).to_contain_text("2/γ₀ after counter 2 clicks")
    app.page.mouse.click(*app.pixel("traces", 1))
    assert float(app.link("trace.delay")["trace.delay"]) == pytest.approx(1)
    app.page.mouse.move(5, 5)
    expect(when).to_contain_text("1/γ₀ after counter 1 clicks")
    expect(app.card("after")).to_contain_text("I2 is this state's light")


def test_a_line_or_a_leap_lights_up_in_every_card(app):
    lit = app.open("model=TwoLevelAtom&view.levels=true&filter1.at=7&filter2.at=13").page.locator(
        ".lit"
    )
    app.page.mouse.move(*app.pixel("spectrum", 20))
    expect(lit).to_have_attribute("data-feature", "plus>minus")
    assert app.plot("map", "plot.lit") == ["plus>minus"]
    app.page.mouse.move(*app.pixel("map", 10, 10))
    expect(lit).to_have_attribute("data-feature", "plus>>minus")
    app.page.locator('[data-feature="minus>plus"]').hover()
    assert app.plot("spectrum", "plot.lit") == ["minus>plus"]


@pytest.mark.slow
def test_a_dark_line_is_named_beside_its_filter_and_no_field_clips_its_value(app):
    caution = app.open("delta_alpha=1250&view.previews=false").page.locator(".strays .caution")
    expect(caution.first).to_contain_text("F2→G0 is nearly dark here")
    app.page.get_by_text("More parameters").click()
    app.type("filter2.at", "17000.123456").type("g", "0.000012345678")
    for model in BUILT_IN:
        assert app.choose("model", model).page.locator(".typed").evaluate_all(CLIPPED) == []
