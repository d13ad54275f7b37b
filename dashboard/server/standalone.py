"""The server behind `corrcore-dashboard`: where it listens, and under which names."""

import asyncio
import ipaddress
import signal
import socket
import webbrowser
from typing import Any

import psutil

from dashboard import adapter
from dashboard.page.shell import TITLE
from dashboard.server.application import Application
from dashboard.server.heap import trim_heap_when_idle
from dashboard.server.pages import whole_page
from dashboard.server.routes import LECTURER_PATH

_LOOPBACK = "127.0.0.1"
_LARGEST_MESSAGE = 2**20  # from a browser, whose commands take a few hundred bytes


async def serve(application: Application, port: int, share: bool, browser: bool) -> None:
    """Serve until Ctrl+C. A port that can't be had raises `ValueError`."""
    options = {"title": TITLE, "location": False, "websocket_max_message_size": _LARGEST_MESSAGE}
    try:
        adapter.new_server(
            lambda: whole_page(application), **binding(port, share), **options
        ).start()
    except OSError as error:
        cause = f"port {port} can't be used ({error.strerror})"
        raise ValueError(f"{cause}: choose another with --port") from None
    trim_heap_when_idle()
    print(announcement(port, share), flush=True)
    if browser:
        await asyncio.to_thread(webbrowser.open, f"http://localhost:{port}/{LECTURER_PATH}")
    stop, loop = asyncio.Event(), asyncio.get_running_loop()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
    await stop.wait()
    loop.set_exception_handler(lambda *_: None)  # open pages are cut off now, which is no error


def _network_addresses() -> list[str]:
    """Return this machine's IPv4 addresses on the networks that are up."""
    status = psutil.net_if_stats()
    found = [
        ipaddress.ip_address(entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if entry.family == socket.AF_INET and name in status and status[name].isup
    ]
    usable = [address for address in found if not address.is_loopback]
    return [str(address) for address in sorted(usable, key=lambda address: address.is_link_local)]


def binding(port: int, share: bool) -> dict[str, Any]:
    """Return the server's arguments, under which only its own pages may open a websocket."""
    hosts = ["localhost", _LOOPBACK]
    if share:
        name = socket.gethostname().lower()
        hosts += [*_network_addresses(), name, f"{name.removesuffix('.local')}.local"]
    origins = [f"{host}:{port}" for host in dict.fromkeys(hosts)]
    return {"port": port, "address": "0.0.0.0" if share else _LOOPBACK, "websocket_origin": origins}


def announcement(port: int, share: bool) -> str:
    lines = [f"corrcore is at http://localhost:{port}/ (Ctrl+C stops it)"]
    if share and (addresses := [f"http://{host}:{port}/" for host in _network_addresses()]):
        lines.append(f"Students on this network open {' or '.join(addresses)}")
    elif share:
        lines.append("No student can reach this machine: join a network, and restart.")
    own = f"To go first in a full hall, open http://localhost:{port}/{LECTURER_PATH}"
    return "\n".join([*lines, own])
