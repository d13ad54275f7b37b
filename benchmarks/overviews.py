"""All values at once: the sliders' previews, Play, a sweep's plane, and a scan of delays."""

import statistics
import time
from collections.abc import Callable

import numpy as np
from playwright.sync_api import Page

from benchmarks.harness import chromium, chromium_path, dashboard
from benchmarks.solver import medians
from corrcore import Sensor, Solver
from corrcore.models import VibronicDimer
from dashboard.studies.previews import COARSE, FINE

# Whether the main sliders' curves are all up to date, each with at least so many points.
_HAS_PREVIEWS = """([page, points]) =>
  [...page.querySelectorAll(".place-main .preview")].every((x) =>
    x.dataset.stale === "false" && x.querySelector(".curve")?.points.length >= points)"""

# The frames that the map is painted in, each second.
_RATE = """(plot) => new Promise((done) => {
  let count = 0
  plot.addEventListener("drawn", () => count++)
  setTimeout(() => done(count / 6), 6000)
})"""


def run(quick: bool = False) -> None:
    solver, fixed = Solver(VibronicDimer().emitter()), Sensor(17439.3, 1.1)
    frequencies, tau = np.linspace(15000, 20000, 192), np.linspace(-20, 20, 401)
    contenders: dict[str, Callable[[], object]] = {
        "scan": lambda: solver.delayed(Sensor(frequencies, 1.1), fixed, tau=tau),
        "loop": lambda: [solver.delayed(Sensor(x, 1.1), fixed, tau=tau) for x in frequencies],
    }
    scan, loop = medians(contenders, 3).values()
    print(f"192 frequencies by 401 delays  {1e3 * scan:.0f} ms, {scan / loop:.2f} of a loop")
    if not chromium_path():
        print("The rest is skipped: no Chromium is on PATH.")
        return
    with chromium() as browser, dashboard() as server:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url)
        print("previews of a new server       {:.1f} s coarse, {:.1f} s fine".format(*_waits(page)))
        rounds = [_after_a_release(page, value) for value in range(110, 120 if quick else 160, 10)]
        coarse, fine = map(statistics.median, zip(*rounds, strict=True))
        print(f"previews after a release       {coarse:.1f} s coarse, {fine:.1f} s fine")
        print("  in the slowest round         {:.1f} s, {:.1f} s".format(*np.max(rounds, axis=0)))
        print(
            "Play                           {:.1f} frames a second, then {:.1f}".format(
                *_play(page)
            )
        )
        print(f"a sweep's first plane          {_plane(page):.1f} s")


def _waits(page: Page) -> list[float]:
    start, root, waits = time.perf_counter(), page.wait_for_selector(".page[aria-busy=false]"), []
    for points in COARSE, FINE:
        page.wait_for_function(_HAS_PREVIEWS, arg=[root, points], polling=50, timeout=120_000)
        waits.append(time.perf_counter() - start)
    return waits


def _after_a_release(page: Page, value: int) -> list[float]:
    page.locator('input[type=range][name="V"]').fill(str(value))
    return _waits(page)


def _play(page: Page) -> tuple[float, float]:
    """Return the rates of the first pass and of the later ones."""
    plot, field = page.locator('[data-plot="map"] .plot'), page.locator('.typed[name="V"]')
    field.hover()
    page.get_by_role("button", name="Play V").click()
    first = plot.evaluate(_RATE)
    page.wait_for_function("(x) => x.value > 590", arg=field.element_handle(), timeout=120_000)
    page.wait_for_timeout(500)
    later = plot.evaluate(_RATE)
    page.keyboard.press("Escape")
    return first, later


def _plane(page: Page) -> float:
    """Return the seconds from the choice of a second parameter, in a tab that has just opened."""
    page.get_by_role("tab", name="Sweep").click()
    page.locator('select[name="sweep.second"]').select_option("delta_alpha")
    start = time.perf_counter()
    page.wait_for_selector('[data-plot="sweep-plane"] canvas')
    return time.perf_counter() - start
