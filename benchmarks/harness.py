"""A dashboard on loopback, and a browser for it. The tests use these too."""

import io
import re
import shutil
import socket
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO

import psutil
from playwright.sync_api import Browser, sync_playwright

_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
_QUIET = ("background-networking", "component-update", "sync", "quic", "gpu")
_LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"
# The window's own controls are web pages too, which cost as much to open as half a dashboard.
_UNUSED_FEATURES = (
    *(f"WebUI{x}" for x in ("OmniboxPopup", "OmniboxAimPopup", "OmniboxFullPopup", "ReloadButton")),
    *("InitialWebUI", "PreloadTopChromeWebUI", "PaintHolding", "MediaRouter", "OptimizationHints"),
)
_START_SECONDS = 60
_ROOT = Path(__file__).parents[1]
_APP = _ROOT / "dashboard"
_RELEASE = "c6206bd"  # the commit that the dashboard's figures are set beside


@dataclass(frozen=True)
class Server:
    port: int
    process: subprocess.Popen[bytes]
    log: Path
    route: str = ""

    @property
    def url(self) -> str:
        return f"http://localhost:{self.port}/{self.route}"

    @property
    def lecturers_url(self) -> str:
        """The address that the server has printed, which leads on to the lecturer's own page."""
        deadline = time.monotonic() + _START_SECONDS
        while not (found := re.search(rb"/lecturer/\w+", self.log.read_bytes())):
            if time.monotonic() > deadline:
                raise RuntimeError("the server printed no address for the lecturer")
            time.sleep(0.02)
        return f"http://localhost:{self.port}{found[0].decode()}"

    def megabytes(self) -> float:
        """Resident in the server and its workers, with what they share counted for each."""
        main = psutil.Process(self.process.pid)
        return sum(p.memory_info().rss for p in (main, *main.children(recursive=True))) / 1e6


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def listening(
    command: Sequence[str], port: int, log: IO[bytes] | None = None, cwd: str | Path | None = None
) -> Iterator[Server]:
    """Run a command until it accepts connections, and end it afterwards."""
    with (
        tempfile.NamedTemporaryFile() as own,
        subprocess.Popen(command, stdout=log or own, stderr=log, cwd=cwd) as process,
    ):
        try:
            deadline = time.monotonic() + _START_SECONDS
            while not _accepts(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"{' '.join(command)} did not start")
                time.sleep(0.02)
            yield Server(port, process, Path((log or own).name))
        finally:
            with suppress(psutil.Error):  # `--num-procs` leaves its forks running
                for child in psutil.Process(process.pid).children():
                    child.terminate()
            process.terminate()


@contextmanager
def checkouts() -> Iterator[dict[str, Path]]:
    """Yield this checkout's folder by a name, and one of the last release if git has that."""
    folders = {"this checkout": _ROOT}
    with tempfile.TemporaryDirectory() as folder:
        with suppress(OSError, subprocess.CalledProcessError):
            archive = subprocess.check_output(["git", "archive", _RELEASE], cwd=_ROOT)
            with tarfile.open(fileobj=io.BytesIO(archive)) as files:
                files.extractall(folder, filter="data")
            folders[f"release {_RELEASE}"] = Path(folder)
        yield folders


@contextmanager
def dashboard(
    *arguments: str, port: int = 0, log: IO[bytes] | None = None, checkout: Path | None = None
) -> Iterator[Server]:
    """Run the dashboard's own command, with the code in the folder `checkout` if one is given."""
    port = port or free_port()
    command = [sys.executable, "-m", "dashboard.cli", "--no-browser", "--port", str(port)]
    with listening([*command, *arguments], port, log, checkout) as server:
        yield server


@contextmanager
def panel_serve(
    *arguments: str, port: int = 0, log: IO[bytes] | None = None, app: Path = _APP
) -> Iterator[Server]:
    """`arguments` are Panel's own, up to any "--args"."""
    port = port or free_port()
    command = [sys.executable, "-m", "panel", "serve", str(app), "--address", "127.0.0.1"]
    with listening([*command, "--port", str(port), *arguments], port, log) as server:
        yield replace(server, route=app.stem)


def chromium_path() -> str | None:
    return next(filter(None, map(shutil.which, _BROWSERS)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    if (path := chromium_path()) is None:
        raise RuntimeError("no Chromium is on PATH")
    with sync_playwright() as playwright:
        flags = ["--no-first-run", _LOOPBACK_ONLY, *(f"--disable-{what}" for what in _QUIET)]
        flags.append(f"--disable-features={','.join(_UNUSED_FEATURES)}")
        with playwright.chromium.launch(executable_path=path, args=flags) as browser:
            yield browser


def _accepts(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
