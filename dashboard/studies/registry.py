"""The studies on offer, each in the tab of its name, and the plan that runs any of them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from dashboard.charts.chart import Chart
from dashboard.jobs import Piece, Plan, Work, result_from_worker, unless_failed
from dashboard.late_imports import PLOTTING_IMPORT
from dashboard.state.needs import Absent, Need
from dashboard.state.snapshot import Snapshot
from dashboard.studies import method, method_script, sweep, sweep_script
from dashboard.studies.plan import Stage, StudyScript

if TYPE_CHECKING:
    from dashboard.studies.figure import StudyFigure

# The prefixes of all the settings that a study can depend on, and of the tab for its link.
STUDY_SETTINGS = (
    *("model", "filter", "spectrum", "trace", "sweep"),
    *("view.readout", "view.efficiency", "view.tab"),
)


class Study(NamedTuple):
    """What a study declares, each as a function of the state.

    Attributes:
        needs: What it needs of that state. This runs in the server, and must build no model.
        question: What it asks. When that changes while its tab is open, it starts afresh.
        stages: Its tasks and charts, or why it has none. This runs in a worker.
        script: The Python that computes its charts of some names. This runs in a worker too.
    """

    needs: Callable[[Snapshot], Sequence[Need]]
    question: Callable[[Snapshot], Hashable]
    stages: Callable[[Snapshot], Sequence[Stage] | Absent]
    script: Callable[[Snapshot, Collection[str]], StudyScript]


STUDIES = {
    "sweep": Study(sweep.needs, sweep.question, sweep.plan, sweep_script.script),
    "method": Study(method.needs, method.question, method.plan, method_script.script),
}


def study_plan(name: str, snapshot: Snapshot) -> Plan[dict[str, Chart] | Absent]:
    """Return the plan that gives a study's charts by their names, more of them with each stage."""
    model, key = snapshot.model_class, (name, snapshot)
    stages = yield from result_from_worker(
        model, partial(STUDIES[name].stages, snapshot), (*key, "stages")
    )
    if isinstance(stages, Absent):
        return stages
    count = sum(len(stage.tasks) for stage in stages)
    charts, results = dict[str, Chart](), list[Any]()
    for n, stage in enumerate(stages):
        batches = [[Piece(task, (*key, n, k))] for k, task in enumerate(stage.tasks)]
        share = len(batches) / count
        outcomes = yield Work(model, batches, label=stage.label, share=share, so_far=charts)
        earlier = results if stage.refines else []
        results = earlier + [unless_failed(outcome) for [outcome] in outcomes]
        charts = charts | {chart.name: chart for chart in stage.charts(results)}
    return charts


def draw(charts: Sequence[Chart], snapshot: Snapshot) -> dict[str, StudyFigure]:
    """Return a figure for each chart that has data, by its name. It is too slow for the loop."""
    with PLOTTING_IMPORT:
        from dashboard.studies.figure import StudyFigure

    return {chart.name: StudyFigure(chart, snapshot) for chart in charts if not chart.absent}
