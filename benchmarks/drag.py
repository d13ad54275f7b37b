"""From the command to the first plots, and from a slider to the painted pixel, in Chromium."""

import asyncio
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Page

from benchmarks.harness import checkouts, chromium, chromium_path, dashboard
from benchmarks.solver import medians, qutip_point
from benchmarks.visitor import Visitor
from corrcore.models import VibronicDimer
from dashboard.catalogue import BUILT_IN

_VALUES = range(100, 461)  # of V, one for each movement of the mouse
_LARGEST = 600  # V at the end of its slider. Other sliders are dragged over the same stretch.
_MOVES_A_SECOND = 60
_ROUNDS = 5

# Notes the time of each paint of a plot that has new data, and of the mouse button's release.
_WATCH = """(plots) => {
  window.paints = {}
  for (const element of plots) {
    const times = (paints[element.plot.name] = [])
    // A canvas reaches the screen with the next frame, so two in one frame count once.
    let isDue = false
    element.addEventListener("drawn", () => {
      if (!isDue) requestAnimationFrame(() => ((isDue = false), times.push(performance.now())))
      isDue = true
    })
  }
  addEventListener("mousedown", () => (window.pressed = performance.now()))
  addEventListener("mouseup", () => (window.released = performance.now()))
}"""
# A plot that a slider leaves as it is, such as a lamp's g² under its brightness, is painted anew
# only where rounding has changed it. So one that is painted under half as often does not count.
_RESULT = """() => [
  Math.min(...Object.values(paints).map((times) => times.filter((t) => t <= released).length)
    .filter((count, _, all) => 2 * count > Math.max(...all))) / (released - pressed) * 1000,
  Math.max(released, ...Object.values(paints).flat()) - released,
]"""


def run(quick: bool = False) -> None:
    if not chromium_path():
        print("Skipped: no Chromium is on PATH.")
        return
    with chromium() as browser, checkouts() as folders:
        _new_frames(browser, folders, 1 if quick else _ROUNDS)
        if not quick:
            _cached_frames(browser, folders)
            _other_models(browser)


def _new_frames(browser: Browser, folders: dict[str, Path], rounds: int) -> None:
    """Print the figures of a drag of V on a new server, for each checkout in turn."""
    peer, found = qutip_point(VibronicDimer()), defaultdict(list)
    for _ in range(rounds):
        for name, folder in folders.items():
            start = time.perf_counter()
            with dashboard(checkout=folder) as server:
                page = _open(browser, server.url)
                seconds = time.perf_counter() - start
                rate, delay = _drag(page)
            found[name].append((seconds, rate, delay, medians({"": peer}, 5)[""]))
    for name, runs in found.items():
        seconds, rate, delay, point = map(median, zip(*runs, strict=True))
        ratios = ", ".join(f"{each * took:.1f}" for _, each, _, took in runs)
        print(name)
        print(f"  command to first plots  {seconds:5.1f} s")
        print(f"  drag of V, new frames   {rate:5.1f} redraws of every plot a second")
        print(f"    in one QuTiP point    {rate * point:5.1f} (of {1e3 * point:.0f} ms): {ratios}")
        print(f"  mouse up to full plots  {delay:5.0f} ms", flush=True)


def _cached_frames(browser: Browser, folders: dict[str, Path]) -> None:
    """Print the rate of a drag of V whose frames the server has already, for each checkout."""
    for name, folder in folders.items():
        with dashboard(checkout=folder) as server, ThreadPoolExecutor() as thread:
            thread.submit(asyncio.run, _fill_cache(server.url)).result()
            rate = median(_drag(_open(browser, server.url))[0] for _ in range(3))
        print(f"cached frames, {name}: {rate:.1f} redraws a second", flush=True)


def _other_models(browser: Browser) -> None:
    """Print the rate of a drag of each model's first slider, and its ratio to the dimer's."""
    rates = defaultdict(list)
    for _ in range(3):
        with dashboard() as server:
            for model in BUILT_IN:
                page = _open(browser, f"{server.url}?model={model.__name__}")
                rates[model].append(_drag(page)[0])
    for model, runs in rates.items():
        ratio = median(runs) / median(rates[VibronicDimer])
        print(f"{model.__name__:<16} {median(runs):5.1f} a second, {ratio:.2f} of the dimer's")


def _open(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(url)
    page.wait_for_selector(".page[aria-busy=false]")
    return page


def _drag(page: Page) -> tuple[float, float]:
    """Drag a page's first slider, and close the page.

    Return the redraws a second of the slowest plot, and the milliseconds from the mouse button's
    release to the last paint.
    """
    box = page.locator(".place-main [type=range]").first.bounding_box()
    assert box
    thumb = 16  # pixels
    places = [box["x"] + thumb / 2 + (box["width"] - thumb) * x / _LARGEST for x in _VALUES]
    height = box["y"] + box["height"] / 2
    page.wait_for_timeout(1000)
    page.locator(".live .plot").evaluate_all(_WATCH)
    page.mouse.move(places[0], height)
    page.mouse.down()
    # Playwright's own mouse runs a script at each step of a drag, on the cores being measured.
    devtools = page.context.new_cdp_session(page)
    held = {"type": "mouseMoved", "y": height, "button": "left", "buttons": 1}
    start = time.perf_counter()
    # The hand keeps its pace, however slowly the page takes the movements.
    while (due := int((time.perf_counter() - start) * _MOVES_A_SECOND) + 1) < len(places):
        time.sleep(max(0, start + due / _MOVES_A_SECOND - time.perf_counter()))
        devtools.send("Input.dispatchMouseEvent", held | {"x": places[due]})
    release = {"type": "mouseReleased", "x": places[-1], "buttons": 0, "clickCount": 1}
    devtools.send("Input.dispatchMouseEvent", held | release)
    page.wait_for_timeout(1500)
    rate, delay = page.evaluate(_RESULT)
    page.close()
    return rate, delay


async def _fill_cache(url: str) -> None:
    visitor = await Visitor.arrive(url)
    for value in range(_VALUES.start - 5, _VALUES.stop + 5):
        await visitor.do("set", {"V": value})
    visitor.leave()
