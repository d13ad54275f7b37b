"""What an export writes, what it leaves alone, and what it refuses."""

import asyncio
import functools
import os

import pytest

from dashboard.cli import main
from dashboard.offline import pack
from dashboard.offline.folder import export
from dashboard.offline.step_states import StepStates
from dashboard.server.site import Site
from tests.dashboard.state.queries import CATALOGUE

STEP = '[[step]]\ntitle = "A"\ntext = "B"\ncards = "traces"\nstate.model = "Cascade"\n'


@pytest.fixture
def run(tmp_path):
    """Exports one lesson into tmp_path/out."""
    loop = asyncio.new_event_loop()

    def run(name="mine", steps=STEP, title="Mine"):
        (path := tmp_path / f"{name}.toml").write_text(f'format = 2\ntitle = "{title}"\n{steps}')
        site = Site(lessons=[path])
        loop.run_until_complete(site.result_of(export(site.catalogue, tmp_path / "out", name)))

    yield run
    loop.close()


def files(tmp_path):
    return {path.name: path.read_bytes() for path in (tmp_path / "out").glob("*")}


def test_the_index_keeps_earlier_lessons_and_a_title_stays_text(run, tmp_path):
    run("a #1", title="<b>x</b> & </title>")
    run()
    run()
    assert sorted(files(tmp_path)) == ["a #1.html", "index.html", "mine.html"]
    index = files(tmp_path)["index.html"].decode()
    assert '<a href="./a%20%231.html">&lt;b&gt;x&lt;/b&gt; &amp; &lt;/title&gt;</a>' in index
    assert '<a href="./mine.html">Mine</a>' in index


@pytest.mark.parametrize("name", ["index.html", "mine.html"])
def test_nothing_that_it_did_not_write_is_overwritten(run, tmp_path, name):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / name).write_text("my own page")
    with pytest.raises(ValueError, match=f"{name} is not from an export"):
        run()
    assert files(tmp_path) == {name: b"my own page"}


@pytest.mark.parametrize("fault", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_an_interrupted_export_leaves_earlier_files_whole(run, tmp_path, monkeypatch, fault):
    run()
    before, calls = files(tmp_path), iter([None, fault])

    def sync(_):
        if error := next(calls):
            raise error

    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises((KeyboardInterrupt, ValueError)):
        run(title="Edited")
    assert files(tmp_path) == before


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        (
            STEP + STEP + 'sliders = ["pump", "upper_decay", "lower_decay", "filter.width", '
            '"upper_frequency", "lower_frequency"]',
            r"mine: step 2 has \d+ states .* Name fewer sliders",
        ),
        ('[[step]]\ntitle = "A"\ntext = "B"\n' * 25, r"mine: step 1 has .* 10 MB.* Name its cards"),
        (
            STEP.replace("Cascade", "VibronicDimer")
            + 'state.max_phonons = 1\nstate.filter1.at = "F9>G0"',
            "mine: step 1 can't be computed: filter 1 follows F9>G0",
        ),
    ],
    ids=["too many sliders", "too many steps", "a bad state"],
)
def test_what_cannot_be_exported_is_refused_before_anything_is_written(
    run, tmp_path, steps, message
):
    with pytest.raises(ValueError, match=message):
        run(steps=steps)
    assert not (tmp_path / "out").exists()


def test_a_lesson_is_thinned_until_it_fits(run, tmp_path, monkeypatch):
    monkeypatch.setattr(pack, "_ROOM", 150_000)
    monkeypatch.setattr(pack, "_card_size", lambda *_: 0)  # so that the estimate is far too low
    run(steps=STEP + 'sliders = "pump"')
    assert len(files(tmp_path)["mine.html"]) < 150_000 * 4 / 3 + 400_000


def test_the_thinnest_plan_keeps_every_value_that_a_step_asks_for():
    for step in (step for lesson in CATALOGUE.lessons.values() for step in lesson.steps):
        plan = functools.reduce(lambda plan, _: plan.thinner or plan, range(9), StepStates(step))
        assert all({*x.marks} <= {*plan.values[x.key]} for x in step.teaching.sliders)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--export", "out", "--only", "none"], "--only must be one of counting-photons"),
        (["--only", "x"], "2"),
    ],
)
def test_a_wrong_option_is_named(arguments, message):
    with pytest.raises(SystemExit, match=message):
        main(arguments)
