"""Finding one's way through the lessons, live and in exported files, and their formulas."""

import asyncio
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from playwright.sync_api import expect

from dashboard.offline.folder import export
from dashboard.server.site import Site
from tests.dashboard.browser.app import App
from tests.dashboard.browser.test_lessons import LESSONS
from tests.dashboard.browser.test_phone import PHONE, TOO_SMALL
from tests.dashboard.conftest import FORMULAS

OLD = 'format = 2\ntitle = "Old"\n[[step]]\ntitle = "Prices"\ntext = "$x$ for $5"\n'
OLD += 'cards = "traces"\nstate.model = "Cascade"'
THOROUGH = pytest.mark.thorough
REFUSE_STORAGE = """Object.defineProperty(window, "localStorage", {
  get() { throw new DOMException("refused", "SecurityError") }
})"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Two lessons, exported one after the other: "maths" and then "old"."""
    sources, folder = (tmp_path_factory.mktemp(name) for name in ("sources", "export"))
    (sources / "old.toml").write_text(OLD)

    async def write():
        for name in "old", "maths":
            site = Site(lessons=[FORMULAS, sources])
            await site.result_of(export(site.catalogue, folder, name))

    with ThreadPoolExecutor() as thread:  # Playwright has this one's event loop
        thread.submit(asyncio.run, write()).result()
    return folder


def entry(app, title):
    return app.page.locator(".course li").filter(has=app.page.get_by_label(title, exact=True))


def open_list(app):
    app.page.get_by_title("Guided lessons").click()
    return app


def check_formulas(app):
    strip = app.page.locator(".lesson")
    formulas = strip.locator(".tex > svg")
    expect(formulas).to_have_count(4)
    expect(strip).to_contain_text("It costs $5 or $6, and $x$.")
    for choice, tex in ("No", r"\omega_1"), (r"Yes: \Gamma <b>", r"e^{-\gamma\tau}"):
        expect(app.press(choice).page.locator(".reply .tex")).to_have_attribute("aria-label", tex)
    app.page.locator(".place-step [type=range]").press("End")
    expect(app.page.locator(".challenge .reply .tex > svg")).to_be_visible()
    expect(app.press("Next").page.locator(".tex.mistake")).to_contain_text(r"Unknown command \bad")
    expect(strip.locator("a, img")).to_have_count(0)
    assert not any("example" in one.inner_html() for one in formulas.all())


def test_formulas_are_typeset_in_all_of_a_steps_words(app):
    check_formulas(app.open("lesson=maths"))


@pytest.mark.parametrize("has_storage", [True, pytest.param(False, marks=THOROUGH)])
def test_the_list_says_how_far_this_browser_has_come(app, has_storage):
    if not has_storage:
        app.page.add_init_script(REFUSE_STORAGE)
    expect(app.open("model=Cascade").page.get_by_label("Welcome")).to_contain_text("for students")
    titles = open_list(app).page.locator(".course b")
    expect(titles).to_contain_text([lesson.title for lesson in LESSONS.values()])
    expect(entry(app, "Formulas")).to_contain_text("<b>Tags</b> & $x$ stay text here.")
    expect(entry(app, "Formulas")).to_contain_text("2 steps · about 7 min · needs lesson 1")
    app.press("Formulas").link("lesson")
    if has_storage:
        app.open("model=Cascade")
    expect(entry(open_list(app), "Formulas")).to_contain_text("1 of 2 steps")
    expect(app.press("Continue").page.locator(".lesson h2")).to_contain_text("Mistakes")
    expect(entry(app.press("All lessons"), "Formulas")).to_contain_text("✓ Done")
    expect(app.page.locator(".course")).to_be_visible()


def test_an_exported_folder_leads_from_its_index_through_each_lesson_and_back(context, folder):
    app = App(context.new_page(), "file:///")
    app.page.goto((folder / "index.html").as_uri())
    expect(entry(app, "Formulas")).to_contain_text(f"needs “{LESSONS['counting-photons'].title}”")
    check_formulas(app.press("Formulas", "link"))
    app.page.get_by_role("button", name="Next lesson").click()
    expect(app.page.locator(".prose")).to_have_text("$x$ for $5")
    expect(app.page.locator("aside")).to_be_hidden()
    app.page.set_viewport_size(PHONE)
    assert app.press("More tools").page.locator(".page").evaluate(TOO_SMALL) == []
    app.page.get_by_role("button", name="All lessons").click()
    expect(app.page.locator(".course .done")).to_have_count(2)
    assert app.page.locator(".page").evaluate(TOO_SMALL) == []
    assert app.errors == app.foreign_requests == []
    assert 3 * (folder / "old.html").stat().st_size < (folder / "maths.html").stat().st_size


def test_a_file_out_of_its_folder_says_so_and_stays(context, folder, tmp_path):
    app = App(context.new_page(), "file:///")
    app.page.add_init_script(REFUSE_STORAGE)
    app.page.goto(shutil.copy(folder / "old.html", tmp_path / "old.html").as_uri())
    expect(app.settle().press("All lessons").notices).to_contain_text("not in its folder")
    assert app.page.url.endswith("old.html#1")


@pytest.mark.parametrize("model", ["Cascade", pytest.param("PulsedAtom", marks=THOROUGH)])
def test_with_the_filters_out_no_card_is_empty(app, model):
    expect(app.open(f"model={model}&filter.out=true").card("traces")).to_be_visible()
    expect(app.page.locator(".absent:visible")).to_have_count(0)
    expect(app.press("Put the filters back").card("map")).to_be_visible()
    app.choose("model", "TwoLevelAtom").press("Levels").choose("model", "IdealLaser")
    expect(app.page.locator(".card:visible")).to_have_count(4)
    expect(app.reveal(app.page.locator('[name="Levels"]'))).to_be_hidden()
