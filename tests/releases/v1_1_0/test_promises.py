"""Release 1.1.0 (commit e409d02) gave the numbers in this folder. Never edit a file in it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from panel.viewable import Viewable

import dashboard
from tests.releases.reading import differences, plain, served_title, shown
from tests.releases.v1_1_0 import model, program

HERE = Path(__file__).parent
ROOT = Path(dashboard.__file__).parents[1]
MODEL, LESSONS = HERE / "model.py", HERE / "lessons"
FILES = ["--model", str(MODEL), "--lessons", str(LESSONS)]
PROGRAM = json.loads((HERE / "program.json").read_text("utf-8"))
LINKS = dict(map(json.loads, (HERE / "links.jsonl").read_text("utf-8").splitlines()))

# The dashboard solves to 1e-5, and its grids resolve a line to 1%.
TOLERANCES = {
    "exact": (1e-12, 0),
    "teaching": (1e-12, 0),
    "solved": (2e-5, 1e-8),
    "sampled": (0.02, 0),
}


def test_the_program_gives_the_same_numbers():
    assert differences(plain(program.results()), PROGRAM, rtol=1e-6, atol=5e-8) == []


@pytest.mark.parametrize("query", LINKS)
def test_a_link_opens_whole(query):
    found = shown(query, MODEL, LESSONS, kinds=LINKS[query])
    for kind, recorded in LINKS[query].items():
        assert differences(found[kind], recorded, *TOLERANCES[kind]) == []


def test_the_notebook_s_call_takes_a_pulsed_model():
    models, lessons = [model.ChirpedDot], [LESSONS / "handout.toml"]
    assert isinstance(
        dashboard.app(link="lesson=handout", models=models, lessons=lessons), Viewable
    )


@pytest.mark.parametrize(
    ("command", "route"),
    [
        ("dashboard.cli --no-browser --port {}", ""),
        ("panel serve dashboard --address 127.0.0.1 --port {} --args", "dashboard"),
    ],
)
def test_the_commands_take_a_limit_on_visitors(command, route):
    arguments = [*command.split(), *FILES, "--visitors", "3"]
    assert served_title(arguments, f"{route}?lesson=seminar&lesson.step=4", ROOT) == "No brackets"


def test_the_export_writes_the_same_files(tmp_path):
    folder = tmp_path / "handouts"
    command = [sys.executable, "-m", "dashboard.cli", "--export", str(folder), "--only", "handout"]
    subprocess.run([*command, *FILES], cwd=ROOT, check=True, timeout=300)
    assert {path.name for path in folder.glob("*.html")} == {"handout.html", "index.html"}
    assert "handout.html" in (folder / "index.html").read_text("utf-8")
    assert "A short handout" in (folder / "handout.html").read_text("utf-8")
