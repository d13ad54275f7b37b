"""The sliders' previews and the readout's doubts, as plain data. web/types.js describes it."""

import math
from dataclasses import asdict
from typing import Any

from dashboard.charts.scales import spans_decades
from dashboard.state.snapshot import Snapshot
from dashboard.studies.points import commonest, physics_of
from dashboard.studies.previews import IdleResults
from dashboard.studies.truncation import explained_doubt


def idle_content(results: IdleResults, now: Snapshot) -> dict[str, Any]:
    """Return the keys of the page. The curves stand apart, since a drag changes only the rest."""
    name, physics = now["view.readout"], physics_of(now)
    shown = {
        key: one
        for key, one in results.curves.items()
        if now["view.previews"] and one.snapshot.model_class is now.model_class and one.name == name
    }
    curves = {key: one.as_drawn for key, one in shown.items()}
    doubts = results.doubts if results.checked == physics else {}
    stale = [key for key, one in shown.items() if not one.holds_for(key, physics)]
    solved = [point for key, one in shown.items() if key not in stale for point in one.points]
    absent = (
        None if any(math.isfinite(x.value) for x in solved) else commonest(x.absent for x in solved)
    )
    return ({"why_no_previews": asdict(absent)} if absent else {}) | {
        "previews": {"curves": curves, "is_log": spans_decades(name)},
        "stale_previews": stale,
        "doubts": {name: explained_doubt(one, name, now) for name, one in doubts.items()},
    }
