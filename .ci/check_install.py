"""Install a wheel, an sdist or a git URL into a clean environment, and work the app that it serves.

From the checkout, with the dev extra: PYTHONPATH=. python .ci/check_install.py SOURCE
"""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from playwright.sync_api import expect

from benchmarks.harness import chromium, free_port, listening
from tests.dashboard.browser.app import App

LESSONS = sorted((Path(__file__).parents[1] / "dashboard" / "lessons").glob("*.toml"))


def work(app: App) -> None:
    """Touch each part that is a data file, or is imported late."""
    before = app.open().page.locator(".readout").inner_text()
    assert app.type("V", "200").page.locator(".readout").inner_text() != before
    expect(app.page.locator(".page")).to_have_css("display", "grid")

    app.page.get_by_title("Guided lessons").click()
    lessons = app.page.locator(".top .menu[open] button")
    expect(lessons).to_have_count(len(LESSONS))
    lessons.first.click()
    app.link("lesson")

    app.press("Show everything")
    expect(app.press("Equations", "tab").page.locator(".maths > svg").first).to_be_visible()
    app.open("model=TwoLevelAtom&view.tab=sweep&sweep.points=4").press("Compute")
    expect(app.page.locator("[data-tab=sweep] .status")).to_have_text("Done")
    assert app.errors == app.foreign_requests == [], (app.errors, app.foreign_requests)


def main(source: str) -> None:
    os.environ.pop("PYTHONPATH", None)  # it would let the server import the checkout
    with tempfile.TemporaryDirectory() as folder:
        venv.create(f"{folder}/env", with_pip=True)
        subprocess.run([f"{folder}/env/bin/pip", "install", "--quiet", source], check=True)
        port = free_port()
        command = [f"{folder}/env/bin/corrcore-dashboard", "--no-browser", "--port", str(port)]
        with listening(command, port, sys.stderr.buffer, folder) as server, chromium() as browser:
            work(App(browser.new_page(viewport={"width": 1366, "height": 768}), server.url))
    print(f"{source} serves the whole app")


if __name__ == "__main__":
    main(*sys.argv[1:])
