"""Where the server listens, and under which names a browser may reach it."""

import ipaddress
import socket
from typing import Any

import psutil

_LOOPBACK = "127.0.0.1"


def _network_addresses() -> list[str]:
    """This machine's IPv4 addresses on the networks that are up."""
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
    """The server's arguments. Only its own pages may open a websocket, so another site's can't."""
    hosts = ["localhost", _LOOPBACK]
    if share:
        name = socket.gethostname().lower()
        hosts += [*_network_addresses(), name, f"{name.removesuffix('.local')}.local"]
    origins = [f"{host}:{port}" for host in dict.fromkeys(hosts)]
    return {"port": port, "address": "0.0.0.0" if share else _LOOPBACK, "websocket_origin": origins}


def announcement(port: int, share: bool) -> str:
    own = f"corrcore is at http://localhost:{port}/ (Ctrl+C stops it)"
    if not share:
        return own
    if addresses := [f"http://{host}:{port}/" for host in _network_addresses()]:
        return f"{own}\nStudents on this network open {' or '.join(addresses)}"
    return (
        f"{own}\nThis machine is on no network, so students can't reach it. Join one, and restart."
    )
