"""A lecturer's clicker, in the app and in a lesson's file, and a student's habits."""

import re
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from benchmarks.harness import dashboard
from dashboard.catalogue import Catalogue
from tests.dashboard.browser.app import App
from tests.dashboard.browser.legibility import faults

LESSONS = Catalogue.load().lessons
PHONES = (360, 640), (375, 553), (390, 664), (750, 342)

OWN = r"""format = 3
title = "Mine"
[[step]]
title = "Predict"
text = "The dip of $g(\tau)$ at $\beta = 0$."
cards = ["traces"]
sliders = ["filter.width"]
readouts = ["correlation"]
question = "What then? Drag it to 1.5."
answer = "It is 0.5."
challenge.text = "Now make it 1."
challenge.done = "As chance."
challenge.goals = [{ measure = "correlation", above = 0.995, below = 1.005 }]
state = { model = "TwoLevelAtom", drive = 0, pump = 0.5, filter.width = 30, filter1.at = 0, filter2.at = 0 }
[[step]]
title = "Count"
text = "A laser."
cards = ["run"]
question = "Which shape?"
answer = "Flat."
state = { model = "IdealLaser", filter.out = true, brightness = 2 }
"""  # noqa: E501

# Notes the readout at the moment when an answer or a conclusion is put on the page.
WATCH = """(page) => {
  window.seen = []
  let last = ""
  new MutationObserver(() => {
    const words = [...page.querySelectorAll(".reply .prose")].at(-1)?.innerText ?? ""
    if (words && words !== last) seen.push([words, page.querySelector(".number b")?.innerText])
    last = words
  }).observe(page, {childList: true, subtree: true})
}"""


def click(app, key="PageDown"):
    app.page.keyboard.press(key)
    return app


def title(app):
    return app.page.locator(".lesson h2")


def test_a_press_glides_to_the_mark_and_the_answer_comes_with_its_number(app):
    app.open("lesson=4-vibronic-resonance&lesson.step=4").page.locator(".page").evaluate(WATCH)
    reply, field = app.page.locator(".reply"), app.page.locator(".place-step .typed")
    click(app).page.wait_for_function(
        "(field) => field.value > 8 && field.value < 90", arg=field.element_handle()
    )
    expect(reply).to_contain_text("It shrinks to −0.11")
    assert [number for _, number in app.page.evaluate("seen")] == ["−0.108"]
    expect(title(click(app))).to_contain_text("A staircase")
    click(app, "PageUp")
    expect(reply).to_contain_text("It shrinks to −0.11")
    click(app, "PageUp")
    expect(reply).to_be_empty()
    expect(field).to_have_value(re.compile(r"5\.3"))
    expect(title(click(app, "PageUp"))).to_contain_text("Red, then blue")


def test_a_glide_is_busy_to_its_end_and_gives_way_to_undo(app):
    app.open("lesson=4-vibronic-resonance&lesson.step=4")
    sliders, field = app.page.locator(".place-step"), app.page.locator(".place-step .typed")
    app.page.clock.install()
    app.page.clock.pause_at(time.time() + 60)
    click(app).page.clock.run_for(400)
    expect(sliders).to_have_attribute("aria-busy", "true")
    assert float(field.input_value()) > 6
    click(app, "Control+z")
    expect(sliders).to_have_attribute("aria-busy", "false")
    app.page.clock.run_for(2000)
    app.page.clock.resume()
    expect(field).to_have_value(re.compile(r"5\.3"))
    expect(app.page.get_by_role("button", name="Show me")).to_be_visible()


@pytest.mark.slow
@pytest.mark.parametrize("place", ["app", "file"])
def test_a_lecturer_s_own_lesson_by_the_clicker(context, tmp_path, place):
    (path := tmp_path / "mine.toml").write_text(OWN)
    if place == "app":
        with dashboard("--lessons", str(path)) as server:
            return present(App(context.new_page(), server.url).open("lesson=mine"))
    options = ["--lessons", path, "--export", tmp_path / "out", "--only", "mine"]
    subprocess.run([sys.executable, "-m", "dashboard.cli", *options], check=True)
    present(App(context.new_page(), (tmp_path / "out" / "mine.html").as_uri()).open())


def present(app):
    page = app.page
    expect(page.locator(".tex[role=img]").first).to_have_attribute("aria-label", r"g(\tau)")
    page.locator(".page").evaluate(WATCH)
    answer, conclusion = page.locator(".reply").all()
    click(app)
    expect(answer).to_have_text("It is 0.5.")
    click(app)
    expect(conclusion).to_have_text("✓As chance.")
    seen = page.evaluate("seen")
    assert [float(number) for _, number in seen] == pytest.approx([0.5, 1], abs=0.005)
    click(app.settle(), "PageUp")
    expect(conclusion).to_have_text("Not yet.")
    expect(answer).to_have_text("It is 0.5.")
    expect(page.locator(".number b")).to_have_text("0.5")
    click(click(app.settle()))  # a second press cuts the glide short
    expect(conclusion).to_have_text("✓As chance.")
    expect(title(click(app.settle()))).to_contain_text("Count")
    click(app.settle())
    expect(page.locator(".reply")).to_have_text("Flat.")
    assert page.locator(".run").evaluate("({run}) => run.recording.error") < 0.06
    click(app, "PageUp")
    expect(page.locator(".run .status")).to_contain_text("So far: 12 photons")
    page.go_back()
    expect(title(app)).to_contain_text("Predict")
    assert app.errors == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "size", [pytest.param(x, marks=[pytest.mark.thorough] * (x != (375, 553))) for x in PHONES]
)
def test_every_step_is_legible_on_a_small_phone_with_its_answer_showing(browser, server, size):
    viewport, found = dict(zip(("width", "height"), size, strict=True)), {}
    phone = {"has_touch": True, "is_mobile": True, "reduced_motion": "reduce"}
    with browser.new_context(viewport=viewport, **phone) as context:
        app = App(context.new_page(), server.url).open(f"lesson={next(iter(LESSONS))}")
        for step in (step for lesson in LESSONS.values() for step in lesson.steps):
            expect(title(app)).to_contain_text(step.title)
            if step.question or step.teaching.challenge:
                expect(click(app.settle()).page.locator(".reply .prose")).to_be_visible()
            found[step.title] = faults(app.settle().page)
            for name in re.findall(
                r"(?:[Pp]ress|and) \*\*([A-Z].+?)\*\*", step.text + step.question
            ):
                if "run" in step.teaching.cards:
                    expect(app.page.get_by_role("button", name=name, exact=True)).to_be_visible()
            assert "held" not in app.page.locator(".readout").text_content()
            app.page.locator(".lesson .primary").click()
    assert {name: x for name, x in found.items() if x} == {}
    assert app.errors == []


def test_back_goes_to_the_step_before_and_start_here_goes_on_from_the_last_seen(app):
    steps = LESSONS["counting-photons"].steps
    app.open("V=120").link("V")
    app.press("New to g²? Start here").press("Next").press("Next")
    expect(title(app)).to_contain_text(steps[2].title)
    for step in steps[1], steps[0]:
        app.page.go_back()
        expect(title(app)).to_contain_text(step.title)
    app.page.go_forward()
    expect(title(app)).to_contain_text(steps[1].title)
    app.page.evaluate("history.go(-2)")
    expect(title(app)).to_be_hidden()
    expect(app.field("V")).to_have_value("120")
    expect(title(app.open().press("Start here, where you stopped"))).to_contain_text(steps[1].title)
