"""The sliders' previews and the readout's doubts, as plain data. web/types.js describes it."""

import math
from typing import Any

from dashboard.charts import words
from dashboard.charts.scales import is_ratio
from dashboard.state.needs import Shortcut
from dashboard.state.options import Number
from dashboard.state.snapshot import Snapshot
from dashboard.studies.points import physics_of
from dashboard.studies.previews import IdleResults
from dashboard.studies.truncation import Doubt


def idle_content(results: IdleResults, now: Snapshot) -> dict[str, Any]:
    """Return the keys of the page. The curves stand apart, since a drag changes only the rest."""
    name, physics = now["view.readout"], physics_of(now)
    shown = {
        key: one
        for key, one in results.curves.items()
        if now["view.previews"] and one.snapshot.model_class is now.model_class and one.name == name
    }
    curves = {
        key: {
            "x": [float(f"{x:.5g}") for x in one.values],
            "y": [float(f"{x.value:.4g}") if math.isfinite(x.value) else None for x in one.points],
            "stray": [n for n, x in enumerate(one.points) if x.has_stray_light],
        }
        for key, one in shown.items()
    }
    doubts = results.doubts if results.checked == physics else {}
    return {
        "previews": {"curves": curves, "is_log": is_ratio(name)},
        "stale_previews": [key for key, one in shown.items() if not one.holds_for(key, physics)],
        "doubts": {name: _explained(one, name, now) for name, one in doubts.items()},
    }


def _explained(doubt: Doubt, name: str, now: Snapshot) -> dict[str, Any]:
    """Return a doubt's text, and the shortcut that mends it if there is one."""
    option, more = now.options[doubt.key], now[doubt.key] + 1
    assert isinstance(option, Number)
    first, second = (words.readout_value(name, x) for x in (doubt.now, doubt.with_more))
    text = (
        f"This number depends on where the basis is cut off. It is {first} with "
        f"{words.setting(now, doubt.key)}, and {second} with {more}. "
    )
    if doubt.remedy:
        key, choice, value = doubt.remedy
        setting = words.setting(now.changed({key: choice}), key)
        text += f"With {setting} it has settled, at {words.readout_value(name, value)}. "
        return {
            "text": text + now.options[key].meaning,
            "remedy": vars(Shortcut(f"Set {setting}", {key: choice})),
        }
    if more > option.span[1]:
        return {"text": text + "The slider goes no further, but the library can.", "remedy": None}
    remedy = vars(Shortcut(f"Set {option.symbol} = {more}", {doubt.key: more}))
    return {"text": text + "Keep more levels, until it no longer moves.", "remedy": remedy}
