import re

import pytest
from playwright.sync_api import expect

from tests.dashboard.browser.app import App

PLOTS = ("spectrum", "map", "cut", "traces")
OVERFLOWS = "(e) => [e.scrollWidth > e.clientWidth, e.scrollHeight > e.clientHeight]"


@pytest.mark.parametrize("width", [1366, 1024])
@pytest.mark.parametrize("query", ["", "view.projector=true", "view.levels=true"])
def test_it_fits_one_screen(app, width, query):
    app.page.set_viewport_size({"width": width, "height": 768})
    app.open(query)
    for part in ("html", ".page", "main", "aside"):
        assert app.page.locator(part).evaluate(OVERFLOWS) == [False, False], part
    assert all(app.card(plot).bounding_box()["height"] > 280 for plot in PLOTS)


def test_on_a_phone_the_plots_stack(app):
    app.page.set_viewport_size({"width": 390, "height": 844})
    boxes = [app.open().card(PLOTS[0]).bounding_box()]
    boxes += [app.card(plot).bounding_box() for plot in PLOTS[1:]]
    assert len({box["x"] for box in boxes}) == 1
    assert all(340 < box["width"] < 390 for box in boxes)
    assert not any(app.page.locator(x).evaluate(OVERFLOWS)[0] for x in ("html", "main", "aside"))
    expect(app.slider("V")).to_be_in_viewport()


def test_the_projector_and_the_dark_theme_reach_the_plots(app):
    look = "traces", "[plot.surface.look.thick, plot.surface.em, plot.surface.look.ink]"
    thin, small, ink = app.open().plot(*look)
    thick, large, light = app.press("Projector").press("Dark").plot(*look)
    assert (thick > 1.5 * thin, large > 1.25 * small, light != ink) == (True, True, True)
    assert len(set(app.plot("traces", "plot.series.map(({dash}) => `${dash}`)"))) == 4


def test_a_thumb_that_scrolls_changes_nothing_and_one_that_slides_does(browser, server):
    with browser.new_context(viewport={"width": 390, "height": 844}, has_touch=True) as context:
        app = App(context.new_page(), server.url).open()
        devtools = context.new_cdp_session(app.page)

        def swipe(part, across, down):
            box = part.bounding_box()
            x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
            for n in range(9):
                point = {"x": x + across * n / 8, "y": y + down * n / 8}
                event = {"type": "touchMove" if n else "touchStart", "touchPoints": [point]}
                devtools.send("Input.dispatchTouchEvent", event)
            devtools.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

        swipe(app.card("spectrum"), 10, -120)
        swipe(app.slider("V"), 10, 60)
        assert app.link() == {"link": "1", "model": "VibronicDimer"}
        assert app.page.locator("main").evaluate("(e) => e.scrollTop") > 50
        swipe(app.slider("V"), 80, 5)
        assert float(app.link("V")["V"]) > 350


@pytest.mark.parametrize("model", ["VibronicDimer", "TwoLevelAtom", "JaynesCummings", "Cascade"])
@pytest.mark.thorough
def test_the_equations_are_typeset_with_no_other_host(app, model):
    app.open(f"model={model}").press("Equations", "tab")
    expect(app.page.locator(".maths > svg")).to_have_count(5)
    expect(app.page.locator("[data-mml-node=merror]")).to_have_count(0)
    assert app.foreign_requests == []


@pytest.mark.both_commands
def test_the_equations_open_from_a_link(app):
    expect(app.open("view.tab=equations").page.locator(".maths > svg")).to_have_count(5)


def test_each_plot_and_number_explains_itself(app):
    app.open()
    for plot in PLOTS:
        app.card(plot).get_by_title("What this shows").click()
        expect(app.card(plot).locator(".help")).to_be_in_viewport(ratio=1)
        assert re.search(
            r"\d.*\.$", app.card(plot).get_by_role("img").last.get_attribute("aria-label")
        )
    expect(app.card("spectrum").locator(".help")).to_contain_text("F2→G0: the light of a jump")
    for number in app.page.locator(".number").all():
        number.locator("summary").press("Enter")
        expect(number.locator(".sheet")).to_be_in_viewport(ratio=1)
