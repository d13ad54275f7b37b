"""What the card of measured data shows of one visitor's histogram. web/types.js describes it."""

from collections.abc import Sequence
from typing import Any

from dashboard.cards.data import Curve
from dashboard.charts import words
from dashboard.charts.browser import plot_data
from dashboard.charts.measured import (
    assumptions,
    comb_rows,
    fit_rows,
    label_and_unit,
    measured_chart,
)
from dashboard.compute.frame import Frame
from dashboard.compute.measured import PLACING, Measured
from dashboard.state.snapshot import Snapshot
from dashboard.studies.fitting import TITLES, Measurement, usual_variables, variables
from dashboard.studies.other_models import CANDIDATES


def measured_content(
    now: Snapshot, own: Measurement, frames: Sequence[Frame], text: dict[str, Any] | None
) -> dict[str, Any]:
    """Return the page's keys for the card: its own `text`, its panel of words and its plots."""
    last = own.fitted if own.fitted and own.fitted.settings.model_class is now.model_class else None
    panel = {
        "name": own.name,
        "is_example": own.is_example,
        "examples": list(TITLES.items()),
        "corrections": own.corrections,
        "notes": _notes(own.placed_in(now)) if own.measured else [],
        "activity": own.activity,
        "problem": own.problem and f"That did not work: {own.problem}",
        "variables": [[name, label_and_unit(now, name)[0]] for name in variables(now)],
        "usual": list(last.vary) if last else usual_variables(now),
        "assumptions": _assumptions(now, own),
        "is_comb": bool(own.measured and own.measured.period),
        "fit": _comb(own) or _fit(now, own),
    }
    plots = _plots(now, own, frames) if own.measured else None
    # The card's frame needs these of the upper plot, for its downloads and for "Zoom out".
    of_plot = {key: plots[0][0][key] for key in ("windows", "has_image")} if plots else {}
    card = {"card:data": text | of_plot | {"has_menu": bool(plots)}} if text else {}
    return card | {"measured": panel, "data:data": plots}


def _notes(measured: Measured) -> list[str]:
    """Return the sentences on a histogram's bins, and on what was assumed of them."""
    width = words.amount(measured.width, "ns", 4) + ("" if measured.is_even else " and wider")
    zero = words.amount(measured.zero, "ns", 5)
    drawn = " Only later delays are drawn, but all are fitted." if measured.is_logarithmic else ""
    bins = f"It has {len(measured.histogram.tau)} bins of {width}."
    return [f"{bins} The plot's zero delay is at its {zero}.{drawn}", *measured.notes]


def _assumptions(now: Snapshot, own: Measurement) -> str:
    """Return the sentence that stands above the button Fit."""
    if not (own.measured and own.measured.period):
        return assumptions(now)
    return (
        f"This is a comb of peaks {words.amount(own.measured.period, 'ns', 4)} apart, as pulsed "
        "light gives. Its g²[0] is the central peak's area (red) over the far ones' mean (blue), "
        "and needs no model."
    )


def _comb(own: Measurement) -> dict[str, Any] | None:
    """Return the result of a comb's fit, if there is one."""
    if not own.comb:
        return None
    found = own.comb.found
    rows = comb_rows(found.values, found.errors)
    return {"rows": rows, "leading": 1, "cautions": found.cautions, "is_current": True, "offer": ""}


def _fit(now: Snapshot, own: Measurement) -> dict[str, Any] | None:
    """Return the result of the last fit, if that was of this model."""
    if not (found := own.fitted) or found.settings.model_class is not now.model_class:
        return None
    deviance = f"{found.deviance:.0f}, for {found.degrees_of_freedom} degrees of freedom"
    rows = [*fit_rows(found.settings, found.values, found.errors), ("Deviance", deviance)]
    return {
        "rows": rows if found.is_found else [],
        "leading": len(found.values) - len(found.vary) - len(PLACING),
        "cautions": found.cautions,
        "is_current": own.is_fit_current(now),
        "offer": "" if found.other_model is None else CANDIDATES[found.other_model].title,
    }


def _plots(now: Snapshot, own: Measurement, frames: Sequence[Frame]) -> list[Any]:
    """Return both plots. They have no model's curve until a frame has one for these very bins."""
    measured = own.placed_in(now)
    points, ends = measured.points(now), measured.asking_for_its_points(now).range("data")
    curve, values = frames[0].parts.get("data") if frames else None, None
    if own.comb:
        values = own.comb.curve_at(points)
    elif isinstance(curve, Curve) and curve.ends == ends and not measured.period:
        values = measured.plateau * curve.between(points.edges)
    chart = measured_chart(measured, points, values, own.shades(now))
    return [plot_data(x) for x in (chart, chart.below) if x]
