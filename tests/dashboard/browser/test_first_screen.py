"""The first screen is calm, whatever is missing says why, and all of it can be read."""

import pytest
from playwright.sync_api import expect

from tests.dashboard.browser.legibility import faults

# A slider with its field is one control.
CONTROLS = """(page) => [...page.querySelectorAll(
  "a, button, select, summary, textarea, [role=button], input:not(.slider .typed)"
)].filter((control) => control.checkVisibility({visibilityProperty: true})).length"""
SCROLLS = "(part) => part.scrollHeight > part.clientHeight"


def test_the_first_screen_has_few_controls_one_mark_and_a_dimer_that_follows_them(app):
    page = app.open().page
    expect(page.locator(".mark:visible")).to_have_count(1)
    assert page.locator(".page").evaluate(CONTROLS) <= 30
    sliders = page.locator("[type=range]:visible").evaluate_all("(all) => all.map((x) => x.name)")
    assert sliders == ["V", "delta_alpha", "g", "pump", "filter.width"]
    assert not page.locator("aside").evaluate(SCROLLS)
    assert faults(page) == []
    for key in sliders:
        part = page.locator(f'.sketch [data-part="{key}"]')
        before = part.inner_html()
        app.slider(key).press("End")
        expect(part).to_have_class("in-use")
        app.settle()
        assert part.inner_html() != before


def test_with_the_filters_out_each_missing_thing_says_why_and_is_mended(app):
    page = app.open("model=TwoLevelAtom&filter.out=true&view.readout=asymmetry").page
    expect(page.locator(".left-out")).to_contain_text("So there is no spectrum, map or cut.")
    expect(page.locator(".previews")).to_contain_text("the asymmetry is always 0")
    expect(app.slider("filter.width")).to_be_hidden()
    expect(page.locator(".place-main")).to_contain_text("they have no width")
    expect(app.press("Put the filters back").card("map")).to_be_visible()
    expect(page.locator(".reason:visible")).to_have_count(0)


def test_a_card_says_why_it_has_nothing_if_the_state_cannot_be_computed(app):
    app.open("max_phonons=2&filter1.at=F9>G0")
    expect(app.card("map")).to_contain_text("no such levels")
    expect(app.page.get_by_role("button", name="Hold")).to_be_hidden()
    assert faults(app.page) == []


@pytest.mark.parametrize(("width", "height", "is_large"), [(1280, 800, False), (1024, 768, True)])
def test_levels_and_after_a_click_fit_one_screen_together(app, width, height, is_large):
    app.page.set_viewport_size({"width": width, "height": height})
    app.open(f"view.levels=true&view.after=true&view.previews=false&view.projector={is_large}")
    for part in "main", ".populations":
        assert not app.page.locator(part).evaluate(SCROLLS), part
    assert faults(app.page) == []


def test_a_subscript_is_set_in_running_text_but_a_key_or_a_file_keeps_its_name(app):
    texts = ["ω_u = 8", "1/γ_pd", "max_phonons (L)", "a_b.txt"]
    made = (
        f"{texts}.map((text) => ['p', 'option'].map((tag) => module.h(tag, {{}}, text).innerHTML))"
    )
    assert app.module("dom.js", made) == [
        ["<span>ω<sub>u</sub> = 8</span>", "ωᵤ = 8"],
        ["<span>1/γ<sub>pd</sub></span>", "1/γpd"],
        *([text, text] for text in texts[2:]),
    ]


SPOILED = {
    "is clipped": "aside .meaning {height: 4px; overflow: hidden}",
    "overprint in aside": "aside .meaning {margin-top: -52px}",
    "has type of only": "aside .sketch {height: 40px !important}",
    "has a plot of only": "[data-plot=cut] {width: 120px}",
    "the card map is blank": "[data-plot=map] canvas {display: none}",
    "overflows sideways": ".welcome {min-width: 2000px}",
}


def test_the_check_of_legibility_sees_each_kind_of_fault(app):
    spoil = "(page, css) => page.append(Object.assign(document.createElement('style'), css))"
    app.open("model=TwoLevelAtom&view.previews=false")
    app.page.locator(".page").evaluate(spoil, {"textContent": "\n".join(SPOILED.values())})
    found = "\n".join(faults(app.page))
    assert [kind for kind in SPOILED if kind not in found] == []

    stamp = "[[2, 9], [90, 9], [95, 9]].map(([x, y]) => plot.surface.write('stamp', x, y))"
    app.plot("traces", stamp)
    painted = {'"stamp" in traces is clipped', '"stamp" and "stamp" overprint in traces'}
    assert painted <= set(faults(app.page))
