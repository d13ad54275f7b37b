"""The shape of a study."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from dashboard.charts.chart import Chart
from dashboard.state.links import Link
from dashboard.state.needs import Absent
from dashboard.state.snapshot import Snapshot
from dashboard.studies.points import physics_of

if TYPE_CHECKING:
    from dashboard.studies.figure import StudyFigure


@dataclass(frozen=True)
class Stage:
    """Tasks, and the charts that their results make. A worker plans it, so it must pickle.

    If it `refines` the stages before it, `charts` gets their results too, ahead of its own.
    """

    label: str
    tasks: Sequence[Callable[[], Any]]
    charts: Callable[[list[Any]], Sequence[Chart]]
    refines: bool = False


@dataclass(frozen=True)
class StudyScript:
    """The Python that computes a study's charts, for "Copy as Python" to draw.

    Attributes:
        functions, computing: The source of its functions, and the lines that call them.
        curves: By a chart's name, "x, y" for each of its series in order. Any further are marks.
        images: By a chart's name, "x, y, values".
    """

    functions: Sequence[str]
    computing: Sequence[str]
    curves: Mapping[str, Sequence[str]]
    images: Mapping[str, str]


@dataclass
class StudyView:
    """How a study that was started from a `snapshot` stands, for the page.

    Attributes:
        charts, figures: Those that are drawn so far, by name. A chart with no data has no figure.
        label: What it is working on.
        failure, absent: Why it has stopped, or why it could not start.
    """

    snapshot: Snapshot
    charts: Mapping[str, Chart] = field(default_factory=dict)
    figures: dict[str, StudyFigure] = field(default_factory=dict)
    progress: float = 0
    label: str = ""
    failure: str = ""
    absent: Absent | None = None
    has_ended: bool = False
    is_cancelled: bool = False

    @cached_property
    def link(self) -> Link:
        return Link(self.snapshot)

    def should_restart(self, now: Snapshot) -> bool:
        """Return whether the study lacked a plot that the present state may give.

        For instance the pump was turned up, after a study of a dark state.
        """
        if physics_of(now) == physics_of(self.snapshot):
            return False
        absences = [chart.absent for chart in self.charts.values() if chart.absent]
        remedies = [x.remedy.values for x in absences if x.remedy and not x.remedy.model]
        has_remedy = any(now.changed(values) == now for values in remedies)
        return has_remedy or (self.has_ended and not self.figures)
