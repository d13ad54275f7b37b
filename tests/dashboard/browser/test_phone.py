"""On a phone, what a thumb presses is large enough, and no field makes the page zoom."""

import pytest
from playwright.sync_api import expect

from tests.dashboard.browser.app import App

PHONE = {"width": 390, "height": 844}

# With each menu and section open in turn. A switch is pressed by its label.
TOO_SMALL = """(page) => {
  const faults = new Set()
  const measure = (part) => {
    for (const control of part.querySelectorAll("button, a, select, summary, input, textarea")) {
      if (!control.checkVisibility()) continue
      const target = control.type === "checkbox" ? control.closest("label") : control
      const {height, width} = target.getBoundingClientRect()
      const type = parseFloat(getComputedStyle(control).fontSize)
      const isField = control.matches("select, textarea, [type=text]")
      if (Math.min(height, width) < 43.99 || (isField && type < 16)) {
        faults.add(`${control.name || control.textContent}: ${width} by ${height}, type ${type}`)
      }
    }
  }
  measure(page)
  for (const closed of page.querySelectorAll("details:not([open])")) {
    closed.open = true
    measure(closed)
    closed.open = false
  }
  for (const part of [page, ...page.querySelectorAll("main, aside")]) {
    if (part.scrollWidth > part.clientWidth) faults.add(`${part.tagName} scrolls sideways`)
  }
  return [...faults]
}"""


@pytest.fixture
def phone(browser, server, request):
    size = getattr(request, "param", PHONE)
    with browser.new_context(viewport=size, has_touch=True, is_mobile=True) as context:
        app = App(context.new_page(), server.url)
        yield app
        assert app.errors == []


def faults(app):
    return app.page.locator(".page").evaluate(TOO_SMALL)


@pytest.mark.parametrize(
    "phone",
    [PHONE, pytest.param({"width": 844, "height": 390}, marks=pytest.mark.thorough)],
    ids=["upright", "on its side"],
    indirect=True,
)
@pytest.mark.slow
def test_every_control_of_the_app_suits_a_thumb(phone):
    phone.open("model=Cascade&hold1=pump%3D1&view.levels=true&view.after=true&sweep.points=2")
    assert faults(phone.press("More tools")) == []
    assert faults(phone.press("Experiment", "tab")) == []
    expect(phone.press("Sweep", "tab").card("sweep-spectrum")).to_be_visible()
    assert faults(phone) == []
    phone.page.get_by_title("Guided lessons").click()
    assert faults(phone) == []


def test_a_step_folds_away_what_it_does_not_need(phone):
    phone.open("lesson=maths")
    folded = [phone.page.get_by_role("button", name=x) for x in ("Close", "Reset")]
    folded.append(phone.page.get_by_text("View", exact=True))
    for control in folded:
        expect(control).to_be_hidden()
    assert faults(phone) == []
    assert faults(phone.press("More tools")) == []
    for control in folded:
        expect(control).to_be_in_viewport()
    expect(phone.press("Next").page.locator(".top")).to_be_hidden()
