import asyncio
import socket
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest

from benchmarks.harness import dashboard
from benchmarks.visitor import Visitor
from dashboard.server import standalone


def refusal(*arguments):
    command = [sys.executable, "-m", "dashboard.cli", "--no-browser", *map(str, arguments)]
    run = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert run.returncode == 1
    (line,) = run.stderr.splitlines()
    return line


@pytest.mark.slow
def test_a_port_in_use_gets_one_line():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port} can't be used" in refusal("--port", port)


@pytest.mark.parametrize("option", ["--model", "--lessons"])
def test_a_missing_file_gets_one_line(option):
    assert "nowhere.py: there is no such" in refusal(option, "nowhere.py")


def test_a_port_that_does_not_exist_gets_one_line():
    assert "--port must be between" in refusal("--port", 70000)


def test_it_listens_on_loopback_only(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_sharing_opens_the_network_and_prints_its_address(monkeypatch):
    """With the interfaces mocked. Nothing listens."""
    cards = {"lo": "127.0.0.1", "wifi": "192.0.2.7", "down": "192.0.2.8"}
    entries = {k: [SimpleNamespace(family=socket.AF_INET, address=v)] for k, v in cards.items()}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    status = {name: SimpleNamespace(isup=name != "down") for name in cards}
    monkeypatch.setattr(psutil, "net_if_stats", lambda: status)
    monkeypatch.setattr(socket, "gethostname", lambda: "Laptop")

    assert standalone.binding(5006, share=True) == {
        "port": 5006,
        "address": "0.0.0.0",
        "websocket_origin": [
            f"{host}:5006"
            for host in ("localhost", "127.0.0.1", "192.0.2.7", "laptop", "laptop.local")
        ],
    }
    assert "Students on this network open http://192.0.2.7:5006/" in standalone.announcement(
        5006, True
    )
    assert "192.0.2.7" not in standalone.announcement(5006, False) + str(
        standalone.binding(5006, False)
    )


@pytest.mark.parametrize("ending", ["terminate", "kill"])
@pytest.mark.thorough
def test_no_worker_outlives_the_server(ending):
    with dashboard() as server:
        asyncio.run(move_a_slider(server.url))
        workers = psutil.Process(server.process.pid).children()
        getattr(server.process, ending)()
        server.process.wait()
    _, alive = psutil.wait_procs(workers, timeout=5)
    assert workers
    assert all(worker.status() == psutil.STATUS_ZOMBIE for worker in alive)


async def move_a_slider(url):
    visitor = await Visitor.arrive(url)
    await visitor.do("set", {"filter.width": 3})
    visitor.leave()
    return visitor.page
