"""From the command to the first plots, and from a slider to the painted pixel, in Chromium."""

import asyncio
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import Browser, Page

from benchmarks.harness import chromium, chromium_path, dashboard
from benchmarks.solver import medians, qutip_point
from benchmarks.visitor import Visitor
from corrcore.models import VibronicDimer

_VALUES = range(100, 461)  # of V, one for each movement of the mouse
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
_RESULT = """() => [
  Math.min(...Object.values(paints).map((times) => times.filter((t) => t <= released).length))
    / (released - pressed) * 1000,
  Math.max(released, ...Object.values(paints).flat()) - released,
]"""


def run(quick: bool = False) -> None:
    if not chromium_path():
        print("Skipped: no Chromium is on PATH.")
        return
    with chromium() as browser:
        peer, rounds = qutip_point(VibronicDimer()), range(1 if quick else _ROUNDS)
        starts, fresh, points = zip(
            *((*_fresh(browser), medians({"": peer}, 5)[""]) for _ in rounds), strict=True
        )
        rate, delay = map(statistics.median, zip(*fresh, strict=True))
        point = statistics.median(points)
        print(f"command to first plots    {statistics.median(starts):5.1f} s")
        print(f"drag of V, new frames     {rate:5.1f} redraws of every plot a second")
        print(f"  in one QuTiP point      {rate * point:5.1f} (it takes {1e3 * point:.0f} ms)")
        ratios = (f"{each * took:.1f}" for (each, _), took in zip(fresh, points, strict=True))
        print(f"  in each run             {', '.join(ratios)} (target: at least 2.4 in each)")
        print(f"release to full plots     {delay:5.0f} ms (slowest {max(d for _, d in fresh):.0f})")
        if quick:
            return
        with dashboard() as server, ThreadPoolExecutor() as thread:
            thread.submit(asyncio.run, _fill_cache(server.url)).result()
            ceiling = statistics.median(_drag(_open(browser, server.url))[0] for _ in rounds)
            query = "?model=PulsedAtom"
            pulsed = _drag(_open(browser, server.url + query), "area")
        print(f"drag of a pulse's area    {pulsed[0]:5.1f} redraws a second")
        print(f"  release to full plots   {pulsed[1]:5.0f} ms")
        print(f"drag of V, cached frames  {ceiling:5.1f} redraws a second")


def _fresh(browser: Browser) -> tuple[float, tuple[float, float]]:
    start = time.perf_counter()
    with dashboard() as server:
        page = _open(browser, server.url)
        return time.perf_counter() - start, _drag(page)


def _open(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(url)
    page.wait_for_selector(".page[aria-busy=false]")
    return page


def _drag(page: Page, key: str = "V") -> tuple[float, float]:
    """Redraws a second of the slowest plot, and milliseconds from the release to the last paint."""
    box, top = page.locator(f"[type=range][name={key}]").bounding_box(), 600  # V's largest
    assert box
    thumb = 16  # pixels
    places = [box["x"] + thumb / 2 + (box["width"] - thumb) * value / top for value in _VALUES]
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
