"""Where the server listens, and under which names a browser may reach it."""

import ipaddress
import socket

import psutil

LOOPBACK = "127.0.0.1"


def listening_address(share: bool) -> str:
    return "0.0.0.0" if share else LOOPBACK


def network_addresses() -> list[str]:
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


def websocket_origins(port: int, share: bool) -> list[str]:
    """Only the server's own pages may open a websocket, so another site's can't."""
    hosts = ["localhost", LOOPBACK]
    if share:
        name = socket.gethostname().lower()
        hosts += [*network_addresses(), name, f"{name.removesuffix('.local')}.local"]
    return [f"{host}:{port}" for host in dict.fromkeys(hosts)]
