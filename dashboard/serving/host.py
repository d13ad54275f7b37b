"""The site that a server offers, by whichever command it was started."""

from __future__ import annotations

import gc
import logging
import os
import sys
import threading
import time
from collections.abc import Callable
from functools import cache

from dashboard.model_files import ModelFile
from dashboard.serving.options import Content, content_of, content_parser
from dashboard.state.shelf import lesson_files
from dashboard.work.site import Site
from dashboard.work.worker import in_background

_log = logging.getLogger("dashboard")
_WATCH_SECONDS = 0.5


class Host:
    """Ready for visitors, with the first frame solved.

    Attributes:
        notice: Why `site` is not what the command line asks for, or "".
        listeners: Called on another thread, when an edit has changed either.
        places: Those that are left for visitors.
    """

    def __init__(self, site: Site, visitors: int) -> None:
        self.site, self.notice, self.places = site, "", threading.Semaphore(visitors)
        self.listeners: set[Callable[[], None]] = set()
        warm = in_background(site.warm_up)
        from dashboard import adapter  # late: the workers start while Panel loads
        from dashboard.serving.scripts import serve_scripts

        adapter.skip_validation()
        serve_scripts()
        warm.result()
        gc.freeze()  # what is loaded by now stays, so no collection need pause a class to scan it
        sys.setswitchinterval(0.001)  # the threads that feed the workers must not wait for a draw

    @classmethod
    def of(cls, content: Content) -> Host:
        """A mistake in a file raises `ValueError`."""
        return cls(Site(content.model_files, content.lessons), content.visitors)

    def complain(self, error: ValueError, content: Content, consequence: str) -> None:
        _log.error("corrcore: %s. %s", error, consequence)
        cause = str(error)
        for path in (*content.model_files, *content.lessons):  # no folders for a visitor
            cause = cause.replace(f"{path.parent}{os.sep}{path.name}", path.name)
        self.notice = f"{cause}. {consequence}"

    def watch(self, content: Content, seen: object) -> None:
        """Load the files again whenever they differ from `seen`. It never returns."""
        while True:
            time.sleep(_WATCH_SECONDS)
            if (now := _as_on_disk(content)) == seen:
                continue
            seen, old = now, self.site
            try:
                self.site, self.notice = Site(content.model_files, content.lessons), ""
                old.close()
            except ValueError as error:
                self.complain(error, content, "The last version that worked stays on offer.")
            for listener in list(self.listeners):
                listener()


@cache
def under_panel_serve(arguments: tuple[str, ...], follows_edits: bool) -> Host:
    """Panel goes on serving whatever an app raises, so a mistake is told and not raised."""
    content, seen = Content(), None
    try:
        content = content_of(content_parser().parse_args(arguments))
        seen = _as_on_disk(content) if follows_edits else None
        host = Host.of(content)
    except ValueError as error:
        remedy = "it is mended" if seen else "the server is started without this mistake"
        host = Host(Site(), content.visitors)
        host.complain(error, content, f"Only what is built in is on offer, until {remedy}.")
    if seen:
        threading.Thread(target=host.watch, args=[content, seen], daemon=True).start()
    return host


def _as_on_disk(content: Content) -> list[object]:
    found: list[object] = [content]
    try:
        found += map(ModelFile.read, content.model_files)
        found += ((x, x.read_bytes()) for place in content.lessons for x in lesson_files(place))
    except (OSError, ValueError) as error:
        found.append(str(error))
    return found
