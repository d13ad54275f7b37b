import pytest
from playwright.sync_api import expect

from dashboard.catalogue import Catalogue

LESSONS = Catalogue.load().lessons


@pytest.mark.parametrize("name", LESSONS)
def test_every_step_draws_on_one_screen_with_no_complaint(app, name):
    app.open().choose("lesson", name)
    for number, step in enumerate(LESSONS[name].steps):
        if number:
            app.press("Next")
        expect(app.page.locator(".lesson h2")).to_contain_text(step.title)
        expect(app.page.locator(".alert")).to_have_count(0)
        assert app.page.locator("main").evaluate("(e) => e.scrollHeight <= e.clientHeight")
    expect(app.page.get_by_role("button", name="Next")).to_be_disabled()


def test_an_answer_is_hidden_until_asked_for_and_the_sliders_stay_free(app):
    app.open("lesson=4-vibronic-resonance")
    answer = app.page.locator(".question details .prose")
    expect(answer).to_be_hidden()
    app.page.get_by_text("Show the answer").click()
    app.type("V", "50")
    expect(answer).to_be_visible()
    assert app.link("V")["lesson"] == "4-vibronic-resonance"
    assert "V" not in app.press("Next").press("Back").link(absent=["V"])


def test_lesson_text_injects_nothing(app):
    strip = app.open("lesson=hostile").page.locator(".lesson")
    expect(strip).to_contain_text("<script>window.injected = true</script>")
    expect(strip.locator("strong")).to_have_text("bold")
    expect(strip.locator("script, img, a, b, i")).to_have_count(0)
    assert app.page.evaluate("window.injected") is None
