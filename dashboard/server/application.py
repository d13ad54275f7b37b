"""What a server sets up once, by whichever command it was started."""

import gc
import logging
import os
import sys
import threading
import time
from collections.abc import Callable
from functools import cache

from dashboard.console import escape_unprintable
from dashboard.model_files import ModelFile
from dashboard.server.options import Options, option_parser
from dashboard.server.site import Site
from dashboard.server.sockets import SparingServer, most_sockets
from dashboard.server.worker import in_background
from dashboard.state.lesson_store import lesson_files

_log = logging.getLogger("dashboard")
_WATCH_SECONDS = 0.5


class Application:
    """A site that is ready for visitors, with its first frame solved.

    Attributes:
        notice: Why `site` is not what the command line asks for, or "".
        listeners: Called on another thread, when an edit has changed either.
        places: Those that are left for visitors. Half of the sockets stay free for arrivals.
    """

    def __init__(self, options: Options) -> None:
        self.site, self.notice = Site(options.model, options.lessons), ""
        self.places = threading.Semaphore(min(options.visitors, most_sockets() // 2))
        self.listeners: set[Callable[[], None]] = set()
        warm = in_background(self.site.warm_up)
        from dashboard import adapter  # late: the workers start while Panel loads
        from dashboard.server.routes import add_routes

        adapter.prepare_servers(SparingServer)
        add_routes()
        warm.result()
        gc.freeze()  # what is loaded by now stays, so no collection need pause a class to scan it
        sys.setswitchinterval(0.001)  # the threads that feed the workers must not wait for a draw

    def complain(self, error: ValueError, options: Options, consequence: str) -> None:
        """Name a mistake in the terminal, and without the server's folders on every page."""
        _log.error("corrcore: %s. %s", error, consequence)
        self.notice = f"{error}. {consequence}"
        for path in (*options.model, *options.lessons):
            self.notice = self.notice.replace(f"{path.parent}{os.sep}{path.name}", path.name)

    def watch(self, options: Options, seen: object) -> None:
        """Load the files again whenever they differ from `seen`. It never returns."""
        while True:
            time.sleep(_WATCH_SECONDS)
            if (now := _as_on_disk(options)) == seen:
                continue
            seen, old = now, self.site
            try:
                self.site, self.notice = Site(options.model, options.lessons), ""
                for pool in old.pools.values():
                    pool.end_idle_workers()
            except ValueError as error:
                self.complain(error, options, "The last version that worked stays on offer.")
            for listener in list(self.listeners):
                listener()


@cache  # Bokeh runs app_hooks.py twice
def prepare_panel_serve(name: str) -> None:
    """Do for `panel serve`, which has the app at "/name", what our own command does by itself."""
    from dashboard import adapter
    from dashboard.server.routes import LECTURER_PATH

    escape_unprintable()
    adapter.lead_to_app(name)
    print(f"corrcore: to go first in a full hall, open /{LECTURER_PATH} on this server", flush=True)


@cache
def under_panel_serve(arguments: tuple[str, ...], follows_edits: bool) -> Application:
    """Return the one application. Panel serves on after any error, so a mistake is only told."""
    options, seen = Options(), None
    try:
        (given := option_parser().parse_args(arguments, Options())).check()
        options = given
        seen = _as_on_disk(options) if follows_edits else None
        application = Application(options)
    except ValueError as error:
        remedy = "it is mended" if seen else "the server is started without this mistake"
        application = Application(Options(visitors=options.visitors))
        application.complain(error, options, f"Only what is built in is on offer, until {remedy}.")
    if seen:
        threading.Thread(target=application.watch, args=[options, seen], daemon=True).start()
    return application


def _as_on_disk(options: Options) -> list[object]:
    found: list[object] = [options]
    try:
        found += map(ModelFile.read, options.model)
        found += ((x, x.read_bytes()) for place in options.lessons for x in lesson_files(place))
    except (OSError, ValueError) as error:
        found.append(str(error))
    return found
