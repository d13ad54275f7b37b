"""The lines of status: what went wrong, and how a study stands."""

from collections.abc import Mapping, Sequence
from typing import Any

from dashboard.charts import words
from dashboard.compute.frame import Frame
from dashboard.state.schema import NONE, SWEPT
from dashboard.state.snapshot import Snapshot
from dashboard.studies.plan import Study
from dashboard.studies.points import physics_of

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


def study_bars(studies: Mapping[str, Study], now: Snapshot) -> dict[str, Any]:
    return {
        name: {
            "running": study.running,
            "progress": round(study.progress, 2),
            "status": study.status + _outdated(name, study.snapshot, now),
        }
        for name, study in studies.items()
    }


def _with_its_slider(caution: str, snapshot: Snapshot) -> str:
    """A truncation's caution starts with the mode's name, which is usually a parameter's."""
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
