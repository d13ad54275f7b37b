"""The server behind `corrcore-dashboard`."""

import asyncio
import gc
import multiprocessing
import signal
import sys
import webbrowser

from dashboard.frame.parts import compute, orders_for
from dashboard.serving import network
from dashboard.serving.site import Site
from dashboard.state.lessons import model_named
from dashboard.state.snapshot import Snapshot

_LARGEST_MESSAGE = 2**20  # from a browser, whose commands take a few hundred bytes


async def serve(site: Site, port: int, share: bool, browser: bool) -> None:
    """Serve until Ctrl+C. A port that can't be had raises `ValueError`."""
    # Two workers compute the first frame while this process imports Panel. A drag keeps two busy
    # in turn, and would otherwise wait for the second to start.
    orders = orders_for(Snapshot(model_named(None, site.catalogue.models)))
    first_frame, _ = (site.workers.pool(slow=False).submit(compute, orders) for _ in range(2))
    try:
        from bokeh.settings import settings
        from panel.io.server import get_server

        from dashboard.visit.entry import TITLE, served_page

        settings.perform_document_validation = False  # a fifth of the cost of each visit
        try:
            server = get_server(
                {"/": lambda: served_page(site)},
                **network.binding(port, share),
                title=TITLE,
                location=False,
                websocket_max_message_size=_LARGEST_MESSAGE,
            )
        except OSError as error:
            cause = f"port {port} can't be used ({error.strerror})"
            raise ValueError(f"{cause}: choose another with --port") from None
        site.frames.store(dict(zip(orders, first_frame.result(), strict=True)))
        gc.freeze()  # what is loaded by now stays, so no collection need pause a class to scan it
        sys.setswitchinterval(0.001)  # the threads that feed the workers must not wait for a draw
        server.start()
        print(network.announcement(port, share), flush=True)
        if browser:
            await asyncio.to_thread(webbrowser.open, f"http://localhost:{port}/")
        await _interrupted()
    finally:
        site.workers.close()
        for worker in multiprocessing.active_children():
            worker.terminate()


async def _interrupted() -> None:
    stop, loop = asyncio.Event(), asyncio.get_running_loop()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
    await stop.wait()
    loop.set_exception_handler(lambda *_: None)  # open pages are cut off now, which is no error
