"""Release 1.0.0 (commit 8509511) gave the numbers in this folder. Never edit a file in it."""

import asyncio
import inspect
import json
import sys
from pathlib import Path

import pytest
from panel.viewable import Viewable

import dashboard
from benchmarks.harness import free_port, listening
from benchmarks.visitor import Visitor
from tests.releases.reading import differences, opened, plain
from tests.releases.v1_0_0 import model, program

HERE = Path(__file__).parent
MODEL, LESSON = HERE / "model.py", HERE / "lecture.toml"
PROGRAM = json.loads((HERE / "program.json").read_text("utf-8"))
LINKS = dict(map(json.loads, (HERE / "links.jsonl").read_text("utf-8").splitlines()))

# The dashboard solves to 1e-5, and its grids resolve a line to 1%.
TOLERANCES = {"exact": (1e-12, 0), "texts": (0, 0), "solved": (2e-5, 1e-12), "sampled": (0.02, 0)}


def test_the_program_gives_the_same_numbers():
    assert differences(plain(program.results()), PROGRAM, rtol=1e-6, atol=1e-10) == []


@pytest.mark.parametrize("query", LINKS)
def test_a_link_opens_whole(query):
    found = opened(query, MODEL, LESSON)
    for kind, recorded in LINKS[query].items():
        assert differences(found[kind], recorded, *TOLERANCES[kind]) == []


def test_the_notebook_s_call_takes_the_same_arguments():
    inspect.signature(dashboard.app).bind(link="V=120")
    shown = dashboard.app("model=Transmon", models=[model.Transmon], lessons=[])
    assert isinstance(shown, Viewable)


@pytest.mark.parametrize(
    ("command", "route"),
    [
        ("dashboard.cli --no-browser --port {}", ""),
        ("panel serve dashboard --address 127.0.0.1 --port {} --args", "dashboard"),
    ],
)
def test_the_commands_serve_the_same_files_at_the_same_routes(command, route):
    async def visit(url):
        visitor = await Visitor.arrive(f"{url}{route}?lesson=lecture&lesson.step=3")
        visitor.leave()
        return visitor.page

    port, files = free_port(), ["--model", str(MODEL), "--lessons", str(LESSON)]
    command = [sys.executable, "-m", *command.format(port).split(), *files]
    with listening(command, port, cwd=str(Path(dashboard.__file__).parents[1])) as server:
        page = asyncio.run(visit(server.url))
    recorded = LINKS["lesson=lecture&lesson.step=3"]
    assert page["lesson"]["title"] == recorded["texts"]["title"]
    assert page["readout"][0]["value"] == f"{recorded['solved']['correlation']:.4g}"
