"""A measured histogram under a curve, with its residuals, and a fit's values in words."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from dashboard.arrays import Array
from dashboard.charts import words
from dashboard.charts.chart import Chart, Series, Shade, Window
from dashboard.compute.measured import Measured, Points, slider_key
from dashboard.state.options import Number
from dashboard.state.schema import RANGES
from dashboard.state.snapshot import Snapshot

_NAMES = {
    "g2_zero": ("g²(0)", ""),
    "recovery_time": ("Recovery time", "ns"),
    "bunching": ("Bunching", ""),
    "bunching_time": ("Bunching time", "ns"),
    "zero": ("Zero delay", "ns"),
    "plateau": ("Plateau", ""),
}
_OF_A_COMB = {
    "ratio": ("g²[0]", ""),
    "raw_ratio": ("Raw ratio", ""),
    "period": ("Period", "ns"),
    "zero": ("Zero delay", "ns"),
    "lifetime": ("Lifetime", "ns"),
    "background": ("Background", ""),
}


def measured_chart(
    measured: Measured, points: Points, curve: Array | None, shades: Sequence[Shade] = ()
) -> Chart:
    """Return the points, and any curve of their mean counts. The residuals are `below`."""
    has_counts = np.isfinite(points.counts)  # a converter may leave some bins with no width
    tau, counts = points.tau[has_counts], points.counts[has_counts]
    view = Window((float(points.edges[0]), float(points.edges[-1])), RANGES["data"], measured.reach)
    series, residuals = [Series("measured", tau, counts, "muted", "dots")], np.zeros(0)
    if curve is not None:
        series.append(Series("model", tau, curve[has_counts]))
        residuals = points.residuals(curve)[has_counts]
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
        log_x=measured.is_logarithmic,
    )
    top = 1.15 * max(float(counts.max(initial=0)), measured.plateau)
    is_plain = measured.is_even and (measured.response == 1).all()
    quantity = "counts in a bin" if is_plain else "corrected counts"
    return Chart(
        "data",
        "A measured histogram",
        "",
        below.x_label,
        f"{quantity}, the mean of {points.merged}" if points.merged > 1 else quantity,
        tuple(series),
        y_ends=(0, top or 1),
        summary=f"It has {len(tau)} points.",
        windows=(view,),
        below=below,
        log_x=below.log_x,
        shades=tuple(shades),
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


def comb_rows(values: Mapping[str, float], errors: Mapping[str, float]) -> list[tuple[str, str]]:
    """Return the name of each of a comb's values, and that value with its error and unit."""
    return [
        (name, with_error(values[k], errors[k], unit)) for k, (name, unit) in _OF_A_COMB.items()
    ]


def assumptions(snapshot: Snapshot) -> str:
    """Return the sentence that says what is in front of the counters."""
    if snapshot["filter.out"]:
        return "The counters are taken to be plain, with no filters."
    return (
        "The counters are taken to be behind the filters, which change the dip's width. If yours "
        "are not, take the filters out."
    )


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
