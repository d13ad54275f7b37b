"""The lines of status: what went wrong, and how a study stands."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from dashboard.charts import words
from dashboard.compute.frame import Frame
from dashboard.state.needs import Absent, why_not
from dashboard.state.schema import NONE, SWEPT
from dashboard.state.snapshot import Snapshot
from dashboard.studies.plan import StudyView
from dashboard.studies.points import physics_of
from dashboard.studies.registry import STUDIES

_MOST_SHOWN = 12


def notices(frame: Frame | None, failure: str, refusals: Sequence[str]) -> list[str]:
    texts = list(refusals[:_MOST_SHOWN])
    if len(refusals) > _MOST_SHOWN:
        texts.append(f"… and {len(refusals) - _MOST_SHOWN} more.")
    if failure:
        stale = ", so the plots are stale" if frame else ""
        texts.append(f"This state can't be computed{stale}: {failure}")
    elif frame:
        texts += (_with_its_slider(caution, frame.snapshot) for caution in frame.readout.cautions)
    return texts


def study_bars(views: Mapping[str, StudyView], now: Snapshot) -> dict[str, Any]:
    """Return, for each study, how it stands or why it does not apply to this state."""
    bars = {}
    for name, study in STUDIES.items():
        view, absent = views.get(name), why_not(study.needs(now), now)
        bar = {"running": False, "is_cancelled": False, "progress": 0, "status": ""}
        if view and not absent:
            absent = view.absent or (
                Absent(_stopped(view)) if view.failure and not view.charts else None
            )
            bar = {
                "running": not (view.has_ended or view.is_cancelled),
                "is_cancelled": view.is_cancelled,
                "progress": round(view.progress, 2),
                "status": "" if absent else _status(view) + _outdated(name, view.snapshot, now),
            }
        bars[name] = bar | {"absent": absent and asdict(absent)}
    return bars


def _status(view: StudyView) -> str:
    """Return the words for how a study stands."""
    if view.is_cancelled:
        return "Cancelled"
    if view.has_ended:
        return _stopped(view) if view.failure else "Done"
    return view.label or ("Drawing" if view.progress else "Starting")


def _stopped(view: StudyView) -> str:
    return f"Stopped: {view.failure}"


def _with_its_slider(caution: str, snapshot: Snapshot) -> str:
    """Return a caution, with the symbol and the place of any slider whose key it starts with."""
    name, _, rest = caution.partition(" ")
    if not (declared := snapshot.model_class.parameters.get(name)):
        return caution
    where = "" if declared.main else " It is under More parameters."
    return f"{snapshot.label(name)} {rest}{where}"


def _outdated(name: str, then: Snapshot, now: Snapshot) -> str:
    """Return the end of a status that says why a study no longer fits the state, or ""."""
    if then.model_class is not now.model_class:
        return f". This is for another model: {then.model_class.title}"
    if name == "sweep":
        swept = (then[key] for key in SWEPT.values() if then[key] != NONE)
        now = now.changed({key: then[key] for key in swept})
    changed = words.differences(physics_of(then), physics_of(now))
    return f". The sliders have moved on: this is for {changed}" if changed else ""
