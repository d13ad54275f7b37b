"""What a lesson says of itself for the list of lessons, and the mathematics in its words."""

import pytest

from dashboard.catalogue import Catalogue
from dashboard.page.course import listing
from dashboard.page.prose import as_html, as_label, needs_typesetter

STEP = '[[step]]\ntitle = "A"\ntext = "B"\nstate.model = "Cascade"\n'


@pytest.fixture
def load(tmp_path):
    def load(top="format = 3", step=STEP):
        (path := tmp_path / "mine.toml").write_text(f'{top}\ntitle = "Mine"\n{step}', "utf-8")
        return Catalogue.load(lessons=[path]).lessons

    return load


def test_a_listing_has_what_the_file_states(load):
    lessons = load('format = 3\nsummary = "Why."\nneeds = "6-leapfrog"\nminutes = 25')
    assert listing("mine", lessons) == {
        "name": "mine",
        "title": "Mine",
        "summary": "Why.",
        "needs": [["6-leapfrog", lessons["6-leapfrog"].title]],
        "steps": 1,
        "minutes": 25,
    }


def test_an_older_lesson_gets_a_length_and_no_claim_on_what_it_needs(load):
    found = listing("mine", load("format = 1", STEP * 3))
    assert (found["needs"], found["steps"], found["minutes"]) == (None, 3, 6)


@pytest.mark.parametrize(
    ("top", "message"),
    [
        ('format = 2\nsummary = "A"', "summary needs format = 3"),
        ("format = 3\nsummary = 4", "summary must be text in quotes, but is 4"),
        (f'format = 3\nsummary = "{"a" * 201}"', "summary must have at most 200 characters"),
        ("format = 3\nneeds = [1]", "needs, item 1: a lesson's name must be text in quotes"),
        ('format = 3\nneeds = "leapfrog"', "needs must name other .*6-leapfrog.* has 'leapfrog'"),
        ('format = 3\nneeds = "mine"', "needs must name other lessons.* has 'mine'"),
        ("format = 3\nminutes = 0", "minutes must be a whole number from 1 to 600, but is 0"),
        ("format = 3\nminutes = 2.5", "minutes must be a whole number"),
        ('format = 3\nminutes = "long"', "minutes must be a number"),
    ],
)
def test_a_bad_value_is_named(load, top, message):
    with pytest.raises(ValueError, match=f"mine.toml: {message}"):
        load(top)


def test_each_shipped_lesson_has_a_summary_and_needs_only_earlier_ones():
    earlier = set()
    for name, lesson in Catalogue.load().lessons.items():
        assert lesson.summary
        assert {*lesson.needs} <= earlier
        assert bool(lesson.needs) == bool(earlier)
        earlier.add(name)


@pytest.mark.parametrize("text", ["$5 or $6", "$5-$6", "5$ or 6$", "$ x $", "US$5, CA$6", "$"])
def test_a_price_stays_text(text):
    assert as_html(text, 3) == f"<p>{text}</p>\n"


@pytest.mark.parametrize("version", [1, 2])
def test_older_formats_keep_every_dollar(version):
    assert as_html("$x$ and $$*y*$$", version) == "<p>$x$ and $$<em>y</em>$$</p>\n"
    assert as_label("$x$ *y* <b>", version) == "$x$ *y* &lt;b&gt;"


def test_a_formula_keeps_its_stars_and_backslashes():
    tex = '<span class="tex" data-tex="a_*\\,&lt;b_*"></span>'
    assert as_label(r"\$x\$ `$y$` $a_*\,<b_*$", 3) == f"$x$ <code>$y$</code> {tex}"


@pytest.mark.parametrize(
    "words",
    [
        'question = "{}"\nanswer = "A"',
        'question = "Q"\nanswer = "A"\nchoices = {{ text = "{}", right = true }}',
        'challenge = {{ text = "T", done = "{}", goals = {{ measure = "pump", above = 1 }} }}',
    ],
)
def test_only_a_lesson_with_a_formula_needs_the_typesetter(load, words):
    cases = [(3, "$x$"), (3, "$5 or $6"), (2, "$x$")]
    lessons = [load(f"format = {n}", STEP + words.format(text))["mine"] for n, text in cases]
    assert [needs_typesetter(lesson) for lesson in lessons] == [True, False, False]
