"""The server behind `corrcore-dashboard`."""

import asyncio
import signal
import webbrowser

from dashboard import adapter
from dashboard.serving import network
from dashboard.serving.entry import TITLE, whole_page
from dashboard.serving.host import Host

_LARGEST_MESSAGE = 2**20  # from a browser, whose commands take a few hundred bytes


async def serve(host: Host, port: int, share: bool, browser: bool) -> None:
    """Serve until Ctrl+C. A port that can't be had raises `ValueError`."""
    try:
        server = adapter.new_server(
            lambda: whole_page(host),
            **network.binding(port, share),
            title=TITLE,
            location=False,
            websocket_max_message_size=_LARGEST_MESSAGE,
        )
    except OSError as error:
        cause = f"port {port} can't be used ({error.strerror})"
        raise ValueError(f"{cause}: choose another with --port") from None
    server.start()
    print(network.announcement(port, share), flush=True)
    if browser:
        await asyncio.to_thread(webbrowser.open, f"http://localhost:{port}/")
    await _interrupted()


async def _interrupted() -> None:
    stop, loop = asyncio.Event(), asyncio.get_running_loop()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
    await stop.wait()
    loop.set_exception_handler(lambda *_: None)  # open pages are cut off now, which is no error
