import pytest

from benchmarks.harness import chromium, chromium_path
from tests.dashboard.browser.app import App


def pytest_generate_tests(metafunc):
    if metafunc.definition.get_closest_marker("both_commands"):
        repeat = pytest.param("panel_server", marks=pytest.mark.thorough)
        metafunc.parametrize("served", ["server", repeat], indirect=True)


@pytest.fixture(scope="module")
def browser():
    if not chromium_path():
        pytest.skip("no Chromium is on PATH")
    with chromium() as running:
        yield running


@pytest.fixture
def served(request):
    return request.getfixturevalue(getattr(request, "param", "server"))


@pytest.fixture
def context(browser):
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        yield context


@pytest.fixture
def app(context, served):
    """Every test also checks that the page logs no error, and asks nothing of another host."""
    app = App(context.new_page(), served.url)
    yield app
    assert app.errors == []
    assert app.foreign_requests == []
