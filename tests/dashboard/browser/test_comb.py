"""The comb of a source that is not reset between its pulses says so, on any screen."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.harness import dashboard
from tests.dashboard.conftest import untroubled

SCREENS = {
    "laptop": (1366, 768, ""),
    "projector": (1024, 768, "&view.projector=true"),
    "phone": (360, 740, "&view.theme=dark"),
}
CAUTION = "8.57% of the source is not reset by the next pulse, so real peaks differ."


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    model = "--model", str(Path(__file__).with_name("shelved.py"))
    with untroubled(dashboard, tmp_path_factory.mktemp("shelved"), *model) as running:
        yield running


@pytest.mark.parametrize("screen", SCREENS)
@pytest.mark.parametrize(("plot", "tab"), [("traces", "explore"), ("histogram", "experiment")])
@pytest.mark.thorough
def test_the_caution_is_whole_and_leaves_room_for_the_plot(app, screen, plot, tab):
    width, height, look = SCREENS[screen]
    app.page.set_viewport_size({"width": width, "height": height})
    card = app.open(f"model=Shelved&filter.out=true&view.tab={tab}{look}").card(plot)
    caution = card.locator(".caution")
    expect(caution).to_have_text(CAUTION)
    card.scroll_into_view_if_needed()
    expect(caution).to_be_in_viewport(ratio=1)
    assert caution.evaluate("(p) => p.scrollWidth <= p.clientWidth")
    words, canvas = caution.bounding_box(), card.locator("canvas").bounding_box()
    assert words["y"] + words["height"] <= canvas["y"]
    assert canvas["height"] > 120
    expect(app.page.locator(".caution:visible")).to_have_count(1)


@pytest.mark.slow
def test_it_goes_once_the_shelf_empties_in_time(app):
    caution = app.open("model=Shelved&filter.out=true").card("traces").locator(".caution")
    expect(caution).to_be_visible()
    app.type("emptying", "2")
    expect(caution).to_be_hidden()
