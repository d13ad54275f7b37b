from itertools import pairwise

import pytest
from playwright.sync_api import expect

from benchmarks.harness import dashboard
from dashboard.catalogue import Catalogue
from dashboard.state.schemes import what_it_needs
from tests.dashboard.browser.app import App

LESSONS = Catalogue.load().lessons
SIZES = {"laptop": (1366, 768), "projector": (1024, 768), "phone": (390, 844)}

# With the longest reply open, since that leaves the least room.
VIEW = """(page) => {
  const reply = page.querySelector(".question .reply")
  const choices = [...page.querySelectorAll(".choices button")]
  const heights = choices.map((choice) => (choice.click(), reply.offsetHeight))
  choices[heights.indexOf(Math.max(...heights))]?.click()
  const main = page.querySelector("main")
  const inView = (selector) => [...page.querySelectorAll(selector)].filter((element) => {
    const {left, top, right, bottom, height} = element.getBoundingClientRect()
    return height && left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight
  })
  return {
    title: page.querySelector(".lesson h2").firstChild.data,
    cards: inView(".card").map((card) => card.dataset.plot),
    controls: inView("aside :is([type=range], select)").map(({name}) => name),
    numbers: inView(".number").length,
    troubles: inView(".alert, .absent").length,
    overflow: [main.scrollWidth - main.clientWidth, main.scrollHeight - main.clientHeight],
    lowest: Math.min(...inView(".card .slot").map((slot) => slot.offsetHeight)),
    type: parseFloat(getComputedStyle(page.querySelector(".prose")).fontSize),
  }
}"""


@pytest.mark.parametrize(
    "size", [pytest.param(x, marks=[pytest.mark.thorough] * (x != "projector")) for x in SIZES]
)
@pytest.mark.slow
def test_every_step_has_what_it_names_in_view(app, size):
    app.page.set_viewport_size(dict(zip(("width", "height"), SIZES[size], strict=True)))
    app.open(f"view.projector={size == 'projector'}").page.get_by_title("Guided lessons").click()
    app.press(next(iter(LESSONS.values())).title)
    faults = []
    for step in (step for lesson in LESSONS.values() for step in lesson.steps):
        expect(app.page.locator(".lesson .maths")).to_have_count(len(step.teaching.equations))
        view = app.page.locator(".page").evaluate(VIEW)
        assert view.pop("type") >= (20 if size == "projector" else 14)
        lowest, expected = (
            view.pop("lowest"),
            {
                "title": step.title,
                "cards": list(step.teaching.cards),
                "controls": [slider.key for slider in step.teaching.sliders],
                "numbers": len(step.teaching.readouts),
                # A scheme that is still to be drawn has a reason in place of its plot.
                "troubles": int(bool(what_it_needs(step.snapshot.model_class))),
                # On a phone a drawing has a least size, and the page scrolls down.
                "overflow": [0, view["overflow"][1] if size == "phone" else 0],
            },
        )
        if view != expected or lowest < (120 if size == "phone" else 200):
            faults.append((view, lowest))
        app.page.locator(".lesson .primary").click()
        app.settle()
    assert not faults, "\n".join(map(str, faults))


def test_the_invitation_leads_to_a_prediction_that_answers_each_choice(app):
    step = LESSONS["counting-photons"].steps[0]
    reply = app.open().press("New to g²? Start here").page.locator(".reply")
    expect(reply).to_be_empty()
    for choice in step.teaching.choices:
        app.press(choice.text)
        waiting = "✓Now see it: set R to 2. Show me"
        expect(reply).to_have_text(f"✗{choice.reply}" if choice.reply else waiting)
    app.press("More clicks").slider("brightness").filter(visible=True).press("End")
    expect(reply).to_have_text(f"✓{step.answer}")


@pytest.mark.both_commands
def test_a_clicker_reveals_and_moves_and_everything_can_be_shown(app):
    app.open("lesson=4-vibronic-resonance").page.keyboard.press("PageDown")
    expect(app.page.locator(".reply")).to_contain_text("avoided crossing")
    expect(app.press("Show everything").page.locator(".card")).to_have_count(5)
    assert app.type("V", "50").link("V")["lesson.step"] == "1"
    expect(app.page.locator(".reply")).to_contain_text("avoided crossing")
    assert "delta_alpha" in app.press("Reset step").link(absent=["V"])
    expect(app.page.locator(".reply")).to_contain_text("Now see it: set Δα to 1500.")
    expect(app.press("Show me").page.locator(".reply")).to_contain_text("avoided crossing")


def test_showing_everything_keeps_the_card_that_the_step_speaks_of(app):
    app.open("lesson=counting-photons&lesson.step=7").press("Show everything")
    expect(app.slider("dephasing")).to_be_visible()
    expect(app.page.get_by_role("button", name="Next photon")).to_be_visible()
    expect(app.press("Show less").slider("dephasing")).to_be_hidden()


def test_a_challenge_is_checked_by_the_numbers(app):
    status = app.open("lesson=what-a-filter-costs&lesson.step=6").page.locator(".challenge .reply")
    for width, text in ("1", "g²(0) ✗, Γ ✓"), ("2.5", "✓Widths"), ("4", "g²(0) ✓, Γ ✗"):
        app.page.locator(".place-step .typed").fill(width)
        app.page.keyboard.press("Enter")
        expect(status).to_contain_text(text)


@pytest.mark.slow
def test_an_edit_shows_on_reload_and_a_mistake_is_named(context, tmp_path):
    text = 'format = 1\ntitle = "Mine"\n[[step]]\ntitle = "A"\ntext = "First"\n'
    (path := tmp_path / "mine.toml").write_text(text)
    with dashboard("--lessons", str(path)) as server:
        app = App(context.new_page(), server.url)
        path.write_text(text.replace("First", "Second") + 'question = "Why?"\nanswer = "So."')
        expect(app.open("lesson=mine").page.locator(".lesson")).to_contain_text("Second")
        expect(app.press("Show the answer").page.locator(".reply")).to_have_text("So.")
        path.write_text(text + "state.V = -1")
        expect(app.open("lesson=mine").notices).to_contain_text("mine.toml: step 1: V must be")
        expect(app.page.locator(".lesson")).to_contain_text("Second")


def test_an_equation_can_hold_no_link_and_no_style(app):
    maths = app.open("lesson=hostile&lesson.step=2").page.locator(".lesson .maths")
    expect(maths).to_have_count(2)
    assert not any("example" in one.inner_html() for one in maths.all())


def test_letters_that_tex_s_fonts_lack_stand_side_by_side(app):
    letters = app.open("lesson=hostile&lesson.step=3").page.locator(".lesson .maths text")
    expect(letters).to_have_text([*"éß光éß光"])
    boxes = [letter.bounding_box() for letter in letters.all()]
    for left, right in pairwise(boxes):
        assert right["x"] > left["x"] + 0.6 * left["width"] > left["x"]


def test_a_tex_error_is_named(app):
    mistakes = app.open("lesson=hostile&lesson.step=4").page.locator(".lesson .maths")
    expect(mistakes).to_contain_text(
        [r"(Missing close brace): \frac{a}{", r"(Unknown command \bad): x + \bad"]
    )


@pytest.mark.both_commands
def test_lesson_text_injects_nothing(app):
    strip = app.open("lesson=hostile").page.locator(".lesson")
    expect(strip).to_contain_text("<script>window.injected = true</script>")
    expect(strip.locator("strong")).to_have_text("bold")
    expect(strip.locator("script, img, a, b, i")).to_have_count(0)
    assert app.page.evaluate("window.injected") is None
