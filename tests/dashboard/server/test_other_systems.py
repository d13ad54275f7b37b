"""The limits of macOS and of Windows, imitated."""

import asyncio
import http.client
import subprocess
import sys
from contextlib import ExitStack, closing
from functools import partial
from urllib.request import urlopen

import psutil
import pytest

from benchmarks.harness import dashboard, free_port, listening, panel_serve
from corrcore.models import Cascade
from dashboard.jobs import result_from_worker
from dashboard.page.shell import BUNDLE
from dashboard.server.job import Priority
from dashboard.server.pool import WorkerPool
from dashboard.server.scheduler import Scheduler
from dashboard.server.site import Site
from tests.dashboard.conftest import ROOT, untroubled
from tests.dashboard.server.visitors import visit

FEW_FILES = "import resource; resource.setrlimit(resource.RLIMIT_NOFILE, (256, {hard}))"

# A quarter of the real limit, so that a small class reaches it.
SMALL_SELECT = """
import asyncio, selectors, types
from dashboard.server import sockets
sockets.sys, sockets._SELECT_LIMIT = types.SimpleNamespace(platform="win32"), 128
class Selector(selectors.DefaultSelector):
    def select(self, timeout=None):
        if len(self.get_map()) > 128:
            raise ValueError("too many file descriptors in select()")
        return super().select(timeout)
selectors.DefaultSelector = Selector
"""


def served_after(prelude, *arguments, log):
    port, program = free_port(), f"{prelude}\nfrom dashboard.cli import main\nmain()"
    options = "--no-browser", "--port", str(port), *arguments
    return listening([sys.executable, "-c", program, *options], port, log)


def keep_connections(server, count, stack):
    """Ask as browsers do, which leave each connection open. Return the last one."""
    for _ in range(count):
        connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=10)
        stack.enter_context(closing(connection)).request("HEAD", f"/static/{BUNDLE}")
        connection.getresponse().read()
    return connection


async def move(visitor):
    await visitor.do("set", {"V": 123})
    assert visitor.page["values"]["V"] == 123


@pytest.mark.parametrize("hard", [256, 2048], ids=["fixed", "raised"])
@pytest.mark.thorough
def test_sixty_browsers_fit_a_start_with_256_files(tmp_path, hard):
    start = partial(served_after, FEW_FILES.format(hard=hard))
    with untroubled(start, tmp_path) as server, ExitStack() as stack:
        keep_connections(server, 60 * 6, stack)
        assert (psutil.Process(server.process.pid).num_fds() > 256) == (hard > 256)
        visit(server, move)


@pytest.mark.thorough
def test_an_idle_connection_is_closed_and_an_idle_page_stays(tmp_path):
    async def story(visitor):
        with ExitStack() as stack:
            connection = keep_connections(server, 1, stack)
            assert await asyncio.to_thread(connection.sock.recv, 1) == b""
        await move(visitor)

    start = partial(served_after, "from dashboard.server import sockets; sockets.IDLE_SECONDS = 1")
    with untroubled(start, tmp_path) as server:
        visit(server, story)


@pytest.mark.slow
def test_the_full_page_comes_before_select_fails(tmp_path):
    async def story(*visitors):
        with ExitStack() as stack:
            keep_connections(server, 200, stack)
            with urlopen(server.url) as page:
                assert "This dashboard is full" in page.read().decode()
            await move(visitors[0])

    with untroubled(partial(served_after, SMALL_SELECT), tmp_path, "--visitors", "999") as server:
        visit(server, story, *[""] * 32)


@pytest.fixture
def cp1252(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")


@pytest.mark.parametrize("start", [dashboard, partial(panel_serve, "--args")], ids=["own", "panel"])
@pytest.mark.thorough
def test_a_model_may_print_any_letter(tmp_path, cp1252, start):
    async def story(visitor):
        await visitor.do("set", {"kerr": 12})
        assert visitor.curves("spectrum")["S"][1].max() > 0

    source = (ROOT / "assets" / "my_model.py").read_text("utf-8")
    printing = source.replace("        n = np", "        print('κ', self.kerr)\n        n = np")
    (model := tmp_path / "κ.py").write_text(f"{printing}\nprint('Ω')\n", "utf-8")
    with untroubled(start, tmp_path, "--model", str(model)) as server:
        visit(server, story, "model=KerrCavity")
    assert b"\\u03ba 12" in (tmp_path / "log").read_bytes()


@pytest.mark.slow
def test_a_lesson_may_have_any_name(tmp_path, cp1252):
    step = '[[step]]\ntitle = "A"\ntext = "B"\ncards = ["spectrum"]\nsliders = []'
    (tmp_path / "Ω-line.toml").write_text(f'format = 2\ntitle = "Ω"\n{step}', "utf-8")
    options = "--lessons", tmp_path, "--export", tmp_path, "--only", "Ω-line"
    printed = subprocess.check_output([sys.executable, "-m", "dashboard.cli", *options])
    assert b"\\u03a9-line.html" in printed
    assert (tmp_path / "Ω-line.html").exists()


@pytest.mark.parametrize("is_slow_from_the_start", [True, False])
@pytest.mark.slow
def test_a_worker_behind_a_launcher_is_lowered(tmp_path, monkeypatch, is_slow_from_the_start):
    (launcher := tmp_path / "python").write_text(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n')
    launcher.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(launcher))
    monkeypatch.setattr("dashboard.server.scheduler.LIVE_SECONDS", 0.05)
    own = "(x := __import__('psutil').Process()).ppid(), __import__('time').sleep(0.5) or x.nice()"
    site = Site()
    site.scheduler = Scheduler(cores=1)
    site.scheduler.pools[Cascade] = pool = WorkerPool()
    priority = Priority.REQUESTED if is_slow_from_the_start else Priority.LIVE
    plan = result_from_worker(Cascade, partial(eval, own, {}))
    parent, nice = asyncio.run(site.result_of(plan, priority))
    pool.end_idle_workers()
    assert parent != psutil.Process().pid
    assert nice > psutil.Process().nice()
