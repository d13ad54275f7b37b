"""One session's jobs for idle time: the sliders' previews, and the check of the truncation."""

from collections.abc import Hashable
from functools import partial

from dashboard.jobs import result_from_worker
from dashboard.server.job import Job, Priority, Status
from dashboard.server.scheduler import Scheduler
from dashboard.state.snapshot import Snapshot
from dashboard.studies.points import physics_of
from dashboard.studies.previews import IdleResults, previews_plan, sliders_with_previews
from dashboard.studies.truncation import doubts


class Previews:
    """Has a job of each kind for the latest state that was followed, and keeps their results."""

    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler, self.results = scheduler, IdleResults()
        self._groups_in_view = 0  # of sliders: none, the main ones, or those and the others
        self._asked: Hashable = None
        self._jobs: list[Job] = []

    def look_at(self, has_all_sliders: bool) -> None:
        """Note that a browser shows the main sliders, or all. Until then, nothing is computed."""
        self._groups_in_view = 2 if has_all_sliders else 1

    def jobs_for(self, now: Snapshot) -> list[Job]:
        """Return the jobs for a state, and take into `results` what they have given so far."""
        if not self._groups_in_view:
            return []
        physics, name = physics_of(now), now["view.readout"]
        groups = sliders_with_previews(now)[: self._groups_in_view] if now["view.previews"] else ()
        if (asked := (physics, name, groups)) != self._asked:
            check = result_from_worker(now.model_class, partial(doubts, physics))
            plans = {("previews", *asked): previews_plan(*asked), ("doubts", physics): check}
            self._jobs = [self._scheduler.job(x, Priority.IDLE, key) for key, x in plans.items()]
            self._asked = asked
        curves, checking = self._jobs
        self.results.take(curves.result or {})
        if checking.has_ended:
            found = checking.result if checking.status is Status.DONE else {}
            self.results.checked, self.results.doubts = physics, found
        return self._jobs
