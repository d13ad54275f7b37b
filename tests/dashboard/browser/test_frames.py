"""A lesson's file in a frame of a course site, whose answers the browser is handed directly."""

import subprocess
import sys
from html import escape

import pytest
from playwright.sync_api import expect

LESSON = """format = 2
title = "Framed"
[[step]]
title = "First"
text = "One"
state.model = "TwoLevelAtom"
cards = ["spectrum"]
sliders = []
[[step]]
title = "Second"
text = "Two"
state.model = "TwoLevelAtom"
cards = ["traces"]
sliders = []
equations = ["g^{(2)}"]
"""
SITE = "http://localhost:1/course/"
BASE = '<base href="http://localhost:1/elsewhere/">'


@pytest.fixture(scope="module")
def lesson(tmp_path_factory):
    folder = tmp_path_factory.mktemp("framed")
    (folder / "framed.toml").write_text(LESSON)
    options = "--lessons", folder, "--export", folder, "--only", "framed"
    subprocess.run([sys.executable, "-m", "dashboard.cli", *options], check=True)
    return (folder / "framed.html").read_text("utf-8")


def embed(context, lesson, by, sandbox, head="", policy=""):
    """Return the site's page, its frame, and a list of the page's errors and requests."""
    source = f'srcdoc="{escape(lesson)}"' if by == "srcdoc" else f'src="{SITE}lesson"'
    frame = f'<iframe {source} {sandbox} width="1200" height="700"></iframe>'
    bodies = {SITE: f"<!doctype html><meta charset=utf-8>{head}{frame}", f"{SITE}lesson": lesson}
    headers = {"Content-Type": "text/html", "Content-Security-Policy": policy}
    page, events = context.new_page(), []

    def answer(route):
        if (url := route.request.url) not in bodies:
            events.append(url)
        route.fulfill(body=bodies.get(url, ""), headers=headers)

    page.route("**/*", answer)
    page.on("pageerror", lambda error: events.append(error.message))
    page.goto(SITE)
    return page, page.frame_locator("iframe"), events


@pytest.mark.parametrize(
    "head", [pytest.param("", marks=pytest.mark.thorough), BASE], ids=["plain", "base"]
)
@pytest.mark.parametrize("sandbox", ["", 'sandbox="allow-scripts"'], ids=["open", "sandbox"])
@pytest.mark.parametrize("by", ["src", "srcdoc"])
@pytest.mark.slow
def test_its_steps_work_and_the_site_stays(context, lesson, by, sandbox, head):
    own_base = lesson.replace("<head>", f"<head>{head}")  # some sites write one into each file
    page, frame, events = embed(context, own_base, by, sandbox, head)
    expect(frame.locator('[data-plot="spectrum"] canvas')).to_be_visible()
    frame.get_by_role("button", name="Next").click()
    expect(frame.locator('[data-plot="traces"] canvas')).to_be_visible()
    expect(frame.locator(".lesson .maths > svg")).to_be_visible()
    frame.get_by_role("button", name="Back").click()
    expect(frame.locator(".lesson")).to_contain_text("One")
    assert (page.url, events) == (SITE, [])


@pytest.mark.parametrize(
    ("sandbox", "policy"),
    [("sandbox", ""), ("", "default-src 'self'"), ("", "script-src 'self' 'unsafe-inline'")],
)
@pytest.mark.parametrize("by", ["src", "srcdoc"])
@pytest.mark.slow
def test_blocked_scripts_are_named(context, lesson, by, sandbox, policy):
    page, frame, _ = embed(context, lesson, by, sandbox, policy=policy)
    page.wait_for_load_state()
    expect(frame.get_by_text("the scripts of this page are blocked")).to_be_visible()
