"""What the card of measured data shows of one visitor's histogram. web/types.js describes it."""

from collections.abc import Sequence
from typing import Any

from dashboard.cards.data import Curve
from dashboard.charts import words
from dashboard.charts.browser import plot_data
from dashboard.charts.measured import fit_rows, label_and_unit, measured_chart
from dashboard.compute.frame import Frame
from dashboard.compute.measured import Measured
from dashboard.state.snapshot import Snapshot
from dashboard.studies.fitting import EXAMPLES, Measurement, usual_variables, variables


def measured_content(
    now: Snapshot, own: Measurement, frames: Sequence[Frame], text: dict[str, Any] | None
) -> dict[str, Any]:
    """Return the page's keys for the card: its own `text`, its panel of words and its plots."""
    panel = {
        "name": own.name,
        "is_example": own.is_example,
        "examples": [[name, example.title] for name, example in EXAMPLES.items()],
        "corrections": own.corrections,
        "notes": _notes(own.measured) if own.measured else [],
        "activity": own.activity,
        "problem": own.problem and f"That did not work: {own.problem}",
        "variables": [[name, label_and_unit(now, name)[0]] for name in variables(now)],
        "usual": usual_variables(now),
        "fit": _fit(now, own),
    }
    plots = _plots(now, own.measured, frames) if own.measured else None
    # The card's frame needs these of the upper plot, for its downloads and for "Zoom out".
    of_plot = {key: plots[0][0][key] for key in ("windows", "has_image")} if plots else {}
    card = {"card:data": text | of_plot | {"has_menu": bool(plots)}} if text else {}
    return card | {"measured": panel, "data:data": plots}


def _notes(measured: Measured) -> list[str]:
    bins = f"{len(measured.histogram.tau)} bins of {words.amount(measured.width, 'ns', 4)}"
    zero = words.amount(measured.zero, "ns", 5)
    return [f"It has {bins}. The plot's zero delay is at its {zero}.", *measured.notes]


def _fit(now: Snapshot, own: Measurement) -> dict[str, Any] | None:
    if not (found := own.fitted) or found.after[0].model_class is not now.model_class:
        return None
    deviance = f"{found.deviance:.0f}, for {found.degrees_of_freedom} degrees of freedom"
    return {
        "rows": [*fit_rows(found.after[0], found.values, found.errors), ("Deviance", deviance)],
        "cautions": found.cautions,
        "is_current": own.is_fit_current(now),
    }


def _plots(now: Snapshot, measured: Measured, frames: Sequence[Frame]) -> list[Any]:
    """Return both plots. They have no curve until a frame has one for these very bins."""
    points, ends = measured.points(now), measured.asking_for_its_points(now).range("data")
    curve = frames[0].parts.get("data") if frames else None
    values = curve.values if isinstance(curve, Curve) and curve.ends == ends else None
    chart = measured_chart(measured, points, None if values is None else values[: len(points.tau)])
    return [plot_data(x) for x in (chart, chart.below) if x]
