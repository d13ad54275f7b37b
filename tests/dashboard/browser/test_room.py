import pytest
from playwright.sync_api import expect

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
    thin, ink = (app.open().column("traces.curves", name)[0] for name in ("width", "colour"))
    app.press("Projector").press("Dark")
    assert app.column("traces.curves", "width")[0] > 1.5 * thin
    assert app.column("traces.curves", "colour")[0] != ink
    assert len({tuple(dash) for dash in app.column("traces.curves", "dash")}) == 4


@pytest.mark.parametrize("model", ["VibronicDimer", "TwoLevelAtom", "JaynesCummings", "Cascade"])
def test_the_equations_are_typeset_with_no_other_host(app, model):
    app.open(f"model={model}").press("Equations", "tab")
    expect(app.page.locator(".maths > svg")).to_have_count(5)
    expect(app.page.locator("[data-mml-node=merror]")).to_have_count(0)
    assert app.foreign_requests == []


@pytest.mark.both_commands
def test_the_equations_open_from_a_link(app):
    expect(app.open("view.tab=equations").page.locator(".maths > svg")).to_have_count(5)


def test_each_plot_has_help(app):
    app.open()
    for plot in PLOTS:
        app.card(plot).get_by_title("What this plot shows").click()
        expect(app.card(plot).locator(".sheet p")).to_be_in_viewport(ratio=1)
