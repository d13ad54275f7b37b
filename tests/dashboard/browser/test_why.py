"""Why, and the names of the map's features, under the pointer."""

import re

import pytest
from playwright.sync_api import expect

from tests.dashboard.browser.legibility import faults


def test_pointing_at_a_term_draws_it_and_lights_its_level(app):
    app.open("view.levels=true").card("traces").get_by_label("Why").check()
    row = app.page.locator(".why .side").last.get_by_role("button").first
    expect(row).to_contain_text("F1 refills, in 73 ps")
    app.settle()
    before = app.range("traces", "y")
    row.hover()
    expect(app.page.locator("[data-level].lit")).to_have_attribute("data-level", "F1")
    app.page.wait_for_function("() => new Promise((done) => requestAnimationFrame(() => done(1)))")
    low, high = app.range("traces", "y")
    assert low < -0.1 < before[0] + 0.05 and high > 1.2  # 1 + the term, and the curve without it

    row.click()  # which keeps it while a slider moves
    app.type("pump", "0.02")
    expect(row).not_to_contain_text("73 ps")
    expect(row).to_have_attribute("aria-pressed", "true")
    app.card("traces").get_by_label("Why").uncheck()
    expect(app.page.locator("[data-level].lit")).to_have_count(0)


@pytest.mark.parametrize(("model", "level"), [("Cascade", "middle"), ("TwoLevelAtom", "minus")])
def test_a_kept_term_is_what_the_legend_the_pointer_and_a_later_diagram_show(app, model, level):
    app.open(f"model={model}&view.why=true")
    app.page.locator(".why .side").last.get_by_role("button").first.click()
    app.card("why").get_by_label("Levels").check()
    expect(app.page.locator("[data-level].lit").first).to_have_attribute("data-level", level)
    app.settle()
    assert faults(app.page) == []
    expect(app.card("why").locator(".status")).to_be_in_viewport(ratio=0.99)
    expect(app.card("traces").locator(".legend > span:visible")).to_have_text(["g²"])
    app.page.mouse.move(*app.pixel("traces", 0.3, 0.0))
    expect(app.card("traces").locator(".tip")).to_contain_text(re.compile("^g²( without it)?:"))


def test_the_map_names_what_is_under_the_pointer(app):
    app.open("model=Cascade")
    for place, words in ((8, 10), "A cascade through middle"), ((20, -2), "A leapfrog ridge"):
        app.page.mouse.move(*app.pixel("map", *place))
        expect(app.card("map").locator(".tip")).to_contain_text(words)
