"""The pages on the formats and for lecturers agree with the code."""

import re

import pytest

from dashboard.catalogue import CARDS
from dashboard.state.lessons import LISTING_KEYS, read_lesson
from dashboard.state.options import Choice
from dashboard.state.schema import LINK_KEYS
from dashboard.state.teaching import KEYS, READOUTS
from tests.dashboard.state.queries import BUILT_IN, CATALOGUE, ROOT, read, snapshot

FORMATS, LECTURERS = (
    (ROOT / "docs" / name).read_text("utf-8") for name in ("formats.md", "lecturers.md")
)
MODELS = "".join((ROOT / "docs" / name).read_text("utf-8") for name in ("models.md", "dimer.md"))


@pytest.mark.parametrize("model", BUILT_IN)
def test_every_key_and_choice_is_listed(model):
    options = snapshot(f"model={model}").options
    choices = [str(x) for one in options.values() if isinstance(one, Choice) for x in one.labels]
    names = [re.sub(r"^filter\d", "filterN", x) for x in (model, *LINK_KEYS, *options, *choices)]
    assert [name for name in names if f"`{name}`" not in FORMATS + MODELS] == []


@pytest.mark.parametrize("page", [FORMATS, LECTURERS], ids=["formats", "lecturers"])
def test_the_example_links_open_without_a_message(page):
    queries = re.findall(r"5006/\?([^\s`]+)", page)
    assert queries
    assert [problem for query in queries for problem in read(query)[1]] == []


def test_the_example_lesson_loads_and_every_key_of_a_step_is_listed(tmp_path):
    (text,) = re.findall(r"```toml\n(.*?)```", FORMATS, re.DOTALL)
    (path := tmp_path / "example.toml").write_text(text, "utf-8")
    assert len(read_lesson(path, CATALOGUE.models, CARDS).steps) == 2
    names = *LISTING_KEYS, *KEYS, *CARDS, *READOUTS
    assert [name for name in names if f"`{name}`" not in FORMATS] == []


def test_the_plan_has_every_shipped_lesson():
    for name, lesson in CATALOGUE.lessons.items():
        assert f"| {lesson.title} | `{name}` | {len(lesson.steps)} |" in LECTURERS
