"""An edit of a drawn atom, from the key's press to the last plot at full detail."""

import statistics
import time

from playwright.sync_api import Page

from benchmarks.harness import chromium, chromium_path, dashboard

_ANSWERED = ".page[aria-busy=false]"
_ADDED = "fhsa"  # the names that the editor gives to new levels


def run(quick: bool = False) -> None:
    if not chromium_path():
        print("Skipped: no Chromium is on PATH.")
        return
    with chromium() as browser, dashboard() as server:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url)
        page.wait_for_selector(_ANSWERED)
        page.locator("select[name=model]").select_option("(own)")
        rounds = 3 if quick else 12
        _draw(page, "Laser", "g", "e")
        few = _edits(page, rounds)
        for lower, upper in zip("e" + _ADDED, _ADDED, strict=False):
            page.get_by_role("button", name="Add level").click()
            _draw(page, "Decay", upper, lower)
            _draw(page, "Laser", lower, upper)
        many = _edits(page, rounds)
    for name, seconds in ("two", few), ("six", many):
        middle, slowest = statistics.median(seconds), max(seconds)
        print(f"an edit with {name} levels  {middle:.2f} s, and {slowest:.2f} s at the slowest")


def _draw(page: Page, kind: str, *levels: str) -> None:
    """Draw an arrow of some kind between two levels by the keyboard, which also selects it."""
    page.wait_for_selector(_ANSWERED)
    page.get_by_role("button", name=kind, exact=True).click()
    for level in levels:
        page.get_by_role("button", name=f"Arrow from or to {level}").press("Enter")
    page.wait_for_selector(_ANSWERED)


def _edits(page: Page, rounds: int) -> list[float]:
    """Return the seconds that each of so many new Rabi frequencies of the selected laser takes."""
    field, seconds = page.get_by_label("Rabi frequency", exact=True), []
    for n in range(rounds):
        field.fill(f"{3 + n / 4}")
        start = time.perf_counter()
        field.press("Enter")
        page.wait_for_selector(_ANSWERED)
        seconds.append(time.perf_counter() - start)
        if page.locator("footer .alert, .page.stale").count():
            raise RuntimeError(f"The edit was refused: {page.locator('footer').inner_text()}")
    return seconds
