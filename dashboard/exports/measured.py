"""A measured histogram with its fit: as numbers, as a figure and as Python."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dashboard.cards.request import Request, frame_of
from dashboard.charts import words
from dashboard.charts.chart import Chart, StudyChart
from dashboard.charts.measured import assumptions, comb_rows, fit_rows, measured_chart
from dashboard.charts.script_lines import comment
from dashboard.compute.bench import Bench
from dashboard.compute.frame import Frame
from dashboard.compute.measured import POINTS, SLIDERS, Measured, relative_curve, slider_values
from dashboard.exports import numbers
from dashboard.exports.cautions import cautions, cautions_at
from dashboard.exports.downloads import Message, figure_file, file_message
from dashboard.exports.report import chart_section, report
from dashboard.exports.script import SAVING, comment_lines, filter_lines, import_lines, model_source
from dashboard.state.needs import Absent
from dashboard.state.options import Number, spelled
from dashboard.state.schema import RANGES
from dashboard.state.snapshot import Snapshot
from dashboard.studies.fitting import Fitted, Measurement, variables

_MOST_INLINE = 70_000  # bins that a script holds; for more, it reads the file
_IN_A_LINE = 16
_SUMMARY = """for name, value in found.summary.items():
    print(f"{name} = {value:.6g} +- {found.summary_errors[name]:.2g}")"""
_PLOTS = """for name, value in found.values.items():
    print(f"{name} = {value:.6g} +- {found.errors[name]:.2g}")
print(*found.cautions, sep="\\n")

hv.extension("bokeh")
tau = data.tau - found.values["zero"]
points = hv.Scatter((tau, data.counts), "delay τ (ns)", "counts in a bin").opts(color="grey")
curve = hv.Curve((tau, found.curve)).opts(color="black")
residuals = hv.Scatter((tau, found.residuals), "delay τ (ns)", "residual").opts(color="grey")
figure = (points * curve + residuals).cols(1)"""


def measured_numbers(now: Snapshot, own: Measurement, kind: str = "csv") -> Message:
    """Return every bin in view, with the curve and the residual. There is only the one `kind`."""
    chart = _chart(now, own, most=math.inf)
    assert chart.below
    measured = own.placed_in(now)
    series = (*chart.series, *chart.below.series[: len(chart.series) - 1])
    notes = [*_fit_lines(now, own), *measured.notes]
    if not measured.period:
        placing = slider_values(now) | {"zero": measured.zero, "plateau": measured.plateau}
        for name, value in placing.items():  # a model's own parameter may have the same name
            owner = "the data's " if name in now.model_class.parameters else ""
            notes.append(f"{owner}{name} = {value!r}")
        notes += [*cautions_at(now), *numbers.settings(now, Bench(now).filters[:2])]
    return file_message("data.csv", numbers.csv(replace(chart, series=series), notes))


def measured_figure(
    now: Snapshot, own: Measurement, kind: str, size: str, address: str, record: None = None
) -> Message:
    """Return the printed plots, with the fit's values and what it assumed as their caption."""
    chart = replace(_chart(now, own, POINTS), caption=" ".join(_fit_lines(now, own)))
    return figure_file(StudyChart(chart, now), kind, size, address)


def measured_python(now: Snapshot, own: Measurement) -> Message:
    """Return the program that "Copy as Python" shows on the card of measured data."""
    return {"title": "As Python", "copy": measured_script(now, own, frame_of(now, cards=()))}


def measured_report(request: Request, own: Measurement, link: str) -> Message:
    """Return the report of the histogram with its curve and fit, and of any other cards in view."""
    now, others = request.snapshot, tuple(name for name in request.cards if name != "data")
    frame = frame_of(now, request.held if others else (), others, request.plot_options)
    remarks = [*_fit_lines(now, own), *own.placed_in(now).notes]
    section = chart_section(_chart(now, own, POINTS), remarks)
    program = "" if others else measured_script(now, own, frame)
    return file_message("report.html", report(frame, link, others, section, program))


def measured_script(now: Snapshot, own: Measurement, frame: Frame) -> str:
    """Return a program that repeats the fit, or else draws the curve as the sliders have it."""
    measured, fitted = own.placed_in(now), _present_fit(now, own)
    arguments: Mapping[str, Any]
    if measured.period:
        function, before, after = "fit_comb", list[str](), list[str]()
        arguments, call = own.comb.arguments if own.comb else {}, ["data"]
    else:
        function, before, after = "fit", [*filter_lines(frame), ""], [_SUMMARY]
        placing = {"zero": measured.zero, "plateau": measured.plateau}
        arguments = fitted.arguments if fitted else {"fixed": slider_values(now) | placing}
        call = ["data", model_source(now), "sensors=(filter1, filter2)"]
    call += [f"{name}={value!r}" for name, value in arguments.items()]
    fitting = [f"found = {function}(", *(f"    {argument}," for argument in call), ")"]
    code = "\n".join([*before, *_data_lines(own, measured), *fitting, *after, _PLOTS, SAVING])
    head = comment_lines([*_fit_cautions(now, own), *([] if measured.period else cautions(frame))])
    importing = f"from corrcore.measured import Histogram, {function}"
    return "\n".join([*head, *import_lines(now.model_class, code, importing), code, ""])


def _chart(now: Snapshot, own: Measurement, most: float) -> Chart:
    """Return the chart of a visitor's histogram and its curve, with at `most` points."""
    measured = own.placed_in(now)
    points = measured.points(now, most)
    curve = own.comb.curve_at(points) if own.comb else None
    if not measured.period and not _why_no_curve(now):
        curve = measured.plateau * relative_curve(Bench(now), points.edges)
    return measured_chart(measured, points, curve, own.shades(now))


def _why_no_curve(now: Snapshot) -> str:
    """Return the reason why the model has no curve, as when it gives no light, or else ""."""
    data = frame_of(now.changed(dict.fromkeys(RANGES["data"])), cards=("data",)).data
    return data.reason if isinstance(data, Absent) else ""


def _present_fit(now: Snapshot, own: Measurement) -> Fitted | None:
    """Return the fit whose curve is on the plot, if that is one."""
    return own.fitted if own.fitted and own.fitted.is_found and own.is_fit_current(now) else None


def _fit_lines(now: Snapshot, own: Measurement) -> list[str]:
    """Return the fit's values, assumptions and cautions as sentences, or that there is no fit."""
    file, doubts = f"File: {own.name}.", _fit_cautions(now, own)
    if own.comb:
        rows = comb_rows(own.comb.found.values, own.comb.found.errors)
        method = "The central peak's area (red) is compared with the far ones' mean (blue)."
        values = (f"{label} = {value}." for label, value in rows)
        return [*values, file, method, _window_line(own.comb.arguments), *doubts]
    if own.placed_in(now).period:
        return [file, "This comb has not been fitted."]
    model = f"Model: {now.model_class.title}. {assumptions(now)}"
    if not (found := _present_fit(now, own)):
        return [
            file,
            _why_no_curve(now) or "The curve is set by hand, and is no fit.",
            model,
            *doubts,
        ]
    held = [key for name, key in variables(now).items() if name not in found.vary]
    return [
        *(f"{label} = {value}." for label, value in fit_rows(now, found.values, found.errors)),
        f"Deviance = {found.deviance:.1f}, for {found.degrees_of_freedom} degrees of freedom.",
        *(file, model, f"Fixed: {', '.join(_held(now, key) for key in held) or 'nothing'}."),
        _window_line(found.arguments),
        *doubts,
    ]


def _held(now: Snapshot, key: str) -> str:
    """Return a slider's name with its value, as in "Pump 0.1"."""
    option = now.options[key]
    assert isinstance(option, Number)
    value = slider_values(now)["jitter"] if key == SLIDERS["jitter"] else now[key]
    return f"{option.name} {words.amount(value, option.unit, 4)}"


def _window_line(arguments: Mapping[str, Any]) -> str:
    """Return the sentence on the bins that a fit with these arguments has used."""

    def stretch(ends: Sequence[float]) -> str:
        return f"{words.amount(ends[0], '', 6)} to {words.amount(ends[1], 'ns', 6)}"

    window = f"the file's {stretch(arguments['window'])}" if "window" in arguments else "all bins"
    excluded = " and ".join(map(stretch, arguments.get("exclude", ())))
    return f"Window: {window}{f', but for {excluded}' if excluded else ''}."


def _fit_cautions(now: Snapshot, own: Measurement) -> list[str]:
    """Return the cautions of the fit, while the sliders are where it left them."""
    found = own.fitted.cautions if own.fitted and own.is_fit_current(now) else ()
    return [f"Caution: {caution}" for caution in (own.comb.found.cautions if own.comb else found)]


def _data_lines(own: Measurement, measured: Measured) -> list[str]:
    """Return the lines of a script that hold a histogram, or read it if it is long."""
    tau, counts = measured.histogram.tau, measured.histogram.counts
    if len(tau) > _MOST_INLINE:
        options = "".join(f", {name}={value!r}" for name, value in own.corrections.items())
        return [f"data = Histogram.read({own.name!r}{options})  # run this beside that file"]
    rows = np.split(counts, range(_IN_A_LINE, len(counts), _IN_A_LINE))
    bins = f"np.linspace({float(tau[0])!r}, {float(tau[-1])!r}, {len(tau)}), counts"
    if not measured.is_even:
        bins = f"{tau.tolist()}, counts, edges={measured.histogram.edges.tolist()}"
    return [
        comment(f"The histogram {own.name!r}, with its delays in ns"),
        "counts = [",
        *(f"    {', '.join(map(spelled, row.tolist()))}," for row in rows),
        "]",
        f"data = Histogram({bins})",
    ]
