"""What a user's model does stays with that model."""

import signal
from pathlib import Path
from urllib.parse import quote

import psutil
import pytest

from benchmarks.harness import dashboard, panel_serve
from tests.dashboard.server.visitors import FAULTY, faulty_model, visit

LINES = FAULTY.read_text("utf-8").splitlines()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("faults")


@pytest.fixture(scope="module")
def server(folder):
    with (
        (folder / "log").open("wb") as log,
        dashboard("--model", faulty_model(folder), log=log) as running,
    ):
        yield running


def line_of(text):
    return next(n for n, line in enumerate(LINES, start=1) if text in line)


@pytest.mark.parametrize(
    ("fault", "source", "cause"),
    [
        (1, "sys.exit", "SystemExit: 3"),
        (2, "next(", "StopIteration"),
        (3, "raise error", "Picky: two arguments"),
        (4, "raise error", "ValueError"),
        (5, "np.ones", "ValueError: matmul"),
        (6, "linalg", "LinAlgError: Singular matrix"),
        (9, "string_at", "it crashed its process"),
        (10, "raise error", "KeyboardInterrupt"),
        (11, "input()", "EOFError"),
    ],
)
@pytest.mark.slow
def test_a_bug_names_its_line_is_logged_and_harms_no_one(server, folder, fault, source, cause):
    async def story(author, student):
        await student.do("study", "sweep")
        logged = len((folder / "log").read_text())
        for _ in range(2):
            await author.do("set", {"fault": fault})
            assert author.page["stale"]
            assert f"faulty.py: line {line_of(source)}: {cause}" in author.page["notices"][0]
            assert str(folder) not in author.page["notices"][0]
            await author.do("set", {"fault": 0})
            assert (author.page["stale"], author.page["notices"]) == (False, [])
        assert f'faulty.py", line {line_of("FAULTS.get")}' in (folder / "log").read_text()[logged:]
        await student.until(lambda: not student.page["studies"]["sweep"]["running"])
        assert student.page["studies"]["sweep"]["status"] == "Done"

    visit(server, story, "model=Faulty", "model=Cascade&sweep.points=9")


def test_a_refusal_is_shown_and_not_logged(server, folder):
    async def story(author):
        assert author.page["notices"][0].endswith("the pump must be weaker")

    visit(server, story, "model=Faulty&fault=7")
    assert "weaker" not in (folder / "log").read_text()


def test_a_model_that_ends_its_process_says_so(server):
    async def story(author):
        assert author.page["notices"][0].endswith("it ended its process, with the code 7")

    visit(server, story, "model=Faulty&fault=8")


def test_models_that_hang_hold_up_no_one_and_can_be_left(server):
    async def story(student, colleague, *authors):
        for n, author in enumerate(authors):
            author.send("set", {"fault": 12 + n % 2, "κ": 1 + n / 10})
        await student.do("set", {"V": 77})
        await colleague.do("set", {"κ": 0.3})
        assert all(author.page["answered"] < 2 for author in authors)
        for author in authors:
            author.send("set", {"fault": 0})
        for one in (student, colleague, *authors):
            await one.settled()
            assert one.page["notices"] == []

    visit(server, story, "", *["model=Faulty"] * 4)


def test_a_greek_parameter_survives_a_link(server):
    async def story(author):
        assert (author.page["values"]["κ"], author.page["notices"]) == (1.5, [])
        assert author.page["link"].endswith(quote("κ") + "=1.5")

    visit(server, story, f"model=Faulty&{quote('κ')}=1.5")


@pytest.mark.parametrize("text", ["FREQUENCY = 3", "FREQUENCY = ("])
def test_workers_run_the_files_as_they_were_at_the_start(server, folder, text):
    async def story(author, student):
        (folder / "beside.py").write_text(text)
        Path(folder / "faulty.py").write_text(text)
        for child in psutil.Process(server.process.pid).children():
            child.kill()
        await author.do("set", {"κ": len(text) / 10 + text.count("(") / 100})
        await student.do("set", {"V": len(text) + text.count("(") / 100})
        assert author.page["filters"]["filter1.at"]["frequency"] == pytest.approx(2)
        assert author.page["notices"] == student.page["notices"] == []

    visit(server, story, "model=Faulty", "")


@pytest.mark.parametrize("start", [dashboard, lambda *files: panel_serve("--args", *files)])
@pytest.mark.thorough
def test_ctrl_c_stops_the_server_during_a_slow_task(start, tmp_path):
    async def story(author):
        author.send("set", {"fault": 12})
        await author.until(lambda: author.page["heard"] == 2)
        workers = psutil.Process(server.process.pid).children()
        server.process.send_signal(signal.SIGINT)
        server.process.wait(timeout=30)
        assert psutil.wait_procs(workers, timeout=30)[1] == []

    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job would ignore it
    with start("--model", faulty_model(tmp_path)) as server:
        visit(server, story, "model=Faulty")
