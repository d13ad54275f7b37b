"""The shape of a study."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dashboard.charts.chart import Chart
from dashboard.state.snapshot import Snapshot


@dataclass(frozen=True)
class Stage:
    """Tasks, and the charts that their results make. A worker plans it, so it must pickle.

    If it `refines` the stages before it, `charts` gets their results too, ahead of its own.
    """

    label: str
    tasks: Sequence[Callable[[], Any]]
    charts: Callable[[list[Any]], Sequence[Chart]]
    refines: bool = False


@dataclass
class Study:
    """How one that was started stands."""

    snapshot: Snapshot
    progress: float = 0
    status: str = "Starting"
    running: bool = True

    def end(self, status: str) -> None:
        """Stop it with this status, unless it has ended already."""
        if self.running:
            self.running, self.status = False, status
