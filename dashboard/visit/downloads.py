"""One visitor's downloads, which are made one at a time."""

import asyncio
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from dashboard.exports import downloads
from dashboard.exports.downloads import Message
from dashboard.failures import explained
from dashboard.frame.parts import Request
from dashboard.offline.shared import shared_file
from dashboard.state.cards import CARDS
from dashboard.state.links import Link, write_link
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import State
from dashboard.visit.redraw import Redraw
from dashboard.visit.runner import Runner
from dashboard.work.crews import Abandoned, Task
from dashboard.work.site import Site


class Downloads:
    """`deliver` gets a message for the page, or the text of a failure."""

    def __init__(
        self,
        site: Site,
        state: State,
        redraw: Redraw,
        runner: Runner,
        deliver: Callable[[Message | str], None],
    ) -> None:
        self._site, self._state, self._redraw, self._runner = site, state, redraw, runner
        self._deliver, self.is_wanted, self.notice = deliver, True, ""
        self._job: asyncio.Task[None] | None = None

    def numbers(self, name: str, kind: str) -> None:
        if name in CARDS:
            request = self._shown(name)
            return self._in_a_worker(
                request.snapshot, partial(downloads.card_numbers, request, kind)
            )
        study = self._runner.figure(name)
        self._in_a_worker(
            study.snapshot, partial(downloads.study_numbers, study.chart, study.snapshot, kind)
        )

    def figure(self, name: str, kind: str, size: str, address: str, record: Any = None) -> None:
        if name in CARDS:
            request = self._shown(name)
            link = address + write_link(Link(request.snapshot, request.held))
            task = partial(downloads.card_figure, request, kind, size, link, dict(record or {}))
            return self._in_a_worker(request.snapshot, task)
        study = self._runner.figure(name)
        link = address + write_link(Link(study.snapshot))
        self._in_a_worker(
            study.snapshot, partial(downloads.chart_figure, study.chart, kind, size, link)
        )

    def report(self) -> None:
        request = self._shown()
        self._in_a_worker(
            request.snapshot, partial(downloads.report_message, request, self._state.link)
        )

    def lesson(self, address: str) -> None:
        if not (name := self._state.lesson):
            raise ValueError("no lesson is open")

        async def make() -> Message:
            content = await shared_file(
                self._site, self._state.catalogue.lessons[name], str(address)
            )
            return downloads.file_message(f"{name}.html", content)

        self._start(make)
        self.notice = "The lesson's file is being solved, which can take a minute."

    def _shown(self, *cards: str) -> Request:
        """The state of the plots, which are stale if the present one has failed."""
        if (frame := self._redraw.glance or self._redraw.frame) is None:
            raise ValueError("there are no plots yet")
        return Request(frame.snapshot, tuple(ghost.snapshot for ghost in frame.ghosts), cards)

    def _in_a_worker(self, snapshot: Snapshot, task: Task) -> None:
        self._start(partial(self._runner.run, snapshot, task, lambda: self.is_wanted))

    def _start(self, make: Callable[[], Awaitable[Message]]) -> None:
        if self._job and not self._job.done():
            raise ValueError("another download is still being prepared")

        async def job() -> None:
            try:
                outcome: Message | str = await make()
            except Abandoned:
                return
            except Exception as error:
                outcome = f"The download failed: {explained(error)}"
            self.notice = ""
            self._deliver(outcome)

        self._job = asyncio.create_task(job())
