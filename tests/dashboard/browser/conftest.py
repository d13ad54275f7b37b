import pytest

from benchmarks.harness import chromium, chromium_path
from tests.dashboard.browser.app import App


@pytest.fixture(scope="module")
def browser():
    if not chromium_path():
        pytest.skip("no Chromium is on PATH")
    with chromium() as running:
        yield running


@pytest.fixture
def app(browser, server):
    """Every test also checks that the page logs no error, and asks nothing of another host."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        app = App(context.new_page(), server.url)
        yield app
        assert app.errors == []
        assert app.foreign_requests == []
