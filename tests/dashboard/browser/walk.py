"""The walk in a browser: it works whichever controls are on the screen, as a hand would.

`python -m tests.dashboard.browser.walk` takes many seeds, and keeps a picture of each fault.
"""

import argparse
import json
import re
import time
import warnings
from collections import Counter
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from random import Random
from typing import NamedTuple

import psutil

from benchmarks.harness import chromium, dashboard
from corrcore import TruncationWarning
from dashboard.cards.request import frame_of
from dashboard.charts.readout import readout
from dashboard.failures import Failed
from dashboard.state.schema import READOUTS
from tests.dashboard.browser.app import PATIENCE, App
from tests.dashboard.browser.firefox import FIND
from tests.dashboard.browser.legibility import SCRIPT
from tests.dashboard.state.queries import BUILT_IN, CATALOGUE, read

SCREENS = {
    "laptop": ({"width": 1366, "height": 768}, ""),
    "projector": ({"width": 1024, "height": 768}, "&view.projector=true"),
    "phone": ({"width": 390, "height": 664}, ""),
}
# Each tab, and the places that a few random moves would seldom reach.
_STARTS = (
    "view.tab=explore",
    "view.tab=sweep",
    "view.tab=method&filter.out=true",
    "view.tab=experiment&view.data=true",
    "view.tab=equations",
    "view.tab=method",
    "view.tab=experiment",
    "view.tab=sweep&filter.out=true",
    "view.levels=true&view.after=true",
    "view.tab=sweep&filter.photons=3",
    "lesson={lesson}&view.everything=true",
)

_PAGE = "find('.page')"
_ANSWERED = "find('.page[aria-busy=false]')"
# It stands beside a study or a fit for as long as that runs.
_CANCEL = f"""[...{_PAGE}.querySelectorAll(".study button, .fitting button")]
  .find((one) => one.textContent === "Cancel" && one.checkVisibility())"""
_PLAYING = "find('.play[aria-pressed=true]')"
_GLIDING = "find('.place-step[aria-busy=true]')"
_PAINTED = "new Promise((go) => requestAnimationFrame(() => requestAnimationFrame(() => go())))"
# A lesson's file takes a minute, a file chooser is not ours, and each screen has its look.
_LEFT_ALONE = "Download this lesson|Choose a file|^Projector$"
# The truncation's mark comes whenever the server is idle, and Play stops wherever it has got to.
_TIMED = ".doubts *, .play"
_CONTROLS = f"""window.controls = ["dialog[open]", ".menu[open] > .sheet", ".page"]
  .map((layer) => [
    ...find(layer)?.querySelectorAll("button, summary, select, input, .slot :is(canvas, .figure)")
      ?? []]
    .filter((one) => one.checkVisibility({{visibilityProperty: true}}) && !one.disabled)
    .filter((one) => !/{_LEFT_ALONE}/.test(one.textContent)))
  .find((all) => all.some((one) => !one.matches("{_TIMED}")))"""
# How likely a control is to be worked, by its first match. The heavy ones lead to further controls.
_WEIGHTS = {
    ".data.empty button, .fitting button": 60,
    ":is(.absent, .reason, .actions, dialog) button": 5,
    "main *, [role=tab], [name=model]": 2,
    "*": 1,
}
_DESCRIBED = f""".map((one) => [
  one.matches("input") ? one.type : one.matches("canvas, div") ? "plot" : one.localName,
  one.name || one.closest(".slot > *:is(.plot, .figure)")?.closest(".card").dataset.plot
    || one.ariaLabel?.slice(0, 30) || one.textContent.slice(0, 30),
  one.matches("select") ? [...one.options].map(({{value}}) => value) : one.value,
  Object.entries({json.dumps(_WEIGHTS)}).find(([selector]) => one.matches(selector))[1],
  one.matches("{_TIMED}")])"""
_COUNT_FILES = """(window.files = 0, window.makeURL ??= URL.createObjectURL,
  URL.createObjectURL = (blob) => (window.files++, window.makeURL(blob)), null)"""
_EXPORT = re.compile(r"Numbers as|Download|SVG|PDF|PNG|Copy ")
_REFUSAL = "find('footer').innerText.match(/(Nothing was changed|The download failed).*/)?.[0]"
_RAW = re.compile(
    r"\w(Error|Warning)\b|Traceback|\b(None(?! of)|null|NaN|nan)\b|\[object|not understood"
)
_STUDY_SECONDS = 6  # after which a walk that need not repeat itself presses Cancel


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


class _Control(NamedTuple):
    kind: str
    name: str
    value: object  # a select's choices, or a field's text
    weight: float
    is_timed: bool


def start_of(seed):
    """Returns a seed's screen and first link. Each screen meets every model and start in turn."""
    turn, n = divmod(seed, len(SCREENS))
    screen, model = list(SCREENS)[n], BUILT_IN[(turn + n) % len(BUILT_IN)]
    start = _STARTS[(turn + 4 * n) % len(_STARTS)]
    start = start.format(lesson=Random(seed).choice(list(CATALOGUE.lessons)))
    if not start.startswith("lesson"):
        start = f"model={model}&{start}"
    return screen, f"{start}&sweep.points=4{SCREENS[screen][1]}"


class Walk:
    """A visit that starts at a link, and whose moves follow from a seed.

    One that `repeats` makes the same moves on a machine of any speed. It waits for each study to
    end, and leaves alone whatever depends on time.
    """

    def __init__(self, browser, server, seed, link, repeats=True):
        self._browser, self._server, self._random = browser, server, Random(seed)
        self._repeats, self._worked = repeats, Counter()
        browser.open(f"{server.url}?{link}")

    def steps(self, count):
        """Yields the opening and then so many moves, each with the faults that are there after."""
        yield "open", self._lasting_faults()
        moves = self._work_a_control, self._reload, self._kill_the_workers
        for _ in range(count):
            [move] = self._random.choices(moves, [60, 1, 0.3])
            name, faults = move()
            yield name, [*faults, *self._lasting_faults()]

    def _lasting_faults(self):
        """Returns the page's faults that stay, as a plot that Bokeh has yet to paint does not."""
        for pause in 0, 0.3, 1, *([3, 10] if self._repeats else []):
            time.sleep(pause)
            self._settle()
            if not (found := _faults(self._browser)):
                break
        return [*found, *self._browser.errors]

    def _settle(self):
        """Waits for the page's answer, and for the end of any glide, study or fit in view."""
        browser, start = self._browser, time.monotonic()
        browser.wait_for(f"{_ANSWERED} || {_PLAYING}")
        is_moving = f"Boolean(!{_ANSWERED} || {_CANCEL} || {_PLAYING} || {_GLIDING})"
        while browser.evaluate(f"{_PAINTED}.then(() => {is_moving})"):
            browser.evaluate("document.body.dispatchEvent(new Event('wheel'))")  # it stops Play
            waited = time.monotonic() - start
            assert waited < 3 * PATIENCE / 1000, "the page never comes to rest"
            if waited > _STUDY_SECONDS and not self._repeats:
                browser.evaluate(f"{_CANCEL}?.click()")
            time.sleep(0.1)

    def _work_a_control(self):
        """Works one control, more likely one that is new. Returns that move and its faults."""
        browser, random = self._browser, self._random
        if browser.evaluate("Boolean(find('.menu[open]'))") and random.random() < 0.15:
            browser.evaluate("find('.top h1').click()")
            return "close the menu", []
        controls = [_Control(*x) for x in browser.evaluate(f"({_CONTROLS}){_DESCRIBED}")]
        [n] = random.choices(range(len(controls)), [self._weight(x) for x in controls])
        control, element = controls[n], f"window.controls[{n}]"
        self._worked[control.kind, control.name] += 1
        if control.kind in ("select", "text"):
            return self._enter(control, element), []
        return f"work the {control.kind} {control.name}", self._press(control, element)

    def _weight(self, control):
        """Returns how likely a control is to be the next, against the others."""
        if control.is_timed and self._repeats:
            return 0
        return control.weight / (1 + self._worked[control.kind, control.name]) ** 2

    def _enter(self, control, element):
        """Gives a select or a field a value, and returns that move."""
        is_select = control.kind == "select"
        value = self._random.choice(control.value if is_select else _typed_after(control.value))
        events = "['input', 'change'].map((kind) => new Event(kind, {bubbles: true}))"
        self._browser.evaluate(
            f"({element}.value = {value!r}, {events}.map((x) => {element}.dispatchEvent(x)))"
        )
        return f"set {control.name} to {value}"

    def _press(self, control, element):
        """Clicks or drags a control with the mouse, and returns what went wrong with that."""
        browser, random = self._browser, self._random
        browser.evaluate(f"{element}.scrollIntoView({{block: 'center', inline: 'nearest'}})")
        box = browser.evaluate(f"{element}.getBoundingClientRect().toJSON()")
        shares = [(0.5, 0.5)]
        if control.kind in ("range", "plot"):
            # A truncation that is dragged to its end takes seconds for each frame.
            is_truncation = browser.evaluate(f"{element}.step == 1 && {element}.max < 100")
            reach, count = 0.4 if is_truncation else 0.95, random.choice([1, 2])
            shares = [(random.uniform(0.05, reach), random.uniform(0.3, 0.7)) for _ in range(count)]
        places = [(box["x"] + x * box["width"], box["y"] + y * box["height"]) for x, y in shares]
        if control.kind != "plot" and _is_covered(browser, element, *places[0]):
            return [f"{control.name} is out of reach"]
        browser.evaluate(_COUNT_FILES)
        browser.stroke(*places)
        if control.name.startswith("Play"):
            time.sleep(0.7)
        if control.kind == "button" and _EXPORT.match(control.name):
            browser.wait_for(f"window.files || find('dialog[open]') || ({_ANSWERED} && {_REFUSAL})")
            if not browser.evaluate("Boolean(window.files || find('dialog[open]'))"):
                return [f"{control.name} gives only: {browser.evaluate(_REFUSAL)}"]
        return []

    def _reload(self):
        """Reloads the page, and returns that move, with a fault if the page is not as it was."""
        browser = self._browser
        texts = f"[...{_PAGE}.querySelectorAll('.numbers b, .chip')].map((x) => x.textContent)"
        # The address is written a moment after the plots.
        state = f"new Promise((go) => setTimeout(go, 300)).then(() => [location.search, {texts}])"
        before = browser.evaluate(state)
        browser.evaluate("(window.isOld = true, setTimeout(() => location.reload(), 50))")
        browser.wait_for(f"!window.isOld && {_ANSWERED}")
        self._settle()
        after = browser.evaluate(state)
        is_kept = after == before or browser.evaluate("Boolean(find('.page.stale'))")
        return "reload", [] if is_kept else [f"a reload made {before} into {after}"]

    def _kill_the_workers(self):
        for worker in psutil.Process(self._server.process.pid).children():
            with suppress(psutil.Error):
                worker.kill()
        return "kill the workers", []


def _faults(browser):
    """Returns what is wrong with the page's layout, words and numbers at this moment."""
    found = browser.evaluate(f"((page) => {{\n{SCRIPT}\nreturn faults(page)}})({_PAGE})")
    text = browser.evaluate(f"{_PAGE}.innerText")
    found += [f"raw words: {line}" for line in text.splitlines() if _RAW.search(line)]
    return [*found, *_wrong_numbers(browser)]


def _wrong_numbers(browser):
    """Returns those of the readout that the state in the address does not have."""
    numbers = f"[...{_PAGE}.querySelectorAll('.numbers b')].map((b) => b.textContent)"
    query, shown = browser.evaluate(f"[location.search.slice(1), {numbers}]")
    link, problems = read(query)
    problems = [x for x in problems if not x.startswith("lesson must")]  # a server has its own too
    with suppress(Failed):
        wrong = {*shown} - _readout_of(link.snapshot) if shown else ()
        problems += [f"the readout has {x}" for x in wrong]
    return problems


@lru_cache
def _readout_of(snapshot):
    """Returns all the numbers of a state's readout, as they are written."""
    return {x["value"] for x in readout(frame_of(snapshot, cards=()), list(READOUTS))}


def _is_covered(browser, element, x, y):
    """Returns whether a click at a place would miss a control, other than for an open menu."""
    hit = f"{element}.getRootNode().elementFromPoint({x}, {y})"
    return browser.evaluate(f"!{element}.contains({hit}) && !{hit}?.closest('.sheet, .cover')")


def _typed_after(text):
    """Returns what a visitor might type into a field that shows this."""
    number = 1.0
    with suppress(ValueError):
        number = float(text.replace("−", "-"))
    return [f"{number * 0.8:.3g}", f"{number * 1.1:.3g}", f"{number + 1:g}", "", "x"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pictures", type=Path, help="the folder for them")
    parser.add_argument("--seeds", type=int, nargs=2, default=(0, 33), metavar=("FIRST", "END"))
    parser.add_argument("--moves", type=int, default=40, help="for each seed")
    options = parser.parse_args()
    options.pictures.mkdir(exist_ok=True)
    warnings.simplefilter("ignore", TruncationWarning)
    known = set()
    with dashboard() as server, chromium() as running:
        for seed in range(*options.seeds):
            screen, link = start_of(seed)
            with running.new_context(viewport=SCREENS[screen][0]) as context:
                page, moves = context.new_page(), []
                walk = Walk(Chromium(page), server, seed, link, repeats=False)
                for move, faults in walk.steps(options.moves):
                    if new := [x for x in faults if (screen, x) not in known]:
                        picture = options.pictures / f"{seed}-{len(moves)}.png"
                        print(f"{picture}, after {move}", page.url, *new, sep="\n  ", flush=True)
                        page.screenshot(path=picture)
                    known.update((screen, x) for x in faults)
                    moves.append(move)
                print(f"seed {seed}, {screen}: {'; '.join(moves)}", flush=True)
    raise SystemExit(f"{len(known)} faults" if known else 0)


if __name__ == "__main__":
    main()
