import pytest
from playwright.sync_api import expect

from dashboard.catalogue import Catalogue

LESSONS = Catalogue.load().lessons


@pytest.mark.parametrize("name", LESSONS)
def test_every_step_draws_on_one_screen_with_no_complaint(app, name):
    app.open().page.get_by_title("Guided lessons").click()
    app.press(LESSONS[name].title)
    for number, step in enumerate(LESSONS[name].steps):
        if number:
            app.press("Next")
        expect(app.page.locator(".lesson h2")).to_contain_text(step.title)
        expect(app.page.locator(".alert")).to_have_count(0)
        assert app.page.locator("main").evaluate("(e) => e.scrollHeight <= e.clientHeight")
    expect(app.page.get_by_role("button", name="Next lesson")).to_be_enabled()


@pytest.mark.both_commands
def test_an_answer_is_hidden_until_asked_for_and_the_sliders_stay_free(app):
    app.open("lesson=4-vibronic-resonance")
    answer = app.page.locator(".question details .prose")
    expect(answer).to_be_hidden()
    app.page.get_by_text("Show the answer").click()
    app.type("V", "50")
    expect(answer).to_be_visible()
    assert app.link("V")["lesson"] == "4-vibronic-resonance"
    assert "delta_alpha" in app.press("Reset step").link(absent=["V"])


def test_the_plots_make_room_for_an_answer(app):
    bottom = app.open("lesson=2-the-paper&lesson.step=3").pixel("cut", 17000, 0.1)[1]
    app.page.get_by_text("Show the answer").click()
    app.page.wait_for_function(
        """() => ["spectrum", "map", "cut", "traces"].every((name) => {
          const view = Bokeh.index.find_one(Bokeh.documents[0].get_model_by_name(name))
          return view.el.clientHeight - view.frame.bbox.bottom > 40
        })"""
    )
    assert app.pixel("cut", 17000, 0.1)[1] != bottom


@pytest.mark.both_commands
def test_lesson_text_injects_nothing(app):
    strip = app.open("lesson=hostile").page.locator(".lesson")
    expect(strip).to_contain_text("<script>window.injected = true</script>")
    expect(strip.locator("strong")).to_have_text("bold")
    expect(strip.locator("script, img, a, b, i")).to_have_count(0)
    assert app.page.evaluate("window.injected") is None
