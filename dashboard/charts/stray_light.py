"""What the page and the exports say of a filter that mostly sees another line than its own."""

from dashboard.charts import glossary, words
from dashboard.compute.lines import StrayLight
from dashboard.state.snapshot import Snapshot


def stray_light_caution(snapshot: Snapshot, own: str, stray: StrayLight) -> str:
    """Return the sentences that say what a filter sees, in place of its `own` line."""
    name, unit = glossary.line_name(snapshot, own), snapshot.model_class.units.frequency
    place = f"the line at {words.amount(snapshot.snapped(stray.frequency), unit, 5)}"
    other = glossary.line_name(snapshot, stray.name) or place
    share = f"{name} gives only {stray.own_share:.0%} of this filter's light."
    if stray.is_in_band:
        return f"{share} It is wide enough to pass {other} too."
    if stray.own_share > 0.25:
        return f"{share} The tail of {other} reaches it too."
    return f"{name} is nearly dark here. The filter mostly sees the tail of {other}."
