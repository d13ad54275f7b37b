"""The walk in a browser: it works whichever controls are on the screen, as a hand would.

`python -m tests.dashboard.browser.walk` takes many seeds, and keeps a picture of each fault.
"""

import argparse
import re
import time
from contextlib import suppress
from pathlib import Path
from random import Random

import psutil

from benchmarks.harness import chromium, dashboard
from dashboard.cards.request import frame_of
from dashboard.charts.readout import readout
from dashboard.failures import Failed
from dashboard.state.schema import READOUTS
from tests.dashboard.browser.app import App
from tests.dashboard.browser.firefox import FIND
from tests.dashboard.browser.legibility import SCRIPT
from tests.dashboard.state.queries import BUILT_IN, read

SCREENS = {
    "laptop": ({"width": 1366, "height": 768}, ""),
    "projector": ({"width": 1024, "height": 768}, "&view.projector=true"),
    "phone": ({"width": 390, "height": 664}, ""),
}

_PAGE = "find('.page')"
_SETTLED = "find('.page[aria-busy=false]')"
# A lesson's file takes a minute, a file chooser is not ours, and each screen has its look.
_LEFT_ALONE = "Download this lesson|Choose a file|^Projector$"
_CONTROLS = f"""window.controls = [
  ...(find("dialog[open]") ?? find(".menu[open] > .sheet:has(button, input)") ?? {_PAGE})
  .querySelectorAll("button, summary, select, input, .slot canvas, .slot .figure")]
  .filter((one) => one.checkVisibility({{visibilityProperty: true}}) && !one.disabled)
  .filter((one) => !/{_LEFT_ALONE}/.test(one.textContent))"""
_DESCRIBED = """.map((one) => [
  one.matches("input") ? one.type : one.matches("canvas, div") ? "plot" : one.localName,
  one.name || one.ariaLabel?.slice(0, 30) || one.textContent.slice(0, 30),
  one.matches("select") ? [...one.options].map(({value}) => value) : one.value,
  one.matches("[role=tab], [name=model]")])"""
_RAW = re.compile(r"\w(Error|Warning)\b|Traceback|\b(None|null|NaN|nan)\b|\[object|not understood")


class Chromium:
    """Gives a Playwright page the few methods that `Firefox` has."""

    def __init__(self, page):
        self.page, self.errors = page, App(page, "").errors
        self.open = page.goto

    def evaluate(self, script):
        return self.page.evaluate(f"() => {{{FIND}; return ({script})}}")

    def wait_for(self, script):
        self.page.wait_for_function(f"() => {{{FIND}; return Boolean({script})}}", polling=30)

    def stroke(self, *places):
        self.page.mouse.move(*places[0])
        self.page.mouse.down()
        for place in places[1:]:
            self.page.mouse.move(*place, steps=3)
        self.page.mouse.up()


def walk(browser, server, seed, count, look=""):
    """Returns the moves that were made, and the faults after the last. It stops at the first."""
    random, model = Random(seed), BUILT_IN[seed % len(BUILT_IN)]
    browser.open(f"{server.url}?model={model}&sweep.points=4{look}")
    moves = []
    while not (found := faults(browser)) and len(moves) < count:
        [move] = random.choices([_work_a_control, _reload, _kill_the_workers], [60, 2, 0.3])
        moves.append(move(browser, server, random))
    return moves, found


def faults(browser):
    """Returns what is wrong with the page, once it has answered."""
    _settle(browser)
    found = browser.evaluate(f"((page) => {{\n{SCRIPT}\nreturn faults(page)}})({_PAGE})")
    text = browser.evaluate(f"{_PAGE}.innerText")
    found += [f"raw words: {line}" for line in text.splitlines() if _RAW.search(line)]
    return [*found, *_wrong_numbers(browser), *browser.errors]


def _settle(browser):
    browser.wait_for(_SETTLED)
    time.sleep(0.25)  # the address is written a moment after the plots
    browser.wait_for(_SETTLED)


def _wrong_numbers(browser):
    """Returns those of the readout that the state in the address does not have."""
    link, problems = read(browser.evaluate("location.search.slice(1)"))
    shown = browser.evaluate(
        f"[...{_PAGE}.querySelectorAll('.numbers b')].map((b) => b.textContent)"
    )
    with suppress(Failed):
        numbers = readout(frame_of(link.snapshot, cards=()), list(READOUTS))
        problems += [f"the readout has {x}" for x in {*shown} - {x["value"] for x in numbers}]
    return problems


def _work_a_control(browser, server, random):
    if browser.evaluate("Boolean(find('.menu[open]'))") and random.random() < 0.25:
        browser.evaluate("find('.top h1').click()")
        return "close the menu"
    controls = browser.evaluate(f"({_CONTROLS}){_DESCRIBED}")
    [n] = random.choices(range(len(controls)), [3 if x[-1] else 1 for x in controls])
    (kind, name, value, _), element = controls[n], f"window.controls[{n}]"
    if kind in ("select", "text"):
        value = random.choice(value if kind == "select" else _typed_after(value))
        events = "['input', 'change'].map((kind) => new Event(kind, {bubbles: true}))"
        browser.evaluate(
            f"({element}.value = {value!r}, {events}.map((x) => {element}.dispatchEvent(x)))"
        )
        return f"set {name} to {value}"
    browser.evaluate(f"{element}.scrollIntoView({{block: 'center', inline: 'nearest'}})")
    box = browser.evaluate(f"{element}.getBoundingClientRect().toJSON()")
    shares = [(0.5, 0.5)]
    if kind in ("range", "plot"):
        # A truncation that is dragged to its end takes seconds for each frame.
        reach = 0.4 if browser.evaluate(f"{element}.step == 1 && {element}.max < 100") else 0.95
        count = random.choice([1, 2])
        shares = [(random.uniform(0.05, reach), random.uniform(0.3, 0.7)) for _ in range(count)]
    browser.stroke(
        *((box["x"] + x * box["width"], box["y"] + y * box["height"]) for x, y in shares)
    )
    if name.startswith("Play"):
        time.sleep(0.7)
        browser.evaluate("document.body.dispatchEvent(new Event('wheel'))")
    return f"work the {kind} {name}"


def _typed_after(text):
    """Returns what a visitor might type into a field that shows this."""
    number = float(text or 1)
    return [f"{number * 0.8:.3g}", f"{number * 1.1:.3g}", f"{number + 1:g}", "", "x"]


def _reload(browser, server, random):
    texts = f"[...{_PAGE}.querySelectorAll('.numbers b, .chip')].map((x) => x.textContent)"
    state = f"[location.search, {texts}]"
    before = browser.evaluate(state)
    browser.evaluate("(window.isOld = true, setTimeout(() => location.reload(), 50))")
    time.sleep(0.5)
    browser.wait_for(f"!window.isOld && {_SETTLED}")
    _settle(browser)
    assert browser.evaluate(state) == before or browser.evaluate("Boolean(find('.page.stale'))")
    return "reload"


def _kill_the_workers(browser, server, random):
    for worker in psutil.Process(server.process.pid).children():
        with suppress(psutil.Error):
            worker.kill()
    return "kill the workers"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pictures", type=Path, help="the folder for them")
    parser.add_argument("--seeds", type=int, nargs=2, default=(0, 24), metavar=("FIRST", "END"))
    parser.add_argument("--moves", type=int, default=40, help="for each seed")
    options = parser.parse_args()
    with dashboard() as server, chromium() as running:
        for seed in range(*options.seeds):
            name = list(SCREENS)[seed % len(SCREENS)]
            size, look = SCREENS[name]
            with running.new_context(viewport=size) as context:
                page = context.new_page()
                moves, found = walk(Chromium(page), server, seed, options.moves, look)
                print(f"seed {seed}, {name}: {len(moves)} moves", flush=True)
                if found:
                    print(f"  after {moves[-3:]}", page.url, *found, sep="\n  ", flush=True)
                    page.screenshot(path=options.pictures / f"{seed}.png")


if __name__ == "__main__":
    main()
