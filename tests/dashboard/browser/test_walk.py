"""A short walk on each screen, and one in Firefox."""

from itertools import product

import pytest

from tests.dashboard.browser.firefox import PATH, firefox
from tests.dashboard.browser.walk import SCREENS, Chromium, Walk, start_of
from tests.dashboard.state.queries import BUILT_IN, read, snapshot

pytestmark = pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")

QUICK = [(seed, 6) for seed in (1, 2, 3)]
THOROUGH = [pytest.param(seed, 25, marks=pytest.mark.thorough) for seed in (6, 7, 8)]


def assert_finds_nothing(walk, count):
    moves = []
    for move, faults in walk.steps(count):
        moves.append(move)
        print(move)  # pytest shows them if the walk gets stuck
        assert faults == [], moves


def test_each_screen_meets_every_model_and_every_tab():
    starts = [(screen, read(link)[0].snapshot) for screen, link in map(start_of, range(120))]
    tabs = snapshot().options["view.tab"].labels
    models = {(screen, state.model_class.__name__) for screen, state in starts}
    assert models >= set(product(SCREENS, BUILT_IN))
    assert {(screen, state["view.tab"]) for screen, state in starts} == set(product(SCREENS, tabs))


@pytest.mark.parametrize(("seed", "count"), [*QUICK, *THOROUGH])
def test_a_walk_in_chromium_finds_nothing(browser, server, seed, count):
    screen, link = start_of(seed)
    with browser.new_context(viewport=SCREENS[screen][0]) as context:
        assert_finds_nothing(Walk(Chromium(context.new_page()), server, seed, link), count)


@pytest.mark.thorough
@pytest.mark.skipif(not PATH, reason="no Firefox is on PATH")
def test_a_walk_in_firefox_finds_nothing(server, tmp_path):
    with firefox(tmp_path) as browser:
        assert_finds_nothing(Walk(browser, server, 3, start_of(3)[1]), 40)
