"""A measured histogram under a curve, with its residuals, and a fit's values in words."""

import math
from collections.abc import Mapping

import numpy as np

from dashboard.arrays import Array
from dashboard.charts import words
from dashboard.charts.chart import Chart, Series, Window
from dashboard.compute.measured import DIP, Measured, Points, slider_key
from dashboard.state.options import Number
from dashboard.state.schema import RANGES
from dashboard.state.snapshot import Snapshot

_NAMES = {"zero": ("Zero delay", "ns"), "plateau": ("Plateau", ""), DIP: ("g²(0), no jitter", "")}


def measured_chart(measured: Measured, points: Points, relative: Array | None) -> Chart:
    """Return the points, and any curve of counts over the plateau. The residuals are `below`."""
    tau, half = points.tau, points.width / 2
    view = Window((float(tau[0] - half), float(tau[-1] + half)), RANGES["data"], measured.reach)
    series, residuals = [Series("measured", tau, points.counts, "muted", "dots")], np.zeros(0)
    if relative is not None:
        curve = measured.plateau * relative
        series.append(Series("model", tau, curve))
        residuals = measured.residuals(points, curve)
    limit = _round_above(max(4.9, float(abs(residuals).max(initial=0))))
    zero_line = Series("zero", np.array(view.ends), np.zeros(2), is_guide=True)
    below = Chart(
        "residuals",
        "Residuals",
        "",
        "delay τ (ns)",
        "residual",
        (Series("residual", tau[: len(residuals)], residuals, "muted", "dots"), zero_line),
        y_ends=(-limit, limit),
        summary=f"They reach {words.figure(abs(residuals).max(initial=0), 2)} standard deviations.",
        windows=(view,),
    )
    top = 1.15 * max(float(points.counts.max()), measured.plateau)
    return Chart(
        "data",
        "A measured histogram",
        "",
        below.x_label,
        "counts in a bin" + f", the mean of {points.merged}" * (points.merged > 1),
        tuple(series),
        y_ends=(0, top or 1),
        summary=f"It has {len(tau)} points.",
        windows=(view,),
        below=below,
    )


def fit_rows(
    snapshot: Snapshot, values: Mapping[str, float], errors: Mapping[str, float]
) -> list[tuple[str, str]]:
    """Return the name of each fitted value, and that value with its error and unit."""
    rows = []
    for name, value in values.items():
        label, unit = label_and_unit(snapshot, name)
        rows.append((label, with_error(value, errors[name], unit)))
    return rows


def label_and_unit(snapshot: Snapshot, variable: str) -> tuple[str, str]:
    """Return what the page calls a value of a fit, and its unit."""
    if variable in _NAMES:
        return _NAMES[variable]
    option = snapshot.options[slider_key(variable)]
    assert isinstance(option, Number)
    is_shared_name = variable.startswith("model.")
    return f"{option.name} (the model's)" if is_shared_name else option.name, option.unit


def with_error(value: float, error: float, unit: str = "") -> str:
    """Return "4.21 ± 0.15 ns", with two digits of the error."""
    if not math.isfinite(error):
        return f"{words.amount(value, unit, 3)}, undetermined"
    if not error:
        return words.amount(value, unit, 4)
    places = 1 - math.floor(math.log10(error))
    if not -6 <= places <= 6:
        digits = min(15, max(2, places + 1 + math.floor(math.log10(abs(value) or error))))
        return f"{words.figure(value, digits)} ± {words.amount(error, unit, 2)}"
    both = (f"{round(x, places) + 0.0:.{max(places, 0)}f}" for x in (value, error))
    return f"{' ± '.join(both)} {unit}".replace("-", "−").strip()


def _round_above(value: float) -> float:
    """Return the next of 1, 2, 5, 10, 20, …"""
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= value)
