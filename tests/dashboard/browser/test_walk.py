"""A short walk on each screen, and one in Firefox."""

import pytest

from tests.dashboard.browser.firefox import PATH, firefox
from tests.dashboard.browser.walk import SCREENS, Chromium, walk

pytestmark = pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")


@pytest.mark.parametrize("count", [8, pytest.param(40, marks=pytest.mark.thorough)])
@pytest.mark.parametrize(("seed", "screen"), enumerate(SCREENS))
def test_a_walk_in_chromium_finds_nothing(browser, server, seed, screen, count):
    size, look = SCREENS[screen]
    with browser.new_context(viewport=size) as context:
        moves, faults = walk(Chromium(context.new_page()), server, seed + count, count, look)
    assert faults == [], moves


@pytest.mark.thorough
@pytest.mark.skipif(not PATH, reason="no Firefox is on PATH")
def test_a_walk_in_firefox_finds_nothing(server, tmp_path):
    with firefox(tmp_path) as browser:
        moves, faults = walk(browser, server, 1, 40)
    assert faults == [], moves
