"""Browsers that are too old, and downloads from a plain http:// address."""

import json
import re

import pytest
from playwright.sync_api import expect

from benchmarks.harness import chromium_path, free_port, panel_serve
from corrcore.models import TwoLevelAtom
from dashboard.cards.request import frame_of
from dashboard.exports.report import report
from dashboard.offline.files import index_file, lesson_file
from dashboard.state.snapshot import Snapshot
from tests.dashboard.browser.app import App

TOO_OLD = "This browser is too old for corrcore, which needs Safari 16.4"
LISTING = {"name": "one", "title": "One", "summary": "", "needs": None, "steps": 1, "minutes": 1}
FILES = {
    "report": lambda: report(frame_of(Snapshot(TwoLevelAtom), cards=["spectrum"]), ""),
    "lesson": lambda: lesson_file(LISTING, b"", ""),
    "index": lambda: index_file([LISTING]),
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_tells_a_browser_with_no_import_maps_that_it_is_too_old(context, name, tmp_path):
    (file := tmp_path / "file.html").write_bytes(FILES[name]().replace(b'"importmap">', b'"x">'))
    page = context.new_page()
    page.goto(file.as_uri())
    expect(page.get_by_text(TOO_OLD)).to_have_count(0)
    page.add_init_script("HTMLScriptElement.supports = (kind) => kind !== 'importmap'")
    page.reload()
    expect(page.get_by_text(TOO_OLD)).to_be_in_viewport()
    expect(page.get_by_text("scripts of this page are blocked")).to_have_count(0)


def test_the_live_page_tells_it_too(context, server):
    page = context.new_page()
    page.add_init_script("delete HTMLScriptElement.supports")
    page.goto(server.url)
    expect(page.get_by_text(TOO_OLD)).to_be_in_viewport()


@pytest.fixture
def in_a_lecture(browser, tmp_path):
    """The app at a name that is not localhost, and the folder of Chromium's own downloads."""
    port, folder = free_port(), tmp_path / "downloads"
    (profile := tmp_path / "Default").mkdir()
    folder.mkdir()
    preferences = {"download": {"default_directory": str(folder)}}
    (profile / "Preferences").write_text(json.dumps(preferences), "utf-8")
    loopback_only = "--host-resolver-rules=MAP lecture.test 127.0.0.1, MAP * ~NOTFOUND"
    with (
        panel_serve("--allow-websocket-origin", f"lecture.test:{port}", port=port) as server,
        browser.browser_type.launch_persistent_context(
            tmp_path, executable_path=chromium_path(), args=[loopback_only]
        ) as context,
    ):
        # Playwright's own handling of downloads would skip Chromium's checks.
        session = context.new_cdp_session(page := context.pages[0])
        session.send("Browser.setDownloadBehavior", {"behavior": "default"})
        yield App(page, server.url.replace("localhost", "lecture.test")), folder


@pytest.mark.slow
def test_each_download_over_plain_http_arrives_or_the_page_says_how_to_get_it(in_a_lecture):
    app, folder = in_a_lecture
    page = app.open("model=TwoLevelAtom").page
    downloads = page.context.new_page()
    downloads.goto("chrome://downloads")
    buttons = {"csv": "Numbers as CSV", "npz": "Numbers as NPZ", "html": "Download a report"}
    for kind in "npz", "csv", "svg", "png", "pdf", "html":
        page.bring_to_front()
        if kind == "html":
            page.get_by_text("Share", exact=True).click()
        else:
            app.open_menu("map" if kind == "npz" else "spectrum")
        page.get_by_role("button", name=buttons.get(kind, kind.upper())).click()
        row = downloads.get_by_role("row", name=re.compile(rf"\.{kind}\b"))
        expect(row).to_have_count(1)
        advice = page.get_by_text(re.compile(rf"Chrome may block \S+\.{kind}\."))
        expect(advice).to_have_count(0 if kind in ("csv", "png") else 1)
        downloads.bring_to_front()
        if advice.count():
            row.get_by_role("button", name="More actions").click()
            downloads.get_by_role("menuitem", name="Download insecure file").click()
        expect(row.get_by_role("button", name="Show in folder")).to_be_visible()
        assert next(folder.glob(f"*.{kind}")).stat().st_size > 1000
