"""A page says what became of its connection, and comes back by itself."""

from contextlib import closing

import pytest
from playwright.sync_api import expect

from benchmarks.harness import dashboard, panel_serve
from dashboard.studies.fitting import example_file
from tests.dashboard.browser.app import App
from tests.dashboard.browser.relay import Relay

TOKEN_SECONDS = 6
STORED_FILES = """new Promise((resolve) => {
  indexedDB.open("corrcore").onsuccess = ({target: {result}}) => {
    const count = result.transaction("files").objectStore("files").count()
    count.onsuccess = () => resolve(count.result)
  }
})"""


@pytest.fixture(scope="module")
def relay():
    with closing(Relay()) as relay:
        options = f"--allow-websocket-origin localhost:{relay.port} --check-unused-sessions 100"
        options += f" --unused-session-lifetime 500 --session-token-expiration {TOKEN_SECONDS}"
        with panel_serve(*options.split()) as server:
            relay.target = server.port
            yield relay


@pytest.fixture
def app(context, relay):
    relay.mend()
    yield (app := App(context.new_page(), f"http://localhost:{relay.port}/dashboard"))
    assert app.foreign_requests == []


def delay_the_scripts_once(app, seconds):
    def late(route):
        app.page.wait_for_timeout(1000 * seconds)
        route.continue_()

    app.page.route("**/bokeh.min.js*", late, times=1)


@pytest.mark.thorough
def test_a_first_websocket_that_fails_is_told_and_tried_again(app, relay):
    relay.refuses_websockets = True
    app.page.goto(f"{app.url}?V=130")
    expect(app.page.get_by_role("alert")).to_contain_text("could not be opened")
    relay.mend()
    expect(app.settle().field("V")).to_have_value("130")
    expect(app.page.get_by_role("alert")).to_have_count(0)


@pytest.mark.thorough
def test_scripts_that_outlast_the_token_are_told_and_tried_again(app):
    delay_the_scripts_once(app, TOKEN_SECONDS + 1)
    app.page.goto(f"{app.url}?V=130")
    expect(app.page.get_by_role("alert")).to_contain_text("corrcore could not start")
    expect(app.settle().field("V")).to_have_value("130")


@pytest.mark.slow
def test_a_rebuilt_session_keeps_its_link_and_asks_no_other_host(app):
    delay_the_scripts_once(app, 1.5)
    expect(app.open("V=130").field("V")).to_have_value("130")
    assert app.errors == []


@pytest.mark.thorough
def test_a_silent_drop_is_noticed_and_the_last_changes_survive(app, relay):
    app.page.clock.install()
    app.open().type("g", "300").link("g")
    place = app.pixel("map", 16800, 19200)
    relay.drop_everything()
    app.field("V").fill("222")
    app.field("V").press("Enter")
    app.page.mouse.click(*place)
    app.page.clock.run_for(13_000)
    expect(app.page.get_by_role("alert")).to_contain_text("connection is lost", timeout=1000)
    relay.mend()
    link = app.link("V", "filter1.at")
    assert (link["V"], link["g"]) == ("222", "300")
    assert float(link["filter1.at"]) == pytest.approx(16800, abs=30)
    expect(app.page.get_by_role("alert")).to_have_count(0)


def test_a_quiet_page_is_not_taken_for_a_lost_one(app):
    app.page.clock.install()
    app.open().page.evaluate("window.isTheSame = true")
    for _ in range(5):
        app.page.clock.run_for(6000)
        expect(app.page.get_by_role("alert")).to_have_count(0, timeout=1)
        app.page.wait_for_timeout(300)
    assert app.page.evaluate("window.isTheSame")


def test_a_reload_keeps_undo_and_another_link_does_not(context, server):
    app = App(context.new_page(), server.url).open("model=Cascade")
    app.type("pump", "1").type("pump", "2").press("Undo").link("pump")
    app.page.reload()
    expect(app.settle().press("Redo").field("pump")).to_have_value("2")
    assert "pump" not in app.press("Undo").press("Undo").link(absent=["pump"])
    app.open("model=Cascade&pump=3")
    expect(
        app.page.get_by_role("button", name="Redo").and_(app.page.locator(":enabled"))
    ).to_have_count(0)
    assert app.errors == []


@pytest.mark.slow
def test_a_restart_loses_no_state_no_data_no_fit_and_no_command(context, tmp_path):
    (file := tmp_path / "my molecule.csv").write_bytes(example_file("molecule"))
    with dashboard() as server:
        app = App(context.new_page(), server.url).open("view.tab=experiment&view.data=true")
        app.page.locator("input[type=file]").set_input_files(file)
        app.press("Fit")
        expect(table := app.page.locator(".result table")).to_contain_text("±")
        fit = table.inner_text()
        app.type("detuning", "3").link("detuning")
    app.page.keyboard.press("Control+z")
    expect(app.page.get_by_role("alert")).to_contain_text("connection is lost")
    with dashboard(port=server.port):
        expect(app.page.get_by_role("alert")).to_have_count(0)
        expect(app.settle().field("detuning")).to_have_value("0")
        expect(table).to_have_text(fit, use_inner_text=True)
        expect(app.page.locator(".result")).not_to_contain_text("have moved")
        expect(app.press("Redo").field("detuning")).to_have_value("3")
        assert app.page.evaluate(STORED_FILES) == 1
        app.press("Remove")
        assert app.page.evaluate(STORED_FILES) == 0
